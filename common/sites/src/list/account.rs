//! The closing notes of a list: the columns that were used and unused, and its first row as read.

use super::condition::Filter;
use super::layout::Layout;
use super::position::PositionReader;
use super::position::angle::NORTH;
use super::position::columns::PositionColumns;
use super::row_parser::RowParser;
use super::{Azimuth, PointList, Units};
use crate::math::rounded;
use crate::notes::{line_numbers, quoted};

pub(crate) fn describe(
    layout: &Layout<'_>,
    position: &PositionReader,
    parser: &RowParser<'_>,
    filter: &Filter<'_>,
    list: &PointList,
) -> Vec<String> {
    let mut roles = position_roles(position);
    roles.extend(parser.by_role());
    roles.retain(|(_, columns)| !columns.is_empty());
    let describe_role = |(role, columns): &(&str, Vec<usize>)| {
        let labels: Vec<_> = columns.iter().map(|&column| layout.label(column)).collect();
        format!("{role}={}", labels.join(if ["lat", "lon"].contains(role) { "+" } else { " and " }))
    };
    let used: Vec<_> = roles.iter().map(describe_role).collect();
    let mut lines = vec![format!("used {} ({} changes that)", used.join(", "), layout.flag())];
    let is_used = |column: usize| {
        let has_role = roles.iter().any(|(_, columns)| columns.contains(&column));
        has_role || filter.tests(column) || position.code_column.is_some_and(|(it, _)| it == column)
    };
    let is_there = |column: usize| {
        let is_named = layout.table.header.get(column).is_some_and(|name| !name.is_empty());
        layout.is_filled(column) || is_named && layout.table.features.is_none()
    };
    let unused = layout.labels((0..layout.width).filter(|&it| is_there(it) && !is_used(it)));
    lines.push(if unused.is_empty() {
        "left no column unused".to_owned()
    } else {
        format!("left unused: {unused}")
    });
    lines.push(first_point(list));
    lines
}

/// The position's columns, under the roles of `--columns`.
fn position_roles(position: &PositionReader) -> Vec<(&'static str, Vec<usize>)> {
    match (position.columns.clone(), position.units) {
        (PositionColumns::Separate([east, north]), Units::Degrees) => {
            vec![("lat", north), ("lon", east)]
        }
        (PositionColumns::Separate([x, y]), Units::Metres) => vec![("x", x), ("y", y)],
        (PositionColumns::Combined { column, first_axis }, units) => {
            let role = match (units, first_axis) {
                (Units::Metres, _) => "x and y",
                (_, Some(NORTH)) => "lat-lon",
                _ => "lon-lat",
            };
            vec![(role, vec![column])]
        }
    }
}

fn first_point(list: &PointList) -> String {
    let point = &list.points[0];
    let [east, north] = point.position.map(|value| rounded(value, 6));
    let mut values = Vec::from_iter(point.name.as_deref().map(quoted));
    values.push(match list.units {
        Units::Degrees => format!("latitude {north}, longitude {east}"),
        Units::Metres => format!("x {east} m, y {north} m"),
    });
    values.push(match point.height_m {
        Some(height_m) => format!("height {} m", rounded(height_m, 3)),
        None => "no height".to_owned(),
    });
    values.extend(point.uav.as_deref().map(|uav| format!("UAV {}", quoted(uav))));
    values.extend(point.population.map(|population| format!("population {population}")));
    for antenna in point.antennas.iter().take(1) {
        values.extend(antenna.azimuth.map(|azimuth| match azimuth {
            Azimuth::Degrees(azimuth_deg) => format!("azimuth {azimuth_deg}°"),
            Azimuth::Omni => "omnidirectional".to_owned(),
        }));
        values.extend(antenna.tilt_deg.map(|deg| format!("tilt {deg}°")));
        values.extend(antenna.mechanical_tilt_deg.map(|deg| format!("mechanical tilt {deg}°")));
        values.extend(antenna.max_w.map(|power_w| format!("power {power_w} W")));
    }
    let line = line_numbers(std::iter::once(&point.place));
    format!("the first {} ({line}) is {}", list.kind.noun(), values.join(", "))
}
