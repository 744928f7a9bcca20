//! The LP of `ga-star`, put together from what each region knows of its own transmitters.

use aerocell_radio::{ByClass, LinkClass, Model, Powers, Slot, Transmitter};
use serde::{Deserialize, Serialize};

use super::criterion::{Criterion, Sums, add_scaled};
use super::links::{LinkTables, Sender, Senders};
use super::prices::Prices;
use crate::error::Result;
use crate::ga::encoding::Gene;
use crate::islands::foreign_state;
use crate::lp::{Optimum, Row, SlotProgram};

/// A region's part of the LP.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct ProgramPart {
    /// The noise at its links, and what the transmitters that are not listed add at their least power.
    constants: Sums,
    /// Only a transmitter that helps some class can get more than its least power. These are
    /// listed, each with its slot, its variable there, and what it adds for a watt.
    helpful: Vec<(usize, usize, Sums)>,
}

impl ProgramPart {
    /// `senders` are the region's own, and `prices` have the links' bandwidths for slopes.
    pub(super) fn new(
        model: &Model,
        criterion: &Criterion,
        tables: &LinkTables,
        genes: &[Gene],
        senders: &Senders,
        prices: &Prices,
    ) -> Self {
        let constants = criterion.sums(&tables.links, &tables.only(model.noise_w()));
        let mut part = Self { constants, helpful: Vec::new() };
        for (subband, sender) in senders.all() {
            let one_watt = Sender { power_w: 1.0, ..*sender };
            let mut alone = tables.no_senders();
            alone.0[subband][sender.from.slot()].push(one_watt);
            let mut received = tables.only(0.0);
            tables.receive(genes, &alone, &mut received);
            let inside = criterion.sums(&tables.links, &received);
            let per_watt = add_scaled(inside, 1.0, prices.of(subband, &one_watt));
            if per_watt.iter().any(|&it| it > 0.0) {
                let variable = match sender.from {
                    Transmitter::Uav(uav) => model.network().base_stations.len() + uav,
                    _ => sender.cell,
                };
                part.helpful.push((sender.from.slot() as usize, variable, per_watt));
            } else {
                let least_w = model.power_limits().least[sender.from];
                part.constants = add_scaled(part.constants, least_w, per_watt);
            }
        }
        part
    }
}

/// The LP's powers, and each class's net power with them.
pub(super) fn solve<'a>(
    model: &Model,
    criterion: &Criterion,
    parts: impl Iterator<Item = &'a ProgramPart>,
) -> Result<(Powers, Sums)> {
    let [cells, uavs] = [model.network().base_stations.len(), model.network().uavs.len()];
    let variables = |slot| if slot == Slot::First { cells } else { cells + uavs };
    let empty =
        |class: LinkClass| Row { per_watt: vec![0.0; variables(class.slot())], constant: 0.0 };
    let mut rows = ByClass(LinkClass::ALL.map(empty));
    for part in parts {
        rows.0.iter_mut().zip(part.constants).for_each(|(row, constant)| row.constant += constant);
        for &(slot, variable, per_watt) in &part.helpful {
            for class in LinkClass::of_slot(*Slot::BOTH.get(slot).ok_or_else(foreign_state)?) {
                *rows[class].per_watt.get_mut(variable).ok_or_else(foreign_state)? =
                    ByClass(per_watt)[class];
            }
        }
    }
    let used = LinkClass::ALL.map(|class| criterion.has_links(class).then(|| rows[class].clone()));
    let programs = SlotProgram::of_rows(model.power_limits(), ByClass(used));
    let by_slot_w = programs.each_ref().map(|program| Optimum::new(program).power_w);
    let sums = LinkClass::ALL.map(|class| rows[class].at(&by_slot_w[class.slot() as usize]));
    let [bs_slot1, mut bs_slot2] = by_slot_w;
    let uav = bs_slot2.split_off(cells);
    Ok((Powers::new(bs_slot1, bs_slot2, uav), sums))
}
