//! The LP of one slot, as numbers.

use aerocell_radio::{
    ByClass, LinkClass, Links, Model, Placement, PowerLimits, Role, ServingLink, Slot, Transmitter,
};

use crate::Control;
use crate::error::Result;

/// The LP of one slot. Its variables are the base stations' powers and then, in slot 2, the UAVs'.
#[derive(Clone, Debug)]
pub(crate) struct SlotProgram {
    /// The net power of each of the slot's classes that has receivers: one or two rows.
    pub(crate) rows: Vec<Row>,
    pub(crate) min_w: Vec<f64>,
    pub(crate) max_w: Vec<f64>,
    /// How many of the first variables share the budget: the base stations, or none if each has a
    /// limit of its own.
    pub(crate) sharers: usize,
    pub(crate) budget_w: f64,
}

/// A class's net power as an affine function of the powers (the paper's equation 25).
#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub(crate) per_watt: Vec<f64>,
    pub(crate) constant: f64,
}

impl Row {
    pub(crate) fn at(&self, power_w: &[f64]) -> f64 {
        self.per_watt.iter().zip(power_w).fold(self.constant, |sum, (slope, w)| sum + slope * w)
    }
}

impl SlotProgram {
    /// The programs of slot 1 and slot 2.
    pub(crate) fn both(
        model: &Model,
        placement: &Placement,
        control: &Control,
    ) -> Result<[Self; 2]> {
        let cells = placement.subbands.len();
        let uavs_in = |slot| if slot == Slot::First { 0 } else { placement.locations.len() };
        let variable = |transmitter| match transmitter {
            Transmitter::BsSlot1(cell) | Transmitter::BsSlot2(cell) => cell,
            Transmitter::Uav(uav) => cells + uav,
        };
        let mut rows = ByClass::<Option<Row>>::default();
        let links = control.steps("solving the LP", 0.0..1.0, model.links().count())?;
        model.try_visit_links(placement, |link| {
            let row = rows[link.class].get_or_insert_with(|| Row {
                per_watt: vec![0.0; cells + uavs_in(link.class.slot())],
                constant: 0.0,
            });
            row.constant -= link.bandwidth_hz * link.noise_w;
            row.per_watt[variable(link.signal.from)] += link.bandwidth_hz * link.signal.gain;
            for path in link.interferers {
                row.per_watt[variable(path.from)] -= link.bandwidth_hz * path.gain;
            }
            links.advance()
        })?;
        Ok(Self::of_rows(model.power_limits(), rows))
    }

    /// The programs of slot 1 and slot 2, from the row of each class that has receivers.
    pub(crate) fn of_rows(limits: &PowerLimits, mut rows: ByClass<Option<Row>>) -> [Self; 2] {
        Slot::BOTH.map(|slot| {
            let uavs = if slot == Slot::First { 0 } else { limits.least.uav.len() };
            let classes = LinkClass::of_slot(slot).into_iter();
            Self {
                rows: classes.filter_map(|class| rows[class].take()).collect(),
                min_w: [limits.least.base_stations(slot), &limits.least.uav[..uavs]].concat(),
                max_w: [limits.most.base_stations(slot), &limits.most.uav[..uavs]].concat(),
                sharers: if limits.has_shared_budget { limits.least.bs_slot1.len() } else { 0 },
                budget_w: limits.budget_w(slot),
            }
        })
    }

    /// How far each power can rise above its minimum. Those that share the budget have one range.
    pub(crate) fn ranges_w(&self) -> Vec<f64> {
        let spare_w = self.budget_w - self.min_w[..self.sharers].iter().sum::<f64>();
        let range_w = |index: usize| {
            if index < self.sharers {
                spare_w.max(0.0)
            } else {
                self.max_w[index] - self.min_w[index]
            }
        };
        (0..self.min_w.len()).map(range_w).collect()
    }

    /// The lesser net power of the slot's classes.
    pub(crate) fn min_net_power(&self, power_w: &[f64]) -> f64 {
        self.rows.iter().map(|row| row.at(power_w)).fold(f64::INFINITY, f64::min)
    }
}

/// The factor by which the power received from a transmitter on a link's sub-band enters that link's
/// net power: signal counts for it, and interference against it (the paper's equations 21 to 24).
#[inline]
pub(crate) fn net_power_weight_hz(links: Links<'_>, link: &ServingLink, from: Transmitter) -> f64 {
    match links.role(link.transmitter, from) {
        Role::Signal => link.bandwidth_hz,
        Role::Interference => -link.bandwidth_hz,
        Role::Ignored => 0.0,
    }
}
