//! The settings of an import: what the user has set, and what is assumed otherwise.

use aerocell_input::{Assignment, InputError, Place, Result, Setting, Settings, locate};
use aerocell_radio::{ModelSettings, Preset, Scenario};

use crate::planning::PlanningOptions;

pub(crate) struct ImportSettings {
    pub(crate) scenario: Scenario,
    pub(crate) model: ModelSettings,
    assignments: Vec<Assignment>,
    /// Whether the sites and users come from a network file, and not from lists.
    has_network: bool,
    /// The keys that have had an effect so far.
    used: Vec<&'static str>,
    /// A line for each assumption.
    pub(crate) assumptions: Vec<String>,
}

impl ImportSettings {
    /// The arguments of `--set` and the planning flags, over a network's own settings if there are any.
    pub(crate) fn over(
        own: Option<ModelSettings>,
        arguments: &[String],
        options: &PlanningOptions,
    ) -> Result<Self> {
        let has_network = own.is_some();
        let mut model = own.unwrap_or_default();
        let catalogue: Vec<&Setting> =
            [Scenario::default().catalogue(), model.catalogue()].concat();
        let mut assignments = Assignment::read_arguments(arguments, &catalogue)?;
        if let Some(option) = assignments.iter().find(|each| each.setting.is_option()) {
            return Err(option.unused());
        }
        let is_paper =
            model.planning.preset == Preset::Paper && !model.radio.has_free_association();
        let default_preset = options
            .default_preset
            .filter(|_| is_paper && Preset::assigned(assignments.iter()).is_none());
        if let Some(preset) = options.preset.or(default_preset) {
            add_flag(&mut assignments, "--preset", "preset", preset.name(), &catalogue)?;
        }
        if let Some(uavs) = options.uavs {
            add_flag(&mut assignments, "--uavs", "uav.count", &uavs.to_string(), &catalogue)?;
        }
        model.override_with(assignments.iter());
        model.resolve();
        let mut scenario = Scenario::of_preset(model.planning.preset);
        for assignment in &assignments {
            scenario.assign(assignment);
        }
        let mut settings = Self {
            scenario,
            model,
            assignments,
            has_network,
            used: Vec::new(),
            assumptions: Vec::new(),
        };
        if let Some(subject) = options.first_need() {
            settings.require_free_association(subject)?;
        }
        settings.model.check().map_err(|error| settings.locate(error))?;
        if let (Some(preset), None) = (default_preset, options.preset) {
            settings.assumptions.push(format!("assumed the preset `{preset}` (--preset)"));
        }
        Ok(settings)
    }

    /// Whether each antenna of a site is a cell of its own.
    pub(crate) fn has_sectors(&self) -> bool {
        self.model.planning.preset != Preset::Paper
    }

    /// Whether the network is for the planning model, and not for the paper's.
    pub(crate) fn is_planning(&self) -> bool {
        self.has_sectors() || self.model.radio.has_free_association()
    }

    fn require_free_association(&self, subject: &str) -> Result<()> {
        let remedy = match self.model.planning.preset {
            _ if self.model.radio.has_free_association() => return Ok(()),
            Preset::Paper => "use --preset urban or --preset rural",
            _ => "use --set radio.association=free, with radio.sharing=end-to-end",
        };
        Err(InputError::new(format!("{subject} needs free association"), remedy))
    }

    pub(crate) fn is_set(&self, key: &str) -> bool {
        self.assignments.iter().any(|assignment| assignment.setting.key == key)
    }

    /// Records that a setting has had an effect, and what was assumed if the user has not set it.
    pub(crate) fn mark_used(&mut self, key: &'static str, assumption: String) {
        self.used.push(key);
        if !self.is_set(key) {
            self.assumptions.push(format!("assumed {assumption} (--set {key})"));
        }
    }

    /// Attributes an error to a setting, and to the `--set` argument that gave it, if any.
    pub(crate) fn error_about(&self, key: &str, error: InputError) -> InputError {
        self.locate(error.about(key))
    }

    /// Gives an error about a setting the place of the argument that set it.
    pub(crate) fn locate(&self, error: InputError) -> InputError {
        locate(error, &self.assignments)
    }

    /// Refuses a scenario setting that the user gave but that has had no effect.
    pub(crate) fn refuse_unused(&self) -> Result<()> {
        let keys = self.assignments.iter().map(|assignment| assignment.setting.key);
        let mut unused =
            keys.filter(|key| key.starts_with("scenario.") && !self.used.contains(key));
        let Some(key) = unused.next() else { return Ok(()) };
        let reason = self.why_unused(key.trim_start_matches("scenario."));
        let error = InputError::new(format!("has no effect here, since {reason}"), "leave it out");
        Err(self.error_about(key, error))
    }

    fn why_unused(&self, key: &str) -> &'static str {
        let is_free = self.model.radio.has_free_association();
        let is_about_uavs = ["uavs", "users_per_uav", "candidates"].contains(&key);
        match key {
            _ if is_about_uavs && is_free => "the plan places the UAVs; --uavs says how many",
            "airspace_spacing_m" | "uav_height_m" if self.has_network => {
                "the network says where its UAVs may hover"
            }
            _ if self.has_network => "the network has its sites and users already",
            "cells" => "each site makes a cell; --area keeps fewer",
            "bs_height_m" => "every site has its own height; --columns height=none drops those",
            "user_height_m" => {
                "every user has its own height; --user-columns height=none drops those"
            }
            "direct_users" => "the users come from the user file",
            "radius_m" if is_free => "the users come from the user file",
            "airspace_spacing_m" if is_free => "the candidate file is the airspace",
            "airspace_spacing_m" => "only free association has an airspace; see --preset",
            _ if !is_about_uavs && !["uav_height_m", "radius_m"].contains(&key) => {
                "it shapes only generated networks; --off takes real sites off"
            }
            _ if self.scenario.uavs == 0 => "there are no UAVs",
            "uav_height_m" => "every candidate has its own height",
            "radius_m" => "the users and the candidates come from files",
            _ => "the candidate file names the UAVs; --candidate-columns uav=none drops the names",
        }
    }
}

/// Adds the assignment that a flag stands for, unless `--set` says otherwise.
fn add_flag(
    assignments: &mut Vec<Assignment>,
    flag: &str,
    key: &str,
    value: &str,
    catalogue: &[&'static Setting],
) -> Result<()> {
    let place = Place::new(format_args!("{flag} {value}"));
    let read = Assignment::read_arguments(&[format!("{key}={value}")], catalogue);
    let read = read.map_err(|error| InputError::new(error.cause(), error.remedy()).at(&place))?;
    for assignment in read {
        let earlier = assignments.iter().rfind(|each| each.setting.key == key);
        if let Some(other) = earlier.filter(|other| other.value != assignment.value) {
            let cause = format!("contradicts {}", other.place);
            return Err(InputError::new(cause, "keep one of them").at(&place));
        }
        assignments.push(Assignment { place: place.clone(), ..assignment });
    }
    Ok(())
}
