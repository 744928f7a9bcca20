//! Who hears whom under a placement.

use crate::{Model, Placement, Powers, Slot, Transmitter};

/// The four kinds of link.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LinkClass {
    /// A base station to its UAVs, in slot 1.
    BsUav,
    /// A base station to all its users, in slot 1.
    BsUserSlot1,
    /// A base station to its direct users, in slot 2.
    BsUserSlot2,
    /// A UAV to the users it relays, in slot 2.
    UavUser,
}

impl LinkClass {
    /// All classes, slot 1's first.
    pub const ALL: [Self; 4] = [Self::BsUav, Self::BsUserSlot1, Self::BsUserSlot2, Self::UavUser];

    /// The name in files and tables.
    pub const fn name(self) -> &'static str {
        ["bs_uav", "bs_user_slot1", "bs_user_slot2", "uav_user"][self as usize]
    }

    /// The slot in which the class sends.
    pub const fn slot(self) -> Slot {
        match self {
            Self::BsUav | Self::BsUserSlot1 => Slot::First,
            Self::BsUserSlot2 | Self::UavUser => Slot::Second,
        }
    }
}

/// The way from one transmitter to a link's receiver.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Path {
    /// The transmitter.
    pub from: Transmitter,
    /// The linear gain.
    pub gain: f64,
}

/// One receiver in one slot, with all that it hears.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Link<'a> {
    /// The link's class.
    pub class: LinkClass,
    /// The index of the UAV (class `bs_uav`) or the user.
    pub receiver: usize,
    /// β·W, times the link's share of the sub-band.
    pub bandwidth_hz: f64,
    /// The path of its own signal.
    pub signal: Path,
    /// Every other transmitter that is on in this slot and sub-band.
    pub interferers: &'a [Path],
    /// N.
    pub noise_w: f64,
}

impl Link<'_> {
    /// s, the received power of the link's own signal.
    pub fn signal_w(&self, power_w: &Powers) -> f64 {
        self.signal.gain * power_w[self.signal.from]
    }

    /// σ, the interference with the noise.
    pub fn interference_w(&self, power_w: &Powers) -> f64 {
        self.interferers.iter().fold(self.noise_w, |sum, path| sum + path.gain * power_w[path.from])
    }
}

impl Model {
    /// Calls `visit` for every link: the UAVs in order, then each user's slot 1 and slot 2.
    ///
    /// # Panics
    /// If the placement does not pass [`Model::check_placement`].
    pub fn visit_links(&self, placement: &Placement, mut visit: impl FnMut(&Link<'_>)) {
        let network = self.network();
        let radio = &network.settings.radio;
        let mut cells_on = vec![Vec::new(); radio.subbands];
        let mut uavs_on = vec![Vec::new(); radio.subbands];
        for (cell, &subband) in placement.subbands.iter().enumerate() {
            cells_on[subband].push(cell);
        }
        for (index, uav) in network.uavs.iter().enumerate() {
            uavs_on[placement.subbands[uav.cell]].push(index);
        }

        let mut interferers = Vec::new();
        let mut link = |class: LinkClass, receiver, own: Transmitter, heard: &[Path]| {
            let signal = *heard.iter().find(|path| path.from == own).expect("on its own sub-band");
            interferers.clear();
            if !(radio.ignore_slot1_interference && class.slot() == Slot::First) {
                interferers.extend(heard.iter().filter(|path| path.from != own));
            }
            let bandwidth_hz = radio.slot_hz(class.slot()) * self.link_share(own);
            let interferers = &interferers[..];
            let noise_w = self.noise_w();
            visit(&Link { class, receiver, bandwidth_hz, signal, interferers, noise_w });
        };

        let mut heard = Vec::new();
        for (index, uav) in network.uavs.iter().enumerate() {
            heard.clear();
            heard.extend(cells_on[placement.subbands[uav.cell]].iter().map(|&cell| Path {
                from: Transmitter::BsSlot1(cell),
                gain: self.bs_uav_gain(cell, index, placement.locations[index]),
            }));
            link(LinkClass::BsUav, index, Transmitter::BsSlot1(uav.cell), &heard);
        }
        for (index, user) in network.users.iter().enumerate() {
            let subband = placement.subbands[user.cell];
            heard.clear();
            heard.extend(cells_on[subband].iter().map(|&cell| Path {
                from: Transmitter::BsSlot1(cell),
                gain: self.bs_user_gain(cell, index),
            }));
            link(LinkClass::BsUserSlot1, index, Transmitter::BsSlot1(user.cell), &heard);

            for (path, &cell) in heard.iter_mut().zip(&cells_on[subband]) {
                path.from = Transmitter::BsSlot2(cell);
            }
            heard.extend(uavs_on[subband].iter().map(|&uav| Path {
                from: Transmitter::Uav(uav),
                gain: self.uav_user_gain(uav, placement.locations[uav], index),
            }));
            match user.uav {
                None => {
                    link(LinkClass::BsUserSlot2, index, Transmitter::BsSlot2(user.cell), &heard)
                }
                Some(uav) => link(LinkClass::UavUser, index, Transmitter::Uav(uav), &heard),
            }
        }
    }
}
