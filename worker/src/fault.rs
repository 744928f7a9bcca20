//! Faults on demand, so that recovery can be tested with real processes.
//!
//! `AEROCELL_FAULT=panic:3,abort:7,wrong:9` makes trial 3 panic, trial 7 kill the process, and trial
//! 9 report a rate that its plan does not have. `slow:*` delays every task by 20 ms.

use aerocell_study::{Solved, TrialId};

pub(crate) struct Faults(Vec<(String, String)>);

impl Faults {
    pub(crate) fn from_environment() -> Self {
        let list = std::env::var("AEROCELL_FAULT").unwrap_or_default();
        let pairs = list.split(',').filter_map(|fault| fault.split_once(':'));
        Self(pairs.map(|(kind, trial)| (kind.to_owned(), trial.to_owned())).collect())
    }

    pub(crate) fn inject(&self, id: TrialId) {
        if self.has("slow", id) {
            std::thread::sleep(std::time::Duration::from_millis(20));
        }
        if self.has("abort", id) {
            std::process::abort();
        }
        assert!(!self.has("panic", id), "AEROCELL_FAULT asked for it");
    }

    pub(crate) fn corrupt_result(&self, id: TrialId, solved: &mut Solved) {
        if self.has("wrong", id) {
            solved.scores.metrics.min_user_mbps += 1.0;
        }
    }

    fn has(&self, wanted: &str, id: TrialId) -> bool {
        self.0
            .iter()
            .any(|(kind, trial)| kind == wanted && (trial == "*" || *trial == id.to_string()))
    }
}
