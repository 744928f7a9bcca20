//! What a watt from each transmitter adds to the net power of each class.

use aerocell_radio::{
    ByClass, LinkClass, Links, Model, RxPoint, ServingLink, Slot, Transmitter, TxPoint,
};

use crate::ga::encoding::Encoding;
use crate::ga::rows::RowIndex;
use crate::lp::net_power_weight_hz;
use crate::lp::two_row::Pair;

/// Works out the entries of [`NetPower`](super::NetPower)'s tables.
pub(super) struct Terms<'a> {
    links: Links<'a>,
    /// By cell and user: its links of slot 1 and of slot 2.
    access: Vec<Vec<[ServingLink; 2]>>,
    uav_count: usize,
}

impl<'a> Terms<'a> {
    pub(super) fn new(model: &'a Model) -> Self {
        let network = model.network();
        let links = model.links();
        let mut access = vec![Vec::new(); network.base_stations.len()];
        for user in 0..network.users.len() {
            let [first, second] = Slot::BOTH.map(|slot| links.access(user, slot));
            access[first.cell].push([first, second]);
        }
        Self { links, access, uav_count: network.uavs.len() }
    }

    /// The bandwidth of all links of each class together.
    pub(super) fn class_bandwidths_hz(&self) -> ByClass<f64> {
        let backhauls = (0..self.uav_count).map(|uav| self.links.backhaul(uav));
        let mut sums_hz = ByClass::default();
        for link in self.access.iter().flatten().flatten().copied().chain(backhauls) {
            sums_hz[link.class] += link.bandwidth_hz;
        }
        sums_hz
    }

    /// A base station's terms at the receivers of each row of slot 2: at that row's
    /// UAV and, in the rows of a cell's first UAV, at all users of the cell.
    pub(super) fn station_table(
        &self,
        cell: usize,
        row_index: &RowIndex,
        encoding: &Encoding,
    ) -> Vec<[f64; 4]> {
        let row = self.links.row(TxPoint::BaseStation(cell));
        let mut table = Vec::with_capacity(row_index.row_count[Slot::Second]);
        table.push([0.0; 4]);
        for (ranges, users) in row_index.ranges.iter().zip(&self.access) {
            let mut at_users = ByClass::default();
            for [first, second] in users {
                let gain = row.gain(RxPoint::User(first.receiver));
                self.add(first, Transmitter::BsSlot1(cell), gain, &mut at_users);
                self.add(second, Transmitter::BsSlot2(cell), gain, &mut at_users);
            }
            for range in ranges {
                let at_users = std::mem::take(&mut at_users);
                let Some(uav) = range.uav else {
                    table.push(at_users.0);
                    continue;
                };
                let backhaul = self.links.backhaul(uav);
                for candidate in encoding.candidates_of(Some(uav)) {
                    let gain = row.gain(RxPoint::Uav { uav, candidate });
                    let mut terms = at_users;
                    self.add(&backhaul, Transmitter::BsSlot1(cell), gain, &mut terms);
                    table.push(terms.0);
                }
            }
        }
        table
    }

    /// A UAV's terms at the direct and the relayed users of a cell.
    pub(super) fn uav_terms(&self, uav: usize, candidate: usize, cell: usize) -> Pair {
        let row = self.links.row(TxPoint::Uav { uav, candidate });
        let mut terms = ByClass::default();
        for [_, link] in &self.access[cell] {
            let gain = row.gain(RxPoint::User(link.receiver));
            self.add(link, Transmitter::Uav(uav), gain, &mut terms);
        }
        LinkClass::of_slot(Slot::Second).map(|class| terms[class])
    }

    #[inline]
    fn add(&self, link: &ServingLink, from: Transmitter, gain: f64, terms: &mut ByClass<f64>) {
        terms[link.class] += net_power_weight_hz(self.links, link, from) * gain;
    }
}
