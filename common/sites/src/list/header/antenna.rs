//! What the name of a column says about an antenna: its azimuth, its tilts or its power.

use aerocell_radio::watts;

use super::Heading;

/// Parts of words, since German, Chinese and database headers run their words together.
const AZIMUTH_STEMS: &str =
    "azimut azymut acimut strahlrichtung straalrichting азимут 方位角 方向角 방위각";
const TILT_STEMS: &str = "tilt neigung absenkung inclina pochylenie наклон 倾角 傾角 チルト";
const POWER_STEMS: &str = "power pwr puissance leistung potencia potenza vermogen мощность 功率";
const ELECTRICAL_STEMS: &str = "elec elek elet электр 电 電";
const MECHANICAL_STEMS: &str = "mec mek механ 机械 機械";
/// Words that name an azimuth only if nothing but `OWNERS` stands beside them.
const DIRECTIONS: &str = "direction dir bearing heading orientation richtung ausrichtung richting";
const OWNERS: &str = "antenna antenne ant sector cell beam main true";
/// A radiated power includes the antenna's gain, which the model adds itself.
const RADIATED_WORDS: &str = "eirp erp eirpw erpw pire par эиим";
const RADIATED_STEMS: &str = "radiated rayonn strahlung isotrop";
/// Words that show a power to be that of one signal, of a receiver or of the mains.
const OTHER_POWERS: &str = "rs crs ssb sss ref reference pilot cpich bcch re epre hz mhz density rx \
                            received min minimum offset supply consumption backup battery mains \
                            ac dc source class";
/// Words that show an angle to be a width or a limit, and not where the antenna points.
const OTHER_ANGLES: &str = "width beamwidth hpbw bw min max minimum maximum range error uptilt rx";

/// What a column says about an antenna.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quantity {
    Azimuth,
    /// Probably an azimuth, such as `bearing`.
    Direction,
    ElectricalTilt,
    MechanicalTilt,
    /// A tilt that does not say which kind it is.
    Tilt,
    /// The sum of both tilts.
    TotalTilt,
    Power,
    RadiatedPower,
    /// A power or an angle that is none of the above.
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PowerUnit {
    Milliwatt,
    Watt,
    Kilowatt,
    Dbm,
    Dbw,
}

impl PowerUnit {
    /// By a symbol or word in lower case.
    pub(crate) fn named(word: &str) -> Option<Self> {
        match word {
            "mw" => Some(Self::Milliwatt),
            "w" | "watt" | "watts" | "вт" => Some(Self::Watt),
            "kw" | "квт" => Some(Self::Kilowatt),
            "dbm" | "dbmw" | "дбм" => Some(Self::Dbm),
            "dbw" | "дбвт" => Some(Self::Dbw),
            _ => None,
        }
    }

    pub(crate) fn to_watts(self, value: f64) -> f64 {
        match self {
            Self::Milliwatt => value / 1e3,
            Self::Watt => value,
            Self::Kilowatt => value * 1e3,
            Self::Dbm => watts(value),
            Self::Dbw => watts(value + 30.0),
        }
    }
}

impl Heading {
    pub(crate) fn quantity(&self) -> Option<Quantity> {
        let heading = self.without_digits();
        let unless = |other_words, quantity| {
            Some(if heading.has_any(other_words) { Quantity::Other } else { quantity })
        };
        if heading.has_stem(AZIMUTH_STEMS) || heading.has_any("az azi azm") {
            unless(OTHER_ANGLES, Quantity::Azimuth)
        } else if heading.has_stem(TILT_STEMS) || heading.has_any("edt mdt") {
            unless(OTHER_ANGLES, heading.kind_of_tilt())
        } else if heading.has_any(RADIATED_WORDS) || heading.has_stem(RADIATED_STEMS) {
            Some(Quantity::RadiatedPower)
        } else if heading.names_power() {
            unless(OTHER_POWERS, Quantity::Power)
        } else if heading.has_any("ret") && heading.has_only("ret") {
            Some(Quantity::ElectricalTilt)
        } else {
            let is_direction =
                heading.has_any(DIRECTIONS) && heading.has_only(&format!("{DIRECTIONS} {OWNERS}"));
            is_direction.then_some(Quantity::Direction)
        }
    }

    fn names_power(&self) -> bool {
        let is_symbol_with_unit = self.has_any("tx p max") && self.power_unit().is_some();
        self.has_stem(POWER_STEMS) || self.has_any("ptx pmax moc") || is_symbol_with_unit
    }

    fn kind_of_tilt(&self) -> Quantity {
        let is_electrical = self.has_stem(ELECTRICAL_STEMS) || self.has_any("e el edt etilt ret");
        let is_mechanical = self.has_stem(MECHANICAL_STEMS) || self.has_any("m mdt mtilt");
        match (is_electrical, is_mechanical) {
            (true, false) => Quantity::ElectricalTilt,
            (false, true) => Quantity::MechanicalTilt,
            (false, false) if !self.has_stem("total gesamt sum 总") => Quantity::Tilt,
            _ => Quantity::TotalTilt,
        }
    }

    pub(crate) fn power_unit(&self) -> Option<PowerUnit> {
        // Splitting camelCase makes two words of `dBm` and `kW`, so pairs come first.
        let pairs = self.words.windows(2).map(<[String]>::concat);
        let named = pairs.chain(self.words.iter().cloned()).find_map(|it| PowerUnit::named(&it));
        let joined = ["dbm", "dbw"].into_iter().find(|symbol| self.has_stem(symbol));
        joined.map_or(named, PowerUnit::named)
    }

    /// The 2 of `Azimuth 2`, in a list with a column for each sector.
    pub(crate) fn sector_number(&self) -> Option<u32> {
        let digits: String = self.words.concat().chars().filter(char::is_ascii_digit).collect();
        digits.parse().ok().filter(|number| (1..=9).contains(number))
    }
}
