//! A checked value for a known setting.

use serde_json::Value as Json;

use crate::{Entry, InputError, Place, Result, Setting, Settings, keys_overlap};

/// The most that one file or case may set. Only options can come near it.
const MAX_SETTINGS: usize = 500;

/// One `key = value` that has passed its setting's rule.
#[derive(Clone, Debug)]
pub struct Assignment {
    /// The setting.
    pub setting: &'static Setting,
    /// Its value, in canonical form.
    pub value: Json,
    /// Where it was written.
    pub place: Place,
}

impl Assignment {
    /// Checks one dotted entry against a catalogue of settings.
    ///
    /// # Errors
    /// If the key is not in the catalogue, or the value breaks its rule.
    pub fn read(entry: &Entry, catalogue: &[&'static Setting]) -> Result<Self> {
        let setting = Setting::find(entry, catalogue)?;
        let value = setting.read(&entry.node)?;
        Ok(Self { setting, value, place: entry.node.place.clone() })
    }

    /// Checks the entries of one file, nested or dotted.
    ///
    /// # Errors
    /// If a key is not in the catalogue, a value breaks its rule, a setting is given twice, or there
    /// are too many.
    pub fn read_all(entries: &[Entry], catalogue: &[&'static Setting]) -> Result<Vec<Self>> {
        let mut leaves = Vec::new();
        for entry in entries {
            entry.flatten(&|_| false, &mut leaves);
        }
        if let Some(excess) = leaves.get(MAX_SETTINGS) {
            let cause = format!("{} settings are over the limit of {MAX_SETTINGS}", leaves.len());
            return Err(excess.node.error(cause, "put many options together into one list"));
        }
        let mut all: Vec<Self> = Vec::new();
        for leaf in &leaves {
            let next = Self::read(leaf, catalogue)?;
            if let Some(first) =
                all.iter().find(|first| keys_overlap(first.setting.key, next.setting.key))
            {
                let cause = format!("is set a second time; the first is in {}", first.place);
                return Err(leaf.node.error(cause, "keep one of them").about(next.setting.key));
            }
            all.push(next);
        }
        Ok(all)
    }

    /// Checks `--set` arguments. They keep their order, so the later of two for one setting wins
    /// when they are applied.
    ///
    /// # Errors
    /// If an argument has no `=`, or [`Assignment::read_all`] refuses its entry.
    pub fn read_arguments(
        arguments: &[String],
        catalogue: &[&'static Setting],
    ) -> Result<Vec<Self>> {
        let mut all = Vec::new();
        for argument in arguments {
            all.extend(Self::read_all(&[Entry::from_argument(argument)?], catalogue)?);
        }
        Ok(all)
    }

    /// The error for an assignment that would silently change nothing.
    pub fn unused(&self) -> InputError {
        let error = InputError::new("has no effect on this command", "remove it");
        error.about(self.setting.key).at(&self.place)
    }
}

/// Refuses an assignment to a setting that none of the `used` groups has.
///
/// # Errors
/// For the first such assignment.
pub fn refuse_unused(assignments: &[Assignment], used: &[&dyn Settings]) -> Result<()> {
    let is_unused = |each: &&Assignment| !used.iter().any(|group| group.has(each.setting));
    assignments.iter().find(is_unused).map_or(Ok(()), |unused| Err(unused.unused()))
}

/// Gives an error about a setting the place where that setting was last assigned.
pub fn locate<'a>(
    error: InputError,
    assignments: impl IntoIterator<Item = &'a Assignment>,
) -> InputError {
    let about_it = |assignment: &&Assignment| Some(assignment.setting.key) == error.key();
    match assignments.into_iter().filter(about_it).last() {
        Some(assignment) => error.at(&assignment.place),
        None => error,
    }
}
