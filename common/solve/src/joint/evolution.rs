//! The population: plans that anneal side by side, while copies of the best replace the worst.

use std::ops::Range;

use aerocell_radio::{Key, Stream};
use serde::{Deserialize, Serialize};

use super::anneal::{Annealer, Member};
use super::baseline;
use super::genome::Genome;
use super::schedule::{FINAL_POWER_STEPS, GENERATIONS, Schedule};
use crate::error::Result;
use crate::islands::{Evolution, Log};
use crate::{Control, Found, Measure, Objective, Problem};

pub(super) struct Joint {
    problem: Problem,
    annealer: Annealer,
    schedule: Schedule,
}

/// An island. It needs no saved random stream: each is keyed by island, generation and member.
#[derive(Serialize, Deserialize)]
pub(super) struct Population {
    island: u64,
    /// The best first.
    members: Vec<Member>,
    /// The best plan that the island has seen. Annealing may lead the members away from it.
    champion: Member,
}

impl Joint {
    pub(super) fn new(problem: &Problem, annealer: Annealer) -> Self {
        let schedule = Schedule::new(&annealer, problem.settings.joint.effort);
        Self { problem: problem.clone(), annealer, schedule }
    }

    fn stream(&self, island: u64, generation: usize, member: usize) -> Stream {
        let key = Key::new(self.problem.seed).named("joint");
        key.with(island).with(generation as u64).with(member as u64).stream()
    }

    /// A member's first plan: random sub-bands at the reference powers.
    ///
    /// Good plans often crowd most cells on one sub-band and leave some cells alone on theirs. Edits
    /// cross slowly between such shapes, so the members start from different ones.
    fn random_genome(&self, member: usize, stream: &mut Stream) -> Genome {
        let layout = &self.annealer.tables.layout;
        let crowded = member as f64 / self.schedule.members as f64;
        let lone = if member % 2 == 1 { stream.below(layout.subbands) } else { 0 };
        let shared = layout.subbands - lone;
        let mut subbands: Vec<_> = (layout.cells.iter())
            .map(|_| if stream.unit() < crowded { 0 } else { stream.below(shared) })
            .collect();
        for subband in shared..layout.subbands {
            // A cell with UAVs gains most from being alone.
            let cell = match layout.uavs() {
                [] => stream.below(subbands.len()),
                uavs => uavs[stream.below(uavs.len())].cell,
            };
            subbands[cell] = subband;
        }
        Genome::new(layout, &subbands, &self.problem.model.power_limits().reference)
    }

    fn breed(
        &self,
        population: &mut Population,
        generation: usize,
        log: &mut Log,
        control: &Control,
    ) -> Result<()> {
        let Population { island, members, .. } = population;
        for rank in 0..if generation > 1 { self.schedule.culled() } else { 0 } {
            let worst = members.len() - 1 - rank;
            members[worst] = members[rank].clone();
        }
        let stage = self.schedule.stage(generation as f64 / GENERATIONS as f64);
        let mut turns: Vec<_> = members.iter_mut().map(|member| (member, 0)).collect();
        control.for_each(&mut turns, |index, (member, evaluations)| {
            let stream = &mut self.stream(*island, generation, index);
            *evaluations = self.annealer.anneal(member, stage, stream, control)?;
            Ok(())
        })?;
        log.evaluations += turns.iter().map(|(_, evaluations)| evaluations).sum::<u64>();
        population.rank();
        if generation == GENERATIONS {
            self.polish(population, log, control)?;
        }
        Ok(())
    }

    /// Gives the champion and the best members their best powers.
    fn polish(&self, population: &mut Population, log: &mut Log, control: &Control) -> Result<()> {
        let steps = FINAL_POWER_STEPS;
        let count = self.schedule.culled() + 1;
        let mut finalists: Vec<_> = population.members.iter_mut().take(count).collect();
        finalists.push(&mut population.champion);
        log.evaluations += (finalists.len() * steps) as u64;
        control.for_each(&mut finalists, |_, member| {
            **member = self.annealer.member(&member.genome, steps, control)?;
            Ok(())
        })?;
        population.rank();
        Ok(())
    }
}

impl Population {
    fn rank(&mut self) {
        self.members.sort_by(|a, b| b.mbps.total_cmp(&a.mbps));
        if self.members[0].mbps > self.champion.mbps {
            self.champion = self.members[0].clone();
        }
    }
}

impl Evolution for Joint {
    type Population = Population;
    type Member = Member;

    fn measure(&self) -> Measure {
        match self.problem.settings.goal.objective {
            Objective::FairRate => Measure::FairRate,
            Objective::SumRate => Measure::SumRate,
            Objective::MinUser => Measure::MinUser,
            Objective::Proportional => Measure::GeomeanUser,
        }
    }

    fn populate(&self, island: usize, log: &mut Log, control: &Control) -> Result<Population> {
        let island = island as u64;
        let count = self.schedule.members;
        let mut members = vec![None; count];
        control.for_each(&mut members, |index, member| {
            let genome = self.random_genome(index, &mut self.stream(island, 0, index));
            *member = Some(self.annealer.member(&genome, 0, control)?);
            control.check_cancelled()
        })?;
        let members: Vec<Member> = members.into_iter().flatten().collect();
        let mut population = Population { island, champion: members[0].clone(), members };
        population.rank();
        log.evaluations += count as u64;
        log.curve.record(0, population.champion.mbps as f32);
        Ok(population)
    }

    fn evolve(
        &self,
        population: &mut Population,
        generations: Range<usize>,
        log: &mut Log,
        control: &Control,
    ) -> Result<()> {
        for generation in generations {
            self.breed(population, generation, log, control)?;
            log.curve.record(generation, population.champion.mbps as f32);
        }
        Ok(())
    }

    fn best(&self, population: &Population, count: usize) -> Vec<Member> {
        population.members.iter().take(count).cloned().collect()
    }

    fn admit(&self, population: &mut Population, migrant: &Member) -> bool {
        let is_new = population.members.iter().all(|member| member.genome != migrant.genome);
        match population.members.last_mut() {
            Some(worst) if is_new && migrant.mbps > worst.mbps => *worst = migrant.clone(),
            _ => return false,
        }
        population.rank();
        true
    }

    fn conclude(&self, populations: Vec<Population>, control: &Control) -> Result<Found> {
        let champions = populations.into_iter().map(|population| population.champion);
        let best = champions.reduce(|best, next| if next.mbps > best.mbps { next } else { best });
        let plan = best.expect("there is an island").genome.plan(&self.annealer.tables);
        baseline::at_least_ga_h(plan, &self.problem, control)
    }

    fn population_fits(&self, population: &Population) -> bool {
        population.members.len() == self.schedule.members
            && population
                .members
                .iter()
                .chain([&population.champion])
                .all(|it| self.member_fits(it))
    }

    fn member_fits(&self, migrant: &Member) -> bool {
        migrant.mbps.is_finite() && migrant.genome.fits(&self.annealer.tables)
    }
}
