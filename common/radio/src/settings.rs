//! The radio and power settings of a network.

use aerocell_input::{
    Assignment, Bounds, InputError, Result, Rule, Section, Settings, choice, section,
};

use crate::{Channel, Slot};

const DEFAULT_NOISE_DBM: f64 = -90.0;

/// Everything about a network but its geometry.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ModelSettings {
    /// The spectrum and the slots.
    pub radio: Radio,
    /// The power budgets.
    pub power: Power,
    /// The path-loss models.
    pub channel: Channel,
}

section! {
    /// The spectrum and the slots.
    pub struct Radio in "radio." {
        /// The number of sub-bands, S.
        subbands: usize = 6, Rule::Count(1, 256);
        /// The bandwidth of all sub-bands together, in Hz.
        bandwidth_hz: f64 = 1e6, Rule::Number(Bounds::new(1e3, 1e11).with_hint(hertz_hint));
        /// The carrier frequency, in GHz.
        carrier_ghz: f64 = 2.0, Rule::Number(Bounds::new(0.05, 300.0).with_hint(gigahertz_hint));
        /// The total noise power at a receiver, in dBm; -90 unless a density is given.
        noise_dbm: Option<f64> = None, Rule::Number(NOISE_BOUNDS);
        /// The noise density, in dBm/Hz, instead of `noise_dbm`.
        noise_dbm_per_hz: Option<f64> = None, Rule::Number(NOISE_BOUNDS);
        /// The share of time that slot 1 takes.
        slot1_share: f64 = 0.5, Rule::Number(Bounds::new(0.001, 0.999));
        /// Whether each link gets the `full` sub-band, or an `equal` part of its transmitter's.
        sharing: Sharing = Sharing::Full, Rule::Choice(Sharing::NAMES);
        /// Leaves out interference between cells in slot 1. Not physical: it tests a guess about
        /// the paper's figures.
        ignore_slot1_interference: bool = false, Rule::Flag;
    }
}

choice! {
    /// How a transmitter serves several receivers.
    pub enum Sharing {
        /// Each link gets the whole sub-band, as in the paper.
        Full = "full",
        /// The sub-band is divided equally among the transmitter's receivers in a slot.
        Equal = "equal",
    }
}

section! {
    /// The power budgets.
    pub struct Power in "power." {
        /// The budget of all base stations together in slot 1, in watts.
        total_w: f64 = 5.0, Rule::Number(Bounds::new(1e-6, 1e6).with_hint(watt_hint));
        /// Slot 2's budget, as a share of slot 1's.
        alpha: f64 = 0.5, Rule::Number(Bounds::new(1e-6, 1.0));
        /// A UAV's reference power over its base station's in slot 2.
        uav_ratio: f64 = 1.0, Rule::Number(Bounds::new(1e-6, 1e3));
        /// The least allowed power, as a share of the reference power.
        floor: f64 = 0.1, Rule::Number(Bounds::new(0.0, 1.0));
        /// The most that a UAV may send, in watts.
        uav_max_w: f64 = 1.0, Rule::Number(Bounds::new(1e-6, 1e3).with_hint(watt_hint));
    }
}

impl Radio {
    /// W, the width of one sub-band.
    pub fn subband_hz(&self) -> f64 {
        self.bandwidth_hz / self.subbands as f64
    }

    /// N, the total noise power at a receiver.
    pub fn noise_w(&self) -> f64 {
        match self.noise_dbm_per_hz {
            Some(density) => watts(density) * self.subband_hz(),
            None => watts(self.noise_dbm.unwrap_or(DEFAULT_NOISE_DBM)),
        }
    }

    /// β·W: the sub-band's width times the slot's share of time.
    pub fn slot_hz(&self, slot: Slot) -> f64 {
        let share = match slot {
            Slot::First => self.slot1_share,
            Slot::Second => 1.0 - self.slot1_share,
        };
        share * self.subband_hz()
    }
}

impl ModelSettings {
    /// Applies a study's or `--set`'s assignments over a network's own settings.
    #[doc(hidden)]
    pub fn override_with<'a>(&mut self, assignments: impl Iterator<Item = &'a Assignment> + Clone) {
        // Either way of giving the noise replaces the network's, whichever way that was given.
        if assignments.clone().any(|each| each.setting.key.starts_with("radio.noise_")) {
            self.radio.noise_dbm = None;
            self.radio.noise_dbm_per_hz = None;
        }
        assignments.for_each(|assignment| self.assign(assignment));
    }

    /// Spells out the default noise, so that equal settings compare equal.
    #[doc(hidden)]
    pub fn resolve(&mut self) {
        if self.radio.noise_dbm_per_hz.is_none() {
            self.radio.noise_dbm.get_or_insert(DEFAULT_NOISE_DBM);
        }
    }

    /// Refuses values out of range, and settings that contradict each other.
    ///
    /// # Errors
    /// Names the first such setting.
    pub fn check(&self) -> Result<()> {
        self.check_rules()?;
        if self.radio.noise_dbm.is_some() && self.radio.noise_dbm_per_hz.is_some() {
            let error =
                InputError::new("cannot be given beside radio.noise_dbm", "keep one of them");
            return Err(error.about("radio.noise_dbm_per_hz"));
        }
        self.channel.check()
    }
}

impl Settings for ModelSettings {
    fn sections(&self) -> Vec<&dyn Section> {
        vec![&self.radio, &self.power, &self.channel]
    }

    fn sections_mut(&mut self) -> Vec<&mut dyn Section> {
        vec![&mut self.radio, &mut self.power, &mut self.channel]
    }
}

pub(crate) fn watts(power_dbm: f64) -> f64 {
    libm::exp10(power_dbm / 10.0 - 3.0)
}

const NOISE_BOUNDS: Bounds = Bounds::new(-250.0, -1.0).with_hint(|written| match written {
    1.0..=250.0 => Some(format!("is the minus lost? Write -{written}")),
    1e-28..1e-3 => {
        Some(format!("the unit is dBm, not watts: write {:.1}", 10.0 * libm::log10(written) + 30.0))
    }
    _ => None,
});

fn hertz_hint(written: f64) -> Option<String> {
    (1e-3..1e3)
        .contains(&written)
        .then(|| format!("the unit is Hz: for {written} MHz, write {written}e6"))
}

fn gigahertz_hint(written: f64) -> Option<String> {
    let (divisor, unit) = match written {
        300.0..3e5 => (1e3, "MHz"),
        3e5..5e7 => (1e6, "kHz"),
        5e7..3e11 => (1e9, "Hz"),
        _ => return None,
    };
    Some(format!("the unit is GHz, not {unit}: write {}", written / divisor))
}

fn watt_hint(written: f64) -> Option<String> {
    (-30.0..=0.0)
        .contains(&written)
        .then(|| format!("the unit is watts: for {written} dBm, write {:.1e}", watts(written)))
}
