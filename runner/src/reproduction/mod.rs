//! The folder of `reproduce`: a result folder for each of the paper's studies, and one report.

mod studies;

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use aerocell_input::{InputError, Place};
use aerocell_report::paper::{Comparison, Findings};
use aerocell_store::{DATABASE, Results, StoreError, write_atomically};
use serde::{Deserialize, Serialize};

pub use self::studies::PaperStudy;
use crate::error::Result;

/// Marks the folder as a reproduction, and says what was asked of it.
const MANIFEST: &str = "reproduction.json";
const FORMAT: u64 = 1;

#[derive(Debug, Default, Serialize, Deserialize)]
struct Manifest {
    format: u64,
    /// The `--set` arguments, with `--runs` as one of them.
    set: Vec<String>,
}

/// The paper's studies in one folder.
#[derive(Debug)]
pub struct Reproduction {
    /// The folder.
    pub folder: PathBuf,
    overrides: Vec<String>,
    /// Those that have any runs to do, or are there already.
    pub studies: Vec<PaperStudy>,
}

impl Reproduction {
    /// Plans the studies under these `--set` arguments. It writes nothing.
    ///
    /// # Errors
    /// If an argument is wrong or changes what the paper compares, or the folder holds other results.
    pub fn plan(folder: &Path, overrides: Vec<String>) -> Result<Self> {
        let mut studies = studies::plan(&overrides)?;
        check_not_foreign(folder)?;
        studies.retain(|each| each.study.runs > 0 || holds_study(&folder.join(each.name)));
        let mut reproduction = Self { folder: folder.to_owned(), overrides, studies };
        reproduction.findings()?;
        reproduction.keep_what_is_stored()?;
        Ok(reproduction)
    }

    /// The reproduction in a folder; none if the folder is something else.
    ///
    /// # Errors
    /// As [`Self::plan`], or if its manifest is damaged.
    pub fn find(folder: &Path) -> Result<Option<Self>> {
        let has_studies = || studies::names().any(|name| holds_study(&folder.join(name)));
        let overrides = match read_manifest(folder)? {
            _ if holds_study(folder) => None,
            Some(manifest) => Some(manifest.set),
            None => has_studies().then(Vec::new),
        };
        overrides.map(|overrides| Self::plan(folder, overrides)).transpose()
    }

    /// The result folder of one study.
    pub fn folder_of(&self, planned: &PaperStudy) -> PathBuf {
        self.folder.join(planned.name)
    }

    /// The results of one study, if it has been started.
    ///
    /// # Errors
    /// If its database is damaged.
    pub fn results_of(&self, planned: &PaperStudy) -> Result<Option<Results>> {
        let folder = self.folder_of(planned);
        Ok(holds_study(&folder).then(|| Results::open(&folder)).transpose()?)
    }

    /// Marks the folder, which must exist, as this reproduction's.
    ///
    /// # Errors
    /// If the file cannot be written.
    pub fn write_manifest(&self) -> Result {
        let manifest = serde_json::json!(Manifest { format: FORMAT, set: self.overrides.clone() });
        Ok(write_atomically(&self.folder.join(MANIFEST), |out| writeln!(out, "{manifest:#}"))?)
    }

    /// Writes the report, its figures and its tables from what the studies' folders hold.
    ///
    /// # Errors
    /// If a database is damaged, or a file cannot be written.
    pub fn write_report(&self) -> Result<Comparison> {
        if !self.folder.join(MANIFEST).exists() {
            self.write_manifest()?;
        }
        let comparison = Comparison::new(self.findings()?);
        comparison.write(&self.folder)?;
        tracing::info!("wrote {}", self.folder.join("report.html").display());
        Ok(comparison)
    }

    fn findings(&self) -> Result<Findings> {
        let mut findings = Findings::default();
        findings.overrides.extend(self.overrides.iter().filter(|set| !is_runs(set)).cloned());
        for planned in &self.studies {
            let results = self.results_of(planned)?;
            findings.add(planned.name, planned.experiment, &planned.study, results.as_ref())?;
        }
        Ok(findings)
    }

    /// A study that was run elsewhere may have more runs, points or solvers. It stays that large.
    fn keep_what_is_stored(&mut self) -> Result {
        for index in 0..self.studies.len() {
            if let Some(results) = self.results_of(&self.studies[index])? {
                let planned = &mut self.studies[index];
                planned.study.runs = planned.study.runs.max(results.study().runs);
                let mut stored = results.study().clone();
                stored.runs = planned.study.runs;
                planned.larger = planned.study.extends(&stored).is_err().then_some(stored);
            }
        }
        Ok(())
    }
}

fn is_runs(assignment: &str) -> bool {
    assignment.split('=').next().is_some_and(|key| aerocell_input::normal_key(key) == "runs")
}

fn holds_study(folder: &Path) -> bool {
    folder.join(DATABASE).exists()
}

fn check_not_foreign(folder: &Path) -> Result {
    let is_ours = read_manifest(folder)?.is_some();
    let of_a_study = [DATABASE, "trials.csv", "summary.csv"].into_iter();
    let names = of_a_study.chain(Comparison::FILES.into_iter().filter(|_| !is_ours));
    match names.into_iter().find(|name| folder.join(name).symlink_metadata().is_ok()) {
        Some(name) => {
            let cause = format!("holds {name}, which `reproduce` did not write");
            let error = InputError::new(cause, "choose another --out, or move those results away");
            Err(error.at(&Place::new(folder.display())).into())
        }
        None => Ok(()),
    }
}

fn read_manifest(folder: &Path) -> Result<Option<Manifest>> {
    let path = folder.join(MANIFEST);
    let json = match std::fs::read(&path) {
        Ok(json) => json,
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            return Ok(None);
        }
        Err(error) => return Err(StoreError::disk(&path, error).into()),
    };
    let written: serde_json::Value = serde_json::from_slice(&json).unwrap_or_default();
    let error = match Manifest::deserialize(&written) {
        Ok(manifest) if manifest.format == FORMAT => return Ok(Some(manifest)),
        _ if written["format"].as_u64() > Some(FORMAT) => {
            InputError::new("is from a newer aerocell", "use that version, or another --out")
        }
        _ => InputError::new(
            "is damaged or is not aerocell's",
            "choose another --out; or remove it, report.html, figures and the CSV files beside \
             it, and run `reproduce` again, which keeps the stored trials",
        ),
    };
    Err(error.at(&Place::new(path.display())).into())
}
