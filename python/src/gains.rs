//! Tables of a network's gains.

use aerocell_input::InputError;
use aerocell_radio::Model;
use numpy::ndarray::Array3;
use numpy::{IntoPyArray, PyArray3};
use pyo3::prelude::*;

use crate::call::Call;
use crate::error::Result;
use crate::network::Network;

/// They take 2 GiB.
const MAX_GAINS: usize = 1 << 28;
/// So many take some milliseconds.
pub(crate) const QUICK_GAINS: usize = 100_000;

type Table<'py> = Result<Bound<'py, PyArray3<f64>>>;

/// By nothing, cell and user.
#[pyfunction]
pub(crate) fn bs_user_gains<'py>(py: Python<'py>, network: &Network) -> Table<'py> {
    let size = network.model().network().size();
    tabulate(py, network, [1, size.cells, size.users], |model, [_, cell, user]| {
        model.bs_user_gain(cell, user)
    })
}

/// By cell, UAV and candidate. It is NaN past a UAV's last candidate.
#[pyfunction]
pub(crate) fn bs_uav_gains<'py>(
    py: Python<'py>,
    network: &Network,
    uavs: Vec<usize>,
) -> Table<'py> {
    let cells = network.model().network().base_stations.len();
    let shape = [cells, uavs.len(), most_candidates(network, &uavs)];
    tabulate(py, network, shape, move |model, [cell, index, candidate]| {
        let uav = uavs[index];
        let exists = candidate < model.network().candidates(uav).len();
        if exists { model.bs_uav_gain(cell, uav, candidate) } else { f64::NAN }
    })
}

/// By UAV, candidate and user. It is NaN past a UAV's last candidate.
#[pyfunction]
pub(crate) fn uav_user_gains<'py>(
    py: Python<'py>,
    network: &Network,
    uavs: Vec<usize>,
) -> Table<'py> {
    let users = network.model().network().users.len();
    let shape = [uavs.len(), most_candidates(network, &uavs), users];
    tabulate(py, network, shape, move |model, [index, candidate, user]| {
        let uav = uavs[index];
        let exists = candidate < model.network().candidates(uav).len();
        if exists { model.uav_user_gain(uav, candidate, user) } else { f64::NAN }
    })
}

fn most_candidates(network: &Network, uavs: &[usize]) -> usize {
    uavs.iter().map(|&uav| network.model().network().candidates(uav).len()).max().unwrap_or(0)
}

fn tabulate<'py>(
    py: Python<'py>,
    network: &Network,
    shape: [usize; 3],
    gain: impl Fn(&Model, [usize; 3]) -> f64 + Send + 'static,
) -> Table<'py> {
    let count: usize = shape.iter().product();
    if count > MAX_GAINS {
        let cause = format!("the table would have {count} gains, over the limit of {MAX_GAINS}");
        return Err(InputError::new(cause, "ask for one UAV's, or plan a smaller area").into());
    }
    let model = network.problem.model.clone();
    let table = Call::default().run_unless(count < QUICK_GAINS, py, move |control| {
        let mut table = Array3::zeros(shape);
        for (first, mut plane) in table.outer_iter_mut().enumerate() {
            for (second, mut row) in plane.outer_iter_mut().enumerate() {
                control.report(0.0)?;
                for (third, entry) in row.iter_mut().enumerate() {
                    *entry = gain(&model, [first, second, third]);
                }
            }
        }
        Ok(table)
    })?;
    Ok(table.into_pyarray(py))
}
