//! What the name of a column says about a position.

use super::{Heading, OWN_THINGS};
use crate::list::is_in_word_list;
use crate::list::position::angle::{EAST, NORTH};

/// Words for longitude and for latitude. This and the next three are indexed by axis.
pub(crate) const ANGLE_WORDS: [&str; 2] = [
    "lon lng long longitude longitud longitudine longtitude londd longdd lond longd lange laenge \
     langengrad laengengrad lengte lengtegraad lengdegrad dlugosc boylam \
     долгота довгота 经度 經度 経度 경도 东经 東経 西经 西経",
    "lat latt latitude latitud latitudine lattitude latdd latd breite breitengrad breedte breedtegraad \
     breddegrad szerokosc enlem широта 纬度 緯度 위도 北纬 北緯 南纬 南緯",
];
const GRID_AXES: [&str; 2] =
    ["easting eastings rechtswert ostwert", "northing northings hochwert nordwert"];
const PLAIN_AXES: [&str; 2] = ["x xcoord coordx xpos posx", "y ycoord coordy ypos posy"];
const COMPASS_AXES: [&str; 2] = ["e east ost", "n north nord"];
const DEGREES: &str = "d deg degree degrees";
/// Words for minutes, for seconds and for the hemisphere.
const MINUTES: &str =
    "m mm mn min mins minute minutes minuten minutos minuti prime мин минуты 分 분";
const SECONDS: &str = "s ss sc sec secs second seconds secondes sek sekunden seg segundos secondi сек \
                       секунды 秒 초";
const HEMISPHERES: &str = "hem hemi hemisphere ns ew eo we";
/// Words by which a header says that its angles are south or west. `ю` and `з` are those of `ю.ш.`
/// and `з.д.`.
const SOUTH_OR_WEST: &str =
    "s south sud sur sul zuid ю 南纬 南緯 w west ouest oeste ovest з 西经 西経";
const NORTH_OR_EAST: &str = "n north nord norte noord e east est este ost oost leste";
/// Words that show a position to be that of something else.
const OTHER_PLACES: &str = "city town commune municipality county district region state country zip \
                            postcode postal centroid camera lookat look view rx receiver remote far \
                            target dest destination neighbor neighbour old error accuracy";

/// How a header says that its plain numbers are angles.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Notation {
    Degrees,
    Radians,
    /// Two digits each for the minutes and the seconds, which follow the degrees. The number is that
    /// by which to multiply it to get `DDMMSS`: 10,000 for `DD.MMSS`.
    PackedSeconds(f64),
    /// The same for `DDMM`, whose decimals are those of the minutes.
    PackedMinutes,
}

/// What may follow the degrees of an angle in a column of its own.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum AnglePart {
    Minutes,
    Seconds,
    Hemisphere,
}

impl Heading {
    /// Its rank as a longitude or a latitude: 0 for `Latitude`, 1 for `Site latitude`.
    pub(crate) fn angle_rank(&self, axis: usize) -> Option<usize> {
        let other_axis = 1 - axis;
        let names_axis = self.has_any(ANGLE_WORDS[axis]) && !self.has_any(ANGLE_WORDS[other_axis]);
        let is_compass = |word| {
            [SOUTH_OR_WEST, NORTH_OR_EAST, "o x y"].iter().any(|it| is_in_word_list(word, it))
        };
        let word_count = self.significant_words().filter(|word| !is_compass(word)).count();
        names_axis.then_some(usize::from(word_count > 1))
    }

    /// Whether it names an axis, in degrees or in a grid.
    pub(crate) fn names_axis(&self, axis: usize) -> bool {
        self.angle_rank(axis).or(self.grid_rank(axis)).is_some()
    }

    /// Its rank as an x or a y: 0 for `Easting`, 1 for `Site x`, 2 for a bare `E`.
    pub(crate) fn grid_rank(&self, axis: usize) -> Option<usize> {
        let is_alone = self.significant_words().count() == 1;
        let names = |axis: usize| self.has_any(GRID_AXES[axis]) || self.has_any(PLAIN_AXES[axis]);
        let other_axis = 1 - axis;
        if names(axis) && !names(other_axis) {
            Some(usize::from(!is_alone))
        } else {
            (is_alone && self.has_any(COMPASS_AXES[axis])).then_some(2)
        }
    }

    /// Which part it names of an angle that is spread over several columns.
    pub(crate) fn angle_part(&self) -> Option<AnglePart> {
        if self.has_any(MINUTES) {
            Some(AnglePart::Minutes)
        } else if self.names_hemisphere() || self.has_any("dir direction ref") {
            Some(AnglePart::Hemisphere)
        } else {
            self.has_any(SECONDS).then_some(AnglePart::Seconds)
        }
    }

    /// Whether it is like `min` or `N/S`, without an axis.
    pub(crate) fn names_only_a_part(&self) -> bool {
        self.has_only(&format!("{MINUTES} {SECONDS} {HEMISPHERES} dir n e w"))
    }

    pub(crate) fn names_hemisphere(&self) -> bool {
        self.has_any(HEMISPHERES) || is_in_word_list(&self.words.concat(), HEMISPHERES)
    }

    /// Whether it is like `coordinates` or `geo_point`.
    pub(crate) fn names_position(&self) -> bool {
        self.has_stem("coord koord geom geop point punto posi locat gps wkt latlon latlng lonlat")
    }

    /// Whether it names an axis of the listed thing itself, as `Site latitude` does.
    pub(crate) fn says_own_place(&self) -> bool {
        self.has_only(&format!("{} {OWN_THINGS} n s e w x y", ANGLE_WORDS.join(" ")))
    }

    pub(crate) fn says_other_place(&self) -> bool {
        self.has_any(OTHER_PLACES)
    }

    pub(crate) fn names_epsg_code(&self) -> bool {
        self.has_any("epsg srid") && self.has_only("epsg srid code")
    }

    /// The code in `X (EPSG:2154)`.
    pub(crate) fn epsg_code(&self) -> Option<u32> {
        let joined = self.words.concat();
        let (_, after) = joined.split_once("epsg")?;
        after.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
    }

    pub(crate) fn says_degrees(&self) -> bool {
        self.has_any(DEGREES)
    }

    pub(crate) fn says_metres(&self) -> bool {
        self.unit_m().is_some()
            || GRID_AXES.iter().any(|words| self.has_any(words))
            || self.has_any("utm")
    }

    /// Whether it counts degrees south or west, as in `Longitude (°W)`.
    pub(crate) fn is_south_or_west(&self) -> bool {
        self.has_any(SOUTH_OR_WEST) && !self.has_any(NORTH_OR_EAST)
    }

    /// Whether it is like `Longitud (O)`, which is west in Spanish and east in German.
    pub(crate) fn is_east_or_west(&self) -> bool {
        self.has_any("o") && self.angle_rank(EAST).is_some() && !self.has_any(NORTH_OR_EAST)
    }

    pub(crate) fn notation(&self) -> Notation {
        if self.has_any("rad radian radians") {
            Notation::Radians
        } else if self.has_abbreviation("dd.mmss ddd.mmss") {
            Notation::PackedSeconds(1e4)
        } else if self.has_stem("ddmmss") {
            Notation::PackedSeconds(1.0)
        } else if self.has_any("ddmm dddmm") {
            Notation::PackedMinutes
        } else {
            Notation::Degrees
        }
    }

    /// For two coordinates in one column, the axis that it names first.
    pub(crate) fn first_axis(&self) -> Option<usize> {
        let joined = self.words.concat();
        let find = |parts: &[&str]| parts.iter().filter_map(|part| joined.find(part)).min();
        match (find(&["lon", "lng", "经", "経"]), find(&["lat", "纬", "緯"])) {
            (Some(east), Some(north)) => Some(if east < north { EAST } else { NORTH }),
            _ if joined.contains("xy") => Some(EAST),
            // The portals that write `geo_point_2d` put the latitude first.
            _ => joined.contains("geopoint").then_some(NORTH),
        }
    }
}
