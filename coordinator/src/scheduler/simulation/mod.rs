//! The scheduler on a simulated clock, with simulated workers, network and disk.

mod workload;
mod world;

use std::time::Duration;

use aerocell_radio::Key;
use aerocell_solve::{Spread, Topology};

use super::recovery::MAX_CRASHES;
use workload::{Flaw, Job};
use world::{Faults, World};

#[test]
fn every_trial_is_recorded_once_through_any_faults() {
    let seeds = std::env::var("AEROCELL_SIMULATION_SEEDS").unwrap_or("0..2000".into());
    let (first, end) = seeds.split_once("..").expect("write FIRST..END");
    let mut happened = world::FaultCounts::default();
    let seeds = first.parse().unwrap()..end.parse().unwrap();
    let mut unlucky_trials = 0;
    for seed in seeds.clone() {
        let mut stream = Key::new(seed).named("setup").stream();
        let jobs = (0..1 + stream.below(30)).map(|_| Job::random(&mut stream)).collect();
        let mut world = World::new(seed, jobs);
        for _ in 0..1 + stream.below(5) {
            world.add_machine(1 + stream.below(3), [1.0, 1.0, 2.0, 10.0][stream.below(4)]);
        }
        world.faults = Faults {
            until: Duration::from_secs(stream.below(60) as u64),
            loss: 0.3 * stream.unit(),
            repetition: 0.3 * stream.unit(),
            longest_delay: Duration::from_millis([10, 500, 15_000][stream.below(3)]),
            worker_faults_per_second: 0.1 * stream.unit(),
            coordinator_crashes_per_second: 0.2 * stream.unit(),
        };
        world.run_to_end();
        happened += world.fault_counts;
        unlucky_trials += world.unlucky_trials;
    }
    println!("{unlucky_trials} sound trials failed, each after {MAX_CRASHES} of its workers died");
    assert!(unlucky_trials <= seeds.count() / 1000);
    // The runs must have met what they are meant to survive.
    assert!(happened.min() > 500, "{happened:?}");
}

#[test]
fn a_frozen_workers_trials_are_handed_on_within_15_seconds() {
    // The other worker always has trials of its own, so only the timeout can free these.
    let mut world = World::new(1, vec![Job::plain(1.0); 100]);
    world.add_machine(1, 1.0);
    world.add_machine(1, 1.0);
    world.run_for(Duration::from_millis(500));
    world.freeze(0, Duration::from_secs(1000));
    world.run_for(Duration::from_secs(15));
    assert!(world.is_recorded(0) && world.is_recorded(1));
}

#[test]
fn a_worker_that_keeps_losing_its_link_fails_no_trial() {
    let mut world = World::new(1, vec![Job::plain(30.0)]);
    world.add_machine(1, 1.0);
    for _ in 0..2 * MAX_CRASHES {
        world.run_for(Duration::from_secs(3));
        world.freeze(0, Duration::from_secs(12));
        world.run_for(Duration::from_secs(12));
    }
    assert!(!world.is_recorded(0));
    world.run_to_end();
}

#[test]
fn a_slow_worker_does_not_hold_up_the_end() {
    let islands = |spread| vec![Job::islands(4, 100, 0.05, Topology::Ring, spread)];
    let regions = vec![Job::regions(4, 33, 0.05, Spread::Always)];
    for jobs in
        [vec![Job::plain(0.5); 40], islands(Spread::Always), islands(Spread::Never), regions]
    {
        let mut world = World::new(1, jobs);
        world.add_machine(1, 20.0);
        world.add_machine(1, 1.0);
        // The fast worker alone takes 20 s, and the slow one 400 s.
        assert!(world.run_to_end() < Duration::from_secs(30));
    }
}

#[test]
fn idle_threads_get_the_islands_of_a_lone_trial() {
    let time_with = |spread| {
        let mut world = World::new(1, vec![Job::islands(4, 20, 0.5, Topology::Torus, spread)]);
        (0..4).for_each(|_| world.add_machine(1, 1.0));
        world.run_to_end()
    };
    assert!(time_with(Spread::Auto) * 3 < time_with(Spread::Never));
}

#[test]
fn regions_stay_on_their_workers_and_are_shared_by_threads() {
    let mut world = World::new(1, vec![Job::regions(16, 10, 0.1, Spread::Always)]);
    [1, 3, 4].into_iter().for_each(|threads| world.add_machine(threads, 1.0));
    // The first worker is sent all 16, before the others join. 32 rounds take two steps a thread.
    world.run_for(Duration::from_millis(100));
    world.visits.clear();
    assert!(world.run_to_end() < Duration::from_secs_f64(32.0 * 0.21));
    assert_eq!(world.visits.len(), 16);
}

#[test]
fn only_a_lost_workers_regions_move() {
    let mut world = World::new(1, vec![Job::regions(12, 20, 0.1, Spread::Always)]);
    (0..4).for_each(|_| world.add_machine(1, 1.0));
    world.run_for(Duration::from_secs(3));
    world.visits.clear();
    world.run_for(Duration::from_secs(1));
    world.kill(2);
    world.run_to_end();
    // Its three go to the others, and three go back to it when it has restarted.
    assert_eq!(world.visits.len(), 12 + 3 + 3);
}

#[test]
fn a_long_trial_goes_on_from_its_checkpoint() {
    for spread in [Spread::Always, Spread::Never] {
        let mut world = World::new(1, vec![Job::islands(2, 100, 0.5, Topology::Ring, spread)]);
        world.add_machine(1, 1.0);
        world.run_for(Duration::from_secs(40));
        world.kill(0);
        world.run_for(Duration::from_secs(40));
        world.crash_coordinator();
        // Undisturbed it takes about 100 s; from the start again it would take 180 s.
        assert!(world.run_to_end() < Duration::from_secs(130));
    }
}

#[test]
fn a_trial_that_kills_workers_does_so_a_bounded_number_of_times() {
    let mut jobs = vec![Job::plain(0.001); 500];
    jobs[300].flaw = Some(Flaw::KillsWorker);
    let mut world = World::new(1, jobs);
    world.add_machine(4, 1.0);
    world.run_to_end();
    assert_eq!(world.fault_counts.of(world::Fault::WorkerKilledByTrial), MAX_CRASHES as usize);
}
