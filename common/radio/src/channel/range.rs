//! Finds the links that are longer or shorter than their channel model allows.

use crate::{Network, Position};

impl Network {
    /// One warning about links whose horizontal distance is outside their channel model's range.
    #[doc(hidden)]
    pub fn distance_warning(&self) -> Option<String> {
        let channel = &self.settings.channel;
        let stations: Vec<_> = self.base_stations.iter().map(|each| each.position).collect();
        let users: Vec<_> = self.users.iter().map(|each| each.position).collect();
        let candidates: Vec<_> =
            self.uavs.iter().flat_map(|uav| &uav.candidates).copied().collect();
        let ground_ends = [&stations[..], &users[..]].concat();
        let models = [
            (channel.ground.name(), channel.ground.valid_horizontal_m(), &stations, &users),
            (channel.aerial.name(), channel.aerial.valid_horizontal_m(), &candidates, &ground_ends),
        ];
        let mut parts = Vec::new();
        for (name, [min_m, max_m], from, to) in models {
            let count = count_outside([min_m, max_m], from, to);
            if count > 0 {
                parts.push(format!(
                    "{count} links lie outside the {min_m} to {max_m} m of `{name}`"
                ));
            }
        }
        (!parts.is_empty())
            .then(|| format!("{}; the formulas are extrapolated", parts.join(", and ")))
    }
}

fn count_outside([min_m, max_m]: [f64; 2], from: &[Position], to: &[Position]) -> usize {
    let extent_m = |axis: usize| {
        let along = || from.iter().chain(to).map(|position| position[axis]);
        along().fold(f64::MIN, f64::max) - along().fold(f64::MAX, f64::min)
    };
    if min_m == 0.0 && libm::hypot(extent_m(0), extent_m(1)) <= max_m {
        return 0;
    }
    let valid_m2 = min_m * min_m..=max_m * max_m;
    let outside = |a: &Position, b: &Position| {
        let dx = a[0] - b[0];
        let dy = a[1] - b[1];
        !valid_m2.contains(&(dx * dx + dy * dy))
    };
    from.iter().map(|a| to.iter().filter(|b| outside(a, b)).count()).sum()
}
