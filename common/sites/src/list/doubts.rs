//! Warnings about a list that could be read, but probably does not mean what it says.

use std::collections::{BTreeSet, HashMap};

use aerocell_input::{InputError, Result, counted, name_key, shell_word};
use aerocell_radio::Extent;

use super::header::Heading;
use super::layout::Layout;
use super::position::PositionReader;
use super::selection::Selection;
use super::table::is_blank;
use super::{ListKind, PointList, Units};
use crate::math::{quantile, rounded};
use crate::notes::{line_numbers, listed, printable, quoted};

/// Hardly an antenna of a cellular network is higher than the first, and no network has half of them
/// above the second.
const HIGHEST_MAST_M: f64 = 300.0;
const HIGHEST_MEDIAN_M: f64 = 120.0;
/// The strongest transmitters of cells have about 400 W.
const HIGHEST_POWER_W: f64 = 500.0;
/// Masts are farther apart than this, even indoors.
const LEAST_GAP_M: f64 = 10.0;
/// No grid has larger coordinates in kilometres.
const LARGEST_KM: f64 = 1e4;

/// Points out a column by which the sites belong to several operators or technologies.
pub(crate) fn note_mixed_networks(layout: &Layout<'_>, selection: &mut Selection<'_>) {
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
        let hint = format!(
            "{} has {}, which all become one network; {} keeps one",
            layout.label(column),
            listed(counts, MAX_SHOWN_VALUES),
            keeping_flag(layout, column, commonest),
        );
        // Operators have their own spectrum, while one operator's technologies share their masts.
        if heading.names_operator() { selection.warn(hint) } else { selection.note(hint) }
    }
}

/// Refuses metres in several zones, and warns of a datum that the list names only in words.
pub(crate) fn check_system(
    layout: &Layout<'_>,
    position: &PositionReader,
) -> Result<Option<String>> {
    const OLD_DATUMS: &str = "ed50 nad27 osgb tokyo gcj bd09 sad69 agd66 agd84 pulkovo sk42 dhdn";
    let named = |words: &str, others: &str| {
        layout.filled_where(|it| it.has_any(words) && it.has_only(&format!("{words} {others}")))
    };
    for column in named("zone huso fuso fuseau", "mga")
        .into_iter()
        .filter(|_| position.units == Units::Metres)
    {
        let values = rows_by_value(layout, column);
        let zone =
            |value: &str| value.trim_end_matches(char::is_alphabetic).trim().parse::<u8>().ok();
        let zones: BTreeSet<_> = values.iter().filter_map(|(value, _)| zone(value)).collect();
        // Every UTM zone starts its eastings anew. Small grids have zones of other kinds.
        if zones.len() > 1
            && position.is_far_from_zero
            && zones.last() <= zones.first().map(|it| it.saturating_add(2)).as_ref()
        {
            let cause = format!(
                "{} has several zones, whose metres do not fit together",
                layout.label(column)
            );
            let remedy = format!(
                "export it in degrees, or keep one zone with {}",
                keeping_flag(layout, column, values[0].0)
            );
            return Err(InputError::new(cause, remedy));
        }
    }
    let in_values =
        named("datum crs", "horizontal coord system").into_iter().flat_map(|it| layout.sample(it));
    let in_header = layout.table.header.get(position.columns.main()[0]).map(String::as_str);
    let datum =
        in_header.into_iter().chain(in_values).find(|it| Heading::new(it).has_stem(OLD_DATUMS));
    let is_taken_for_wgs84 = position.units == Units::Degrees && position.crs.is_none();
    Ok(datum.filter(|_| is_taken_for_wgs84).map(|datum| {
        format!(
            "{} names another datum than WGS 84, so the place may be off by some hundred metres; \
             --epsg CODE shifts it, if the datum has a code",
            quoted(datum)
        )
    }))
}

fn keeping_flag(layout: &Layout<'_>, column: usize, value: &str) -> String {
    let name = layout.name_or_number(column);
    format!("--where {name}={}", shell_word(printable(value)))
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

pub(crate) fn implausible_values(list: &PointList) -> Vec<String> {
    let mut warnings = Vec::new();
    if list.kind == ListKind::Sites {
        warnings.extend(high_masts(list));
        warnings.extend(high_powers(list));
        warnings.extend(tiny_network(list));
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

fn high_powers(list: &PointList) -> Option<String> {
    let antennas = list.points.iter().flat_map(|point| &point.antennas);
    let highest_w = antennas.filter_map(|antenna| antenna.max_w).reduce(f64::max)?;
    (highest_w > HIGHEST_POWER_W).then(|| {
        format!(
            "powers of up to {highest_w:.0} W look like radiated ones, which include the antenna's \
             gain; --columns power=none drops them"
        )
    })
}

fn tiny_network(list: &PointList) -> Option<String> {
    let extent = Extent::of(list.points.iter().map(|point| point.position));
    let width_m = extent.width();
    let positions = list.distinct_positions();
    let could_be_km = extent.low.iter().chain(&extent.high).all(|edge| edge.abs() < LARGEST_KM);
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
