//! Finds every set of columns that could hold a list's positions.

use aerocell_input::{InputError, Result};

use super::angle::{Angle, EAST, NORTH};
use super::pair::CoordinatePair;
use crate::list::Units;
use crate::list::header::Heading;
use crate::list::layout::Layout;
use crate::list::number::ungrouped_number;
use crate::list::table::FeatureFormat;

/// Further matches are not sought, since each costs a pass over the rows.
const MAX_MATCHES: usize = 9;

#[derive(Clone)]
pub(crate) enum PositionColumns {
    /// The columns of each axis: one, or those of an angle's degrees, minutes, seconds and letter.
    Separate([Vec<usize>; 2]),
    /// Both in one column, with the axis that comes first if that is known.
    Combined { column: usize, first_axis: Option<usize> },
}

/// Columns that could hold the position.
#[derive(Clone)]
pub(crate) struct Match {
    pub(crate) columns: PositionColumns,
    /// The units, if the user, the header or the format states them.
    pub(crate) units: Option<Units>,
    pub(crate) evidence: Evidence,
}

/// Why columns are taken for a position.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Evidence {
    User,
    /// They are a feature's own coordinates.
    Geometry,
    /// The rank of their headers as latitude and longitude.
    AngleHeaders(usize),
    /// The rank of their headers as x and y.
    GridHeaders(usize),
    /// Their values have compass letters, are WKT, or stand under a header such as `coordinates`.
    ClearContent,
    /// Their values are pairs of fractions, which other things are too.
    Pairs,
}

impl PositionColumns {
    /// The main column of each axis.
    pub(crate) fn main(&self) -> [usize; 2] {
        match self {
            Self::Separate(columns) => columns.each_ref().map(|parts| parts[0]),
            Self::Combined { column, .. } => [*column; 2],
        }
    }

    /// All of them, the latitude's first.
    pub(crate) fn all(&self) -> Vec<usize> {
        match self {
            Self::Separate([east, north]) => [&north[..], east].concat(),
            Self::Combined { column, .. } => vec![*column],
        }
    }
}

impl Layout<'_> {
    /// The matches, the best first: the user's choice alone, or else a feature's geometry, then
    /// what the headers name, then what the content shows.
    ///
    /// Degrees come before metres, unless the sites or `--epsg` are in metres.
    pub(crate) fn position_matches(&self) -> Result<Vec<Match>> {
        if let Some(given) = self.user_position()? {
            return Ok(vec![given]);
        }
        let mut by_header = [self.angle_matches(), self.grid_matches()];
        if self.request.prefers_metres() {
            by_header.reverse();
        }
        let mut matches = Vec::from_iter(self.geometry().filter(|_| self.is_filled(0)));
        matches.extend(by_header.concat());
        let taken: Vec<_> = matches.iter().flat_map(|it| it.columns.all()).collect();
        matches.extend(self.content_matches(&taken));
        if matches.is_empty() && self.table.rows.iter().any(|row| row.fault.is_some()) {
            // The error is then that of the first shape.
            matches.extend(self.geometry());
        }
        matches.truncate(MAX_MATCHES);
        Ok(matches)
    }

    /// Whether it looks like a list of positions at all.
    pub(crate) fn holds_positions(&self) -> bool {
        let matches = self.position_matches().unwrap_or_default();
        matches
            .first()
            .is_some_and(|best| best.columns.main().into_iter().all(|it| self.has_digits(it)))
    }

    fn has_digits(&self, column: usize) -> bool {
        self.sample(column).any(|text| text.contains(char::is_numeric))
    }

    fn user_position(&self) -> Result<Option<Match>> {
        let given = |columns, units| {
            Ok(Some(Match { columns, units: Some(units), evidence: Evidence::User }))
        };
        // `Columns` allows only one of the four forms.
        for (roles, units) in [(["lon", "lat"], Units::Degrees), (["x", "y"], Units::Metres)] {
            let [Some(east), Some(north)] = roles.map(|role| self.columns.get(role)) else {
                continue;
            };
            let is_spelt_out = self.index(east).is_err() || self.index(north).is_err();
            let [east, north] = [self.user_parts(east, units)?, self.user_parts(north, units)?];
            if east[0] == north[0] {
                let remedy = "for both in one column, write lat-lon=COLUMN or lon-lat=COLUMN";
                let error = InputError::new("both coordinates have one column", remedy);
                return Err(error.about(self.flag()));
            }
            if units == Units::Metres || is_spelt_out {
                return given(PositionColumns::Separate([east, north]), units);
            }
            let parts = self.with_angle_parts([east[0], north[0]], &[]);
            return given(PositionColumns::Separate(parts), units);
        }
        for (role, axis) in [("lat-lon", NORTH), ("lon-lat", EAST)] {
            if let Some(column) = self.user_column(role)? {
                let columns = PositionColumns::Combined { column, first_axis: Some(axis) };
                return given(columns, Units::Degrees);
            }
        }
        Ok(None)
    }

    /// One column, or for an angle several, as in `2+3+4`. `2+none` says that there are no others.
    fn user_parts(&self, given: &str, units: Units) -> Result<Vec<usize>> {
        match self.index(given) {
            Err(_) if units == Units::Degrees && given.contains('+') => {
                let parts = given.strip_suffix("+none").unwrap_or(given).split('+');
                parts.map(|part| self.index(part.trim())).collect()
            }
            whole => Ok(vec![whole?]),
        }
    }

    fn geometry(&self) -> Option<Match> {
        let format = self.table.features?;
        let units = match &self.table.crs {
            Some(Ok(crs)) => Some(crs.units()),
            _ => (format != FeatureFormat::Layer).then_some(Units::Degrees),
        };
        let columns = PositionColumns::Separate([vec![0], vec![1]]);
        Some(Match { columns, units, evidence: Evidence::Geometry })
    }

    fn angle_matches(&self) -> Vec<Match> {
        // Columns of minutes, seconds or letters rank last, since they only add to one of degrees.
        let rank = |heading: &Heading, axis| {
            Some(heading.angle_rank(axis)? + 2 * usize::from(heading.angle_part().is_some()))
        };
        let mut ranked = self.ranked_by_axis(rank);
        let firsts = ranked.each_ref().map(|columns| columns.first().copied());
        ranked.iter_mut().for_each(|columns| columns.retain(|&(rank, _)| rank < 2));
        let [Some(first_east), Some(first_north)] = firsts else { return Vec::new() };
        let (mut east, mut north) = (first_east, first_north);
        let mut matches = Vec::new();
        let mut taken = Vec::new();
        loop {
            let columns =
                PositionColumns::Separate(self.with_angle_parts([east.1, north.1], &taken));
            taken.extend(columns.all());
            let evidence = Evidence::AngleHeaders(east.0.max(north.0));
            matches.push(Match { columns, units: Some(Units::Degrees), evidence });
            let is_left = |&(_, column): &(usize, usize)| !taken.contains(&column);
            match ranked.each_ref().map(|columns| columns.iter().copied().find(is_left)) {
                _ if matches.len() == MAX_MATCHES => return matches,
                [None, None] => return matches,
                [next_east, next_north] => {
                    (east, north) =
                        (next_east.unwrap_or(first_east), next_north.unwrap_or(first_north));
                }
            }
        }
    }

    fn grid_matches(&self) -> Vec<Match> {
        let [xs, ys] = self.ranked_by_axis(Heading::grid_rank);
        if xs.is_empty() || ys.is_empty() {
            return Vec::new();
        }
        let found = |index: usize| {
            let [(x_rank, x), (y_rank, y)] = [&xs, &ys].map(|it| *it.get(index).unwrap_or(&it[0]));
            let heading = &self.headings[x];
            let units = if heading.says_degrees() {
                Some(Units::Degrees)
            } else {
                // GIS programs also put degrees under a bare X and Y.
                heading.says_metres().then_some(Units::Metres)
            };
            let columns = PositionColumns::Separate([vec![x], vec![y]]);
            Match { columns, units, evidence: Evidence::GridHeaders(x_rank.max(y_rank)) }
        };
        (0..xs.len().max(ys.len())).map(found).collect()
    }

    /// For each axis, the ranks and the columns whose headers name it. Columns without numbers come
    /// last. Among equals, the parts of an angle come last, and decimal degrees first.
    fn ranked_by_axis(
        &self,
        rank: impl Fn(&Heading, usize) -> Option<usize>,
    ) -> [Vec<(usize, usize)>; 2] {
        [EAST, NORTH].map(|axis| {
            let ranked = |column| Some((rank(&self.headings[column], axis)?, column));
            let mut columns: Vec<_> = (0..self.width).filter_map(ranked).collect();
            columns.sort_by_cached_key(|&(rank, column)| {
                let is_decimal = self.mostly(column, |text| ungrouped_number(text).is_some());
                let follows_axis =
                    column > 0 && self.headings[column - 1].angle_rank(axis).is_some();
                let is_part = follows_axis && self.continues_angle(column);
                (!self.has_digits(column), rank, is_part, self.is_whole(column) || !is_decimal)
            });
            columns
        })
    }

    /// Looks for compass letters, then for values that name their axes, then for other pairs.
    fn content_matches(&self, taken: &[usize]) -> Vec<Match> {
        let free = || self.filled_columns().filter(|column| !taken.contains(column));
        let [easts, norths] = [EAST, NORTH].map(|axis| {
            let has_letter =
                move |text: &str| Angle::read(text).is_ok_and(|it| it.axis == Some(axis));
            free().filter(move |&column| self.mostly(column, has_letter))
        });
        let with_letters = easts.zip(norths).map(|(east, north)| Match {
            columns: PositionColumns::Separate([vec![east], vec![north]]),
            units: Some(Units::Degrees),
            evidence: Evidence::ClearContent,
        });
        // One point is enough, since a column of WKT may hold mostly shapes.
        let is_ordered = |column| {
            self.sample(column).filter_map(CoordinatePair::split).any(|it| it.is_east_first)
        };
        let pair = |column: usize| {
            let heading = &self.headings[column];
            let is_east_first = is_ordered(column);
            let first_axis = if is_east_first { Some(EAST) } else { heading.first_axis() };
            let is_clear = is_east_first || heading.names_position();
            let evidence = if is_clear { Evidence::ClearContent } else { Evidence::Pairs };
            let columns = PositionColumns::Combined { column, first_axis };
            (!is_east_first, !is_clear, Match { columns, units: None, evidence })
        };
        let is_pair =
            |text: &str| CoordinatePair::split(text).is_some_and(|it| it.is_clearly_position());
        let mut pairs: Vec<_> =
            free().filter(|&it| is_ordered(it) || self.mostly(it, is_pair)).map(pair).collect();
        pairs.sort_by_key(|&(lacks_order, is_unclear, _)| (lacks_order, is_unclear));
        with_letters.chain(pairs.into_iter().map(|(.., found)| found)).collect()
    }
}
