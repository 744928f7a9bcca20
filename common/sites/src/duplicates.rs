//! Merges the rows of a list that stand for one place.

use std::collections::HashMap;

use aerocell_input::{counted, name_key};

use crate::list::{ListKind, Point, PointList};
use crate::math::distance;

/// Rows nearer than this are one mast: their last decimals may differ, and the channel model
/// resolves no shorter distance.
const SAME_MAST_M: f64 = 1.0;

/// Merges points at one position, since site lists have a row for each sector, band or operator of
/// a mast. The merged point has the first name and the greatest height, and all the antennas.
/// Populations add up, and single users stay apart. `list` must be in metres.
pub(crate) fn merge_duplicates(list: &mut PointList, notes: &mut Vec<String>) {
    let before = list.points.len();
    if list.kind == ListKind::Users && !list.has_population() {
        return note_shared_positions(list, notes);
    }
    let mut kept: Vec<Point> = Vec::new();
    let mut masts = MastGrid::default();
    let mut candidates = HashMap::new();
    for point in list.points.drain(..) {
        let index = match list.kind {
            // Candidates above one another are different ones.
            ListKind::Candidates => {
                let key = (point.position.map(f64::to_bits), point.height_m.map(f64::to_bits));
                *candidates.entry((key, point.uav.as_deref().map(name_key))).or_insert(kept.len())
            }
            _ => masts.index_of(point.position, &kept),
        };
        let Some(first) = kept.get_mut(index) else {
            kept.push(point);
            continue;
        };
        first.antennas.extend(point.antennas);
        first.population = first.population.zip(point.population).map(|(a, b)| a + b);
        first.name = first.name.take().or(point.name);
        if point.height_m > first.height_m {
            first.height_m = point.height_m;
            first.place = point.place;
        }
    }
    list.points = kept;
    // Where the antennas are kept, no row is lost yet.
    if list.points.len() < before && list.points[0].antennas.is_empty() {
        notes.push(format!(
            "{}: merged {} into earlier ones at the same position, so {before} rows give {}",
            list.place,
            counted(before - list.points.len(), "row"),
            counted(
                list.points.len(),
                if list.has_population() { "place" } else { list.kind.noun() }
            ),
        ));
    }
}

fn note_shared_positions(users: &PointList, notes: &mut Vec<String>) {
    let repeats = users.points.len() - users.distinct_positions();
    if repeats > 0 {
        let rows = counted(repeats, "row");
        notes.push(format!(
            "{}: found {rows} at the same position as an earlier one; each is a user",
            users.place
        ));
    }
}

/// A spatial hash: the indices of the masts so far, by grid square. A square is `SAME_MAST_M` wide,
/// so a duplicate lies in the same square or one of the eight around it.
#[derive(Default)]
struct MastGrid {
    squares: HashMap<[i64; 2], Vec<usize>>,
}

impl MastGrid {
    /// The earliest of the `kept` masts at a position or, for a new one, the next index.
    fn index_of(&mut self, position: [f64; 2], kept: &[Point]) -> usize {
        let [column, row] = position.map(|m| (m / SAME_MAST_M).floor() as i64);
        let neighbours = (-1..=1).flat_map(|dy| (-1..=1).map(move |dx| [column + dx, row + dy]));
        let near = neighbours.filter_map(|square| self.squares.get(&square)).flatten().copied();
        let earliest =
            near.filter(|&mast| distance(&kept[mast].position, &position) < SAME_MAST_M).min();
        earliest.unwrap_or_else(|| {
            self.squares.entry([column, row]).or_default().push(kept.len());
            kept.len()
        })
    }
}
