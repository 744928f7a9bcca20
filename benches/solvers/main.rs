//! Benchmarks of the solvers. `cargo bench --bench solvers -- NAME...` runs the named ones.

mod ga;
#[path = "../harness.rs"]
mod harness;
mod joint;
mod measure;
mod optimum;
mod peers;
mod planner;
mod planning_peers;
mod projection;
#[path = "../python.rs"]
mod python;

fn main() {
    harness::run(&[
        peers::BENCHMARKS,
        ga::BENCHMARKS,
        optimum::BENCHMARKS,
        joint::BENCHMARKS,
        planner::BENCHMARKS,
        planning_peers::BENCHMARKS,
        projection::BENCHMARKS,
    ]);
}
