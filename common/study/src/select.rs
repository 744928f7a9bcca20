//! Finds the one trial that a user means.

use aerocell_input::{Assignment, Entry, InputError, Result, normal_key, unknown_name};

use crate::{Study, Trial, TrialId, label};

impl Study {
    /// Refuses a number that is none of this study's trials.
    ///
    /// # Errors
    /// With the range of the numbers that are.
    pub fn check_trial(&self, id: TrialId) -> Result<TrialId> {
        let remedy = || format!("trials count from 0: use 0 to {}", self.trial_count() - 1);
        (id.0 < self.trial_count())
            .then_some(id)
            .ok_or_else(|| InputError::new(format!("there is no trial {id}"), remedy()))
    }

    /// The trial at the point that `KEY=VALUE` arguments give. What has one value may be left out.
    ///
    /// # Errors
    /// If no trial fits, or more than one.
    pub fn select(&self, at: &[String], solver: Option<&str>, run: u64) -> Result<TrialId> {
        let columns = self.point_columns();
        let mut wanted = vec![None; columns.len()];
        for argument in at {
            let (key, written) = argument.split_once('=').unwrap_or((argument, ""));
            let is_meant = |name: &&str| *name == key.trim() || *name == normal_key(key);
            let Some(column) = columns.iter().position(is_meant) else {
                return Err(unknown_name("swept setting", key, &columns));
            };
            wanted[column] =
                Some(match self.axes.iter().find(|axis| axis.setting.key == columns[column]) {
                    Some(axis) => label(
                        &Assignment::read(&Entry::from_argument(argument)?, &[axis.setting])?.value,
                    ),
                    None => written.to_owned(),
                });
        }

        let cases =
            (!self.cases.is_empty()).then(|| self.cases.iter().map(|c| c.name.clone()).collect());
        let swept =
            self.axes.iter().map(|a| (0..a.count()).map(|at| label(&a.value(at))).collect());
        let mut point = 0;
        for ((key, values), wanted) in
            columns.iter().zip(cases.into_iter().chain(swept)).zip(wanted)
        {
            let values: Vec<String> = values;
            point = point * values.len() + choose(&format!("--at {key}="), &values, wanted)?;
        }
        let solvers: Vec<_> = self.solvers.iter().map(ToString::to_string).collect();
        let own_name = |name: &str| match self.solvers.iter().find(|it| it.is_named(name)) {
            Some(solver) => solver.to_string(),
            None => name.to_owned(),
        };
        let solver = choose("--solver ", &solvers, solver.map(own_name))?;
        self.trial_id(Trial { point, solver, run }).ok_or_else(|| {
            let remedy = format!("runs count from 0: use 0 to {}", self.runs - 1);
            InputError::new(format!("there is no run {run}"), remedy)
        })
    }
}

fn choose(flag: &str, values: &[String], wanted: Option<String>) -> Result<usize> {
    let cause = match &wanted {
        None if values.len() == 1 => return Ok(0),
        None => "more than one trial fits".to_owned(),
        Some(wanted) => match values.iter().position(|value| value == wanted) {
            Some(position) => return Ok(position),
            None => format!("the study has no {wanted}"),
        },
    };
    let quoted =
        |value: &String| if value.contains(',') { format!("{value:?}") } else { value.clone() };
    let listed = values.iter().take(20).map(quoted).collect::<Vec<_>>().join(", ");
    Err(InputError::new(cause, format!("give {flag}VALUE with one of: {listed}")))
}
