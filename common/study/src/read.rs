//! Reads a study file and the `--set` arguments over it.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use aerocell_input::{
    Assignment, Entry, InputError, Node, Place, Result, Rule, Setting, Settings, Text, Value,
    closest, normal_key,
};
use aerocell_radio::Network;
use aerocell_solve::{Registry, SolverName, SolverSpec};

use crate::{Axis, Case, ResolvedStudy, Study, TrialSettings};

/// The keys of a study that are not settings of a trial.
const OWN_KEYS: &[&str] =
    &["format", "title", "seed", "runs", "solvers", "network", "sweep", "cases"];
/// A stored study spells out every default beside its options, and a file may have only 500 settings.
const MAX_OPTIONS: usize = 400;
/// For the paper's rates, in the order of their names.
const DEFAULT_SOLVERS: [SolverName; 3] = [SolverName::GaH, SolverName::GaRand, SolverName::Joint];

impl Study {
    /// Reads and checks a study file, with `--set` arguments over it.
    ///
    /// # Errors
    /// If the file cannot be read, or as [`Self::parse`].
    pub fn read(path: &Path, arguments: &[String], registry: &Registry) -> Result<Self> {
        let folder = path.parent().unwrap_or(Path::new(""));
        Self::parse(&Text::read(path)?, folder, arguments, registry)
    }

    /// Reads and checks a study whose `network`, if any, is relative to `folder`.
    ///
    /// # Errors
    /// If a key, a value or a solver is unknown or wrong, if the study is too large, or if a solver
    /// would refuse any of its points.
    pub fn parse(
        text: &Text,
        folder: &Path,
        arguments: &[String],
        registry: &Registry,
    ) -> Result<Self> {
        Self::parse_with(text, folder, arguments, &|name| registry.find(name))
    }

    pub(crate) fn parse_with(
        text: &Text,
        folder: &Path,
        arguments: &[String],
        find_solver: FindSolver<'_>,
    ) -> Result<Self> {
        let file = text.toml_node()?;
        let overrides: Vec<_> =
            arguments.iter().map(|it| Entry::from_argument(it)).collect::<Result<_>>()?;
        Self::from_node(&file, &|path| Text::read(&folder.join(path)), &overrides, find_solver)
    }

    /// Checks a study that is parsed already. `load` gives the text of the network that it names.
    ///
    /// # Errors
    /// As [`Self::parse`].
    pub fn from_node(
        file: &Node,
        load: LoadNetwork<'_>,
        overrides: &[Entry],
        find_solver: FindSolver<'_>,
    ) -> Result<Self> {
        let in_file = |error: InputError| error.at(&file.place);
        let mut reader = Reader::new(find_solver);
        reader.read_file(file.table()?, load)?;
        overrides.iter().try_for_each(|entry| reader.read_argument(entry))?;
        let study = reader.finish().map_err(in_file)?;
        study.check_points().map_err(in_file)?;
        Ok(study)
    }

    /// Reads a study that was checked before it was stored or sent. A solver that `registry` lacks
    /// keeps its name, and fails any trial that it is given.
    ///
    /// # Errors
    /// If the study is damaged, or has settings of a later release.
    pub fn from_resolved(resolved: &ResolvedStudy, registry: &Registry) -> Result<Self> {
        let text = |name, content| Text::new(Place::new(name), content);
        let network = resolved.network.as_deref().unwrap_or_default();
        let find_solver = |name: &str| registry.get_stored(name);
        let mut reader = Reader::new(&find_solver);
        reader.read_file(&text("the stored study", &resolved.study).toml()?, &|_| {
            Ok(text("the stored network", network))
        })?;
        reader.finish()
    }
}

struct Reader<'a> {
    study: Study,
    catalogue: Vec<&'static Setting>,
    network: Option<Text>,
    find_solver: FindSolver<'a>,
    /// They are looked up last, so that no module is imported for a list that `--set` replaces.
    solvers: Option<Node>,
}

type LoadNetwork<'a> = &'a dyn Fn(&str) -> Result<Text>;
type FindSolver<'a> = &'a dyn Fn(&str) -> Result<SolverSpec>;

impl<'a> Reader<'a> {
    fn new(find_solver: FindSolver<'a>) -> Self {
        let study = Study {
            title: None,
            seed: 1,
            runs: 50,
            solvers: DEFAULT_SOLVERS.map(SolverName::spec).into(),
            network: None,
            axes: Vec::new(),
            cases: Vec::new(),
            base: Vec::new(),
        };
        let catalogue = TrialSettings::default().catalogue();
        Self { study, catalogue, network: None, find_solver, solvers: None }
    }

    fn read_file(&mut self, entries: &[Entry], load: LoadNetwork<'_>) -> Result<()> {
        let (own, settings): (Vec<_>, Vec<_>) = entries.iter().cloned().partition(is_own);
        for (index, entry) in own.iter().enumerate() {
            if own[..index].iter().any(|other| normal_key(&other.key) == normal_key(&entry.key)) {
                return Err(entry
                    .node
                    .error(format!("`{}` is given twice", entry.key), "keep one"));
            }
            self.read_own(entry, load)?;
        }
        self.study.base = self.read_settings(&settings)?;
        Ok(())
    }

    fn read_argument(&mut self, entry: &Entry) -> Result<()> {
        if is_own(entry) {
            return self.read_own(entry, &|path| Text::read(Path::new(path)));
        }
        for assignment in self.read_settings(std::slice::from_ref(entry))? {
            let key = assignment.setting.key;
            for case in &mut self.study.cases {
                case.assignments.retain(|other| other.setting.key != key);
            }
            match self.study.axes.iter_mut().find(|axis| axis.setting.key == key) {
                Some(axis) => *axis = Axis::single(&assignment),
                None => self.study.base.push(assignment),
            }
        }
        Ok(())
    }

    fn read_own(&mut self, Entry { key, node }: &Entry, load: LoadNetwork<'_>) -> Result<()> {
        let key = normal_key(key);
        let count = |min| {
            let count = Rule::Count(min, i64::MAX).read(node).map_err(|e| e.about(&key))?;
            Ok(count.as_u64().unwrap_or_default())
        };
        match key.as_str() {
            "format" => node.check_format(Study::FORMAT)?,
            "title" => self.study.title = Some(node.text()?),
            "seed" => self.study.seed = count(0)?,
            "runs" => self.study.runs = count(1)?,
            "solvers" => self.solvers = Some(node.clone()),
            "network" => {
                let named_in =
                    |error: InputError| error.when(format_args!("named in {}", node.place));
                self.network = Some(load(&node.text()?).map_err(named_in)?);
            }
            "cases" => self.study.cases = self.read_cases(node)?,
            _ => match key.strip_prefix("sweep.") {
                Some(swept) => {
                    self.read_sweep(&[Entry { key: swept.into(), node: node.clone() }])?
                }
                None => self.read_sweep(node.table()?)?,
            },
        }
        Ok(())
    }

    fn read_sweep(&mut self, entries: &[Entry]) -> Result<()> {
        for axis in Axis::read_all(entries, &self.catalogue).map_err(|e| misplaced(e, entries))? {
            match self.study.axes.iter_mut().find(|old| old.setting.key == axis.setting.key) {
                Some(old) => *old = axis,
                None => self.study.axes.push(axis),
            }
        }
        Ok(())
    }

    fn read_settings(&self, entries: &[Entry]) -> Result<Vec<Assignment>> {
        let assignments = Assignment::read_all(entries, &self.catalogue);
        assignments.map_err(|error| misplaced(error, entries))
    }

    fn read_cases(&self, node: &Node) -> Result<Vec<Case>> {
        let items = node.list().map_err(|_| node.expected("a list of cases", "[[cases]]"))?;
        let mut names = BTreeSet::new();
        let mut read_case = |(index, item): (usize, &Node)| {
            let (named, settings): (Vec<_>, Vec<_>) =
                item.table()?.iter().cloned().partition(|entry| normal_key(&entry.key) == "name");
            let name = match named.first() {
                Some(entry) => entry.node.text()?,
                None => format!("case-{}", index + 1),
            };
            if name.trim().is_empty() || name.contains(char::is_control) {
                let cause = format!("the case name {name:?} is empty or has control characters");
                return Err(item.error(cause, "give the case a name of one line"));
            }
            if !names.insert(name.clone()) {
                return Err(item.error(format!("two cases are named {name:?}"), "rename one"));
            }
            Ok(Case { name, assignments: self.read_settings(&settings)? })
        };
        items.iter().enumerate().map(&mut read_case).collect()
    }

    fn finish(mut self) -> Result<Study> {
        if let Some(node) = &self.solvers {
            self.study.solvers =
                read_solvers(node, self.find_solver).map_err(|error| error.about("solvers"))?;
        }
        self.check_size()?;
        self.check_option_count()?;
        let of_cases = || self.study.cases.iter().flat_map(|case| &case.assignments);
        let swept: Vec<_> = self.study.axes.iter().map(|axis| axis.assignment(0)).collect();
        let refuse = |assignment: &Assignment, cause, remedy| {
            Err(InputError::new(cause, remedy).about(assignment.setting.key).at(&assignment.place))
        };
        if let Some(both) =
            of_cases().find(|a| swept.iter().any(|b| a.setting.key == b.setting.key))
        {
            return refuse(both, "is both swept and set by a case", "keep it in one of the two");
        }
        if let Some(text) = &self.network {
            let mut all = self.study.base.iter().chain(of_cases()).chain(&swept);
            if let Some(unused) = all.find(|each| each.setting.key.starts_with("scenario.")) {
                return refuse(
                    unused,
                    "has no effect on a fixed network",
                    "remove it, or `network`",
                );
            }
            // Checked as at the first point: the study may be what makes the network valid.
            let first_case = self.study.cases.first().map_or(&[][..], |case| &case.assignments);
            Network::parse(text, &[&self.study.base[..], first_case, &swept].concat())?;
            self.study.network = Some(Arc::new(Network::from_node(&text.json()?)?));
        }
        if self.solvers.is_none() && self.study.point(0).settings().model.radio.is_end_to_end() {
            self.study.solvers = vec![SolverName::Planner.spec()];
        }
        Ok(self.study)
    }

    fn check_option_count(&self) -> Result<()> {
        let base = self.study.base.iter().filter(|each| each.setting.is_option());
        let count = base.map(|each| each.setting.key).collect::<BTreeSet<_>>().len();
        if count <= MAX_OPTIONS {
            return Ok(());
        }
        let cause = format!("the study has {count} options, over the limit of {MAX_OPTIONS}");
        Err(InputError::new(cause, "put many options together into one list"))
    }

    fn check_size(&self) -> Result<()> {
        let Study { axes, cases, solvers, runs, .. } = &self.study;
        let points =
            axes.iter().map(Axis::count).fold(cases.len().max(1) as u128, |product, count| {
                product.saturating_mul(count as u128)
            });
        let trials = points.saturating_mul(solvers.len() as u128).saturating_mul((*runs).into());
        let (things, count, limit) = if trials > Study::MAX_TRIALS.into() {
            ("trials", trials, Study::MAX_TRIALS)
        } else {
            ("points", points, Study::MAX_POINTS)
        };
        if count <= limit.into() {
            return Ok(());
        }
        let cause = format!("the study has {count} {things}, over the limit of {limit}");
        let error = InputError::new(cause, "use fewer runs or larger steps, or split the study");
        Err(
            match axes.iter().filter(|axis| axis.count() as u64 > *runs).max_by_key(|a| a.count()) {
                Some(longest) => error.at(&longest.place),
                None => error,
            },
        )
    }
}

fn is_own(entry: &Entry) -> bool {
    let key = normal_key(&entry.key);
    OWN_KEYS.contains(&key.as_str()) || key.starts_with("sweep.")
}

/// Improves the error for an unknown setting that is really one of the study's own keys.
fn misplaced(error: InputError, entries: &[Entry]) -> InputError {
    let mut leaves = Vec::new();
    entries.iter().for_each(|entry| entry.flatten(&|_| false, &mut leaves));
    let at_fault =
        |leaf: &&Entry| error.key().is_none() && error.cause().contains(&format!("`{}`", leaf.key));
    let Some(leaf) = leaves.iter().find(at_fault) else { return error };
    let key = normal_key(&leaf.key);
    let first = key.split('.').next().unwrap_or("");
    let last = key.rsplit('.').next().unwrap_or("");
    let remedy = match closest(first, OWN_KEYS) {
        _ if OWN_KEYS.contains(&last) => {
            format!("`{last}` holds for the whole study: put it at the top, before any [section]")
        }
        Some(own) if own.len().abs_diff(first.len()) <= 2 => format!("did you mean `{own}`?"),
        _ => return error,
    };
    leaf.node.error(error.cause(), remedy)
}

fn read_solvers(node: &Node, find_solver: FindSolver<'_>) -> Result<Vec<SolverSpec>> {
    let names = match &node.value {
        Value::List(items) => items.iter().map(Node::text).collect::<Result<_>>()?,
        _ => node.text()?.split(',').map(str::to_owned).collect::<Vec<_>>(),
    };
    let find = |name: &String| find_solver(name).map_err(|error| error.at(&node.place));
    let mut solvers = names.iter().map(find).collect::<Result<Vec<_>>>()?;
    solvers.sort_by(|a, b| a.name().cmp(b.name()));
    if solvers.is_empty() {
        let remedy = format!("choose among {}", SolverName::NAMES.join(", "));
        return Err(node.error("the list is empty", remedy));
    }
    match solvers.windows(2).find(|pair| pair[0].name() == pair[1].name()) {
        Some(pair) => Err(node.error(format!("`{}` is listed twice", pair[0]), "keep one")),
        None => Ok(solvers),
    }
}
