//! What the name of a column says.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::angle::{EAST, NORTH};
use super::is_among;
use super::number::length_unit_m;

/// By axis. All the words here are in small letters, without accents.
const ANGLES: [&str; 2] = [
    "lon lng long longitude longitud longitudine longtitude londd longdd lange laenge langengrad \
     laengengrad lengte lengtegraad lengdegrad dlugosc boylam долгота довгота 经度 經度 経度 경도",
    "lat latt latitude latitud latitudine lattitude latdd breite breitengrad breedte breedtegraad \
     breddegrad szerokosc enlem широта 纬度 緯度 위도",
];
const GRID_AXES: [&str; 2] =
    ["easting eastings rechtswert ostwert", "northing northings hochwert nordwert"];
const PLAIN_AXES: [&str; 2] = ["x xcoord coordx xpos posx", "y ycoord coordy ypos posy"];
const COMPASS_AXES: [&str; 2] = ["e east ost", "n north nord"];
/// Words that say how a value is written, not what it is.
const FILLERS: &str = "deg degree degrees degres grad grados gradi dd dms dec decimal decimale in en \
                       wgs wgs84 84 gps geo coord coordinate coordinates pos position utm text unit units";
const DEGREES: &str = "d deg degree degrees";

/// The best first, with their words joined.
const NAMES: &str = "name sitename stationname bsname username nom nomsite nomdusite nombre nome \
                     naam navn namn nazwa nazev bezeichnung standortname название имя 名称 名前 站名 \
                     이름 basestationname towername mastname enbname gnbname cellname label title \
                     siteid stationid bsid userid ueid site station basestation bs tower mast \
                     standort user ue towerid enbid gnbid cellid id code";
const HEIGHTS: &str = "antennaheight antennaheightagl antheight heightagl heightaboveground agl \
                       hauteurantenne hauteurdelantenne antennenhohe antennenhoehe antennehoogte \
                       alturaantena alturadelaantena alturadaantena altezzaantenna высотаподвеса 挂高 \
                       天线高度 height bsheight userheight uavheight siteheight towerheight mastheight \
                       hauteur hohe hoehe hoogte altura altezza wysokosc высота 高度 高さ 높이 h";
/// `third` is GeoJSON's third coordinate.
const ALTITUDES: &str =
    "z altitude alt altitud altitudine third elevation elev groundelevation 海拔";
/// Words that make any longer header one of a height or an altitude.
const HEIGHT_WORDS: &str = "height hgt ht agl hauteur hohe hoehe hoogte altura altezza высота";
const ALTITUDE_WORDS: &str = "altitude alt altitud elevation elev";
/// Words that show a height to be that of something else, or to count from elsewhere.
const OTHER_HEIGHTS: &str = "sea asl amsl msl mer nn nhn terrain haat ellipsoid ellipsoidal geoid \
                             building roof clutter tree";
const UAVS: &str = "uav uavid uavname drone droneid drohne dron";

/// The name of a column, as words without case or accents.
pub(super) struct Heading(Vec<String>);

/// What a column may hold beside a position.
#[derive(Clone, Copy)]
pub(super) enum Attribute {
    Name,
    Height,
    /// A height that is usually above sea level.
    Altitude,
    Uav,
}

impl Heading {
    pub(super) fn new(written: &str) -> Self {
        let mut spaced = String::new();
        let mut previous = ' ';
        for c in written.nfkd().filter(|&c| !is_combining_mark(c)).nfc().take(200) {
            if previous.is_lowercase() && c.is_uppercase() {
                spaced.push(' ');
            }
            spaced.extend(c.to_lowercase());
            previous = c;
        }
        let spaced = spaced.replace('°', " deg ").replace('ł', "l");
        let words = spaced.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
        Self(words.map(str::to_owned).collect())
    }

    pub(super) fn has(&self, words: &str) -> bool {
        self.0.iter().any(|word| is_among(word, words))
    }

    /// Whether it holds nothing but units, as the row under a header may.
    pub(super) fn is_only_units(&self) -> bool {
        self.core().all(|word| is_among(word, "n e"))
    }

    /// How well it names a longitude or a latitude: 0 is best.
    pub(super) fn angle_rank(&self, axis: usize) -> Option<usize> {
        let is_about_it = self.has(ANGLES[axis]) && !self.has(ANGLES[1 - axis]);
        let others = self.core().filter(|word| !is_among(word, "n s e w x y")).count();
        is_about_it.then_some(usize::from(others > 1))
    }

    /// How well it names an x or a y.
    pub(super) fn grid_rank(&self, axis: usize) -> Option<usize> {
        let is_alone = self.core().count() == 1;
        let names = |axis: usize| self.has(GRID_AXES[axis]) || self.has(PLAIN_AXES[axis]);
        if names(axis) && !names(1 - axis) {
            Some(usize::from(!is_alone))
        } else {
            (is_alone && self.has(COMPASS_AXES[axis])).then_some(2)
        }
    }

    /// How well it names an attribute.
    pub(super) fn attribute_rank(&self, attribute: Attribute) -> Option<usize> {
        let joined: String = self.core().collect();
        let known = [NAMES, HEIGHTS, ALTITUDES, UAVS][attribute as usize];
        let is_like_it = match attribute {
            Attribute::Height => self.is_above_ground(),
            Attribute::Altitude => self.has(ALTITUDE_WORDS) || self.has(HEIGHT_WORDS),
            Attribute::Name | Attribute::Uav => false,
        };
        known.split(' ').position(|name| name == joined).or(is_like_it.then_some(usize::MAX))
    }

    /// Whether it is like `Structure height` or `Altitude above ground`, and not `Ground height`.
    fn is_above_ground(&self) -> bool {
        let says_so = self.has("agl") || self.has("above") && self.has("ground");
        let is_plain_height = self.has(HEIGHT_WORDS) && !self.has("ground");
        (says_so || is_plain_height) && !self.says_other_height()
    }

    pub(super) fn says_other_height(&self) -> bool {
        self.has(OTHER_HEIGHTS)
    }

    /// For an angle that is spread over columns: 0 for minutes, 1 for seconds, 2 for the letter.
    pub(super) fn angle_part(&self) -> Option<usize> {
        ["m min minute minutes", "s sec second seconds", "dir direction ref hem hemisphere ns ew"]
            .iter()
            .position(|words| self.has(words))
    }

    pub(super) fn says_degrees(&self) -> bool {
        self.has(DEGREES)
    }

    pub(super) fn says_metres(&self) -> bool {
        self.unit_m().is_some() || GRID_AXES.iter().any(|words| self.has(words)) || self.has("utm")
    }

    /// Whether it counts degrees south or west, as in `Longitude (°W)`.
    pub(super) fn counts_backwards(&self) -> bool {
        self.has("s south w west") && !self.has("n north e east")
    }

    /// For two coordinates in one column, the axis that it names first.
    pub(super) fn first_axis(&self) -> Option<usize> {
        let joined = self.0.concat();
        let find = |parts: &[&str]| parts.iter().filter_map(|part| joined.find(part)).min();
        match (find(&["lon", "lng"]), find(&["lat"])) {
            (Some(east), Some(north)) => Some(if east < north { EAST } else { NORTH }),
            _ => joined.contains("xy").then_some(EAST),
        }
    }

    pub(super) fn unit_m(&self) -> Option<f64> {
        self.0.iter().find_map(|word| length_unit_m(word))
    }

    fn core(&self) -> impl Iterator<Item = &str> {
        let matters = |word: &&str| !is_among(word, FILLERS) && length_unit_m(word).is_none();
        self.0.iter().map(String::as_str).filter(matters)
    }
}
