//! Lets a study go on in a folder that holds the same study, or a smaller one that it extends.
//!
//! A trial's number is its place in the study's order. So when a study gains runs, points or solvers,
//! the stored trials get new numbers.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use aerocell_input::{InputError, Place};
use aerocell_radio::Metrics;
use aerocell_solve::SolverName;
use aerocell_study::{Build, Shard, StoredPart, Study, Trial, TrialId};
use rusqlite::Connection;

use crate::error::{AtPath, Result, StoreError};
use crate::header::Header;
use crate::{Checkpoint, Results, checkpoints};

/// What a folder held when it was opened, numbered as in the study that goes on in it.
#[derive(Debug, Default)]
pub struct EarlierWork {
    /// The solved trials, in rising order.
    pub solved: Vec<TrialId>,
    /// The checkpoints of the trials that were under way.
    pub checkpoints: Vec<Checkpoint>,
}

/// Is told of each solved trial that a folder holds, while the folder is opened.
pub type Observer<'a> = &'a mut dyn FnMut(TrialId, &Metrics);

/// A study that a folder has accepted. Nothing is written until [`Self::apply`].
pub(crate) struct Resumption {
    header: Header,
    /// The new index of each point that has stored work; none if the study is the same.
    new_points: Option<BTreeMap<usize, usize>>,
    /// Numbered as in the stored study.
    work: EarlierWork,
}

impl Results {
    /// How many trials of a study this folder holds already.
    ///
    /// # Errors
    /// If the folder would refuse the study, as in [`Store::open`](crate::Store::open).
    pub fn trials_solved_of(&self, study: &Study, shard: Shard) -> Result<u64> {
        let header = Header { study: study.clone(), shard, build: Build::current(&study.solvers)? };
        let resumption = Resumption::check(self, header, is_same_study(study, self), None)?;
        Ok(resumption.solved_in_shard(self.study()))
    }
}

impl Resumption {
    /// Checks the folder, and changes a draft of it over to the new study if that differs. The
    /// stored trials are read once, or a second time for an `observer` if their numbers change.
    pub(crate) fn run(
        results: &mut Results,
        workspace: &Path,
        new: Header,
        observer: Option<Observer<'_>>,
    ) -> Result<EarlierWork> {
        let is_same_study = is_same_study(&new.study, results);
        let (now, after_renumbering) =
            if is_same_study { (observer, None) } else { (None, observer) };
        let work = Self::check(results, new, is_same_study, now)?.apply(results, workspace)?;
        if after_renumbering.is_some() {
            solved_trials(results, after_renumbering)?;
        }
        Ok(work)
    }

    fn check(
        results: &Results,
        new: Header,
        is_same_study: bool,
        observer: Option<Observer<'_>>,
    ) -> Result<Self> {
        results.check_metrics_are_known()?;
        let old = &results.header;
        let mut checkpoints = checkpoints::load(&results.connection).at(&results.path)?;
        checkpoints.retain(|checkpoint| checkpoint.id.0 < old.study.trial_count());
        let solved = solved_trials(results, observer)?;
        let work = EarlierWork { solved, checkpoints };

        let mut new_points = None;
        if !is_same_study {
            let mut stored = StoredPart::default();
            let under_way = work.checkpoints.iter().map(|checkpoint| &checkpoint.id);
            under_way.chain(&work.solved).for_each(|&id| stored.add(old.study.trial(id)));
            let in_folder = |error: InputError| error.at(&Place::new(results.folder().display()));
            new_points = Some(new.study.extends_part(&old.study, &stored).map_err(in_folder)?);
        }
        check_shard(results, new.shard)?;

        let mut resumption = Self { header: new, new_points, work };
        resumption.check_build(results)?;
        if let Some(cause) = results.outdated_result()? {
            refuse_mixing(results, cause, resumption.is_finished(&old.study))?;
        }
        Ok(resumption)
    }

    /// Refuses a build in which a solver that has stored trials gives other results.
    ///
    /// A finished folder gets nothing added, so any release may open it, and it keeps its own build.
    /// That does not hold for a user's changed solver: its author would take the old results for new.
    fn check_build(&mut self, results: &Results) -> Result<()> {
        let old = &results.header;
        let build = &self.header.build;
        if *build == old.build {
            return Ok(());
        }
        let is_finished = self.is_finished(&old.study);
        let stored: BTreeSet<_> =
            self.work.solved.iter().map(|&id| old.study.trial(id).solver).collect();
        let stored = stored.into_iter().map(|solver| &old.study.solvers[solver]);
        for solver in stored.filter(|solver| !build.agrees_on(&old.build, solver)) {
            let has_other_source =
                old.build.fingerprints.get(solver.name()) != build.fingerprints.get(solver.name());
            if let Some(module) = solver.module().filter(|_| has_other_source) {
                let cause = format!(
                    "it holds results of `{solver}`, and the source of `{module}`, or of a module \
                     that it imports, has changed since"
                );
                let remedy = "undo the change, or use another --out";
                return Err(StoreError::refused(results.folder(), cause, remedy));
            }
            let cause = format!(
                "its results are from {}; `{solver}` gives others in {}",
                old.build.describe(solver),
                build.describe(solver)
            );
            let may_stay = is_finished && SolverName::NAMES.contains(&solver.name());
            refuse_mixing(results, cause, may_stay)?;
        }
        if is_finished {
            self.header.build = old.build.clone();
        }
        Ok(())
    }

    fn apply(mut self, results: &mut Results, workspace: &Path) -> Result<EarlierWork> {
        let is_other_build = self.header.build != results.header.build;
        if is_other_build {
            // Only the build that wrote a checkpoint is sure to read it.
            self.work.checkpoints.clear();
        }
        if self.new_points.is_some() || is_other_build {
            results.make_draft(workspace)?;
            let old = &results.header;
            let work = self.renumbered_work(&old.study);
            self.rewrite(&results.connection, &old.study, &work).at(&results.path)?;
            self.work = work;
        }
        results.header = self.header;
        Ok(self.work)
    }

    fn is_finished(&self, old: &Study) -> bool {
        self.solved_in_shard(old) == self.header.shard.size(self.header.study.trial_count())
    }

    fn solved_in_shard(&self, old: &Study) -> u64 {
        let new_ids = self.work.solved.iter().map(|&id| self.new_id(old, id));
        new_ids.filter(|&id| self.header.shard.contains(id)).count() as u64
    }

    /// The number in the new study of a trial that is solved or under way.
    fn new_id(&self, old: &Study, id: TrialId) -> TrialId {
        let Some(new_points) = &self.new_points else { return id };
        let new = &self.header.study;
        let Trial { point, solver, run } = old.trial(id);
        let solver = new.solver_index(old.solvers[solver].name());
        let id = solver
            .and_then(|solver| new.trial_id(Trial { point: new_points[&point], solver, run }));
        id.expect("the new study has every stored trial")
    }

    fn renumbered_work(&self, old: &Study) -> EarlierWork {
        let mut solved: Vec<_> = self.work.solved.iter().map(|&id| self.new_id(old, id)).collect();
        solved.sort_unstable();
        let renumber =
            |each: &Checkpoint| Checkpoint { id: self.new_id(old, each.id), ..each.clone() };
        EarlierWork { solved, checkpoints: self.work.checkpoints.iter().map(renumber).collect() }
    }

    /// It changes a draft, so a crash leaves the folder with either study, whole.
    fn rewrite(
        &self,
        connection: &Connection,
        old: &Study,
        work: &EarlierWork,
    ) -> rusqlite::Result<()> {
        if self.new_points.is_some() {
            self.renumber_trials(connection, old)?;
        }
        connection.execute("DELETE FROM checkpoints", [])?;
        work.checkpoints
            .iter()
            .try_for_each(|each| checkpoints::insert(connection, &checkpoints::values(each)))?;
        self.header.write(connection)
    }

    fn renumber_trials(&self, connection: &Connection, old: &Study) -> rusqlite::Result<()> {
        // Failed trials are tried again anyway, if the new study still has them.
        connection.execute("DELETE FROM trials WHERE failure IS NOT NULL", [])?;
        // Negative numbers hold the new places until all the old ones are free.
        let mut update =
            connection.prepare("UPDATE trials SET trial = ?, point = ? WHERE trial = ?")?;
        for &id in &self.work.solved {
            let new_id = self.new_id(old, id);
            let point = self.header.study.trial(new_id).point;
            if new_id != id || point != old.trial(id).point {
                update.execute([-1 - new_id.0 as i64, point as i64, id.0 as i64])?;
            }
        }
        connection.execute("UPDATE trials SET trial = -1 - trial WHERE trial < 0", []).map(drop)
    }
}

/// Keeps this build's results apart from others. A folder that gets none added may stay as it is.
fn refuse_mixing(results: &Results, cause: String, may_stay: bool) -> Result<()> {
    if !may_stay {
        let remedy = "go on with that build, or use another --out";
        return Err(StoreError::refused(results.folder(), cause, remedy));
    }
    tracing::warn!("the folder is finished and stays as it is, but {cause}");
    Ok(())
}

/// Compares the studies as they are stored, with every default spelt out.
fn is_same_study(study: &Study, results: &Results) -> bool {
    study.resolved() == results.study().resolved()
}

fn solved_trials(results: &Results, mut observer: Option<Observer<'_>>) -> Result<Vec<TrialId>> {
    let mut solved = Vec::new();
    results.for_each_score(|record| {
        if let Ok(scores) = &record.outcome {
            solved.push(record.id);
            if let Some(observe) = &mut observer {
                observe(record.id, &scores.metrics);
            }
        }
        Ok(())
    })?;
    Ok(solved)
}

fn check_shard(results: &Results, shard: Shard) -> Result<()> {
    if shard == results.shard() {
        return Ok(());
    }
    let name = |shard| match shard {
        Shard::WHOLE => "the whole study".to_owned(),
        shard => format!("shard {shard}"),
    };
    let cause = format!("holds {}, not {}", name(results.shard()), name(shard));
    let remedy = "give each --shard its own --out, and join them with `aerocell merge`";
    Err(StoreError::refused(results.folder(), cause, remedy))
}
