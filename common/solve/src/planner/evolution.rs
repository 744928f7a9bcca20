//! The population: plans that anneal side by side, while copies of the best replace the worst.

use std::ops::Range;
use std::sync::Arc;

use aerocell_radio::Key;
use serde::{Deserialize, Serialize};

use super::anneal::{Annealer, Individual};
use super::chromosome::Chromosome;
use super::schedule::{GENERATIONS, GROUND_GENERATIONS, Schedule};
use crate::annealing::Pool;
use crate::error::Result;
use crate::islands::{Evolution, IslandLog};
use crate::{Archipelago, Control, Found, Measure, Migration, Problem};

pub(super) struct Planner {
    problem: Problem,
    annealer: Arc<Annealer>,
    schedule: Schedule,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Population {
    pool: Pool<Chromosome>,
    /// The island's best plan at the end of the first phase.
    ground_best: Individual,
}

impl Planner {
    pub(super) fn new(problem: &Problem, annealer: Arc<Annealer>, max_flying: usize) -> Self {
        let schedule =
            Schedule::new(&annealer.tables.source, problem.settings.planner.effort, max_flying);
        Self { problem: problem.clone(), annealer, schedule }
    }

    /// The whole search, on this machine.
    pub(super) fn run(self, control: &Control) -> Result<Found> {
        let Problem { settings, seed, .. } = &self.problem;
        let migration = Migration::new(&settings.islands, GENERATIONS, *seed);
        Archipelago::new(self, migration).run_to_end(control)
    }

    fn breed(
        &self,
        population: &mut Population,
        generation: usize,
        log: &mut IslandLog,
        control: &Control,
    ) -> Result<()> {
        let Some(stage) = self.schedule.stage(generation) else { return Ok(()) };
        let key = Key::new(self.problem.seed).named("planner");
        let pool = &mut population.pool;
        log.evaluations += self.annealer.breed(pool, stage, key, generation, control)?;
        if generation == GROUND_GENERATIONS {
            population.ground_best = pool.best.clone();
        }
        log.curve.record(generation, pool.best.value as f32);
        Ok(())
    }
}

impl Evolution for Planner {
    type Population = Population;
    type Individual = Individual;

    const POLISH_SPAN: Range<f64> = 0.95..0.95;

    fn measure(&self) -> Measure {
        self.problem.settings.goal.objective.measure()
    }

    fn initialise(&self, island: usize, log: &mut IslandLog, _: &Control) -> Result<Population> {
        let tables = &self.annealer.tables;
        let start = self.annealer.individual(Chromosome::of_plan(&tables.source.start, tables));
        log.evaluations += 1;
        log.curve.record(0, start.value as f32);
        let pool = Pool::new(island, vec![start.clone(); self.schedule.individuals]);
        Ok(Population { pool, ground_best: start })
    }

    fn evolve(
        &self,
        population: &mut Population,
        mut generations: Range<usize>,
        log: &mut IslandLog,
        control: &Control,
    ) -> Result<()> {
        generations.try_for_each(|generation| self.breed(population, generation, log, control))
    }

    fn best(&self, population: &Population, count: usize) -> Vec<Individual> {
        population.pool.emigrants(count)
    }

    fn admit(&self, population: &mut Population, migrant: &Individual) -> bool {
        population.pool.admit(migrant)
    }

    /// The plain evaluator has the last word. In a tie the plan without UAVs wins.
    fn best_result(&self, populations: Vec<Population>, control: &Control) -> Result<Found> {
        let plan_of = |best: &Individual| best.chromosome.plan(&self.annealer.tables);
        let ground = Individual::best_among(populations.iter().map(|it| &it.ground_best));
        let mut plans = vec![plan_of(ground), self.annealer.tables.source.start.clone()];
        let overall = Individual::best_among(populations.iter().map(|it| &it.pool.best));
        if overall.value > ground.value {
            plans.push(plan_of(overall));
        }
        self.problem.best_of(&plans, control)
    }

    fn is_valid_population(&self, Population { pool, ground_best }: &Population) -> bool {
        pool.individuals.len() == self.schedule.individuals
            && pool.all().chain([ground_best]).all(|each| self.is_valid_individual(each))
    }

    fn is_valid_individual(&self, migrant: &Individual) -> bool {
        migrant.value.is_finite() && migrant.chromosome.is_valid(&self.annealer.tables)
    }
}
