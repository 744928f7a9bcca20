//! Draws users in proportion to a population.

use aerocell_input::{InputError, Result};
use aerocell_radio::Key;

use crate::list::{Point, PointList};
use crate::math::{distance, rounded};
use crate::settings::ImportSettings;
use crate::users::{RADIUS_KEY, count_users};

/// People are spread at most this far from their row: to the edge of a census square of 1 km.
const MAX_SPREAD_M: f64 = 500.0;

/// Draws as many users as would be generated for the `sites`.
///
/// The sampling is systematic: one user for each so many people, from a random start. So each place
/// gets its share to within one user, and a place without people gets none.
pub(crate) fn draw_users(
    places: &PointList,
    sites: &PointList,
    seed: u64,
    settings: &mut ImportSettings,
) -> Result<PointList> {
    let count = count_users(sites, settings)?;
    let people = |place: &Point| place.population.unwrap_or(0.0);
    let total: f64 = places.points.iter().map(people).sum();
    if total == 0.0 {
        let remedy = "check the column and the area, or add --user-columns population=none";
        return Err(InputError::new("the population is 0 in every row", remedy).at(&places.place));
    }
    let set_radius_m = settings.is_set(RADIUS_KEY).then_some(settings.scenario.radius_m);
    let assumption =
        format!("users up to halfway to the next row's position, and {MAX_SPREAD_M} m at most");
    settings.mark_used(RADIUS_KEY, assumption);
    let gaps = Gaps::new(&places.points);
    let mut stream = Key::new(seed).named("users").stream();
    let start = stream.unit();
    let mut users = Vec::new();
    let mut people_so_far = 0.0;
    for place in &places.points {
        people_so_far += people(place);
        let due = ((people_so_far / total * count as f64 + start) as usize).min(count);
        if due == users.len() {
            continue;
        }
        let radius_m = set_radius_m
            .unwrap_or_else(|| gaps.nearest_m(place.position, 2.0 * MAX_SPREAD_M) / 2.0);
        users.resize_with(due, || {
            let offset = stream.in_disc(radius_m);
            let position = [0, 1].map(|axis| rounded(place.position[axis] + offset[axis], 3));
            Point { position, population: None, ..place.clone() }
        });
    }
    settings.assumptions.push(format!(
        "{}: drew {count} users in proportion to a population of {}",
        places.place,
        rounded(total, 1)
    ));
    Ok(places.with_users(users))
}

/// Finds the nearest other place, by searching outwards along a line on which all are sorted.
struct Gaps {
    sorted: Vec<[f64; 2]>,
}

impl Gaps {
    fn new(places: &[Point]) -> Self {
        let mut sorted: Vec<_> = places.iter().map(|place| place.position).collect();
        sorted.sort_by(|a, b| Self::along_m(*a).total_cmp(&Self::along_m(*b)));
        Self { sorted }
    }

    /// The line is oblique, so that the places of a grid's column do not all fall on one point of it.
    fn along_m([x, y]: [f64; 2]) -> f64 {
        0.96 * x + 0.28 * y
    }

    fn nearest_m(&self, position: [f64; 2], limit_m: f64) -> f64 {
        let own_m = Self::along_m(position);
        let (before, after) =
            self.sorted.split_at(self.sorted.partition_point(|&it| Self::along_m(it) < own_m));
        let search = |others: &mut dyn Iterator<Item = &[f64; 2]>, mut nearest_m: f64| {
            for &other in others.filter(|&&other| other != position) {
                if (Self::along_m(other) - own_m).abs() >= nearest_m {
                    break;
                }
                nearest_m = nearest_m.min(distance(&other, &position));
            }
            nearest_m
        };
        search(&mut after.iter(), search(&mut before.iter().rev(), limit_m))
    }
}
