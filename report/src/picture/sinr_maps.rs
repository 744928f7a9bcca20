//! The two SINR maps, as filled contours on one colour scale.

use aerocell_radio::{LinkClass, Model, Plan, Slot, quantile};

use super::canvas::{Canvas, FOREGROUND, Marker, Shape};
use super::cells::Territory;
use super::contour::Grid;
use super::frame::{Frame, round_step, tick_label};
use super::geometry::{Point, Rect, clip};
use super::plan_map::{Sizes, hover_spots};
use super::sinr::{Probe, SILENCE_DB, decibels};
use crate::chart::viridis;

const FINEST_GRID_PX: f64 = 4.0;
/// The gains to work out. A large network gets a coarser grid, rather than fewer interferers.
const GAIN_BUDGET: f64 = 2e7;
/// Small cells have no room for many contours.
const MAX_BANDS: [f64; 2] = [40.0, 14.0];
const MAX_CELLS_WITH_FINE_BANDS: usize = 40;
const MIN_ROOM_PER_USER: f64 = 200.0;

/// Draws both maps across a width, down from a height, and gives the height at which they end.
pub(super) fn draw(
    canvas: &mut Canvas,
    [width, top]: [f64; 2],
    model: &Model,
    plan: &Plan,
    territory: &Territory,
) -> f64 {
    let network = model.network();
    let frames = [0.0, width / 2.0]
        .map(|left| Frame::fit(territory.extent, [left, top], width / 2.0 - 14.0));
    let mut probe = Probe::new(model, plan);
    let grids = sample(&mut probe, territory, frames[0].px_per_m);
    let sizes = Sizes::new(&frames[0], network, territory);
    let shows_users = sizes.has_room(network.users.len(), MIN_ROOM_PER_USER);
    let users = if shows_users { user_sinr_db(model, plan) } else { Default::default() };
    let scale = Scale::new(&grids, &users);

    for (slot, frame) in frames.iter().enumerate() {
        fill_bands(canvas, frame, territory, &grids[slot], &scale);
        let outlines = Shape::polygons(territory.outlines.iter().map(|cell| frame.pixels(cell)));
        let edge =
            format!(r##"fill="none" stroke="#fff" stroke-width="{:.1}""##, sizes.station / 5.0);
        canvas.path(&outlines, &edge);
        for band in 0..scale.bands {
            let within = users[slot].iter().filter(|&&(_, sinr_db)| scale.band(sinr_db) == band);
            let spots = within.map(|&(user, _)| frame.locate(network.users[user].position));
            canvas.markers(
                Marker::Dot(&scale.colour(band), "#fff"),
                (1.2 * sizes.user).max(3.6),
                spots,
            );
        }
        let stations = network.base_stations.iter().map(|station| frame.locate(station.position));
        canvas.markers(Marker::Square, 1.2 * sizes.station, stations);
    }
    let uavs = hover_spots(network, plan).map(|spot| frames[1].locate(spot));
    canvas.markers(Marker::Triangle, 0.75 * sizes.uav, uavs);
    frames[0].draw(canvas, "(b) SINR in slot 1");
    frames[1].draw(canvas, "(c) SINR in slot 2");

    let centre = [width / 2.0, frames[0].bottom() + 12.0];
    scale.draw(canvas, centre);
    let shadowing = if network.settings.channel.shadowing { ", without shadowing" } else { "" };
    let note = format!(
        "At {} m above the ground, from the cell's strongest transmitter{shadowing}.{}",
        (probe.height_m * 10.0).round() / 10.0,
        if shows_users { " Dots: each user's own link." } else { "" }
    );
    canvas.text(
        [centre[0], centre[1] + 38.0],
        11.0,
        r##"text-anchor="middle" fill="#555""##,
        &note,
    );
    centre[1] + 52.0
}

/// Each slot's SINR over each cell. A cell has a grid of its own, since the SINR jumps at its edge.
fn sample(probe: &mut Probe<'_>, territory: &Territory, px_per_m: f64) -> [Vec<Grid>; 2] {
    let boxes: Vec<_> =
        territory.outlines.iter().map(|cell| Rect::around(cell.iter().copied())).collect();
    let work = |(cell, area): (usize, &Rect)| {
        area.size().iter().product::<f64>() * probe.cost(cell) as f64
    };
    let affordable_m = (boxes.iter().enumerate().map(work).sum::<f64>() / GAIN_BUDGET).sqrt();
    let spacing_m = affordable_m.max(FINEST_GRID_PX / px_per_m);
    let mut grids = [Vec::new(), Vec::new()];
    for (cell, &area) in boxes.iter().enumerate() {
        let counts = area.size().map(|length| ((length / spacing_m).ceil() as usize + 1).max(3));
        let samples: Vec<_> =
            Grid::spots(area, counts).map(|spot| probe.sinr_db(cell, spot)).collect();
        for (slot, grids) in grids.iter_mut().enumerate() {
            grids.push(Grid {
                area,
                counts,
                values: samples.iter().map(|both| both[slot]).collect(),
            });
        }
    }
    grids
}

/// Each slot's users, with the SINR of their own links.
fn user_sinr_db(model: &Model, plan: &Plan) -> [Vec<(usize, f64)>; 2] {
    let mut users = [Vec::new(), Vec::new()];
    model.visit_links(&plan.placement, |link| {
        if link.class != LinkClass::BsUav {
            let sinr = link.signal_w(&plan.power_w) / link.interference_w(&plan.power_w);
            users[usize::from(link.class.slot() == Slot::Second)]
                .push((link.receiver, decibels(sinr)));
        }
    });
    users
}

/// Paints each cell in its lowest band, and each higher band over the one below.
fn fill_bands(
    canvas: &mut Canvas,
    frame: &Frame,
    territory: &Territory,
    grids: &[Grid],
    scale: &Scale,
) {
    let mut shapes: Vec<_> = (0..scale.bands).map(|_| Shape::default()).collect();
    for (grid, outline) in grids.iter().zip(&territory.outlines) {
        let [lowest, highest] = [f64::min, f64::max]
            .map(|pick| scale.band(grid.values.iter().copied().fold(grid.values[0], pick)));
        shapes[lowest].polygon(frame.pixels(outline));
        for (band, shape) in shapes.iter_mut().enumerate().take(highest + 1).skip(lowest + 1) {
            for ring in grid.rings(scale.floor_db(band)) {
                shape.polygon(frame.pixels(&clip(ring, outline)));
            }
        }
    }
    for (band, shape) in shapes.iter().enumerate() {
        canvas.path(shape, &format!(r#"fill="{}" fill-rule="evenodd""#, scale.colour(band)));
    }
}

/// Even bands of SINR. The first and the last are open-ended.
struct Scale {
    /// The first band's floor, in steps.
    first: f64,
    step_db: f64,
    bands: usize,
}

impl Scale {
    fn new(grids: &[Vec<Grid>; 2], users: &[Vec<(usize, f64)>; 2]) -> Self {
        let ends = |values: &mut dyn Iterator<Item = f64>, tail: f64| {
            let mut sorted: Vec<_> = values.filter(|&value| value > SILENCE_DB).collect();
            sorted.sort_unstable_by(f64::total_cmp);
            (!sorted.is_empty()).then(|| [tail, 1.0 - tail].map(|share| quantile(&sorted, share)))
        };
        let of_maps =
            ends(&mut grids.iter().flatten().flat_map(|grid| &grid.values).copied(), 0.01);
        let of_users = ends(&mut users.iter().flatten().map(|&(_, sinr_db)| sinr_db), 0.05);
        let both = of_maps.into_iter().chain(of_users);
        let [low, high] = both.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]).unwrap_or_default();
        let most_bands = MAX_BANDS[usize::from(grids[0].len() > MAX_CELLS_WITH_FINE_BANDS)];
        let step_db = round_step(((high - low) / most_bands).max(1.0));
        let first = (low / step_db).floor();
        Self { first, step_db, bands: (((high / step_db).ceil() - first) as usize).max(3) }
    }

    fn band(&self, sinr_db: f64) -> usize {
        (((sinr_db / self.step_db).floor() - self.first) as usize).min(self.bands - 1)
    }

    fn floor_db(&self, band: usize) -> f64 {
        (self.first + band as f64) * self.step_db
    }

    fn colour(&self, band: usize) -> String {
        let [red, green, blue] = viridis(band as f64 / (self.bands - 1) as f64);
        format!("#{red:02x}{green:02x}{blue:02x}")
    }

    fn draw(&self, canvas: &mut Canvas, centre: Point) {
        let band_px = (440.0 / self.bands as f64).floor().min(40.0);
        let bar = Rect::centred(centre, [band_px * self.bands as f64, 12.0]);
        let tick_step_db = round_step(self.step_db * (30.0 / band_px).max(1.0));
        for band in 0..self.bands {
            let left = bar.left + band_px * band as f64;
            canvas.rect(Rect { left, ..bar }, &format!(r#"fill="{}""#, self.colour(band)));
            if band > 0 && self.floor_db(band) % tick_step_db == 0.0 {
                let tick = Shape::lines([[[left, bar.bottom], [left, bar.bottom + 3.0]]]);
                canvas.path(&tick, &format!(r#"stroke="{FOREGROUND}" stroke-width=".8""#));
                let label = tick_label(self.floor_db(band), self.step_db);
                canvas.text([left, bar.bottom + 11.0], 11.0, r#"text-anchor="middle""#, &label);
            }
        }
        canvas.rect(bar, &format!(r#"fill="none" stroke="{FOREGROUND}" stroke-width=".6""#));
        canvas.text([bar.left - 10.0, centre[1]], 12.0, r#"text-anchor="end""#, "SINR (dB)");
    }
}
