//! The `aerocell` command, with the built-in solvers.

fn main() {
    aerocell::main(&aerocell::solve::Registry::default())
}
