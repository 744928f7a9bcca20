//! The ground that each cell is drawn on. A network gives its cells no outlines, so a cell gets the
//! spots that are nearest to its base station, as far out as the network's users and UAVs go.

use aerocell_radio::Network;

use super::geometry::{Point, Rect, cut, distance, ground, step};

const MIN_REACH_M: f64 = 1.0;
const GOLDEN_TURN: f64 = 0.381_966;

/// In metres.
pub(super) struct Territory {
    /// Each cell's outline: convex and anticlockwise.
    pub(super) outlines: Vec<Vec<Point>>,
    /// The box around all cells, users and candidates.
    pub(super) extent: Rect,
}

impl Territory {
    pub(super) fn of(network: &Network) -> Self {
        let reaches_m = reaches_m(network);
        // A nudge gives base stations on one mast a sector each.
        let sites: Vec<Point> = (network.base_stations.iter().enumerate())
            .map(|(cell, station)| step(ground(station.position), 1e-3, cell as f64 * GOLDEN_TURN))
            .collect();
        let sides = if sites.len() > 200 { 18 } else { 60 };
        let outlines: Vec<_> =
            (0..sites.len()).map(|cell| outline(&sites, cell, reaches_m[cell], sides)).collect();
        let members = members(network).map(|(_, spot)| spot);
        let extent = Rect::around(outlines.iter().flatten().copied().chain(members));
        Self { outlines, extent }
    }
}

/// Every user and candidate, with its cell.
fn members(network: &Network) -> impl Iterator<Item = (usize, Point)> {
    let candidates = (network.uavs.iter())
        .flat_map(|uav| uav.candidates.iter().map(|&position| (uav.cell, ground(position))));
    network.users.iter().map(|user| (user.cell, ground(user.position))).chain(candidates)
}

/// One radius for all cells, except that a far member stretches only its own cell.
fn reaches_m(network: &Network) -> Vec<f64> {
    let mut own_m = vec![0.0f64; network.base_stations.len()];
    for (cell, spot) in members(network) {
        own_m[cell] = own_m[cell].max(distance(spot, ground(network.base_stations[cell].position)));
    }
    let mut sorted: Vec<_> = own_m.iter().copied().filter(|&reach| reach > 0.0).collect();
    sorted.sort_by(f64::total_cmp);
    let shared_m = sorted.last().map_or(0.0, |most| most.min(3.0 * sorted[(sorted.len() - 1) / 2]));
    own_m.into_iter().map(|reach| 1.02 * reach.max(shared_m).max(MIN_REACH_M)).collect()
}

/// A disc, less all that is nearer to another site.
fn outline(sites: &[Point], cell: usize, reach_m: f64, sides: usize) -> Vec<Point> {
    let site = sites[cell];
    let mut outline =
        (0..sides).map(|side| step(site, reach_m, side as f64 / sides as f64)).collect();
    for &other in sites {
        let [dx, dy] = [other[0] - site[0], other[1] - site[1]];
        let gap_m2 = dx * dx + dy * dy;
        if gap_m2 > 0.0 && gap_m2 < 4.0 * reach_m * reach_m {
            cut(&mut outline, |[x, y]| gap_m2 / 2.0 - (x - site[0]) * dx - (y - site[1]) * dy);
        }
    }
    outline
}
