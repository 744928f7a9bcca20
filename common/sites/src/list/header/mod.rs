//! The name of a column as words. The files beside this one say what the words mean.
//!
//! Names are matched against word lists: words in lower case, without accents, separated by spaces.
//! A *rank* says how well a name fits a role. Lower is better, and None is no fit.

mod antenna;
mod attribute;
mod position;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

pub(crate) use self::antenna::{PowerUnit, Quantity};
pub(crate) use self::attribute::HeightKind;
use self::position::ANGLE_WORDS;
pub(crate) use self::position::{AnglePart, Notation};
use crate::list::is_in_word_list;
use crate::list::number::length_unit_m;

/// Words that say how a value is written, not what it is.
const FORMAT_WORDS: &str = "deg degree degrees degres grad grados gradi dg dd dms dec decimal \
                            decimale in en wgs wgs84 84 gps geo coord coordinate coordinates pos \
                            position utm text unit units 度 도";

/// Words for the thing that a list is of, which add nothing to `latitude` or `name`.
pub(crate) const OWN_THINGS: &str = "site sites station stations stacji estacion standort bs bts base \
                                     tower mast antenna antenne antennen antena ant cell tx sup \
                                     support structure enb gnb enodeb point 基站 站点 小区 天线";
/// Words that follow an axis without a space, as in `LATMIN`.
const JOINED_TO_AXES: &str = "deg min sec dir dec dms wgs84 1 2 3";
/// Words that follow one of `OWN_THINGS` without a space, as in `Antennaht`, besides the axes.
const JOINED_TO_THINGS: &str = "ht hgt height hohe hoehe hoogte name id code 名称 编号 高度 挂高";

/// The name of a column, as words without case or accents.
pub(crate) struct Heading {
    pub(crate) words: Vec<String>,
}

impl Heading {
    pub(crate) fn new(written: &str) -> Self {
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

    pub(crate) fn has_any(&self, words: &str) -> bool {
        self.words.iter().any(|word| is_in_word_list(word, words))
    }

    pub(crate) fn without_digits(&self) -> Self {
        let words = self.words.iter().map(|word| word.replace(|c: char| c.is_ascii_digit(), ""));
        Self { words: words.filter(|word| !word.is_empty()).collect() }
    }

    /// Whether it has one of some abbreviations, such as `n.p.m.`, whose letters count as words.
    pub(crate) fn has_abbreviation(&self, abbreviations: &str) -> bool {
        let dotted = format!(".{}.", self.words.join("."));
        abbreviations.split(' ').any(|letters| dotted.contains(&format!(".{letters}")))
    }

    pub(crate) fn has_stem(&self, stems: &str) -> bool {
        let joined = self.words.concat();
        stems.split(' ').any(|stem| joined.contains(stem))
    }

    /// Whether it holds nothing but units, as the row under a header may.
    pub(crate) fn is_only_units(&self) -> bool {
        self.has_only("n e")
            || self.names_only_a_part()
            || self.has_only("d b bm bw k dbm dbw kw w") && self.power_unit().is_some()
    }

    /// Whether it has no other words than these, besides units.
    pub(crate) fn has_only(&self, words: &str) -> bool {
        self.significant_words().all(|word| is_in_word_list(word, words))
    }

    pub(crate) fn unit_m(&self) -> Option<f64> {
        self.words.iter().find_map(|word| length_unit_m(word))
    }

    pub(crate) fn significant_words(&self) -> impl Iterator<Item = &str> {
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
