//! Whether a study may go on in the result folder of an earlier one.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use aerocell_input::{InputError, Result, Setting, Settings};
use aerocell_solve::SolverName;
use sha2::{Digest, Sha256};

use crate::{Point, Study, Trial, TrialSettings, label};

/// The part of a study that a folder holds work of.
#[derive(Clone, Debug, Default)]
pub struct Holdings {
    runs: u64,
    solvers: Vec<SolverName>,
    points: BTreeSet<usize>,
}

impl Holdings {
    /// Counts a trial in.
    pub fn add(&mut self, trial: Trial) {
        self.runs = self.runs.max(trial.run + 1);
        self.points.insert(trial.point);
        if !self.solvers.contains(&trial.solver) {
            self.solvers.push(trial.solver);
        }
    }
}

impl Study {
    /// For each point of `earlier`, its index in this study.
    ///
    /// Refuses, naming the setting, unless this study has all the trials of the earlier one.
    pub fn extends(&self, earlier: &Study) -> Result<Vec<usize>> {
        let runs = earlier.runs;
        let solvers = earlier.solvers.clone();
        let all = Holdings { runs, solvers, points: (0..earlier.point_count()).collect() };
        Ok(self.keeps(earlier, &all)?.into_values().collect())
    }

    /// Like [`Self::extends`], for only the `held` part of the earlier study.
    pub fn keeps(&self, earlier: &Study, held: &Holdings) -> Result<BTreeMap<usize, usize>> {
        if held.points.is_empty() {
            return Ok(BTreeMap::new());
        }
        if self.seed != earlier.seed {
            return Err(changed("seed", &earlier.seed.to_string(), &self.seed.to_string()));
        }
        if self.runs < held.runs {
            return Err(dropped("runs", format!("{} runs, more than {}", held.runs, self.runs)));
        }
        if let Some(solver) = held.solvers.iter().find(|each| !self.solvers.contains(each)) {
            return Err(dropped(
                "solvers",
                format!("trials of `{solver}`, which is not listed now"),
            ));
        }
        if geometry(self) != geometry(earlier) {
            return Err(changed("network", "one network", "another"));
        }

        // A setting that none of the stored trials has read may change freely.
        let mut read = TrialSettings::default().catalogue();
        read.retain(|setting| held.solvers.iter().any(|solver| solver.depends_on(setting.key)));
        let mut unclaimed: HashMap<_, Vec<usize>> = HashMap::new();
        for index in 0..self.point_count() {
            unclaimed.entry(digest(&self.point(index), &read)).or_default().push(index);
        }
        let claim = |&index| {
            let point = earlier.point(index);
            match unclaimed.get_mut(&digest(&point, &read)) {
                Some(alike) if !alike.is_empty() => Ok((index, alike.remove(0))),
                _ => Err(self.explain_missing(&point, &read)),
            }
        };
        held.points.iter().map(claim).collect()
    }

    /// Names what sets a stored point apart from the nearest point of this study.
    fn explain_missing(&self, point: &Point<'_>, read: &[&'static Setting]) -> InputError {
        let stored = point.settings();
        let differences = |index: usize| {
            let settings = self.point(index).settings();
            let values = read.iter().map(|s| (s.key, stored.get(s.key), settings.get(s.key)));
            values.filter(|(_, old, new)| old != new).collect::<Vec<_>>()
        };
        let nearest = (0..self.point_count()).map(differences).min_by_key(Vec::len);
        match nearest.unwrap_or_default().first() {
            Some((key, old, _)) if self.axes.iter().any(|axis| axis.setting.key == *key) => {
                dropped(key, format!("trials with {}, which is not swept now", label(old)))
            }
            Some((key, old, new)) => changed(key, &label(old), &label(new)),
            None => dropped("cases", format!("trials at {point}, which is not listed now")),
        }
    }
}

/// The fixed network without the settings, which are compared point by point.
fn geometry(study: &Study) -> Option<impl PartialEq> {
    let network = study.network.as_deref()?;
    Some((network.seed, &network.base_stations, &network.uavs, &network.users))
}

fn digest(point: &Point<'_>, read: &[&'static Setting]) -> [u8; 32] {
    let settings = point.settings();
    let values: Vec<_> = read.iter().map(|setting| settings.get(setting.key)).collect();
    Sha256::digest(serde_json::Value::Array(values).to_string()).into()
}

fn changed(key: &str, old: &str, new: &str) -> InputError {
    let cause = format!("the folder's results were made with {old}, and this study has {new}");
    InputError::new(cause, "change it back, or choose another folder with --out").about(key)
}

fn dropped(key: &str, held: String) -> InputError {
    let remedy = "a study can only grow in its folder: keep what it had, or choose another --out";
    InputError::new(format!("the folder holds {held}"), remedy).about(key)
}
