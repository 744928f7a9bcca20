//! How the search numbers transmitters and receivers.
//!
//! *Senders* are the K base stations in slot 1, the same in slot 2, and then the UAVs, cell by cell.
//! Users sit in the *lanes* of blocks. Each cell has whole blocks of its own, with its direct users
//! first and then each UAV's. A sender's power is a share of the most that it could ever send.

use std::f64::consts::LOG2_E;
use std::ops::Range;

use aerocell_radio::{LinkClass, Model, Slot, Transmitter};

use super::block::{Block, LANES};

pub(super) struct Layout {
    /// The sub-bands worth using: no more than there are cells.
    pub(super) subbands: usize,
    pub(super) cells: Vec<Cell>,
    pub(super) senders: Vec<Sender>,
    pub(super) blocks: Vec<Users>,
    /// The user in each lane. Spare lanes have none.
    pub(super) lane_users: Vec<Option<usize>>,
    /// By UAV: β times the share of the sub-band that its link from the base station gets.
    pub(super) backhaul_widths: Vec<f32>,
    /// By class: whether it has receivers.
    pub(super) has_class: [bool; 4],
    pub(super) users: usize,
    /// The search counts rates in nats a second for each hertz of a sub-band.
    pub(super) mbps_per_nat: f64,
}

pub(super) struct Cell {
    pub(super) blocks: Range<usize>,
    /// Its UAVs, counted from the first UAV among the senders.
    pub(super) uavs: Range<usize>,
}

pub(super) struct Sender {
    pub(super) transmitter: Transmitter,
    pub(super) cell: usize,
    /// The users that it serves.
    pub(super) lanes: Range<usize>,
    /// The power of a share of 1.
    pub(super) full_w: f64,
    pub(super) least: f64,
    /// The most that can be of use: the least, for a sender that serves nobody.
    pub(super) most: f64,
}

/// The users of one block.
#[derive(Clone, Default)]
pub(super) struct Users {
    /// For the classes `bs_user_slot1`, `bs_user_slot2` and `uav_user`: β times the link's share of
    /// the sub-band, and 0 in a lane without such a link.
    pub(super) widths: [Block; 3],
    /// 1 in a lane with a user, and 0 in a spare one.
    pub(super) present: Block,
    pub(super) cell: usize,
}

impl Layout {
    pub(super) fn new(model: &Model) -> Self {
        let network = model.network();
        let radio = &network.settings.radio;
        let count = network.base_stations.len();
        let mut direct = vec![Vec::new(); count];
        let mut relayed = vec![Vec::new(); network.uavs.len()];
        let mut uavs_of = vec![Vec::new(); count];
        for link in model.links().all() {
            match link.transmitter {
                Transmitter::BsSlot1(cell) if link.class == LinkClass::BsUav => {
                    uavs_of[cell].push(link.receiver);
                }
                // In slot 1 a base station serves the same users as its cell does in slot 2.
                Transmitter::BsSlot1(_) => {}
                Transmitter::BsSlot2(cell) => direct[cell].push(link.receiver),
                Transmitter::Uav(uav) => relayed[uav].push(link.receiver),
            }
        }

        let mut cells = Vec::new();
        let mut blocks = Vec::new();
        let mut lane_users = Vec::new();
        let [mut first, mut second, mut uavs] = [const { Vec::new() }; 3];
        for (cell, own_uavs) in uavs_of.iter().enumerate() {
            let first_lane = lane_users.len();
            let first_block = blocks.len();
            let first_uav = uavs.len();
            let mut seat = |transmitter, users: &[usize]| {
                let start = lane_users.len();
                lane_users.extend(users.iter().copied().map(Some));
                Sender::new(model, transmitter, cell, start..lane_users.len(), !users.is_empty())
            };
            second.push(seat(Transmitter::BsSlot2(cell), &direct[cell]));
            uavs.extend(own_uavs.iter().map(|&uav| seat(Transmitter::Uav(uav), &relayed[uav])));
            let lanes = first_lane..lane_users.len();
            let serves = !lanes.is_empty() || !own_uavs.is_empty();
            first.push(Sender::new(model, Transmitter::BsSlot1(cell), cell, lanes, serves));
            lane_users.resize(lane_users.len().next_multiple_of(LANES), None);
            blocks.resize(lane_users.len() / LANES, Users { cell, ..Users::default() });
            cells.push(Cell { blocks: first_block..blocks.len(), uavs: first_uav..uavs.len() });
        }

        let width = |slot, transmitter| {
            (radio.slot_hz(slot) / radio.subband_hz() * model.link_share(transmitter)) as f32
        };
        let backhaul_widths =
            uavs.iter().map(|uav| width(Slot::First, Transmitter::BsSlot1(uav.cell))).collect();
        let mut has_class = [!uavs.is_empty(), false, false, false];
        for (&class, senders) in LinkClass::ALL[1..].iter().zip([&first, &second, &uavs]) {
            for sender in senders {
                for lane in sender.lanes.clone() {
                    let users = &mut blocks[lane / LANES];
                    users.widths[class as usize - 1].0[lane % LANES] =
                        width(class.slot(), sender.transmitter);
                    users.present.0[lane % LANES] = 1.0;
                    has_class[class as usize] = true;
                }
            }
        }
        Self {
            subbands: radio.subbands.min(count),
            cells,
            senders: [first, second, uavs].into_iter().flatten().collect(),
            blocks,
            lane_users,
            backhaul_widths,
            has_class,
            users: network.users.len(),
            mbps_per_nat: radio.subband_hz() * (LOG2_E / 1e6),
        }
    }

    /// The index of the first UAV among the senders.
    #[inline(always)]
    pub(super) fn first_uav(&self) -> usize {
        2 * self.cells.len()
    }

    /// The UAVs, in the order of the search.
    pub(super) fn uavs(&self) -> &[Sender] {
        &self.senders[self.first_uav()..]
    }

    /// The senders that are a cell's UAVs.
    #[inline(always)]
    pub(super) fn uavs_of(&self, cell: usize) -> Range<usize> {
        let uavs = &self.cells[cell].uavs;
        self.first_uav() + uavs.start..self.first_uav() + uavs.end
    }

    /// All senders of a cell.
    #[inline(always)]
    pub(super) fn senders_of(&self, cell: usize) -> impl Iterator<Item = usize> + use<> {
        [cell, self.cells.len() + cell].into_iter().chain(self.uavs_of(cell))
    }

    /// The senders that share a slot's budget.
    #[inline(always)]
    pub(super) fn stations(&self, slot: usize) -> Range<usize> {
        slot * self.cells.len()..(slot + 1) * self.cells.len()
    }

    /// The slot in which a sender is on, 0 or 1.
    #[inline(always)]
    pub(super) fn slot_of(&self, sender: usize) -> usize {
        usize::from(sender >= self.cells.len())
    }
}

impl Sender {
    fn new(
        model: &Model,
        transmitter: Transmitter,
        cell: usize,
        lanes: Range<usize>,
        serves: bool,
    ) -> Self {
        let limits = model.power_limits();
        let full_w = match transmitter {
            Transmitter::BsSlot1(_) => limits.budget_w(Slot::First),
            Transmitter::BsSlot2(_) => limits.budget_w(Slot::Second),
            Transmitter::Uav(_) => model.network().settings.power.uav_max_w,
        };
        let least = limits.least[transmitter] / full_w;
        Self { transmitter, cell, lanes, full_w, least, most: if serves { 1.0 } else { least } }
    }

    /// Its index among the network's UAVs, if it is one.
    pub(super) fn uav(&self) -> Option<usize> {
        match self.transmitter {
            Transmitter::Uav(uav) => Some(uav),
            _ => None,
        }
    }
}
