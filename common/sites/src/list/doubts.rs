//! Warnings about a list that could be read, but probably does not mean what it says.

use std::collections::{HashMap, HashSet};

use aerocell_input::{counted, name_key, shell_word};

use super::layout::Layout;
use super::selection::Selection;
use super::table::is_blank;
use super::{ListKind, PointList, Units};
use crate::math::{quantile, rounded};
use crate::notes::{line_numbers, listed, printable, quoted};
use crate::polygon::Extent;

/// Hardly an antenna of a cellular network is higher than the first, and no network has half of them
/// above the second.
const HIGHEST_MAST_M: f64 = 300.0;
const HIGHEST_MEDIAN_M: f64 = 120.0;
/// Masts are farther apart than this, even indoors.
const LEAST_GAP_M: f64 = 10.0;
/// No grid has larger coordinates in kilometres.
const LARGEST_KM: f64 = 1e4;

/// Points out a column by which the sites belong to several operators or technologies.
pub(super) fn note_mixed_networks(layout: &Layout<'_>, selection: &mut Selection<'_>) {
    const MAX_SHOWN_VALUES: usize = 6;
    for column in layout.filled_columns().filter(|_| layout.request.kind == ListKind::Sites) {
        let heading = &layout.headings[column];
        if !(heading.names_operator() || heading.names_technology())
            || selection.filter.tests(column)
        {
            continue;
        }
        let values = rows_by_value(layout, column);
        let [(commonest, _), _, ..] = values[..] else { continue };
        let counts = values
            .iter()
            .map(|(value, rows)| format!("{} in {}", quoted(value), counted(*rows, "row")));
        let name = layout.name_in_flags(column).unwrap_or_else(|| layout.reference(column));
        let hint = format!(
            "{} has {}, which all become one network; --where {name}={} keeps one",
            layout.label(column),
            listed(counts, MAX_SHOWN_VALUES),
            shell_word(printable(commonest)),
        );
        // Operators have their own spectrum, while one operator's technologies share their masts.
        if heading.names_operator() { selection.warn(hint) } else { selection.note(hint) }
    }
}

/// A column's values and how many rows have each, the commonest first.
fn rows_by_value<'a>(layout: &Layout<'a>, column: usize) -> Vec<(&'a str, usize)> {
    let mut by_key = HashMap::new();
    for value in layout.table.rows.iter().map(|row| row.field(column)).filter(|it| !is_blank(it)) {
        by_key.entry(name_key(value)).or_insert((value, 0)).1 += 1;
    }
    let mut values: Vec<_> = by_key.into_values().collect();
    values.sort_by_key(|&(value, rows)| (std::cmp::Reverse(rows), value));
    values
}

pub(super) fn implausible_values(list: &PointList) -> Vec<String> {
    let positions: HashSet<_> =
        list.points.iter().map(|it| it.position.map(f64::to_bits)).collect();
    let mut warnings = Vec::new();
    if list.kind == ListKind::Sites {
        warnings.extend(high_masts(list));
        warnings.extend(tiny_network(list, positions.len()));
    }
    let is_whole = list.points.iter().flat_map(|it| it.position).all(|value| value.fract() == 0.0);
    if list.units == Units::Degrees && is_whole && list.points.len() > 1 {
        let advice = "check that no decimals, minutes or seconds are lost";
        warnings.push(format!("the positions are whole degrees, some 100 km each; {advice}"));
    }
    warnings
}

fn high_masts(list: &PointList) -> Option<String> {
    let heights_m = || list.points.iter().filter_map(|point| point.height_m);
    let highest_m = heights_m().reduce(f64::max)?;
    let are_most = quantile(heights_m(), 0.5) > HIGHEST_MEDIAN_M;
    let limit_m = if are_most { HIGHEST_MEDIAN_M } else { HIGHEST_MAST_M };
    let high = || list.points.iter().filter(|point| point.height_m > Some(limit_m));
    (highest_m > limit_m).then(|| {
        format!(
            "masts of up to {} m ({}) look like heights above the sea, or like feet; give the height \
             above ground, with (ft) in the header for feet, or add --columns height=none",
            rounded(highest_m, 1),
            line_numbers(high().map(|point| &point.place)),
        )
    })
}

fn tiny_network(list: &PointList, positions: usize) -> Option<String> {
    let Extent { low, high } = Extent::of(list.points.iter().map(|point| point.position));
    let width_m = (high[0] - low[0]).max(high[1] - low[1]);
    let could_be_km = low.iter().chain(&high).all(|edge| edge.abs() < LARGEST_KM);
    let is_tiny = positions > 1 && width_m < LEAST_GAP_M * (positions as f64).sqrt();
    (list.units == Units::Metres && could_be_km && is_tiny).then(|| {
        format!(
            "the sites are within {} m of each other, so their positions look like kilometres or \
             degrees; for kilometres write (km) in the headers, and for degrees name the columns as \
             lat and lon",
            rounded(width_m, 3)
        )
    })
}
