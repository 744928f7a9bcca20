//! Hands a result folder over from its stored study to a changed one, without losing a trial.

use std::collections::BTreeMap;

use aerocell_input::{InputError, Place};
use aerocell_study::{Build, Holdings, Shard, Study, TrialId};
use rusqlite::Connection;

use crate::error::{At, Result, StoreError};
use crate::header::Header;
use crate::{Checkpoint, Results, checkpoints};

/// A change of study that has passed every check.
pub(crate) struct Adoption {
    header: Header,
    /// The new index of each point that holds work; none if the study is the same.
    points: Option<BTreeMap<usize, usize>>,
    solved: Vec<TrialId>,
    /// How many of the solved trials belong to the new shard.
    done: u64,
}

impl Results {
    /// How many trials of a study this folder holds already, or why it would refuse the study.
    pub fn trials_solved_of(&self, study: &Study, shard: Shard) -> Result<u64> {
        let header = Header { study: study.clone(), shard, build: Build::current().clone() };
        Ok(Adoption::check(self, header)?.done)
    }
}

impl Adoption {
    pub(crate) fn check(results: &Results, new: Header) -> Result<Self> {
        let old = &results.header;
        let folder = results.folder();
        let mut solved = Vec::new();
        let mut held = Holdings::default();
        results.for_each_score(|record| {
            solved.extend(record.outcome.is_ok().then_some(record.id));
            Ok(())
        })?;
        let under_way = checkpoints::load(&results.connection).at(&results.path)?;
        let under_way = under_way.iter().map(|checkpoint| checkpoint.id);
        for id in
            under_way.filter(|id| id.0 < old.study.trial_count()).chain(solved.iter().copied())
        {
            held.add(old.study.trial(id));
        }

        let in_folder = |error: InputError| error.at(&Place::new(folder.display()));
        let changed = new.study.resolved() != old.study.resolved();
        let points = changed.then(|| new.study.keeps(&old.study, &held));
        let points = points.transpose().map_err(in_folder)?;
        if new.shard != old.shard {
            let name = |shard| match shard {
                Shard::WHOLE => "the whole study".to_owned(),
                shard => format!("shard {shard}"),
            };
            let cause = format!("holds {}, not {}", name(old.shard), name(new.shard));
            let remedy = "give each --shard its own --out, and join them with `aerocell merge`";
            return Err(StoreError::refused(folder, cause, remedy));
        }

        let mut adoption = Self { header: new, points, solved, done: 0 };
        let Header { study, shard, .. } = &adoption.header;
        let in_shard = |id: &&TrialId| shard.contains(adoption.moved(&old.study, **id));
        let done = adoption.solved.iter().filter(in_shard).count() as u64;
        let total = shard.size(study.trial_count());
        adoption.done = done;
        // Any build may open a finished folder, since it adds nothing.
        if done == total {
            adoption.header.build = old.build.clone();
        }
        let build = &adoption.header.build;
        let mut solvers = adoption.solved.iter().map(|&id| old.study.trial(id).solver);
        if *build != old.build
            && let Some(solver) = solvers.find(|&solver| !build.agrees_on(&old.build, solver))
        {
            let cause =
                format!("its results are from {}; `{solver}` gives others in {build}", old.build);
            let remedy = "go on with that build, or use another --out";
            return Err(StoreError::refused(folder, cause, remedy));
        }
        Ok(adoption)
    }

    pub(crate) fn apply(self, results: &mut Results) -> Result<()> {
        let old = &results.header;
        let new = &self.header;
        if self.points.is_none() && new.build == old.build {
            return Ok(());
        }
        let change = || {
            let transaction = results.connection.unchecked_transaction()?;
            if new.build != old.build {
                transaction.execute("DELETE FROM checkpoints", [])?;
            }
            if self.points.is_some() {
                self.renumber(&transaction, &old.study)?;
            }
            new.write(&transaction)?;
            transaction.commit()
        };
        change().at(&results.path)?;
        results.header = self.header;
        Ok(())
    }

    /// The number in the new study of a trial that is solved or under way.
    fn moved(&self, old: &Study, id: TrialId) -> TrialId {
        let Some(points) = &self.points else { return id };
        let mut trial = old.trial(id);
        trial.point = points[&trial.point];
        self.header.study.trial_id(trial).expect("the study keeps every stored trial")
    }

    fn renumber(&self, connection: &Connection, old: &Study) -> rusqlite::Result<()> {
        // Failed trials are tried again anyway, if the new study still has them.
        connection.execute("DELETE FROM trials WHERE failure IS NOT NULL", [])?;
        // Negative numbers hold the new places until all the old ones are free.
        let mut update =
            connection.prepare("UPDATE trials SET trial = ?, point = ? WHERE trial = ?")?;
        for &id in &self.solved {
            let new_id = self.moved(old, id);
            let point = self.header.study.trial(new_id).point;
            if new_id != id || point != old.trial(id).point {
                update.execute([-1 - new_id.0 as i64, point as i64, id.0 as i64])?;
            }
        }
        connection.execute("UPDATE trials SET trial = -1 - trial WHERE trial < 0", [])?;

        let saved = checkpoints::load(connection)?;
        connection.execute("DELETE FROM checkpoints", [])?;
        let mut of_known_trials = saved.into_iter().filter(|each| each.id.0 < old.trial_count());
        of_known_trials.try_for_each(|each| {
            checkpoints::save(connection, &Checkpoint { id: self.moved(old, each.id), ..each })
        })
    }
}
