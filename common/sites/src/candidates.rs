//! Where the UAVs may hover: at listed positions, or at generated ones over their users.

use std::collections::{HashMap, HashSet};

use aerocell_input::{InputError, Result, counted, name_key};
use aerocell_radio::{Key, Network, Position, Scenario, Stream, limits};

use crate::list::{Point, PointList};
use crate::math::{argmin, centroid, distance, rounded};
use crate::relay::{RelayAssignment, UserGroup};
use crate::settings::ImportSettings;

/// The smallest disc of generated candidates. It leaves a UAV some choice even over a single user.
const MIN_RADIUS_M: f64 = 30.0;

/// Where the UAVs' candidate positions come from.
pub(crate) enum CandidateSource {
    /// There is no list, so they are drawn from this random stream.
    Generated(Stream),
    /// A list without UAV names; each position goes to the nearest UAV.
    Shared(Vec<Position>),
    /// A list that names the UAV of each position.
    Named(Vec<NamedUav>),
}

pub(crate) struct NamedUav {
    name: String,
    candidates: Vec<Position>,
}

impl CandidateSource {
    pub(crate) fn new(
        list: Option<PointList>,
        seed: u64,
        settings: &mut ImportSettings,
    ) -> Result<Self> {
        let mut stream = Key::new(seed).named("candidates").stream();
        let Some(PointList { points, .. }) = list else { return Ok(Self::Generated(stream)) };
        if points.iter().any(|point| point.height_m.is_none()) {
            use_candidate_heights(settings)?;
        }
        let mut taken = HashSet::new();
        let mut positions = Vec::new();
        for Point { place, position: [x, y], height_m, .. } in &points {
            let height_m =
                height_m.map_or_else(|| draw_height(&mut stream, settings), |m| rounded(m, 3));
            let channel = &settings.model.channel;
            channel.check_uav_heights(height_m, height_m).map_err(|error| error.at(place))?;
            if !taken.insert([*x, *y, height_m].map(f64::to_bits)) {
                let remedy = "give each UAV positions of its own";
                return Err(InputError::new("an earlier row has this position", remedy).at(place));
            }
            positions.push([*x, *y, height_m]);
        }
        if points.iter().any(|point| point.uav.is_some()) {
            group_by_name(&points, positions).map(Self::Named)
        } else {
            Ok(Self::Shared(positions))
        }
    }

    /// How many UAVs the list names, if it names any.
    pub(crate) fn named_uavs(&self) -> Option<usize> {
        if let Self::Named(uavs) = self { Some(uavs.len()) } else { None }
    }

    /// How many UAVs can have a candidate of their own.
    pub(crate) fn max_uavs(&self) -> usize {
        if let Self::Shared(positions) = self { positions.len() } else { limits::UAVS }
    }

    /// Adds the UAVs to a network, with their users and candidates.
    pub(crate) fn deploy(
        self,
        network: &mut Network,
        relays: &mut RelayAssignment,
        settings: &mut ImportSettings,
        notes: &mut Vec<String>,
    ) -> Result<()> {
        let Scenario { uavs, users_per_uav, .. } = settings.scenario;
        for (thing, count) in [("user", network.users.len()), ("listed candidate", self.max_uavs())]
        {
            if uavs > count {
                let cause =
                    format!("{} cannot share {}", counted(uavs, "UAV"), counted(count, thing));
                let error =
                    InputError::new(cause, format!("use at most {}", counted(count, "UAV")));
                return Err(settings.error_about("scenario.uavs", error));
            }
        }
        let mut add_uavs = |network: &mut Network| -> Vec<_> {
            (0..uavs).map(|_| relays.add_uav(network, None, uavs, users_per_uav)).collect()
        };
        match self {
            Self::Generated(_) if uavs == 0 => {}
            Self::Generated(stream) => generate(&add_uavs(network), stream, network, settings)?,
            Self::Shared(positions) => {
                let max_per_uav = if settings.is_set("scenario.candidates") {
                    settings.scenario.candidates
                } else {
                    limits::CANDIDATES_PER_UAV
                };
                let assumption = "that each listed candidate is for the nearest UAV".to_owned();
                settings.mark_used("scenario.candidates", assumption);
                let unused = assign_to_nearest(&add_uavs(network), positions, max_per_uav, network);
                if unused > 0 {
                    let unused = counted(unused, "listed candidate");
                    notes.push(format!(
                        "left out {unused}: each UAV takes its nearest {max_per_uav}"
                    ));
                }
            }
            Self::Named(named) => {
                for (index, NamedUav { name, candidates }) in named.into_iter().enumerate() {
                    relays.add_uav(network, Some(centroid(&candidates)), uavs, users_per_uav);
                    network.uavs[index].name = Some(name);
                    network.uavs[index].candidates = candidates;
                }
            }
        }
        Ok(())
    }
}

fn group_by_name(points: &[Point], positions: Vec<Position>) -> Result<Vec<NamedUav>> {
    let mut uavs = Vec::new();
    let mut indices = HashMap::new();
    for (point, position) in points.iter().zip(positions) {
        let Some(name) = &point.uav else {
            let remedy = "name one in every row, or add --candidate-columns uav=none";
            return Err(InputError::new("the candidate has no UAV", remedy).at(&point.place));
        };
        let index = *indices.entry(name_key(name)).or_insert(uavs.len());
        if index == uavs.len() {
            uavs.push(NamedUav { name: name.clone(), candidates: Vec::new() });
        }
        uavs[index].candidates.push(position);
        limits::check(
            "candidates of one UAV",
            uavs[index].candidates.len(),
            limits::CANDIDATES_PER_UAV,
        )
        .and(limits::check("UAVs", uavs.len(), limits::UAVS))
        .map_err(|error| error.at(&point.place))?;
    }
    Ok(uavs)
}

fn use_candidate_heights(settings: &mut ImportSettings) -> Result<()> {
    let [low_m, high_m] = settings.scenario.uav_height_m;
    use_height_range(settings, format!("candidates from {low_m} to {high_m} m high"))
}

/// Marks the range of UAV heights as used, and checks it against the aerial channel model.
pub(crate) fn use_height_range(settings: &mut ImportSettings, assumption: String) -> Result<()> {
    const KEY: &str = "scenario.uav_height_m";
    let [low_m, high_m] = settings.scenario.uav_height_m;
    settings.mark_used(KEY, assumption);
    settings
        .model
        .channel
        .check_uav_heights(low_m, high_m)
        .map_err(|e| settings.error_about(KEY, e))
}

fn draw_height(stream: &mut Stream, settings: &ImportSettings) -> f64 {
    let [low_m, high_m] = settings.scenario.uav_height_m;
    rounded(low_m + (high_m - low_m) * stream.unit(), 3).clamp(low_m, high_m)
}

/// Draws each UAV's candidates uniformly from a disc over its users.
fn generate(
    groups: &[UserGroup],
    mut stream: Stream,
    network: &mut Network,
    settings: &mut ImportSettings,
) -> Result<()> {
    let count = settings.scenario.candidates;
    limits::check("candidates", groups.len() * count, limits::CANDIDATES)
        .map_err(|error| settings.error_about("scenario.candidates", error))?;
    settings.mark_used("scenario.candidates", format!("{count} candidates a UAV, over its users"));
    use_candidate_heights(settings)?;
    let set_radius_m = settings.is_set("scenario.radius_m").then_some(settings.scenario.radius_m);
    settings
        .mark_used("scenario.radius_m", "candidates as widely spread as a UAV's users".to_owned());
    let mut taken = HashSet::new();
    for (uav, UserGroup { centre, radius_m }) in network.uavs.iter_mut().zip(groups) {
        while uav.candidates.len() < count {
            let offset = stream.in_disc(set_radius_m.unwrap_or(radius_m.max(MIN_RADIUS_M)));
            let [x, y] = [0, 1].map(|axis| rounded(centre[axis] + offset[axis], 3));
            let position = [x, y, draw_height(&mut stream, settings)];
            if taken.insert(position.map(f64::to_bits)) {
                uav.candidates.push(position);
            }
        }
    }
    Ok(())
}

/// Gives each UAV its nearest position first, so that none is left without, and then each other
/// position to its nearest UAV. A UAV keeps its nearest `max_per_uav`. Returns how many are left
/// out.
fn assign_to_nearest(
    groups: &[UserGroup],
    mut positions: Vec<Position>,
    max_per_uav: usize,
    network: &mut Network,
) -> usize {
    let distance_m = |uav: usize, position: &Position| distance(&groups[uav].centre, position);
    for (index, uav) in network.uavs.iter_mut().enumerate() {
        let nearest = argmin(0..positions.len(), |each| distance_m(index, &positions[each]));
        uav.candidates.extend(nearest.map(|nearest| positions.remove(nearest)));
    }
    let mut unused = 0;
    for position in positions {
        match argmin(0..groups.len(), |uav| distance_m(uav, &position)) {
            Some(uav) => network.uavs[uav].candidates.push(position),
            None => unused += 1,
        }
    }
    for (index, uav) in network.uavs.iter_mut().enumerate() {
        uav.candidates.sort_by(|a, b| distance_m(index, a).total_cmp(&distance_m(index, b)));
        unused += uav.candidates.len().saturating_sub(max_per_uav);
        uav.candidates.truncate(max_per_uav);
    }
    unused
}
