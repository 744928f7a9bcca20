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

use std::sync::atomic::{AtomicBool, Ordering};

use aerocell_radio::{Model, Placement, Powers};

pub use general::LP_SOLVER;
pub(crate) use program::{Row, SlotProgram, net_power_weight_hz};

pub(crate) use self::optimality::Optimum;
use crate::Control;
use crate::error::{Result, SolveError};

/// The LP's powers for a placement.
///
/// They are the general solver's if they match the optimum that the dual gives, and the dual's
/// otherwise. So a failure of the general solver is logged, but costs no result.
pub(crate) fn powers(model: &Model, placement: &Placement, control: &Control) -> Result<Powers> {
    let programs = SlotProgram::both(model, placement, control)?;
    let [first_w, second_w] = match general::solve(programs.each_ref()) {
        Ok(both_w) => both_w.map(Ok),
        Err(error) => [Err(error.clone()), Err(error)],
    };
    let [first, second] = &programs;
    let bs_slot1 = slot_powers(first, first_w);
    let mut bs_slot2 = slot_powers(second, second_w);
    let uav = bs_slot2.split_off(placement.subbands.len());
    Ok(Powers::new(bs_slot1, bs_slot2, uav))
}

/// One slot's powers, given the general solver's answer to the first step.
fn slot_powers(program: &SlotProgram, first_step_w: Result<Vec<f64>>) -> Vec<f64> {
    let optimum = Optimum::new(program);
    let general_w = first_step_w.and_then(|power_w| {
        // Mostly the first step has one answer, and the second would change nothing.
        if optimum.agrees_with(&power_w) {
            return Ok(power_w);
        }
        general::maximise_sum(program, program.min_net_power(&power_w))
    });
    match general_w {
        Ok(power_w) if optimum.agrees_with(&power_w) => return power_w,
        // Its tolerances have lost the optimum, as is expected when gains are very unequal.
        Ok(_) => {}
        Err(error) => log_failure(&error),
    }
    optimum.power_w
}

/// A study may meet the same failure in thousands of trials, so only the first is a warning.
fn log_failure(error: &SolveError) {
    static HAS_WARNED: AtomicBool = AtomicBool::new(false);
    let message =
        format!("{LP_SOLVER} could not find the powers, so the exact dual method did: {error}");
    if HAS_WARNED.swap(true, Ordering::Relaxed) {
        tracing::debug!("{message}");
    } else {
        tracing::warn!(
            "{message}\n  note: the result is still optimal; --verbose shows any further cases"
        );
    }
}
