//! The name of a column as words, and what it says about a position.
//!
//! Names are matched against word lists: words in lower case, without accents, separated by spaces.
//! A *rank* says how well a name fits a role. Lower is better, and None is no fit.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::coordinate::{EAST, NORTH};
use super::is_in_word_list;
use super::number::length_unit_m;

/// Words for longitude and for latitude. This and the next three are indexed by axis.
const ANGLE_WORDS: [&str; 2] = [
    "lon lng long longitude longitud longitudine longtitude londd longdd lond longd lange laenge langengrad \
     laengengrad lengte lengtegraad lengdegrad dlugosc boylam долгота довгота 经度 經度 経度 경도 东经 東経 西经 西経",
    "lat latt latitude latitud latitudine lattitude latdd latd breite breitengrad breedte breedtegraad \
     breddegrad szerokosc enlem широта 纬度 緯度 위도 北纬 北緯 南纬 南緯",
];
const GRID_AXES: [&str; 2] =
    ["easting eastings rechtswert ostwert", "northing northings hochwert nordwert"];
const PLAIN_AXES: [&str; 2] = ["x xcoord coordx xpos posx", "y ycoord coordy ypos posy"];
const COMPASS_AXES: [&str; 2] = ["e east ost", "n north nord"];
/// Words that say how a value is written, not what it is.
const FORMAT_WORDS: &str = "deg degree degrees degres grad grados gradi dg dd dms dec decimal \
                            decimale in en wgs wgs84 84 gps geo coord coordinate coordinates pos \
                            position utm text unit units 度 도";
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
/// Words for the thing that a list is of, which add nothing to `latitude` or `name`.
pub(super) const OWN_THINGS: &str = "site sites station stations stacji estacion standort bs bts base \
                                     tower mast antenna antenne antennen antena ant cell tx sup \
                                     support structure enb gnb enodeb point 基站 站点 小区 天线";
/// Words that show a position to be that of something else.
const OTHER_PLACES: &str = "city town commune municipality county district region state country zip \
                            postcode postal centroid camera lookat look view rx receiver remote far \
                            target dest destination neighbor neighbour old error accuracy";
/// Words that follow an axis without a space, as in `LATMIN`.
const JOINED_TO_AXES: &str = "deg min sec dir dec dms wgs84 1 2 3";
/// Words that follow one of `OWN_THINGS` without a space, as in `Antennaht`, besides the axes.
const JOINED_TO_THINGS: &str = "ht hgt height hohe hoehe hoogte name id code 名称 编号 高度 挂高";

/// The name of a column, as words without case or accents.
pub(super) struct Heading {
    pub(super) words: Vec<String>,
}

/// How a header says that its plain numbers are angles.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Notation {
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
pub(super) enum AnglePart {
    Minutes,
    Seconds,
    Hemisphere,
}

impl Heading {
    pub(super) fn new(written: &str) -> Self {
        // XML that a spreadsheet has flattened keeps prefixes such as `ns1:`.
        let is_namespace = |prefix: &str| prefix.trim_end_matches(char::is_numeric) == "ns";
        let written =
            written.split_once(':').filter(|(it, _)| is_namespace(it)).map_or(written, |it| it.1);
        let mut spaced = String::new();
        let mut previous = ' ';
        for c in written.nfkd().filter(|&c| !is_combining_mark(c)).nfc().take(200) {
            // Split camelCase.
            if previous.is_lowercase() && c.is_uppercase() {
                spaced.push(' ');
            }
            spaced.extend(c.to_lowercase());
            previous = c;
        }
        // A prime stands for minutes or for feet, and two for seconds.
        let signs = [
            ("°", " deg "),
            ("(')", " prime "),
            ("(′)", " prime "),
            ("(\")", " sec "),
            ("('')", " sec "),
            ("(′′)", " sec "),
            ("ł", "l"),
        ];
        let spaced = signs.iter().fold(spaced, |text, (sign, word)| text.replace(sign, word));
        let words = spaced.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
        Self { words: words.flat_map(split_compound).map(str::to_owned).collect() }
    }

    pub(super) fn has_any(&self, words: &str) -> bool {
        self.words.iter().any(|word| is_in_word_list(word, words))
    }

    pub(super) fn without_digits(&self) -> Self {
        let words = self.words.iter().map(|word| word.replace(|c: char| c.is_ascii_digit(), ""));
        Self { words: words.filter(|word| !word.is_empty()).collect() }
    }

    /// Whether it has one of some abbreviations, such as `n.p.m.`, whose letters count as words.
    pub(super) fn has_abbreviation(&self, abbreviations: &str) -> bool {
        let dotted = format!(".{}.", self.words.join("."));
        abbreviations.split(' ').any(|letters| dotted.contains(&format!(".{letters}")))
    }

    pub(super) fn has_stem(&self, stems: &str) -> bool {
        let joined = self.words.concat();
        stems.split(' ').any(|stem| joined.contains(stem))
    }

    /// Whether it holds nothing but units, as the row under a header may.
    pub(super) fn is_only_units(&self) -> bool {
        self.has_only("n e")
            || self.names_only_a_part()
            || self.has_only("d b bm bw k dbm dbw kw w") && self.power_unit().is_some()
    }

    /// Whether it has no other words than these, besides units.
    pub(super) fn has_only(&self, words: &str) -> bool {
        self.significant_words().all(|word| is_in_word_list(word, words))
    }

    /// Its rank as a longitude or a latitude: 0 for `Latitude`, 1 for `Site latitude`.
    pub(super) fn angle_rank(&self, axis: usize) -> Option<usize> {
        let other_axis = 1 - axis;
        let names_axis = self.has_any(ANGLE_WORDS[axis]) && !self.has_any(ANGLE_WORDS[other_axis]);
        let is_compass = |word| {
            [SOUTH_OR_WEST, NORTH_OR_EAST, "o x y"].iter().any(|it| is_in_word_list(word, it))
        };
        let word_count = self.significant_words().filter(|word| !is_compass(word)).count();
        names_axis.then_some(usize::from(word_count > 1))
    }

    /// Its rank as an x or a y: 0 for `Easting`, 1 for `Site x`, 2 for a bare `E`.
    pub(super) fn grid_rank(&self, axis: usize) -> Option<usize> {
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
    pub(super) fn angle_part(&self) -> Option<AnglePart> {
        if self.has_any(MINUTES) {
            Some(AnglePart::Minutes)
        } else if self.names_hemisphere() || self.has_any("dir direction ref") {
            Some(AnglePart::Hemisphere)
        } else {
            self.has_any(SECONDS).then_some(AnglePart::Seconds)
        }
    }

    /// Whether it is like `min` or `N/S`, without an axis.
    pub(super) fn names_only_a_part(&self) -> bool {
        self.has_only(&format!("{MINUTES} {SECONDS} {HEMISPHERES} dir n e w"))
    }

    pub(super) fn names_hemisphere(&self) -> bool {
        self.has_any(HEMISPHERES) || is_in_word_list(&self.words.concat(), HEMISPHERES)
    }

    /// Whether it is like `coordinates` or `geo_point`.
    pub(super) fn names_position(&self) -> bool {
        self.has_stem("coord koord geom geop point punto posi locat gps wkt latlon latlng lonlat")
    }

    /// Whether it names an axis of the listed thing itself, as `Site latitude` does.
    pub(super) fn says_own_place(&self) -> bool {
        self.has_only(&format!("{} {OWN_THINGS} n s e w x y", ANGLE_WORDS.join(" ")))
    }

    pub(super) fn says_other_place(&self) -> bool {
        self.has_any(OTHER_PLACES)
    }

    pub(super) fn names_epsg_code(&self) -> bool {
        self.has_any("epsg srid") && self.has_only("epsg srid code")
    }

    /// The code in `X (EPSG:2154)`.
    pub(super) fn epsg_code(&self) -> Option<u32> {
        let joined = self.words.concat();
        let (_, after) = joined.split_once("epsg")?;
        after.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
    }

    pub(super) fn says_degrees(&self) -> bool {
        self.has_any(DEGREES)
    }

    pub(super) fn says_metres(&self) -> bool {
        self.unit_m().is_some()
            || GRID_AXES.iter().any(|words| self.has_any(words))
            || self.has_any("utm")
    }

    /// Whether it counts degrees south or west, as in `Longitude (°W)`.
    pub(super) fn is_south_or_west(&self) -> bool {
        self.has_any(SOUTH_OR_WEST) && !self.has_any(NORTH_OR_EAST)
    }

    /// Whether it is like `Longitud (O)`, which is west in Spanish and east in German.
    pub(super) fn is_east_or_west(&self) -> bool {
        self.has_any("o") && self.angle_rank(EAST).is_some() && !self.has_any(NORTH_OR_EAST)
    }

    pub(super) fn notation(&self) -> Notation {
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
    pub(super) fn first_axis(&self) -> Option<usize> {
        let joined = self.words.concat();
        let find = |parts: &[&str]| parts.iter().filter_map(|part| joined.find(part)).min();
        match (find(&["lon", "lng", "经", "経"]), find(&["lat", "纬", "緯"])) {
            (Some(east), Some(north)) => Some(if east < north { EAST } else { NORTH }),
            _ if joined.contains("xy") => Some(EAST),
            // The portals that write `geo_point_2d` put the latitude first.
            _ => joined.contains("geopoint").then_some(NORTH),
        }
    }

    pub(super) fn unit_m(&self) -> Option<f64> {
        self.words.iter().find_map(|word| length_unit_m(word))
    }

    pub(super) fn significant_words(&self) -> impl Iterator<Item = &str> {
        let is_significant =
            |word: &&str| !is_in_word_list(word, FORMAT_WORDS) && length_unit_m(word).is_none();
        self.words.iter().map(String::as_str).filter(is_significant)
    }
}

/// Splits two known words that a database header runs together, as in `Sitelat` or `LATMIN`.
fn split_compound(word: &str) -> Vec<&str> {
    let split_after = |firsts: &str, seconds: &[&str]| {
        let rests = firsts.split(' ').filter_map(|first| word.strip_prefix(first));
        let mut known = rests.filter(|rest| seconds.iter().any(|it| is_in_word_list(rest, it)));
        known.next().map(|rest| vec![&word[..word.len() - rest.len()], rest])
    };
    let [easts, norths] = ANGLE_WORDS;
    split_after(OWN_THINGS, &[easts, norths, JOINED_TO_THINGS])
        .or_else(|| split_after("gps geo", &[easts, norths]))
        .or_else(|| split_after("lat lon lng long latitude longitude", &[JOINED_TO_AXES]))
        .unwrap_or_else(|| vec![word])
}
