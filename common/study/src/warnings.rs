//! What a user should know about a study before it runs.

use aerocell_radio::{Heights, RangeWarning};

use crate::{Axis, Study, Trial};

/// The most networks that are searched for distances outside a channel model.
const SAMPLED_NETWORKS: usize = 64;
/// The search also ends once its networks have had this many users and candidates together.
const SAMPLED_POSITIONS: usize = 500_000;

impl Study {
    /// Warnings about settings that look like mistakes, at the first and the last point, and about
    /// the channel models' ranges and sweeps.
    pub fn warnings(&self) -> Vec<String> {
        let at = |index| self.point(index).settings().model.warnings();
        let mut warnings = [at(0), at(self.point_count() - 1)].concat();
        warnings.sort();
        warnings.dedup();
        warnings.extend(self.range_warnings().into_iter().map(|warning| warning.text));
        warnings.extend(self.distance_warning());
        warnings.extend(self.axes.iter().filter_map(|axis| self.useless_sweep_warning(axis)));
        warnings.extend(self.unread_options_warning());
        warnings
    }

    fn unread_options_warning(&self) -> Option<String> {
        let is_unread = |key: &&str| !self.solvers.iter().any(|solver| solver.depends_on(key));
        let options = self.base.iter().map(|each| each.setting).filter(|it| it.is_option());
        let key = options.map(|setting| setting.key).find(is_unread)?;
        Some(format!("{key} has no effect: [options] are for a solver of your own"))
    }

    /// One warning for each range of carriers or heights that any point leaves.
    fn range_warnings(&self) -> Vec<RangeWarning> {
        let fixed = self.network.as_deref().map(Heights::of_network);
        let mut warnings: Vec<RangeWarning> = Vec::new();
        for index in self.points_along(&[
            "radio.carrier_ghz",
            "channel.ground",
            "channel.aerial",
            "channel.access",
            "preset",
            "uav.count",
            "scenario.uavs",
            "scenario.bs_height_m",
            "scenario.user_height_m",
        ]) {
            let settings = self.point(index).settings();
            let heights = fixed.unwrap_or_else(|| Heights::of_scenario(&settings.scenario));
            for warning in heights.range_warnings(&settings.model) {
                if warnings.iter().all(|known| known.rule != warning.rule) {
                    warnings.push(warning);
                }
            }
        }
        warnings
    }

    /// The first warning about distances outside a channel model, from a sample of the networks.
    pub fn distance_warning(&self) -> Option<String> {
        let indices = self.points_along(&[
            "scenario.",
            "preset",
            "channel.ground",
            "channel.aerial",
            "channel.access",
        ]);
        let mut positions = 0;
        // From the end, where sweeps have their longest distances.
        for &index in indices.iter().rev().step_by(indices.len().div_ceil(SAMPLED_NETWORKS)) {
            let point = self.point(index);
            let Ok(network) = self.network_of(&point.settings(), 0) else { continue };
            match network.distance_warning() {
                Some(warning) if self.point_count() == 1 => return Some(warning),
                Some(warning) => return Some(format!("in run 0 at {point}, {warning}")),
                None => {}
            }
            let size = network.size();
            positions += size.users + size.candidates;
            if positions > SAMPLED_POSITIONS {
                break;
            }
        }
        None
    }

    /// A sweep that changes nothing would read as a finding that the setting does not matter.
    fn useless_sweep_warning(&self, axis: &Axis) -> Option<String> {
        let key = axis.setting.key;
        let several_islands = |index| self.point(index).settings().solver.islands.count > 1;
        let has_regions = |point| {
            let islands = |solver| self.islands(Trial { point, solver, run: 0 });
            (0..self.solvers.len())
                .filter_map(islands)
                .all(|(migration, _)| migration.has_regions())
        };
        let reason = match key {
            _ if axis.count() == 1 => return None,
            _ if !self.solvers.iter().any(|solver| solver.depends_on(key)) => {
                "it changes no result of these solvers"
            }
            "islands.topology" | "islands.migrants" if (0..self.point_count()).all(has_regions) => {
                "regions send their segments to all that need them"
            }
            "islands.topology" | "islands.interval" | "islands.migrants"
                if !(0..self.point_count()).any(several_islands) =>
            {
                "nothing migrates while islands.count is 1"
            }
            _ => return None,
        };
        Some(format!("{key} is swept, but {reason}"))
    }
}
