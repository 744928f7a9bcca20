//! Merges the rows of a list that stand for one place.

use std::collections::HashMap;

use crate::list::{Kind, List, Spot};
use crate::{counted, distance};

/// Rows of one mast differ in their last decimals, and the model knows no shorter distance.
const SAME_MAST_M: f64 = 1.0;

/// Site lists have a row for each sector, band or operator of one mast. `list` is in metres.
pub(crate) fn merge_repeats(list: &mut List, notes: &mut Vec<String>) {
    let before = list.spots.len();
    let mut kept: Vec<Spot> = Vec::new();
    let mut masts = Masts::default();
    let mut candidates = HashMap::new();
    for spot in list.spots.drain(..) {
        let index = match list.kind {
            // Candidates above one another are different ones.
            Kind::Candidates => {
                let key = (spot.at.map(f64::to_bits), spot.height_m.map(f64::to_bits));
                *candidates.entry((key, spot.uav.clone())).or_insert(kept.len())
            }
            _ => masts.index_of(spot.at, &kept),
        };
        let Some(first) = kept.get_mut(index) else {
            kept.push(spot);
            continue;
        };
        first.name = first.name.take().or(spot.name);
        if spot.height_m > first.height_m {
            first.height_m = spot.height_m;
            first.place = spot.place;
        }
    }
    list.spots = kept;
    if list.spots.len() < before {
        notes.push(format!(
            "{}: merged {} into earlier ones at the same position, so {before} rows give {}",
            list.place,
            counted(before - list.spots.len(), "row"),
            counted(list.spots.len(), list.kind.noun()),
        ));
    }
}

/// The indices of the masts so far, by square of a grid.
#[derive(Default)]
struct Masts(HashMap<[i64; 2], Vec<usize>>);

impl Masts {
    /// The earliest of the `kept` masts at a position or, for a new one, the next index.
    fn index_of(&mut self, at: [f64; 2], kept: &[Spot]) -> usize {
        let [column, row] = at.map(|m| (m / SAME_MAST_M).floor() as i64);
        let around = (0..9).map(|step| [column + step % 3 - 1, row + step / 3 - 1]);
        let near = around.filter_map(|square| self.0.get(&square)).flatten().copied();
        let earliest = near.filter(|&mast| distance(&kept[mast].at, &at) < SAME_MAST_M).min();
        earliest.unwrap_or_else(|| {
            self.0.entry([column, row]).or_default().push(kept.len());
            kept.len()
        })
    }
}
