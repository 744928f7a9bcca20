//! The paper's power stage, problem P3: with sub-bands and positions fixed, maximise D.
//!
//! The slots share no variable, and P3's optimum is far from unique. So each slot is solved on its
//! own: first for the lesser net power of its classes, then, keeping that, for their sum.

mod general;
mod optimality;
mod program;
#[cfg(test)]
mod tests;
pub(crate) mod two_row;

use aerocell_radio::{Model, Placement, Powers};

pub use general::LP_SOLVER;
pub(crate) use program::{SlotProgram, net_power_weight_hz};

use self::optimality::Optimum;
use crate::error::Result;

/// The LP's powers for a placement.
pub(crate) fn powers(model: &Model, placement: &Placement) -> Result<Powers> {
    let cells = placement.subbands.len();
    let programs = SlotProgram::both(model, placement);
    let first_steps_w = general::solve(programs.each_ref()).ok();
    // The general solver's powers, unless its tolerances have lost the optimum.
    let [bs_slot1, mut bs_slot2] = [0, 1].map(|slot| {
        let program = &programs[slot];
        let optimum = Optimum::new(&programs[slot]);
        let first_w = first_steps_w.as_ref().map(|both| both[slot].clone());
        first_w.and_then(|w| confirmed_powers(program, w, &optimum)).unwrap_or(optimum.power_w)
    });
    let uav = bs_slot2.split_off(cells);
    Ok(Powers::new(bs_slot1, bs_slot2, uav))
}

fn confirmed_powers(
    program: &SlotProgram,
    first_w: Vec<f64>,
    optimum: &Optimum<'_>,
) -> Option<Vec<f64>> {
    // Mostly the first step has one answer, and the second would change nothing.
    if optimum.agrees_with(&first_w) {
        return Some(first_w);
    }
    let second_w = general::maximise_sum(program, program.least_net_power(&first_w)).ok()?;
    optimum.agrees_with(&second_w).then_some(second_w)
}
