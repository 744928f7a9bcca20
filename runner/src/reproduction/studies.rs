//! The study files behind the paper's figures.

use std::path::Path;

use aerocell_input::{InputError, Place, Text};
use aerocell_report::paper::Experiment;
use aerocell_solve::Registry;
use aerocell_study::Study;

use crate::error::Result;

/// The networks at each point in the paper, and in the files.
const FULL_RUNS: u64 = 50;

// `paper` links to `examples/paper`, so that this crate can be packaged by itself.
macro_rules! files {
    ($($name:literal: $experiment:ident,)*) => {
        [$((
            $name,
            Experiment::$experiment,
            include_str!(concat!("../../paper/", $name, ".toml")),
        )),*]
    };
}

/// In the order in which they run: the paper's own model first, and the slowest trial last.
const FILES: [(&str, Experiment, &str); 11] = files! {
    "optimality": Optimality,
    "cells": Cells,
    "radius": Radius,
    "users": Users,
    "optimality-no-slot1": Optimality,
    "cells-no-slot1": Cells,
    "radius-no-slot1": Radius,
    "users-no-slot1": Users,
    "radius-ten-cells": RadiusTenCells,
    "brute-force": Optimality,
    "brute-force-large": Optimality,
};

/// One study of a reproduction.
#[derive(Debug)]
pub struct PaperStudy {
    /// The name of its file and of its subfolder.
    pub name: &'static str,
    pub(super) experiment: Experiment,
    pub(super) study: Study,
    /// The study in its folder, if that has points or solvers beyond the paper's.
    pub(super) larger: Option<Study>,
}

impl PaperStudy {
    /// The study that its folder is to hold.
    pub fn to_run(&self) -> &Study {
        self.larger.as_ref().unwrap_or(&self.study)
    }
}

pub(super) fn names() -> impl Iterator<Item = &'static str> {
    FILES.into_iter().map(|(name, ..)| name)
}

/// Every study under these `--set` arguments.
///
/// `runs` is for the studies of full size. A smaller one keeps its proportion, so it may have none.
pub(super) fn plan(overrides: &[String]) -> Result<Vec<PaperStudy>> {
    let registry = Registry::default();
    let mut runs = None;
    let read = |(name, experiment, content)| {
        let text = Text::new(Place::new(format!("the built-in study {name}")), content);
        let written = Study::parse(&text, Path::new(""), &[], &registry)?;
        let mut study = Study::parse(&text, Path::new(""), overrides, &registry)?;
        if !Experiment::has_same_grid(experiment, &written, &study) {
            let cause = format!("changes the points or solvers that the study `{name}` compares");
            let remedy = format!("remove it, or use `aerocell run examples/paper/{name}.toml`");
            return Err(InputError::new(cause, remedy).about("--set").into());
        }
        study.runs = written.runs * *runs.get_or_insert(study.runs) / FULL_RUNS;
        Ok(PaperStudy { name, experiment, study, larger: None })
    };
    FILES.into_iter().map(read).collect()
}
