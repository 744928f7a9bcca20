//! Benchmarks of whole commands, in wall time: run them on a quiet machine.
//! `cargo bench --bench system -- NAME...` runs the named ones.

mod command;
mod fleet;
#[path = "../harness.rs"]
mod harness;
mod lists;
mod overhead;
#[path = "../python.rs"]
mod python;
mod scale;

fn main() {
    // The fleet comes last: a child's peak memory starts from that of the process that spawned it.
    harness::run(&[overhead::BENCHMARKS, scale::BENCHMARKS, lists::BENCHMARKS, fleet::BENCHMARKS]);
}
