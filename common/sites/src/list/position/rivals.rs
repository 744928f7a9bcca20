//! Compares the positions that were read with other columns that could hold them too.

use aerocell_input::{InputError, Result};

use super::PositionReader;
use super::angle::{EAST, NORTH};
use super::columns::{Evidence, Match, PositionColumns};
use crate::area::swap_if_degrees;
use crate::list::layout::Layout;
use crate::list::table::Row;
use crate::math::rounded;

/// Two positions this near agree. Whole seconds of arc are up to 43 m off.
const AGREEMENT_M: f64 = 50.0;
/// Columns that only might be a position count as one if they come this near to the position read.
const SAME_REGION_M: f64 = 50e3;

/// Refuses a table whose matches for the position disagree, and names both.
///
/// A feature's geometry is surely its position, so properties that disagree give only a warning.
pub(crate) fn check_rivals(
    layout: &Layout<'_>,
    reader: &PositionReader,
    positions: &[[f64; 2]],
) -> Result<Option<String>> {
    let matches = layout.position_matches()?;
    let is_read = |it: &&Match| it.columns.main() == reader.columns.main();
    let Some(chosen) = matches.iter().find(is_read) else { return Ok(None) };
    for rival in matches.iter().filter(|it| !is_read(it)) {
        let Some(reach_m) = reach_m(layout, chosen, rival) else { continue };
        let readers = rival_readers(layout, reader, rival, reach_m);
        let Some((row, other, theirs)) = first_disagreement(layout, positions, &readers, reach_m)
        else {
            continue;
        };
        let units = reader.list_units();
        let describe = |reader: &PositionReader, position| {
            let [a, b] = swap_if_degrees(units, position).map(|value| rounded(value, 6));
            format!("{} ({a}, {b})", layout.labels(reader.columns.all().into_iter()))
        };
        let cause = format!(
            "several columns could hold the position, and they disagree by {:.0} m: {} against {}",
            units.distance_m(positions[row], theirs),
            describe(reader, positions[row]),
            describe(other, theirs),
        );
        let [ours, theirs] = [reader, other].map(PositionReader::naming_flag);
        if chosen.evidence == Evidence::Geometry {
            return Ok(Some(format!("{cause}; took the geometry ({theirs} takes the other)")));
        }
        let remedy = format!("choose the right one: {ours}, or {theirs}");
        return Err(InputError::new(cause, remedy).at(&layout.table.rows[row].place));
    }
    Ok(None)
}

/// Up to what distance a rival's disagreement counts. None if it is the position of something else.
fn reach_m(layout: &Layout<'_>, chosen: &Match, rival: &Match) -> Option<f64> {
    let heading = |found: &Match| &layout.headings[found.columns.main()[EAST]];
    let is_other = |found| heading(found).says_other_place();
    let has_equal_claim = chosen.evidence == rival.evidence;
    let is_surely_position = match rival.evidence {
        Evidence::AngleHeaders(_) => heading(rival).says_own_place(),
        evidence => evidence == Evidence::ClearContent,
    };
    if is_other(rival) && !is_other(chosen) && !has_equal_claim {
        None
    } else if has_equal_claim || is_surely_position {
        Some(f64::INFINITY)
    } else {
        Some(SAME_REGION_M)
    }
}

/// The ways to read a rival that can be compared with the `chosen` one: both, for a pair of unknown
/// order.
fn rival_readers(
    layout: &Layout<'_>,
    chosen: &PositionReader,
    rival: &Match,
    reach_m: f64,
) -> Vec<PositionReader> {
    let mut matches = vec![rival.clone()];
    if let PositionColumns::Combined { column, first_axis: None } = rival.columns {
        let ordered = |axis| PositionColumns::Combined { column, first_axis: Some(axis) };
        matches =
            [EAST, NORTH].map(|axis| Match { columns: ordered(axis), ..rival.clone() }).into();
    }
    // Further metres in a list may be those of any other grid.
    let is_comparable = |reader: &PositionReader| {
        reader.list_units() == chosen.list_units()
            && (reader.grid().is_none() || reach_m.is_infinite())
    };
    matches
        .into_iter()
        .flat_map(|it| PositionReader::new(layout, it))
        .filter(is_comparable)
        .collect()
}

/// The first row in which a rival has another position, with its nearest reading.
fn first_disagreement<'r>(
    layout: &Layout<'_>,
    positions: &[[f64; 2]],
    readers: &'r [PositionReader],
    reach_m: f64,
) -> Option<(usize, &'r PositionReader, [f64; 2])> {
    let nearest = |(row, ours): (&Row, &[f64; 2])| {
        let reading = |reader: &'r PositionReader| {
            let theirs = reader.read(row).ok().filter(|it| it.written != [0.0, 0.0])?.located;
            Some((reader.list_units().distance_m(*ours, theirs), reader, theirs))
        };
        readers.iter().filter_map(reading).min_by(|(a, ..), (b, ..)| a.total_cmp(b))
    };
    let readings: Vec<_> = layout.table.rows.iter().zip(positions).map(nearest).collect();
    // A copy that is rounded or cut to fewer decimals agrees.
    let decimals = most_decimals(readings.iter().flatten().map(|&(.., position)| position));
    let step = 1.0 / f64::from(10_u32.pow(decimals));
    let is_shortened = |ours: f64, theirs: f64| {
        let is_cut = (0.0..0.999 * step).contains(&((ours - theirs) * ours.signum()));
        is_cut || (ours - theirs).abs() < 0.501 * step
    };
    readings.into_iter().enumerate().find_map(|(row, reading)| {
        let (distance_m, reader, theirs) = reading?;
        let is_copy =
            [EAST, NORTH].iter().all(|&axis| is_shortened(positions[row][axis], theirs[axis]));
        ((AGREEMENT_M..reach_m).contains(&distance_m) && !is_copy).then_some((row, reader, theirs))
    })
}

fn most_decimals(positions: impl Iterator<Item = [f64; 2]>) -> u32 {
    const MAX_DECIMALS: u32 = 7;
    let decimals = |value| (0..MAX_DECIMALS).find(|&it| rounded(value, it) == value);
    positions.flatten().map(|value| decimals(value).unwrap_or(MAX_DECIMALS)).max().unwrap_or(0)
}
