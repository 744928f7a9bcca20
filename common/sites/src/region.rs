//! Refuses outliers, and projects the lists to local metres.

use aerocell_input::{InputError, Result};
use aerocell_radio::{ModelSettings, limits};

use crate::area::{Area, swap_if_degrees};
use crate::duplicates::merge_duplicates;
use crate::list::{ListKind, Point, PointList, Units};
use crate::math::{argmin, distance, quantile, rounded};
use crate::notes::line_numbers;
use crate::projection::LocalFrame;

/// A point this near to the centre of the sites is never an outlier.
const MIN_OUTLIER_DISTANCE_M: f64 = 50e3;
/// The farthest that a point may be from that centre. There the projection shortens lengths by
/// 0.3%.
const MAX_RADIUS_M: f64 = 500e3;
/// Longitude and latitude 0, which lists hold in place of an unknown position.
const NULL_ISLAND: [f64; 2] = [0.0, 0.0];

/// The disc around the sites in which the points of every list must lie, and its local frame.
pub(crate) struct Region {
    pub(crate) frame: LocalFrame,
    /// The site nearest to the median, which outliers hardly move.
    centre: [f64; 2],
    /// A point farther than this from the centre is an outlier.
    radius_m: f64,
    max_sites: usize,
    max_users: usize,
}

impl Region {
    /// Finds the region of the sites, and projects them in place.
    pub(crate) fn new(
        sites: &mut PointList,
        is_cropped: bool,
        settings: &ModelSettings,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let units = sites.units;
        // Unknown positions may be the majority of a list, so they must not count towards its
        // centre.
        let mut known: Vec<_> = sites.points.iter().map(|point| point.position).collect();
        if units == Units::Degrees && known.iter().any(|&position| position != NULL_ISLAND) {
            known.retain(|&position| position != NULL_ISLAND);
        }
        let vectors: Vec<_> = known.iter().map(|&position| units.to_cartesian(position)).collect();
        let median = [0, 1, 2].map(|axis| quantile(vectors.iter().map(|v| v[axis]), 0.5));
        let central_site =
            argmin(0..vectors.len(), |site| distance(&vectors[site], &median)).unwrap_or_default();
        // The 0.6 quantile ignores outliers even if one site in three is one.
        let spread_m = quantile(vectors.iter().map(|v| distance(v, &vectors[central_site])), 0.6);
        let radius_m = if is_cropped {
            MAX_RADIUS_M
        } else {
            (10.0 * spread_m).clamp(MIN_OUTLIER_DISTANCE_M, MAX_RADIUS_M)
        };
        let frame = LocalFrame::around(units, sites.points.iter().map(|point| point.position));
        let region = Self {
            frame,
            centre: known[central_site],
            radius_m,
            max_sites: limits::cells(settings),
            max_users: limits::users(settings),
        };
        region.project(sites, notes)?;
        Ok(region)
    }

    /// Projects users or candidates in place into the sites' frame.
    pub(crate) fn take_in(&self, list: &mut PointList, notes: &mut Vec<String>) -> Result<()> {
        if list.units != self.frame.units {
            let [theirs, ours] = [list.units, self.frame.units];
            let cause = format!("its positions are in {theirs}, but the sites' are in {ours}");
            let remedy = format!(
                "name the grid with --epsg CODE, use one system for all files, or name \
                 other columns with {}",
                list.kind.flag()
            );
            return Err(InputError::new(cause, remedy).at(&list.place));
        }
        self.project(list, notes)
    }

    /// Refuses outliers, projects, merges duplicates, and checks the size of what is left.
    fn project(&self, list: &mut PointList, notes: &mut Vec<String>) -> Result<()> {
        let outliers: Vec<_> =
            list.points.iter().filter(|point| !self.contains(point.position)).collect();
        if !outliers.is_empty() {
            return Err(self.outlier_error(list, &outliers));
        }
        for point in &mut list.points {
            point.position = self.frame.project(point.position);
        }
        merge_duplicates(list, notes);
        let limit = match list.kind {
            ListKind::Sites => self.max_sites,
            // The users are drawn from these rows, and counted then.
            ListKind::Users if list.has_population() => return Ok(()),
            ListKind::Users => self.max_users,
            ListKind::Candidates => limits::CANDIDATES,
        };
        let things = format!("{}s", list.kind.noun());
        limits::check(&things, list.points.len(), limit).map_err(|error| {
            let remedy =
                format!("plan a smaller area at a time: {}", Area::usage(list.units, "--area"));
            InputError::new(error.cause(), remedy).at(&list.place)
        })
    }

    fn contains(&self, position: [f64; 2]) -> bool {
        self.frame.units.distance_m(position, self.centre) <= self.radius_m
    }

    fn outlier_error(&self, list: &PointList, outliers: &[&Point]) -> InputError {
        let first = outliers[0];
        let units = list.units;
        let [east, north] = first.position;
        let [a, b] = swap_if_degrees(units, first.position);
        let others = if list.kind == ListKind::Sites { "the rest" } else { "the sites" };
        let mut cause = format!(
            "the {} at {a}, {b} is far from {others}, over {:.0} km away",
            list.kind.noun(),
            (units.distance_m(first.position, self.centre) / 1e3).floor(),
        );
        if outliers.len() > 1 {
            let lines = line_numbers(outliers.iter().map(|point| &point.place));
            cause += &format!(" ({} are: {lines})", outliers.len());
        }
        let sign_flips = [[-east, north], [east, -north], [-east, -north]];
        let hint = if first.position == NULL_ISLAND {
            "0, 0 often stands for an unknown position, and --skip-bad-rows leaves such rows out. "
        } else if self.contains([north, east]) {
            "its coordinates look swapped. "
        } else if sign_flips.iter().any(|&position| self.contains(position)) {
            "a minus looks lost or added. "
        } else {
            ""
        };
        let [a, b] = swap_if_degrees(units, self.centre).map(|value| rounded(value, 5));
        let remedy = format!(
            "{hint}Correct the list, or choose the area to keep, such as --area {a},{b},{:.0} (its \
             centre and its radius in metres)",
            self.radius_m
        );
        InputError::new(cause, remedy).at(&first.place)
    }
}
