//! Generates users for sites that come without any.

use aerocell_input::{InputError, Result};
use aerocell_radio::{Key, Preset, Scenario, Stream, limits};

use crate::list::{Point, PointList};
use crate::math::{distance, quantile, rounded};
use crate::polygon::{Ring, convex_hull, encloses};
use crate::settings::ImportSettings;

pub(crate) const RADIUS_KEY: &str = "scenario.radius_m";
/// Masts nearer than this share their ground, as those of several operators on one roof do.
const TWIN_MASTS_M: f64 = 50.0;
/// A site's users reach as far as its neighbour of this rank, so that they fill the gaps on all sides.
const NEIGHBOURS: usize = 4;

/// Generates `scenario.direct_users` users for each cell, and the listed UAVs' share.
pub(crate) fn generate_users(
    sites: &PointList,
    seed: u64,
    settings: &mut ImportSettings,
) -> Result<PointList> {
    // A site comes once for each of its cells.
    let cells_of = |site: usize| std::iter::repeat_n(site, cell_count(&sites.points[site]));
    let homes: Vec<usize> = (0..sites.points.len()).flat_map(cells_of).collect();
    let count = count_users(sites, settings)?;
    let ground = if settings.is_planning() && !settings.is_set(RADIUS_KEY) {
        Ground::between_masts(&sites.points, settings)
    } else {
        Ground::discs(&sites.points, settings)
    };
    let mut stream = Key::new(seed).named("users").stream();
    let points = homes.iter().cycle().take(count).map(|&home| {
        let site = &sites.points[home];
        Point::new(site.place.clone(), ground.draw(home, site.position, &mut stream))
    });
    Ok(sites.with_users(points.collect()))
}

pub(crate) fn count_users(sites: &PointList, settings: &mut ImportSettings) -> Result<usize> {
    const KEY: &str = "scenario.direct_users";
    let cells: usize = sites.points.iter().map(cell_count).sum();
    let Scenario { direct_users, uavs, users_per_uav, .. } = settings.scenario;
    let has_listed_uavs = !settings.model.radio.has_free_association();
    let count = cells * direct_users + if has_listed_uavs { uavs * users_per_uav } else { 0 };
    let checked = match count {
        0 => Err(InputError::new("the network would have no users", "give it at least one")),
        _ => limits::check("users", count, limits::users(&settings.model)),
    };
    checked.map_err(|error| settings.error_about(KEY, error))?;
    let each = if settings.has_sectors() { "cell" } else { "site" };
    let besides = if has_listed_uavs { ", besides the UAVs' share" } else { "" };
    settings.mark_used(KEY, format!("{direct_users} generated users a {each}{besides}"));
    Ok(count)
}

fn cell_count(site: &Point) -> usize {
    site.antennas.len().max(1)
}

/// Where users may stand: within a radius of their site, or farther off but amid the sites.
struct Ground {
    radius_m: f64,
    hull: Ring,
    /// How far each site's users reach within the hull. Empty if they keep to the radius.
    reach_m: Vec<f64>,
}

impl Ground {
    /// A disc around each site.
    fn discs(sites: &[Point], settings: &mut ImportSettings) -> Self {
        let mut radius_m = settings.scenario.radius_m;
        if !settings.is_set(RADIUS_KEY) && sites.len() > 1 {
            // Half the median distance between neighbours makes the discs about touch, as in a
            // scenario. Closer sites keep the default radius, and their discs overlap.
            radius_m = radius_m.max((usual_gap_m(sites) / 2.0).round());
        }
        settings.mark_used(RADIUS_KEY, format!("users within {radius_m} m of a site"));
        Self { radius_m, hull: Ring::new(), reach_m: Vec::new() }
    }

    /// The ground between the masts, and a margin around them. Users are dense where masts are.
    fn between_masts(sites: &[Point], settings: &mut ImportSettings) -> Self {
        let around = |site| neighbours_m(site, sites, TWIN_MASTS_M, NEIGHBOURS);
        let neighbours_m: Vec<_> = sites.iter().map(around).collect();
        let nearest_m: Vec<_> = neighbours_m.iter().filter_map(|it| it.first().copied()).collect();
        // A lone mast gets the distance between sites of TR 38.901's macro cases.
        let gap_m = match settings.model.planning.preset {
            _ if !nearest_m.is_empty() => quantile(nearest_m.into_iter(), 0.5),
            Preset::Rural => 1732.0,
            _ => 500.0,
        };
        let radius_m = (gap_m / 2.0).round();
        let assumption = format!("users between the sites, and up to {radius_m} m around them");
        settings.mark_used(RADIUS_KEY, assumption);
        let reach_m =
            |neighbours_m: &Vec<f64>| neighbours_m.iter().fold(radius_m, |a, &b| a.max(b));
        Self {
            radius_m,
            hull: convex_hull(sites.iter().map(|site| site.position).collect()),
            reach_m: neighbours_m.iter().map(reach_m).collect(),
        }
    }

    fn draw(&self, site: usize, centre: [f64; 2], stream: &mut Stream) -> [f64; 2] {
        // Sites along a road enclose almost no ground, so the tries must end.
        const TRIES: usize = 20;
        let mut within = |radius_m| {
            let offset = stream.in_disc(radius_m);
            [0, 1].map(|axis| rounded(centre[axis] + offset[axis], 3))
        };
        let is_ground = |point: &[f64; 2]| {
            distance(point, &centre) <= self.radius_m || encloses(&self.hull, *point)
        };
        let reach_m = self.reach_m.get(site);
        let far = reach_m.and_then(|&reach_m| (0..TRIES).map(|_| within(reach_m)).find(is_ground));
        far.unwrap_or_else(|| within(self.radius_m))
    }
}

/// The median distance between neighbouring sites.
///
/// Where masts stand in twins, as those of several operators do, that is the distance within a twin.
/// If it is far greater without the twins, they are passed over.
fn usual_gap_m(sites: &[Point]) -> f64 {
    const MAX_TWINS: usize = 8;
    const MAX_TWIN_GAP_M: f64 = 100.0;
    /// How much farther than a twin the next site is.
    const TWIN_RATIO: f64 = 4.0;
    let neighbours_m: Vec<_> =
        sites.iter().map(|it| neighbours_m(it, sites, 0.0, MAX_TWINS + 1)).collect();
    let beyond_twins_m = |nearest_m: &Vec<f64>| {
        let ends_twins =
            |pair: &&[f64]| pair[0] <= MAX_TWIN_GAP_M && pair[1] >= TWIN_RATIO * pair[0];
        nearest_m.windows(2).rfind(ends_twins).map_or(nearest_m[0], |pair| pair[1])
    };
    let plain_m = quantile(neighbours_m.iter().map(|nearest_m| nearest_m[0]), 0.5);
    let untwinned_m = quantile(neighbours_m.iter().map(beyond_twins_m), 0.5);
    if untwinned_m >= 2.0 * plain_m { untwinned_m } else { plain_m }
}

/// The distances to a site's `count` nearest neighbours that are over `beyond_m` away, in order.
fn neighbours_m(site: &Point, sites: &[Point], beyond_m: f64, count: usize) -> Vec<f64> {
    let mut nearest_m: Vec<f64> = Vec::new();
    for other in sites {
        let distance_m = distance(&site.position, &other.position);
        if distance_m > beyond_m && nearest_m.get(count - 1).is_none_or(|&last| distance_m < last) {
            nearest_m.insert(nearest_m.partition_point(|&m| m < distance_m), distance_m);
            nearest_m.truncate(count);
        }
    }
    nearest_m
}
