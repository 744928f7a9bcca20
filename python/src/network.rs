//! A network: the ways to get one, and what it holds.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use aerocell_input::{Assignment, Place, Settings, Text, locate};
use aerocell_radio::{Model, ModelSettings, Position, Scenario};
use aerocell_solve::{BatchEvaluator, Problem, SolverSettings};
use aerocell_study::TrialSettings;
use numpy::ndarray::Array2;
use numpy::{IntoPyArray, PyArray2};
use pyo3::prelude::*;
use serde_json::{Map, json};

use crate::call::Call;
use crate::convert::{to_assignments, to_node, to_python};
use crate::error::Result;
use crate::log;

/// A checked network, with the settings for its solver.
#[pyclass(frozen, module = "aerocell._native")]
#[derive(Clone)]
pub(crate) struct Network {
    pub(crate) problem: Problem,
    /// The network as it was given. Unlike the model's, its users may not have cells yet.
    given: Option<Arc<aerocell_radio::Network>>,
    /// What the caller has set for the solver.
    pub(crate) assignments: Vec<Assignment>,
    pub(crate) batch_evaluator: Arc<OnceLock<BatchEvaluator>>,
}

impl Network {
    pub(crate) fn new(given: aerocell_radio::Network) -> Result<Self> {
        log::warn(given.warnings());
        let settings = SolverSettings::for_model(&given.settings);
        let problem = Problem::new(Model::new(given.clone())?, settings, 0)?;
        Ok(Self { given: Some(Arc::new(given)), ..Self::of_problem(problem) })
    }

    pub(crate) fn of_problem(problem: Problem) -> Self {
        Self { problem, given: None, assignments: Vec::new(), batch_evaluator: Arc::default() }
    }

    pub(crate) fn model(&self) -> &Model {
        &self.problem.model
    }

    /// The text of its file, for a study that names it.
    pub(crate) fn text(&self) -> Text {
        Text::new(Place::new("the network"), &self.given().to_json())
    }

    fn given(&self) -> &aerocell_radio::Network {
        self.given.as_deref().unwrap_or(self.model().network())
    }
}

#[pymethods]
impl Network {
    #[staticmethod]
    fn generate(py: Python<'_>, seed: u64, run: u64, settings: &Bound<'_, PyAny>) -> Result<Self> {
        let assignments =
            to_assignments(settings, &[&Scenario::default(), &ModelSettings::default()])?;
        Call::default().run(py, move |_| {
            let TrialSettings { scenario, model, .. } =
                TrialSettings::new(ModelSettings::default(), assignments.iter());
            let network = scenario.generate_with(&model, scenario.network_seed(seed, run));
            Self::new(network.map_err(|error| locate(error, &assignments))?)
        })
    }

    #[staticmethod]
    fn load(py: Python<'_>, path: PathBuf, settings: &Bound<'_, PyAny>) -> Result<Self> {
        let assignments = to_assignments(settings, &[&ModelSettings::default()])?;
        Call::default().run(py, move |_| {
            Self::new(aerocell_radio::Network::parse(&Text::read(&path)?, &assignments)?)
        })
    }

    #[staticmethod]
    fn from_dict(
        py: Python<'_>,
        content: &Bound<'_, PyAny>,
        settings: &Bound<'_, PyAny>,
    ) -> Result<Self> {
        let assignments = to_assignments(settings, &[&ModelSettings::default()])?;
        let node = to_node(content, "the network")?;
        Call::default().run(py, move |_| {
            Self::new(aerocell_radio::Network::from_node(&node)?.with_overrides(&assignments)?)
        })
    }

    /// The same network under other settings. Those of solvers count only `for_solver`.
    fn with_settings(
        &self,
        py: Python<'_>,
        settings: &Bound<'_, PyAny>,
        for_solver: bool,
    ) -> Result<Self> {
        let groups: [&dyn Settings; 2] = [&ModelSettings::default(), &SolverSettings::default()];
        let assignments = to_assignments(settings, &groups[..if for_solver { 2 } else { 1 }])?;
        let mut network = self.clone();
        if assignments.iter().any(|assignment| groups[0].has(assignment.setting)) {
            let (given, overrides) = (self.given().clone(), assignments.clone());
            network =
                Call::default().run(py, move |_| Self::new(given.with_overrides(&overrides)?))?;
        }
        let mut settings = SolverSettings::for_model(&network.model().network().settings);
        // An objective that a study or a caller has chosen stays with the network.
        let objective = self.problem.settings.goal.objective;
        if objective != SolverSettings::for_model(&self.model().network().settings).goal.objective {
            settings.goal.objective = objective;
        }
        assignments.iter().for_each(|assignment| settings.assign(assignment));
        let problem = Problem::new(network.problem.model.clone(), settings, 0)?;
        Ok(Self { problem, assignments, ..network })
    }

    fn to_json(&self, py: Python<'_>) -> String {
        py.detach(|| self.given().to_json())
    }

    /// Its counts, its settings and its solver's.
    fn facts<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let network = self.model().network();
        let keys = network.settings.catalogue().into_iter().map(|setting| setting.key);
        let settings: Map<_, _> = keys.map(|key| (key.into(), network.settings.get(key))).collect();
        let candidates = (0..network.uav_count()).map(|uav| network.candidates(uav).len());
        let SolverSettings { goal, options, .. } = &self.problem.settings;
        let facts = json!({
            "cells": network.base_stations.len(),
            "users": network.users.len(),
            "candidates": Vec::from_iter(candidates),
            "noise_w": self.model().noise_w(),
            "settings": settings,
            "objective": goal.objective,
            "power_stage": goal.power_stage,
            "options": options.all(),
        });
        to_python(py, &facts)
    }

    /// Its own association, its power limits and its plan as built.
    fn defaults<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let limits = self.model().power_limits();
        let without_association = aerocell_radio::Placement::new(Vec::new(), Vec::new());
        let budgets_w = aerocell_radio::Slot::BOTH.map(|slot| limits.budget_w(slot));
        let defaults = json!({
            "association": self.model().association(&without_association),
            "reference": limits.reference,
            "least": limits.least,
            "most": limits.most,
            "budgets": budgets_w,
            "as_built": self.model().as_built().placement,
        });
        to_python(py, &defaults)
    }

    fn base_station_positions<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray2<f64>> {
        positions(py, self.given().base_stations.iter().map(|station| station.position))
    }

    fn user_positions<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray2<f64>> {
        positions(py, self.given().users.iter().map(|user| user.position))
    }

    /// Past the listed UAVs, it is the airspace.
    fn candidate_positions<'py>(&self, py: Python<'py>, uav: usize) -> Bound<'py, PyArray2<f64>> {
        positions(py, self.given().candidates(uav).iter().copied())
    }
}

fn positions(py: Python<'_>, rows: impl Iterator<Item = Position>) -> Bound<'_, PyArray2<f64>> {
    Array2::from(rows.collect::<Vec<_>>()).into_pyarray(py)
}
