//! The map of a plan: cells, links, candidates and users, under their labels.

use aerocell_radio::{Network, Plan, Position};

use super::canvas::{Canvas, FOREGROUND, Marker, Shape};
use super::cells::Territory;
use super::frame::Frame;
use super::geometry::{Rect, ground, holds};
use super::labels::{self, Labelled};
use super::palette::SubbandColours;

pub(super) const DIRECT_USER: Marker<'_> = Marker::Dot(FOREGROUND, FOREGROUND);
pub(super) const RELAYED_USER: Marker<'_> = Marker::Dot("#fff", FOREGROUND);
pub(super) const CELL_OPACITY: &str = r#"fill-opacity=".7""#;
pub(super) const FEED_LINE: &str = r##"stroke="#333" stroke-width="1" stroke-dasharray="4 2""##;
pub(super) const SERVICE_LINE: &str = r##"stroke="#333" stroke-opacity=".45" stroke-width=".6""##;

/// With fewer square pixels for each, users or candidates would blot the map out.
const MIN_ROOM_PER_USER: f64 = 40.0;
const MIN_ROOM_PER_CANDIDATE: f64 = 120.0;
const MIN_ROOM_PER_LINK: f64 = 300.0;

/// What found room on the map.
pub(super) struct Drawn {
    pub(super) users: bool,
    pub(super) candidates: bool,
    pub(super) feed_lines: bool,
    pub(super) service_lines: bool,
    pub(super) labelled: Labelled,
}

/// The sizes of the symbols in pixels. They shrink as a map fills up.
pub(super) struct Sizes {
    pub(super) user: f64,
    pub(super) station: f64,
    pub(super) uav: f64,
    /// None if cells are too small to hold a number.
    pub(super) badge_font: Option<f64>,
    map_area: f64,
}

impl Sizes {
    pub(super) fn new(frame: &Frame, network: &Network, territory: &Territory) -> Self {
        let area = |rect: Rect| rect.size().map(|m| m * frame.px_per_m).iter().product::<f64>();
        let cells_area: f64 =
            territory.outlines.iter().map(|cell| area(Rect::around(cell.iter().copied()))).sum();
        // A few far-flung cells have little area, but plenty of room around them.
        let map_area = cells_area.min(area(territory.extent)).max(frame.area.size()[0] * 100.0);
        let spacing = |count: usize| (map_area / count.max(1) as f64).sqrt();
        let cell_spacing = spacing(network.base_stations.len());
        Self {
            user: (spacing(network.users.len()) / 6.0).clamp(1.8, 5.5),
            station: (cell_spacing / 9.0).clamp(1.5, 5.0),
            uav: (spacing(network.uavs.len()) / 4.0).clamp(3.0, 13.0),
            badge_font: (cell_spacing > 15.0)
                .then(|| (cell_spacing / 6.0).clamp(7.0, 12.0).round()),
            map_area,
        }
    }

    pub(super) fn has_room(&self, count: usize, least_each: f64) -> bool {
        count as f64 * least_each <= self.map_area
    }
}

/// Where each UAV is placed.
pub(super) fn hover_spots(network: &Network, plan: &Plan) -> impl Iterator<Item = Position> {
    network.uavs.iter().zip(&plan.placement.locations).map(|(uav, &chosen)| uav.candidates[chosen])
}

pub(super) fn draw(
    canvas: &mut Canvas,
    frame: &Frame,
    network: &Network,
    plan: &Plan,
    territory: &Territory,
    colours: &SubbandColours,
) -> Drawn {
    let sizes = Sizes::new(frame, network, territory);
    for (colour, subbands) in colours.groups() {
        let cells = territory.outlines.iter().zip(&plan.placement.subbands);
        let cells = cells.filter(|(_, subband)| subbands.contains(subband));
        let shape = Shape::polygons(cells.map(|(outline, _)| frame.pixels(outline)));
        let edge = format!(r##"stroke="#fff" stroke-width="{:.1}""##, sizes.station / 4.0);
        canvas.path(&shape, &format!(r#"fill="{colour}" {CELL_OPACITY} {edge}"#));
    }

    let candidates = sizes.has_room(network.size().candidates, MIN_ROOM_PER_CANDIDATE);
    if candidates {
        let spots = network.uavs.iter().flat_map(|uav| &uav.candidates);
        canvas.markers(Marker::Cross, sizes.user.max(3.0), spots.map(|&spot| frame.locate(spot)));
    }

    let users = sizes.has_room(network.users.len(), MIN_ROOM_PER_USER);
    let [feeds, services] = links(frame, network, plan, territory);
    let has_links = users && sizes.has_room(feeds.len() + services.len(), MIN_ROOM_PER_LINK);
    let [feed_lines, service_lines] = [&feeds, &services].map(|all| has_links && !all.is_empty());
    if has_links {
        for (all, style) in [(services, SERVICE_LINE), (feeds, FEED_LINE)] {
            canvas.path(
                &Shape::lines(all.iter().map(|ends| ends.map(|end| frame.locate(end)))),
                style,
            );
        }
    }
    if users {
        let spots = |relayed: bool| {
            let users = network.users.iter().filter(move |user| user.uav.is_some() == relayed);
            users.map(|user| frame.locate(user.position))
        };
        canvas.markers(DIRECT_USER, 0.85 * sizes.user, spots(false));
        canvas.markers(RELAYED_USER, 1.15 * sizes.user, spots(true));
    }

    let labelled = labels::draw(canvas, frame, network, plan, &sizes);
    frame.draw(canvas, "(a) Sub-bands, UAVs and users");
    Drawn { users, candidates, feed_lines, service_lines, labelled }
}

/// The links to UAVs, and the links to users whose place on the map does not tell who serves them.
fn links(
    frame: &Frame,
    network: &Network,
    plan: &Plan,
    territory: &Territory,
) -> [Vec<[Position; 2]>; 2] {
    let hovering: Vec<_> = hover_spots(network, plan).collect();
    let station = |cell: usize| network.base_stations[cell].position;
    let feeds = network.uavs.iter().zip(&hovering).map(|(uav, &spot)| [station(uav.cell), spot]);
    let services = network.users.iter().filter_map(|user| match user.uav {
        Some(uav) => Some([hovering[uav], user.position]),
        None if holds(
            &territory.outlines[user.cell],
            ground(user.position),
            1.0 / frame.px_per_m,
        ) =>
        {
            None
        }
        None => Some([station(user.cell), user.position]),
    });
    [feeds.collect(), services.collect()]
}
