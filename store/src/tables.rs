//! The CSV tables. They are streamed from the database, so their size costs no memory.

use std::borrow::Cow;
use std::io::Write;
use std::path::PathBuf;

use aerocell_input::spreadsheet_safe;
use aerocell_solve::SolverSpec;
use aerocell_study::{Metric, Record, Scores, Study, Summary};

use crate::Results;
use crate::error::{AtPath, Result};
use crate::folder::{self, AtomicFile};

/// The recorded trials of one solver at one point.
#[derive(Clone, Debug)]
pub struct Group {
    /// The index of the point.
    pub point: usize,
    /// The index of the solver in the study.
    pub solver: usize,
    /// How many trials failed.
    pub failed: u64,
    /// How many trials stopped at a work limit, short of their proof.
    pub unproved: u64,
    /// The time that a solved trial took.
    pub seconds: Summary,
    metrics: [Summary; Metric::ALL.len()],
}

impl Group {
    /// A group without trials yet.
    pub fn new(point: usize, solver: usize) -> Self {
        let seconds = Summary::default();
        let metrics = [Summary::default(); Metric::ALL.len()];
        Self { point, solver, failed: 0, unproved: 0, seconds, metrics }
    }

    /// One metric over the solved trials.
    pub fn summary(&self, metric: Metric) -> Summary {
        let column = Metric::ALL.iter().position(|&each| each == metric);
        column.map(|column| self.metrics[column]).unwrap_or_default()
    }

    /// Counts a trial in.
    pub fn add(&mut self, record: &Record<Scores>) {
        let Ok(scores) = &record.outcome else {
            self.failed += 1;
            return;
        };
        self.seconds.add(record.seconds);
        self.unproved += u64::from(scores.proof.is_some_and(|proof| !proof.proved));
        for (metric, summary) in Metric::ALL.iter().zip(&mut self.metrics) {
            metric.of(&scores.metrics).into_iter().for_each(|value| summary.add(value));
        }
    }
}

impl Results {
    /// Visits each point and solver that has recorded trials, in order.
    ///
    /// # Errors
    /// If a row is damaged, the disk fails, or `visit` fails.
    pub fn for_each_group(&self, mut visit: impl FnMut(&Group) -> Result<()>) -> Result<()> {
        let mut open: Option<Group> = None;
        self.for_each_score(|record| {
            let trial = self.study().trial(record.id);
            let point = trial.point;
            let solver = trial.solver;
            if let Some(group) =
                open.take_if(|group| (group.point, group.solver) != (point, solver))
            {
                visit(&group)?;
            }
            open.get_or_insert_with(|| Group::new(point, solver)).add(&record);
            Ok(())
        })?;
        open.map_or(Ok(()), |group| visit(&group))
    }

    /// Writes `trials.csv`, `summary.csv` and `timings.csv`.
    ///
    /// # Errors
    /// If a row is damaged, or a file cannot be written.
    pub fn write_tables(&self) -> Result<()> {
        let paths =
            [folder::TRIALS, folder::TIMINGS, folder::SUMMARY].map(|name| self.folder().join(name));
        let [trials, timings, summary] = paths.each_ref().map(|path| AtomicFile::create(path));
        let files = self.write_tables_to([trials?, timings?, summary?], spreadsheet_safe)?;
        files.into_iter().try_for_each(AtomicFile::publish)
    }

    /// The trials, the timings and the summary as CSV in memory, with users' text as they wrote it.
    ///
    /// # Errors
    /// If a row is damaged, or the disk fails.
    pub fn tables(&self) -> Result<[Vec<u8>; 3]> {
        self.write_tables_to(Default::default(), |text| text.into())
    }

    fn write_tables_to<W: Write>(&self, sinks: [W; 3], escape: Escape) -> Result<[W; 3]> {
        let metrics = self.metrics()?;
        let table = |name: &str, sink| Table {
            path: self.folder().join(name),
            study: self.study(),
            writer: csv::Writer::from_writer(sink),
            escape,
            point: None,
        };
        let [trials, timings, summary] = sinks;
        let mut trials = table(folder::TRIALS, trials);
        let mut timings = table(folder::TIMINGS, timings);
        let mut summary = table(folder::SUMMARY, summary);
        self.write_trial_tables(&metrics, &mut trials, &mut timings)?;
        self.write_summary(&metrics, &mut summary)?;
        Ok([trials.finish()?, timings.finish()?, summary.finish()?])
    }

    fn write_trial_tables<W: Write>(
        &self,
        metrics: &[Metric],
        trials: &mut Table<'_, W>,
        timings: &mut Table<'_, W>,
    ) -> Result<()> {
        let study = self.study();
        let with_proofs = study.solvers.iter().any(SolverSpec::gives_proofs);
        let mut columns = vec!["run".to_owned()];
        columns.extend(metrics.iter().map(|metric| metric.name().to_owned()));
        if with_proofs {
            columns.extend(["proved", "net_power_bound", "net_power_gap"].map(Into::into));
        }
        columns.push("failed".into());
        trials.write_header(&columns)?;
        timings.write_header(
            &["run", "seconds", "evaluations", "worker", "failure"].map(Into::into),
        )?;

        self.for_each_score(|Record { id, outcome, seconds, worker }| {
            let trial = study.trial(id);
            let scores = outcome.as_ref().ok();
            let mut fields = vec![trial.run.to_string()];
            fields.extend(
                metrics.iter().map(|metric| number(scores.and_then(|s| metric.of(&s.metrics)))),
            );
            if with_proofs {
                let proof = scores.and_then(|scores| scores.proof);
                fields.push(
                    proof.map(|proof| u8::from(proof.proved).to_string()).unwrap_or_default(),
                );
                fields.push(number(proof.map(|proof| proof.bound)));
                fields.push(number(proof.map(|proof| proof.gap)));
            }
            fields.push(u8::from(outcome.is_err()).to_string());
            trials.write(trial.point, trial.solver, &fields)?;

            let evaluations =
                scores.map(|scores| scores.evaluations.to_string()).unwrap_or_default();
            let failure = outcome.as_ref().err().map_or("", String::as_str);
            let [worker, failure] =
                [&worker, failure].map(|text| (timings.escape)(text).into_owned());
            let fields =
                [trial.run.to_string(), format!("{seconds:.6}"), evaluations, worker, failure];
            timings.write(trial.point, trial.solver, &fields)
        })
    }

    fn write_summary(&self, metrics: &[Metric], table: &mut Table<'_, impl Write>) -> Result<()> {
        let statistics = |metric: Metric| {
            ["mean", "std", "ci95_low", "ci95_high"].map(|part| format!("{}_{part}", metric.name()))
        };
        let mut columns = vec!["count".to_owned()];
        columns.extend(metrics.iter().copied().flat_map(statistics));
        columns.push("failed".into());
        table.write_header(&columns)?;
        self.for_each_group(|group| {
            let mut fields = vec![group.seconds.count().to_string()];
            for summary in metrics.iter().map(|&metric| group.summary(metric)) {
                let (low, high) = summary.interval().map(<(f64, f64)>::from).unzip();
                fields.extend([summary.mean(), summary.deviation(), low, high].map(number));
            }
            fields.push(group.failed.to_string());
            table.write(group.point, group.solver, &fields)
        })
    }
}

/// What is done to users' text in a field.
type Escape = fn(&str) -> Cow<'_, str>;

/// A table whose rows start with a point and a solver.
struct Table<'a, W: Write> {
    path: PathBuf,
    study: &'a Study,
    writer: csv::Writer<W>,
    escape: Escape,
    /// The last point and its labels.
    point: Option<(usize, Vec<String>)>,
}

impl<W: Write> Table<'_, W> {
    fn write_header(&mut self, columns: &[String]) -> Result<()> {
        let leading = self.study.point_columns().into_iter().chain(["solver"]);
        self.writer.write_record(leading.chain(columns.iter().map(String::as_str))).at(&self.path)
    }

    fn write(&mut self, point: usize, solver: usize, fields: &[String]) -> Result<()> {
        self.point.take_if(|(last, _)| *last != point);
        let (_, labels) = self
            .point
            .get_or_insert_with(|| (point, self.study.point(point).labels_with(self.escape)));
        let leading = labels.iter().map(String::as_str).chain([self.study.solvers[solver].name()]);
        let row = leading.chain(fields.iter().map(String::as_str));
        self.writer.write_record(row).at(&self.path)
    }

    fn finish(self) -> Result<W> {
        self.writer.into_inner().map_err(csv::IntoInnerError::into_error).at(&self.path)
    }
}

/// The shortest text that reads back as the same number; empty where there is none.
fn number(value: Option<f64>) -> String {
    value.map(|value| format!("{value:?}")).unwrap_or_default()
}
