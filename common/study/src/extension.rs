//! Whether a study may go on in the result folder of an earlier one.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use aerocell_input::{InputError, Result, Setting, Settings};
use serde_json::Value as Json;
use sha2::{Digest, Sha256};

use crate::{Point, Study, Trial, TrialSettings, label};

/// The runs, solvers and points of a study for which a folder holds trials or checkpoints.
#[derive(Clone, Debug, Default)]
pub struct StoredPart {
    runs: u64,
    solvers: BTreeSet<usize>,
    points: BTreeSet<usize>,
}

impl StoredPart {
    /// Counts a trial in.
    pub fn add(&mut self, trial: Trial) {
        self.runs = self.runs.max(trial.run + 1);
        self.points.insert(trial.point);
        self.solvers.insert(trial.solver);
    }
}

impl Study {
    /// For each point of `earlier`, its index in this study.
    ///
    /// # Errors
    /// Unless this study has all the trials of the earlier one. The error names the setting.
    pub fn extends(&self, earlier: &Study) -> Result<Vec<usize>> {
        let all = StoredPart {
            runs: earlier.runs,
            solvers: (0..earlier.solvers.len()).collect(),
            points: (0..earlier.point_count()).collect(),
        };
        Ok(self.extends_part(earlier, &all)?.into_values().collect())
    }

    /// Like [`Self::extends`], for only the `stored` part of the earlier study.
    ///
    /// # Errors
    /// Unless this study has all the trials of that part. The error names the setting.
    pub fn extends_part(
        &self,
        earlier: &Study,
        stored: &StoredPart,
    ) -> Result<BTreeMap<usize, usize>> {
        if stored.points.is_empty() {
            return Ok(BTreeMap::new());
        }
        if self.seed != earlier.seed {
            return Err(changed("seed", &earlier.seed.to_string(), &self.seed.to_string()));
        }
        if self.runs < stored.runs {
            return Err(dropped("runs", format!("{} runs, more than {}", stored.runs, self.runs)));
        }
        let mut solvers = Vec::new();
        for name in stored.solvers.iter().map(|&solver| earlier.solvers[solver].name()) {
            let Some(solver) = self.solver_index(name) else {
                return Err(dropped(
                    "solvers",
                    format!("trials of `{name}`, which is not listed now"),
                ));
            };
            solvers.push(&self.solvers[solver]);
        }
        if geometry(self) != geometry(earlier) {
            return Err(changed("network", "one network", "another"));
        }

        // A setting that none of the stored trials has read may change freely.
        let mut settings_read = TrialSettings::default().catalogue();
        settings_read.extend(self.options().chain(earlier.options()));
        settings_read.retain(|setting| solvers.iter().any(|solver| solver.depends_on(setting.key)));
        // Each stored point is matched with a point of this study that has the same values of those
        // settings, and no point is matched twice.
        let mut unmatched: HashMap<_, Vec<usize>> = HashMap::new();
        for index in 0..self.point_count() {
            unmatched.entry(digest(&self.point(index), &settings_read)).or_default().push(index);
        }
        let find_match = |&index| {
            let point = earlier.point(index);
            match unmatched.get_mut(&digest(&point, &settings_read)) {
                Some(equal_points) if !equal_points.is_empty() => {
                    Ok((index, equal_points.remove(0)))
                }
                _ => Err(self.explain_missing(&point, &settings_read)),
            }
        };
        stored.points.iter().map(find_match).collect()
    }

    /// Names what sets a stored point apart from the nearest point of this study.
    fn explain_missing(&self, point: &Point<'_>, settings_read: &[&'static Setting]) -> InputError {
        let stored = point.settings();
        let differences = |index: usize| {
            let settings = self.point(index).settings();
            let values =
                settings_read.iter().map(|s| (s.key, stored.get(s.key), settings.get(s.key)));
            values.filter(|(_, old, new)| old != new).collect::<Vec<_>>()
        };
        let nearest = (0..self.point_count()).map(differences).min_by_key(Vec::len);
        match nearest.unwrap_or_default().first() {
            Some((key, old, _)) if self.axes.iter().any(|axis| axis.setting.key == *key) => {
                dropped(key, format!("trials with {}, which is not swept now", label(old)))
            }
            Some((key, old, new)) => {
                let shown =
                    |value: &Json| if value.is_null() { "no value".into() } else { label(value) };
                changed(key, &shown(old), &shown(new))
            }
            None => dropped("cases", format!("trials at {point}, which is not listed now")),
        }
    }
}

/// The fixed network without the settings, which are compared point by point.
fn geometry(study: &Study) -> Option<impl PartialEq> {
    let network = study.network.as_deref()?;
    Some((network.seed, &network.base_stations, &network.uavs, &network.users, &network.airspace))
}

fn digest(point: &Point<'_>, settings_read: &[&'static Setting]) -> [u8; 32] {
    let settings = point.settings();
    let values: Vec<_> = settings_read.iter().map(|setting| settings.get(setting.key)).collect();
    Sha256::digest(Json::Array(values).to_string()).into()
}

fn changed(key: &str, old: &str, new: &str) -> InputError {
    let cause = format!("the folder's results were made with {old}, and this study has {new}");
    InputError::new(cause, "change it back, or choose another folder with --out").about(key)
}

fn dropped(key: &str, stored: String) -> InputError {
    let remedy = "a study can only grow in its folder: keep what it had, or choose another --out";
    InputError::new(format!("the folder holds {stored}"), remedy).about(key)
}
