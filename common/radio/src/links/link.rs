//! One link, with the gains that it has under a placement.

use crate::{Powers, Slot, Transmitter};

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
        match self {
            Self::BsUav => "bs_uav",
            Self::BsUserSlot1 => "bs_user_slot1",
            Self::BsUserSlot2 => "bs_user_slot2",
            Self::UavUser => "uav_user",
        }
    }

    /// The slot in which the class sends.
    pub const fn slot(self) -> Slot {
        match self {
            Self::BsUav | Self::BsUserSlot1 => Slot::First,
            Self::BsUserSlot2 | Self::UavUser => Slot::Second,
        }
    }

    /// The two classes that send in a slot.
    #[doc(hidden)]
    pub const fn of_slot(slot: Slot) -> [Self; 2] {
        match slot {
            Slot::First => [Self::BsUav, Self::BsUserSlot1],
            Slot::Second => [Self::BsUserSlot2, Self::UavUser],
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

/// One receiver in one slot, with its signal and its interferers.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Link<'a> {
    /// The link's class.
    pub class: LinkClass,
    /// The index of the UAV (class `bs_uav`) or the user.
    pub receiver: usize,
    /// The sub-band's width W, times the slot's share of time β and the link's share of the sub-band.
    pub bandwidth_hz: f64,
    /// The path of its own signal.
    pub signal: Path,
    /// Every other transmitter that is on in this slot and sub-band.
    pub interferers: &'a [Path],
    /// N, the noise power at the receiver.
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
