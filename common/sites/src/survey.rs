//! Crops lists, finds strays in them, and projects them.

use aerocell_input::{InputError, Result};
use aerocell_radio::limits;

use crate::area::reorder;
use crate::list::{Kind, List, Spot, Units};
use crate::projection::Frame;
use crate::repeats::merge_repeats;
use crate::{Area, counted, distance, least_by, line_numbers, order_statistic, rounded};

/// Nearer than this to the rest, nothing counts as a stray.
const STRAY_M: f64 = 50e3;
/// The farthest from the middle of the sites. There the plane shortens lengths by 0.3%.
const REACH_M: f64 = 500e3;
/// What lists hold in place of a position that nobody knows.
const UNKNOWN: [f64; 2] = [0.0, 0.0];

/// Where the sites are, by which all lists are judged.
pub(crate) struct Survey {
    pub(crate) frame: Frame,
    area: Option<Area>,
    /// The site nearest to the median, which strays do not move.
    middle: [f64; 2],
    /// How far from there a position may be.
    reach_m: f64,
}

impl Survey {
    /// Surveys the sites, and leaves them in local metres.
    pub(crate) fn new(
        sites: &mut List,
        area: Option<Area>,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let units = sites.units;
        area.map_or(Ok(()), |area| area.check(units))?;
        crop(sites, area, notes)?;
        // Unknown positions may be the most of a list, and must not draw the middle to themselves.
        let mut known: Vec<_> = sites.spots.iter().map(|spot| spot.at).collect();
        if units == Units::Degrees && known.iter().any(|&at| at != UNKNOWN) {
            known.retain(|&at| at != UNKNOWN);
        }
        let points: Vec<_> = known.iter().map(|&at| units.in_space(at)).collect();
        let median = [0, 1, 2].map(|axis| order_statistic(points.iter().map(|p| p[axis]), 0.5));
        let middle = least_by(0..points.len(), |site| distance(&points[site], &median));
        let middle = middle.unwrap_or_default();
        // With a share of 0.6, one site in three can be a stray.
        let spread_m = order_statistic(points.iter().map(|p| distance(p, &points[middle])), 0.6);
        let reach_m = match area {
            Some(_) => REACH_M,
            None => (10.0 * spread_m).clamp(STRAY_M, REACH_M),
        };
        let frame = Frame::around(units, sites.spots.iter().map(|spot| spot.at));
        let survey = Self { frame, area, middle: known[middle], reach_m };
        survey.project(sites, notes)?;
        Ok(survey)
    }

    /// Leaves users or candidates in the sites' local metres.
    pub(crate) fn add(&self, list: &mut List, notes: &mut Vec<String>) -> Result<()> {
        if list.units != self.frame.units {
            let [theirs, ours] =
                [list.units, self.frame.units].map(|u| format!("{u:?}").to_lowercase());
            let cause = format!("its positions are in {theirs}, but the sites' are in {ours}");
            let remedy =
                format!("use one system for all files, or name others with {}", list.kind.flag());
            return Err(InputError::new(cause, remedy).at(&list.place));
        }
        crop(list, self.area, notes)?;
        self.project(list, notes)
    }

    fn project(&self, list: &mut List, notes: &mut Vec<String>) -> Result<()> {
        let strays: Vec<_> = list.spots.iter().filter(|spot| !self.reaches(spot.at)).collect();
        if !strays.is_empty() {
            return Err(self.stray_error(list, &strays));
        }
        list.spots.iter_mut().for_each(|spot| spot.at = self.frame.project(spot.at));
        if list.kind != Kind::Users {
            merge_repeats(list, notes);
        }
        let limit = [limits::CELLS, limits::USERS, limits::CANDIDATES][list.kind as usize];
        limits::check(&format!("{}s", list.kind.noun()), list.spots.len(), limit).map_err(|error| {
            let remedy = format!("plan a smaller area at a time: {}", Area::usage(list.units));
            InputError::new(error.cause(), remedy).at(&list.place)
        })
    }

    fn reaches(&self, at: [f64; 2]) -> bool {
        self.frame.units.distance_m(at, self.middle) <= self.reach_m
    }

    fn stray_error(&self, list: &List, strays: &[&Spot]) -> InputError {
        let first = strays[0];
        let units = list.units;
        let [east, north] = first.at;
        let [a, b] = reorder(units, first.at);
        let others = if list.kind == Kind::Sites { "the rest" } else { "the sites" };
        let mut cause = format!(
            "the {} at {a}, {b} is far from {others}, over {:.0} km away",
            list.kind.noun(),
            (units.distance_m(first.at, self.middle) / 1e3).floor(),
        );
        if strays.len() > 1 {
            let lines = line_numbers(strays.iter().map(|spot| &spot.place));
            cause += &format!(" ({} are: {lines})", strays.len());
        }
        let slip = if first.at == UNKNOWN {
            "0, 0 often stands for an unknown position. "
        } else if self.reaches([north, east]) {
            "its coordinates look swapped. "
        } else if [[-east, north], [east, -north], [-east, -north]]
            .iter()
            .any(|&at| self.reaches(at))
        {
            "a minus looks lost or added. "
        } else {
            ""
        };
        let [a, b] = reorder(units, self.middle).map(|value| rounded(value, 1e5));
        let remedy = format!(
            "{slip}Correct the list, or choose the area to keep, such as --area {a},{b},{:.0} (its \
             centre and its radius in metres)",
            self.reach_m
        );
        InputError::new(cause, remedy).at(&first.place)
    }
}

fn crop(list: &mut List, area: Option<Area>, notes: &mut Vec<String>) -> Result<()> {
    let Some(area) = area else { return Ok(()) };
    let units = list.units;
    let noun = list.kind.noun();
    let before = list.spots.len();
    let [a, b] = reorder(units, list.spots[0].at);
    list.spots.retain(|spot| area.contains(units, spot.at));
    if list.spots.is_empty() {
        let cause = format!("no {noun} lies in the area; the first is at {a}, {b}");
        return Err(InputError::new(cause, Area::usage(units)).at(&list.place));
    }
    let outside = before - list.spots.len();
    if outside > 0 {
        notes.push(format!("{}: left out {} outside the area", list.place, counted(outside, noun)));
    }
    Ok(())
}
