//! Chooses among the sheets of a workbook, the layers of a GeoPackage, or the files of an archive.

use aerocell_input::{InputError, Result, name_key, shell_word};

use crate::list::ListKind;
use crate::list::selection::{Content, Selection};
use crate::notes::{listed, printable, quoted};

/// With more parts than this, the user must choose.
const MAX_PROBES: usize = 100;
const MAX_SHOWN: usize = 20;

/// The named parts of a file.
pub(super) struct Parts<'a> {
    /// What one is called, such as "sheet".
    pub(super) noun: &'a str,
    pub(super) names: &'a [String],
    /// Whether `--sheet` may instead name a part of one of them, as of a workbook in an archive.
    pub(super) may_nest: bool,
}

impl Parts<'_> {
    /// Reads the part that `--sheet` names, or else the one that holds positions.
    pub(super) fn read_one(
        &self,
        selection: &mut Selection<'_>,
        mut read: impl FnMut(usize, &mut Selection<'_>) -> Result<()>,
    ) -> Result<()> {
        let flag = selection.request.kind.sheet_flag();
        let noun = self.noun;
        if let Some(wanted) = selection.wanted_part {
            if let Some(part) = self.named(wanted) {
                selection.wanted_part = None;
                return read(part, selection);
            } else if !self.may_nest {
                let cause = format!("there is no {noun} {}", quoted(wanted));
                let remedy = format!("choose one of {}", self.labels(0..self.names.len()));
                return Err(InputError::new(cause, remedy).about(flag));
            }
        }
        if self.names.len() == 1 {
            return read(0, selection);
        }
        let probe = |part| match self.names.len() {
            ..=MAX_PROBES => selection.probe(|probe| read(part, probe)),
            _ => Content::List,
        };
        let contents: Vec<_> = (0..self.names.len()).map(probe).collect();
        let part = self.choose(&contents, selection)?;
        let others =
            (0..contents.len()).filter(|&it| it != part && contents[it] != Content::Nothing);
        let others = self.labels(others);
        if !others.is_empty() {
            let name = quoted(&self.names[part]);
            selection
                .note(format!("took the {noun} {name}, and not {others} ({flag} changes that)"));
        }
        read(part, selection)
    }

    /// By its name, by a file's name without its folder or extension, or by its number from 1.
    fn named(&self, wanted: &str) -> Option<usize> {
        let find = |form: fn(&str) -> &str| {
            let is_wanted = |&part: &usize| name_key(form(&self.names[part])) == name_key(wanted);
            let mut found = (0..self.names.len()).filter(is_wanted);
            found.next().filter(|_| found.next().is_none())
        };
        let exact = self.names.iter().position(|name| name == wanted);
        let is_own_number = self.names.len() > 1 || !self.may_nest;
        let number =
            wanted.parse().ok().filter(|it| is_own_number && (1..=self.names.len()).contains(it));
        let by_name =
            exact.or_else(|| find(|name| name)).or_else(|| find(file_name)).or_else(|| find(stem));
        by_name.or(number.map(|number: usize| number - 1))
    }

    fn choose(&self, contents: &[Content], selection: &Selection<'_>) -> Result<usize> {
        let kind = selection.request.kind;
        let with = |content| -> Vec<_> {
            (0..contents.len()).filter(|&it| contents[it] == content).collect()
        };
        let (lists, others) = (with(Content::List), with(Content::NoPositions));
        // A sheet called `Users` is the users', and not the sites'.
        let called_after = |&part: &usize| {
            let name = name_key(stem(&self.names[part]));
            let kinds = [ListKind::Sites, ListKind::Users, ListKind::Candidates];
            kinds.into_iter().find(|kind| name.trim_end_matches('s') == kind.noun())
        };
        let lists_called =
            |it| Vec::from_iter(lists.iter().copied().filter(|part| called_after(part) == it));
        let (called, unclaimed) = (lists_called(Some(kind)), lists_called(None));
        let noun = self.noun;
        let (cause, parts) = match (&called[..], &lists[..], &others[..]) {
            (&[part], ..) | (_, &[part], _) | (_, [], &[part]) => return Ok(part),
            ([], ..) if let [part] = unclaimed[..] => return Ok(part),
            (_, [], []) => {
                let cause = format!("it has no {noun} with a list");
                return Err(InputError::new(
                    cause,
                    "give a file with a row or point for each position",
                ));
            }
            (_, [], _) => (format!("found no columns of positions in its {noun}s"), &others),
            _ => (format!("several {noun}s could hold the {}s:", kind.noun()), &lists),
        };
        let example = shell_word(printable(&self.names[parts[0]]));
        let remedy = format!("choose one by name or number, as in {} {example}", kind.sheet_flag());
        Err(InputError::new(format!("{cause} {}", self.labels(parts.iter().copied())), remedy))
    }

    fn labels(&self, parts: impl Iterator<Item = usize>) -> String {
        listed(parts.map(|part| quoted(&self.names[part])), MAX_SHOWN)
    }
}

pub(super) fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

fn stem(path: &str) -> &str {
    file_name(path).split('.').next().unwrap_or(path)
}
