//! `evaluate_many`.

use aerocell_input::{InputError, unknown_name};
use aerocell_solve::{BatchEvaluator, Detail, PlanRows};
use aerocell_study::Metric;
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray2, PyUntypedArrayMethods};
use pyo3::prelude::*;

use crate::call::Call;
use crate::error::Result;
use crate::gains::QUICK_GAINS;
use crate::network::Network;

/// A gain that is in a table costs about this much less than one that is worked out.
const TABLE_SPEEDUP: usize = 500;
/// Progress is reported after so many plans.
const ROWS_PER_REPORT: usize = 1024;

/// A metric's name, and its value for each plan.
type Column<'py> = (&'static str, Bound<'py, PyArray1<f64>>);

/// Each metric that the network has, or each that is named. The caller has checked the shapes.
#[pyfunction]
pub(crate) fn evaluate_many<'py>(
    py: Python<'py>,
    network: &Network,
    subbands: PyReadonlyArray2<'py, i64>,
    locations: PyReadonlyArray2<'py, i64>,
    power_w: Option<[PyReadonlyArray2<'py, f64>; 3]>,
    names: Option<Vec<String>>,
    progress: Option<Bound<'py, PyAny>>,
) -> Result<Vec<Column<'py>>> {
    let rows = subbands.shape()[0];
    let metrics = match &names {
        Some(names) => names.iter().map(|name| metric_named(name)).collect::<Result<_>>()?,
        None => Metric::ALL.to_vec(),
    };
    let is_class_rate = |metric: &Metric| matches!(metric, Metric::FairRate | Metric::ClassRate(_));
    let detail = if metrics.iter().all(is_class_rate) { Detail::ClassRates } else { Detail::All };
    // Copies, since other threads may change the arrays while the GIL is released.
    let (subbands, locations) = (copy(&subbands)?, copy(&locations)?);
    let power_w = match &power_w {
        Some([slot1, slot2, uav]) => Some([copy(slot1)?, copy(slot2)?, copy(uav)?]),
        None => None,
    };

    let (model, evaluator) = (network.problem.model.clone(), network.batch_evaluator.clone());
    let gains = model.network().size().gain_count();
    let quick = gains < QUICK_GAINS && rows * gains < TABLE_SPEEDUP * QUICK_GAINS;
    let columns = Call::showing(progress).run_unless(quick, py, move |control| {
        let evaluator = evaluator.get_or_init(|| BatchEvaluator::new(model));
        let power_w = power_w.as_ref().map(|lists| lists.each_ref().map(Vec::as_slice));
        let plans = PlanRows { subbands: &subbands, locations: &locations, power_w };
        let mut columns: Vec<_> =
            metrics.into_iter().map(|metric| (metric, Vec::with_capacity(rows))).collect();
        for first in (0..rows).step_by(ROWS_PER_REPORT) {
            let end = rows.min(first + ROWS_PER_REPORT);
            let part = control.part(first as f64 / rows as f64..end as f64 / rows as f64);
            part.report(0.0)?;
            evaluator.evaluate(&plans, first..end, detail, &part, &mut |metrics| {
                columns.iter_mut().for_each(|(metric, column)| column.extend(metric.of(metrics)));
            })?;
        }
        Ok(columns)
    })?;

    let (present, absent): (Vec<_>, Vec<_>) =
        columns.into_iter().partition(|it| it.1.len() == rows);
    if let (Some(_), Some((metric, _))) = (names, absent.first()) {
        let cause = format!("this network has no `{}`", metric.name());
        let remedy = "a class of links needs receivers, and `covered_share` needs target_mbps";
        return Err(InputError::new(cause, remedy).about("metrics").into());
    }
    Ok(present
        .into_iter()
        .map(|(metric, column)| (metric.name(), column.into_pyarray(py)))
        .collect())
}

fn metric_named(name: &str) -> Result<Metric> {
    let found = Metric::ALL.into_iter().find(|metric| metric.name() == name);
    Ok(found.ok_or_else(|| unknown_name("metric", name, &Metric::ALL.map(Metric::name)))?)
}

fn copy<T: numpy::Element + Copy>(array: &PyReadonlyArray2<'_, T>) -> PyResult<Vec<T>> {
    Ok(array.as_slice()?.to_vec())
}
