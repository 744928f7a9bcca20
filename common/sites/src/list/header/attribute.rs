//! What the name of a column says about anything but a position or an antenna.

use super::{Heading, OWN_THINGS};

/// Whole headers of a name column, the best first, each with its words joined. `HEIGHTS`,
/// `ALTITUDES` and `UAVS` have the same form.
const NAMES: &str = "name sitename stationname bsname username nom nomsite nomdusite nombre nome \
                     naam navn namn nazwa nazev bezeichnung standortname название имя 名称 名前 站名 局名 기지국명 \
                     이름 basestationname towername mastname enbname gnbname cellname label title \
                     siteid stationid bsid userid ueid site station basestation bs tower mast \
                     standort user ue towerid enbid gnbid cellid id code";
/// Words that make a name, or else an id, together with a word for the site: `Code site`, `基站名称`.
const NAME_WORDS: &str = "name nom nombre nome naam nazwa название 名称";
const ID_WORDS: &str =
    "id code codigo codice ref reference opref no nr num number numero nummer 编号";
const LINK_WORDS: &str = "of the de del della di du la l";
const HEIGHTS: &str = "hauteurdelantenne высотаподвеса 挂高 bsheight userheight uavheight wysokosc 高度 \
                       高さ 높이 h hba 站高 地上高 지상고 radcenter";
/// `third` is a geometry's third coordinate.
const ALTITUDES: &str =
    "z altitude alt altitud altitudine third elevation elev groundelevation 海拔";
/// Words that make any longer header one of a height or an altitude.
const HEIGHT_WORDS: &str = "height heights hgt ht agl rcagl hauteur haut hohe hoehe hoogte \
                            altura altezza wysokosc высота 高度 挂高";
const ALTITUDE_WORDS: &str = "altitude alt altitud elevation elev";
const ANTENNA_WORDS: &str = "antenna antennas antenne antennen antena anteny ant aerial tx transmitter \
                             centerline centreline hba rcagl антенны подвеса 天线 挂高";
/// An antenna may hang far below the top of these.
const STRUCTURE_WORDS: &str =
    "structure struct tower mast pole pylon pylone support sup site torre turm";
/// Words that show a height to count from the sea, an ellipsoid or a national datum.
const ABOVE_SEA_WORDS: &str = "sea asl amsl msl mer meer mar mare abs absolute абс 海拔 ellipsoid \
                               ellipsoidal geoid hae egm96 egm2008 nn nhn aod odn nap ngf ahd navd \
                               navd88 ngvd29 msnm snm npm slm";
/// The same with dots, in German, Polish, Italian, Spanish and English.
const ABOVE_SEA_ABBREVIATIONS: &str = "u.m. n.p.m. s.l.m. s.n.m. a.s.l.";
/// Words that show a height to be that of something else. One in `mm` is an antenna's own size.
const OTHER_HEIGHTS: &str = "terrain haat building roof dach toit clutter tree cabinet fence rx \
                             receiver min minimum cm mm floors storeys levels accuracy error source";
const UNIT_WORDS: &str = "unit units uom";
const UAVS: &str = "uav uavid uavname drone droneid dronename drohne dron";
/// Parts of words, since census tables run their words together.
const POPULATION_STEMS: &str = "populat populac popolaz poblacion einwohner bevolk inwoner inhabitant \
                                habitant abitanti resident ludnosc населени 人口 인구";
const POPULATION_WORDS: &str = "pop totpop people persons users subscribers";
/// Words that show a column to count only a part of the people, or none.
const OTHER_POPULATIONS: &str = "male female men women age aged under over change growth rank share \
                                 percent pct class type id code year residential";
const OPERATORS: &str = "operator operators operateur operador operadora operatore betreiber \
                         netzbetreiber carrier provider licensee owner mno mnc net network plmn adm \
                         оператор 运营商";
const TECHNOLOGIES: &str =
    "technology technologie tecnologia tech radio rat generation standard 制式";

/// How surely a header names the height of an antenna above the ground. The first is best.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum HeightKind {
    Antenna,
    AboveGround,
    /// Such as `height`, which some lists count from the sea.
    Plain,
    Structure,
    /// The structure with all that is on top of it.
    Overall,
}

impl Heading {
    /// Whether it names a column that an import may use, beside the position.
    pub(crate) fn names_attribute(&self) -> bool {
        self.names_length()
            || self.name_rank().or(self.uav_rank()).is_some()
            || self.quantity().is_some()
    }

    pub(crate) fn names_length(&self) -> bool {
        self.height_rank().or(self.altitude_rank()).is_some()
    }

    /// Its place among the known headers. Other names follow those, and then other ids.
    pub(crate) fn name_rank(&self) -> Option<usize> {
        let names_site_with = |words: &str| {
            self.has_any(words) && self.has_only(&format!("{words} {OWN_THINGS} {LINK_WORDS}"))
        };
        let others = [NAME_WORDS, ID_WORDS].into_iter().position(names_site_with);
        self.place_among(NAMES).or(others.map(|rank| NAMES.len() + rank))
    }

    pub(crate) fn uav_rank(&self) -> Option<usize> {
        self.place_among(UAVS)
    }

    /// None for `Ground height`, `Height above sea` and the like.
    pub(crate) fn height_kind(&self) -> Option<HeightKind> {
        let says_above_ground = self.has_any("agl")
            || self.has_any("above") && self.has_any("ground")
            || self.has_any("uber") && self.has_any("grund")
            || self.has_any("rel relative") && self.has_any(ALTITUDE_WORDS);
        let is_plain_height = self.has_any(HEIGHT_WORDS) && !self.has_any("ground");
        let is_height = says_above_ground || is_plain_height || self.place_among(HEIGHTS).is_some();
        let kind = if self.has_any(ANTENNA_WORDS) {
            HeightKind::Antenna
        } else if self.has_any("overall total") {
            HeightKind::Overall
        } else if self.has_any(STRUCTURE_WORDS) {
            HeightKind::Structure
        } else if says_above_ground {
            HeightKind::AboveGround
        } else {
            HeightKind::Plain
        };
        (is_height
            && !self.says_other_height()
            && !self.names_height_unit()
            && !self.names_height_reference())
        .then_some(kind)
    }

    pub(crate) fn height_rank(&self) -> Option<usize> {
        self.height_kind().map(|kind| kind as usize)
    }

    /// Its rank as a height that is usually above sea level.
    pub(crate) fn altitude_rank(&self) -> Option<usize> {
        let has_keyword = self.has_any(ALTITUDE_WORDS) || self.has_any(HEIGHT_WORDS);
        self.place_among(ALTITUDES).or(has_keyword.then_some(usize::MAX))
    }

    pub(crate) fn says_other_height(&self) -> bool {
        self.has_any(OTHER_HEIGHTS)
            || self.has_any(ABOVE_SEA_WORDS)
            || self.has_abbreviation(ABOVE_SEA_ABBREVIATIONS)
    }

    /// Whether it says something about a height, as a header above or below another may.
    pub(crate) fn qualifies_height(&self) -> bool {
        self.names_length() || self.unit_m().is_some() || self.says_other_height()
    }

    /// Whether it is like `Antenna` or `Ground`, which are heights under a header that says so.
    pub(crate) fn names_only_a_thing_with_a_height(&self) -> bool {
        !self.words.is_empty()
            && self.has_only(&format!("{ANTENNA_WORDS} {STRUCTURE_WORDS} ground"))
    }

    /// Whether it is like `height_ref`, whose values say from where a height counts.
    pub(crate) fn names_height_reference(&self) -> bool {
        self.has_any(HEIGHT_WORDS) && self.has_any("ref reference datum type mode")
    }

    /// Whether it is like `height_unit`, and not like `height (unit: m)`.
    pub(crate) fn names_height_unit(&self) -> bool {
        self.has_any(UNIT_WORDS) && self.has_any(HEIGHT_WORDS) && self.unit_m().is_none()
    }

    /// 0 for `population`, and 1 for `population 2021`.
    pub(crate) fn population_rank(&self) -> Option<usize> {
        let words = self.without_digits();
        let is_population = words.has_stem(POPULATION_STEMS)
            || words.has_any(POPULATION_WORDS)
            || self.has_abbreviation("tot.p.");
        let is_alone = self.words.iter().filter(|word| *word != "total").count() == 1;
        (is_population && !self.has_any(OTHER_POPULATIONS)).then_some(usize::from(!is_alone))
    }

    pub(crate) fn names_operator(&self) -> bool {
        self.has_any(OPERATORS) && self.has_only(&format!("{OPERATORS} name nom code id lb op"))
    }

    pub(crate) fn names_technology(&self) -> bool {
        self.has_any(TECHNOLOGIES) && self.has_only(&format!("{TECHNOLOGIES} type access"))
    }

    fn place_among(&self, headers: &str) -> Option<usize> {
        let joined: String = self.significant_words().collect();
        headers.split(' ').position(|header| header == joined)
    }
}
