//! The SINR that a user of a cell would have at any point, without shadowing.

use aerocell_radio::{CoChannel, Model, Path, Plan, Role, RxPoint, Slot};

use super::geometry::Point;

/// Stands for an SINR of 0, from a transmitter that is off, which has no logarithm.
pub(super) const NO_SIGNAL_DB: f64 = -300.0;

/// A test receiver that can be put anywhere, at the height of a typical user.
pub(super) struct Probe<'a> {
    model: &'a Model,
    plan: &'a Plan,
    /// The median height of the users.
    pub(super) height_m: f64,
    co_channel: CoChannel<'a>,
    /// A buffer for each slot, reused from point to point to save allocations.
    paths: [Vec<Path>; 2],
}

impl<'a> Probe<'a> {
    pub(super) fn new(model: &'a Model, plan: &'a Plan) -> Self {
        let users = &model.network().users;
        let mut heights_m: Vec<_> =
            users.iter().map(|user| user.position).map(|[_, _, z]| z).collect();
        heights_m.sort_by(f64::total_cmp);
        Self {
            model,
            plan,
            height_m: heights_m[heights_m.len() / 2],
            co_channel: CoChannel::new(model.links(), &plan.placement),
            paths: Default::default(),
        }
    }

    /// How many path gains must be computed for one point of a cell.
    pub(super) fn gains_per_point(&self, cell: usize) -> usize {
        self.co_channel.transmitter_count(cell)
    }

    /// The SINR in each slot, with the signal from the cell's strongest transmitter at that point.
    pub(super) fn sinr_db(&mut self, cell: usize, [x, y]: Point) -> [f64; 2] {
        self.co_channel.paths_to(cell, RxPoint::Probe([x, y, self.height_m]), &mut self.paths);
        Slot::BOTH.map(|slot| decibels(self.sinr(cell, slot)))
    }

    fn sinr(&self, cell: usize, slot: Slot) -> f64 {
        let paths = &self.paths[slot as usize];
        let links = self.model.links();
        let received_w = |path: &Path| path.gain * self.plan.power_w[path.from];
        let mut server = slot.base_station(cell);
        let mut signal_w = 0.0;
        for path in paths {
            if links.cell_of(path.from) == cell && received_w(path) > signal_w {
                server = path.from;
                signal_w = received_w(path);
            }
        }
        let mut interference_w = self.model.noise_w();
        for path in paths {
            if links.role(server, path.from) == Role::Interference {
                interference_w += received_w(path);
            }
        }
        signal_w / interference_w
    }
}

pub(super) fn decibels(ratio: f64) -> f64 {
    (10.0 * libm::log10(ratio)).max(NO_SIGNAL_DB)
}
