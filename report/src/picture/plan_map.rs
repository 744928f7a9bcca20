//! The map of a plan: cells, links, candidates and users, under their labels.

use aerocell_radio::{Network, Plan, Position};

use super::canvas::{Canvas, FOREGROUND, Marker, PathData};
use super::cells::CellLayout;
use super::frame::Frame;
use super::geometry::{contains, ground};
use super::labels::{self, LabelCounts};
use super::palette::SubbandColours;
use super::symbols::{SymbolSizes, uav_positions};

pub(super) const DIRECT_USER: Marker<'_> = Marker::Dot { fill: FOREGROUND, rim: FOREGROUND };
pub(super) const RELAYED_USER: Marker<'_> = Marker::Dot { fill: "#fff", rim: FOREGROUND };
pub(super) const CELL_OPACITY: &str = r#"fill-opacity=".7""#;
pub(super) const UAV_LINK_STYLE: &str =
    r##"stroke="#333" stroke-width="1" stroke-dasharray="4 2""##;
pub(super) const USER_LINK_STYLE: &str =
    r##"stroke="#333" stroke-opacity=".45" stroke-width=".6""##;

// With less of the map for each than this, they would hide it, so none of that kind is drawn.
const MIN_AREA_PER_USER_PX2: f64 = 40.0;
const MIN_AREA_PER_CANDIDATE_PX2: f64 = 120.0;
const MIN_AREA_PER_LINK_PX2: f64 = 300.0;

/// What there was room to draw on the map.
pub(super) struct MapContents {
    pub(super) users: bool,
    pub(super) candidates: bool,
    pub(super) uav_links: bool,
    pub(super) user_links: bool,
    pub(super) label_counts: LabelCounts,
}

pub(super) fn draw(
    canvas: &mut Canvas,
    frame: &Frame,
    network: &Network,
    plan: &Plan,
    cell_layout: &CellLayout,
    colours: &SubbandColours,
) -> MapContents {
    let sizes = SymbolSizes::new(frame, network, cell_layout);
    for (colour, subbands) in colours.groups() {
        let cells = cell_layout.outlines.iter().zip(&plan.placement.subbands);
        let cells = cells.filter(|(_, subband)| subbands.contains(subband));
        let shape = PathData::polygons(cells.map(|(outline, _)| frame.pixels(outline)));
        let edge = format!(r##"stroke="#fff" stroke-width="{:.1}""##, sizes.station_px / 4.0);
        canvas.path(&shape, &format!(r#"fill="{colour}" {CELL_OPACITY} {edge}"#));
    }

    let candidates = sizes.has_room(network.size().candidates, MIN_AREA_PER_CANDIDATE_PX2);
    if candidates {
        let points = network.uavs.iter().flat_map(|uav| &uav.candidates);
        canvas.markers(
            Marker::Cross,
            sizes.user_px.max(3.0),
            points.map(|&position| frame.locate(position)),
        );
    }

    let users = sizes.has_room(network.users.len(), MIN_AREA_PER_USER_PX2);
    let uav_links = uav_links(network, plan);
    let user_links = user_links(frame, network, plan, cell_layout);
    let has_links =
        users && sizes.has_room(uav_links.len() + user_links.len(), MIN_AREA_PER_LINK_PX2);
    if has_links {
        for (links, style) in [(&user_links, USER_LINK_STYLE), (&uav_links, UAV_LINK_STYLE)] {
            let lines = links.iter().map(|ends| ends.map(|end| frame.locate(end)));
            canvas.path(&PathData::lines(lines), style);
        }
    }
    if users {
        let points = |relayed: bool| {
            let users = network.users.iter().filter(move |user| user.uav.is_some() == relayed);
            users.map(|user| frame.locate(user.position))
        };
        canvas.markers(DIRECT_USER, 0.85 * sizes.user_px, points(false));
        canvas.markers(RELAYED_USER, 1.15 * sizes.user_px, points(true));
    }

    let label_counts = labels::draw(canvas, frame, network, plan, &sizes);
    frame.draw(canvas, "(a) Sub-bands, UAVs and users");
    MapContents {
        users,
        candidates,
        uav_links: has_links && !uav_links.is_empty(),
        user_links: has_links && !user_links.is_empty(),
        label_counts,
    }
}

/// The ends of the link from each UAV's base station to the UAV.
fn uav_links(network: &Network, plan: &Plan) -> Vec<[Position; 2]> {
    let uavs = network.uavs.iter().zip(uav_positions(network, plan));
    uavs.map(|(uav, position)| [network.base_stations[uav.cell].position, position]).collect()
}

/// The ends of the links to those users whose place on the map does not tell who serves them: relayed
/// users, and direct users outside their cell's outline.
fn user_links(
    frame: &Frame,
    network: &Network,
    plan: &Plan,
    cell_layout: &CellLayout,
) -> Vec<[Position; 2]> {
    let uavs: Vec<_> = uav_positions(network, plan).collect();
    let pixel_m = 1.0 / frame.px_per_m;
    let mut links = Vec::new();
    for user in &network.users {
        if let Some(uav) = user.uav {
            links.push([uavs[uav], user.position]);
        } else if !contains(&cell_layout.outlines[user.cell], ground(user.position), pixel_m) {
            links.push([network.base_stations[user.cell].position, user.position]);
        }
    }
    links
}
