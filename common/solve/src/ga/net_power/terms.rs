//! What a watt from each transmitter adds to the net power of each class.

use aerocell_radio::{LinkClass, Model, Slot, Transmitter};

use crate::ga::genome::Genome;
use crate::ga::roster::Roster;
use crate::lp::two_row::Pair;

/// The links of a network, without their gains.
pub(super) struct Links<'a> {
    model: &'a Model,
    /// By cell: its users, each with its link of slot 1 and of slot 2.
    users: Vec<Vec<(usize, [Link; 2])>>,
    /// By UAV.
    backhauls: Vec<Link>,
}

#[derive(Clone, Copy)]
struct Link {
    class: LinkClass,
    own: Transmitter,
    bandwidth_hz: f64,
    hears_others: bool,
}

impl Link {
    fn new(model: &Model, class: LinkClass, own: Transmitter) -> Self {
        let radio = &model.network().settings.radio;
        let bandwidth_hz = radio.slot_hz(class.slot()) * model.link_share(own);
        let hears_others = !(radio.ignore_slot1_interference && class.slot() == Slot::First);
        Self { class, own, bandwidth_hz, hears_others }
    }

    /// Adds what a watt from a transmitter does to this link's net power.
    fn add(&self, from: Transmitter, gain: f64, by_class: &mut [f64; 4]) {
        if from == self.own {
            by_class[self.class as usize] += self.bandwidth_hz * gain;
        } else if self.hears_others {
            by_class[self.class as usize] -= self.bandwidth_hz * gain;
        }
    }
}

impl<'a> Links<'a> {
    pub(super) fn new(model: &'a Model) -> Self {
        let network = model.network();
        let mut users = vec![Vec::new(); network.base_stations.len()];
        for (index, user) in network.users.iter().enumerate() {
            let first = Link::new(model, LinkClass::BsUserSlot1, Transmitter::BsSlot1(user.cell));
            let second = match user.uav {
                None => Link::new(model, LinkClass::BsUserSlot2, Transmitter::BsSlot2(user.cell)),
                Some(uav) => Link::new(model, LinkClass::UavUser, Transmitter::Uav(uav)),
            };
            users[user.cell].push((index, [first, second]));
        }
        let backhaul = |cell| Link::new(model, LinkClass::BsUav, Transmitter::BsSlot1(cell));
        Self {
            model,
            users,
            backhauls: network.uavs.iter().map(|uav| backhaul(uav.cell)).collect(),
        }
    }

    pub(super) fn class_bandwidths_hz(&self) -> [f64; 4] {
        let mut sums_hz = [0.0; 4];
        for link in self.users.iter().flatten().flat_map(|(_, links)| links).chain(&self.backhauls)
        {
            sums_hz[link.class as usize] += link.bandwidth_hz;
        }
        sums_hz
    }

    pub(super) fn station_table(
        &self,
        cell: usize,
        roster: &Roster,
        genome: &Genome,
    ) -> Vec<[f64; 4]> {
        let mut table = Vec::with_capacity(roster.rows[1]);
        table.push([0.0; 4]);
        let senders = roster.senders.iter().zip(&self.users).flat_map(|(senders, users)| {
            senders.iter().zip([&users[..]].into_iter().chain(std::iter::repeat(&[][..])))
        });
        for (sender, users) in senders {
            let mut terms = [0.0; 4];
            for (user, [first, second]) in users {
                let gain = self.model.bs_user_gain(cell, *user);
                first.add(Transmitter::BsSlot1(cell), gain, &mut terms);
                second.add(Transmitter::BsSlot2(cell), gain, &mut terms);
            }
            match sender.uav {
                None => table.push(terms),
                Some(uav) => table.extend(genome.candidates_of(Some(uav)).map(|candidate| {
                    let mut terms = terms;
                    let gain = self.model.bs_uav_gain(cell, uav, candidate);
                    self.backhauls[uav].add(Transmitter::BsSlot1(cell), gain, &mut terms);
                    terms
                })),
            }
        }
        table
    }

    pub(super) fn uav_terms(&self, uav: usize, candidate: usize, cell: usize) -> Pair {
        let mut terms = [0.0; 4];
        for (user, [_, link]) in &self.users[cell] {
            link.add(
                Transmitter::Uav(uav),
                self.model.uav_user_gain(uav, candidate, *user),
                &mut terms,
            );
        }
        [terms[2], terms[3]]
    }
}
