//! Where the UAVs may hover: at listed positions, or at generated ones over their users.

use std::collections::{HashMap, HashSet};

use aerocell_input::{InputError, Result};
use aerocell_radio::{Key, Network, Position, Stream, limits};

use crate::list::{List, Spot};
use crate::recipe::Recipe;
use crate::relay::{Group, Service};
use crate::{counted, distance, least_by, rounded};

/// Leaves a UAV some choice even over a single user.
const MIN_RADIUS_M: f64 = 30.0;

pub(crate) enum Airspace {
    /// Drawn from this stream.
    Open(Stream),
    /// Listed, for the UAVs to share out.
    Shared(Vec<Position>),
    /// Listed for UAVs by name.
    Named(Vec<(String, Vec<Position>)>),
}

impl Airspace {
    pub(crate) fn new(list: Option<List>, seed: u64, recipe: &mut Recipe) -> Result<Self> {
        let mut stream = Key::new(seed).named("candidates").stream();
        let Some(List { spots, .. }) = list else { return Ok(Self::Open(stream)) };
        if spots.iter().any(|spot| spot.height_m.is_none()) {
            apply_heights(recipe)?;
        }
        let mut taken = HashSet::new();
        let mut positions = Vec::new();
        for Spot { place, at: [x, y], height_m, .. } in &spots {
            let height_m =
                height_m.map_or_else(|| draw_height(&mut stream, recipe), |m| rounded(m, 1e3));
            recipe
                .settings
                .channel
                .aerial
                .check_heights(height_m, height_m)
                .map_err(|e| e.at(place))?;
            if !taken.insert([*x, *y, height_m].map(f64::to_bits)) {
                let remedy = "give each UAV positions of its own";
                return Err(InputError::new("an earlier row has this position", remedy).at(place));
            }
            positions.push([*x, *y, height_m]);
        }
        if spots.iter().any(|spot| spot.uav.is_some()) {
            group_by_name(&spots, positions).map(Self::Named)
        } else {
            Ok(Self::Shared(positions))
        }
    }

    /// How many UAVs the list names, if it names any.
    pub(crate) fn named_uavs(&self) -> Option<usize> {
        if let Self::Named(uavs) = self { Some(uavs.len()) } else { None }
    }

    pub(crate) fn most_uavs(&self) -> usize {
        if let Self::Shared(positions) = self { positions.len() } else { limits::UAVS }
    }

    /// Adds the recipe's UAVs to a network, with their users and candidates.
    pub(crate) fn deploy(
        self,
        network: &mut Network,
        service: &mut Service,
        recipe: &mut Recipe,
        notes: &mut Vec<String>,
    ) -> Result<()> {
        let counts @ [uavs, _] = [recipe.scenario.uavs, recipe.scenario.users_per_uav];
        for (thing, count) in
            [("user", network.users.len()), ("listed candidate", self.most_uavs())]
        {
            if uavs > count {
                let cause =
                    format!("{} cannot share {}", counted(uavs, "UAV"), counted(count, thing));
                let error =
                    InputError::new(cause, format!("use at most {}", counted(count, "UAV")));
                return Err(recipe.blame("scenario.uavs", error));
            }
        }
        let mut groups = |network: &mut Network| -> Vec<_> {
            (0..uavs).map(|_| service.add_uav(network, None, counts)).collect()
        };
        match self {
            Self::Open(_) if uavs == 0 => {}
            Self::Open(stream) => generate(&groups(network), stream, network, recipe)?,
            Self::Shared(positions) => {
                let mut most = limits::CANDIDATES_PER_UAV;
                if recipe.is_set("scenario.candidates") {
                    most = recipe.scenario.candidates;
                }
                let assumption = "that each listed candidate is for the nearest UAV".to_owned();
                recipe.apply("scenario.candidates", assumption);
                let unused = share_out(&groups(network), positions, most, network);
                if unused > 0 {
                    let unused = counted(unused, "listed candidate");
                    notes.push(format!("left out {unused}: each UAV takes its nearest {most}"));
                }
            }
            Self::Named(named) => {
                for (index, (name, positions)) in named.into_iter().enumerate() {
                    let sum = |axis: usize| positions.iter().map(|at| at[axis]).sum::<f64>();
                    let centre = [0, 1].map(|axis| sum(axis) / positions.len() as f64);
                    service.add_uav(network, Some(centre), counts);
                    network.uavs[index].name = Some(name);
                    network.uavs[index].candidates = positions;
                }
            }
        }
        Ok(())
    }
}

fn group_by_name(spots: &[Spot], positions: Vec<Position>) -> Result<Vec<(String, Vec<Position>)>> {
    let mut uavs = Vec::new();
    let mut indices = HashMap::new();
    for (spot, position) in spots.iter().zip(positions) {
        let Some(name) = &spot.uav else {
            let remedy = "name one in every row, or add --candidate-columns uav=none";
            return Err(InputError::new("the candidate has no UAV", remedy).at(&spot.place));
        };
        let index = *indices.entry(name).or_insert(uavs.len());
        if index == uavs.len() {
            uavs.push((name.clone(), Vec::new()));
        }
        uavs[index].1.push(position);
        limits::check("candidates of one UAV", uavs[index].1.len(), limits::CANDIDATES_PER_UAV)
            .and(limits::check("UAVs", uavs.len(), limits::UAVS))
            .map_err(|error| error.at(&spot.place))?;
    }
    Ok(uavs)
}

fn apply_heights(recipe: &mut Recipe) -> Result<()> {
    const KEY: &str = "scenario.uav_height_m";
    let [low_m, high_m] = recipe.scenario.uav_height_m;
    recipe.apply(KEY, format!("candidates from {low_m} to {high_m} m high"));
    recipe.settings.channel.aerial.check_heights(low_m, high_m).map_err(|e| recipe.blame(KEY, e))
}

fn draw_height(stream: &mut Stream, recipe: &Recipe) -> f64 {
    let [low_m, high_m] = recipe.scenario.uav_height_m;
    rounded(low_m + (high_m - low_m) * stream.unit(), 1e3).clamp(low_m, high_m)
}

/// Uniform over a disc that covers each group.
fn generate(
    groups: &[Group],
    mut stream: Stream,
    network: &mut Network,
    recipe: &mut Recipe,
) -> Result<()> {
    let count = recipe.scenario.candidates;
    limits::check("candidates", groups.len() * count, limits::CANDIDATES)
        .map_err(|error| recipe.blame("scenario.candidates", error))?;
    recipe.apply("scenario.candidates", format!("{count} candidates a UAV, over its users"));
    apply_heights(recipe)?;
    let set_radius_m = recipe.is_set("scenario.radius_m").then_some(recipe.scenario.radius_m);
    recipe.apply("scenario.radius_m", "candidates as widely spread as a UAV's users".to_owned());
    let mut taken = HashSet::new();
    for (uav, Group { centre, radius_m }) in network.uavs.iter_mut().zip(groups) {
        while uav.candidates.len() < count {
            let offset = stream.in_disc(set_radius_m.unwrap_or(radius_m.max(MIN_RADIUS_M)));
            let [x, y] = [0, 1].map(|axis| rounded(centre[axis] + offset[axis], 1e3));
            let position = [x, y, draw_height(&mut stream, recipe)];
            if taken.insert(position.map(f64::to_bits)) {
                uav.candidates.push(position);
            }
        }
    }
    Ok(())
}

/// Each UAV takes its nearest position, and the rest go to their nearest UAV. Counts those left.
fn share_out(
    groups: &[Group],
    mut positions: Vec<Position>,
    most: usize,
    network: &mut Network,
) -> usize {
    let away_m = |uav: usize, position: &Position| distance(&groups[uav].centre, position);
    for (index, uav) in network.uavs.iter_mut().enumerate() {
        let nearest = least_by(0..positions.len(), |each| away_m(index, &positions[each]));
        uav.candidates.extend(nearest.map(|nearest| positions.remove(nearest)));
    }
    let mut unused = 0;
    for position in positions {
        match least_by(0..groups.len(), |uav| away_m(uav, &position)) {
            Some(uav) => network.uavs[uav].candidates.push(position),
            None => unused += 1,
        }
    }
    for (index, uav) in network.uavs.iter_mut().enumerate() {
        uav.candidates.sort_by(|a, b| away_m(index, a).total_cmp(&away_m(index, b)));
        unused += uav.candidates.len().saturating_sub(most);
        uav.candidates.truncate(most);
    }
    unused
}
