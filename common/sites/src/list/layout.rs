//! Decides which columns of a table hold what.

use aerocell_input::{InputError, Result};

use super::angle::{Angle, EAST, NORTH, Packed};
use super::header::{Attribute, Heading};
use super::{Columns, Kind, Table, Units, quoted};

/// The rows from which the content of a column is judged.
const SAMPLE_ROWS: usize = 50;

/// Where the position is.
pub(super) enum Position {
    /// The columns of each axis: one, or those of an angle's degrees, minutes, seconds and letter.
    Apart([Vec<usize>; 2]),
    /// Both in one column, with the axis that comes first if that is known.
    Packed(usize, Option<usize>),
}

pub(super) struct Layout<'a> {
    table: &'a Table,
    columns: &'a Columns,
    kind: Kind,
    width: usize,
    pub(super) headings: Vec<Heading>,
}

impl<'a> Layout<'a> {
    pub(super) fn new(table: &'a Table, columns: &'a Columns, kind: Kind) -> Self {
        let widths = table.rows.iter().map(|row| row.fields.len());
        let width = widths.fold(table.header.len(), usize::max);
        let heading = |column| Heading::new(table.header.get(column).map_or("", String::as_str));
        Self { table, columns, kind, width, headings: (0..width).map(heading).collect() }
    }

    /// The position's columns, and their units if the user or the header tells.
    pub(super) fn position(&self, preferred: Option<Units>) -> Result<(Position, Option<Units>)> {
        if let Some(given) = self.given_position()? {
            return Ok(given);
        }
        let mut ways = [Units::Degrees, Units::Metres];
        ways.sort_by_key(|&units| Some(units) != preferred);
        for way in ways {
            let rank = |column: usize, axis| match way {
                Units::Degrees => self.angle_rank(column, axis),
                Units::Metres => self.headings[column].grid_rank(axis),
            };
            let best = [EAST, NORTH].map(|axis| self.best(|column| rank(column, axis)));
            match (way, best.each_ref().map(Vec::as_slice)) {
                (_, [[], _] | [_, []]) => {}
                (Units::Degrees, [&[east], &[north]]) => return Ok(self.angles([east, north])),
                (Units::Metres, [&[x], &[y]]) => {
                    let says = |test: fn(&Heading) -> bool| test(&self.headings[x]);
                    let units = (says(Heading::says_degrees).then_some(Units::Degrees))
                        .or(says(Heading::says_metres).then_some(Units::Metres));
                    return Ok((Position::Apart([vec![x], vec![y]]), units));
                }
                _ => return Err(self.several(&best.concat())),
            }
        }
        self.position_by_content()
    }

    /// The column of an attribute: the user's choice, or else the best name.
    pub(super) fn attribute(&self, role: &str, attribute: Attribute) -> Result<Option<usize>> {
        match self.columns.get(role) {
            Some("none") => Ok(None),
            Some(_) => self.given(role),
            None => Ok(self.best_named(attribute)),
        }
    }

    pub(super) fn best_named(&self, attribute: Attribute) -> Option<usize> {
        self.best(|column| self.headings[column].attribute_rank(attribute)).first().copied()
    }

    /// How errors and notes call a column.
    pub(super) fn label(&self, column: usize) -> String {
        match self.table.header.get(column).filter(|name| !name.is_empty()) {
            Some(name) => quoted(name),
            None => format!("column {}", column + 1),
        }
    }

    fn given(&self, role: &str) -> Result<Option<usize>> {
        let index = |column| Columns::index(column, &self.table.header, self.width);
        self.columns.get(role).map(index).transpose().map_err(|e| e.about(self.kind.flag()))
    }

    fn given_position(&self) -> Result<Option<(Position, Option<Units>)>> {
        let pair = |east, north| match self.given(east)?.zip(self.given(north)?) {
            Some((east, north)) if east == north => {
                let remedy = "for both in one column, write lat-lon=COLUMN or lon-lat=COLUMN";
                Err(InputError::new("both coordinates have one column", remedy)
                    .about(self.kind.flag()))
            }
            pair => Ok(pair),
        };
        let packed = |column, first| (Position::Packed(column, Some(first)), Some(Units::Degrees));
        let grid = |(x, y)| (Position::Apart([vec![x], vec![y]]), Some(Units::Metres));
        Ok((pair("lon", "lat")?.map(|(east, north)| self.angles([east, north])))
            .or(pair("x", "y")?.map(grid))
            .or(self.given("lat-lon")?.map(|column| packed(column, NORTH)))
            .or(self.given("lon-lat")?.map(|column| packed(column, EAST))))
    }

    /// Columns of minutes, seconds or letters rank last: they belong to another.
    fn angle_rank(&self, column: usize, axis: usize) -> Option<usize> {
        let heading = &self.headings[column];
        Some(heading.angle_rank(axis)? + 2 * usize::from(heading.angle_part().is_some()))
    }

    fn angles(&self, columns: [usize; 2]) -> (Position, Option<Units>) {
        let with_parts = |axis: usize| {
            let main = columns[axis];
            let part = |part: usize| {
                (0..self.width).filter(|&column| column != main).find(|&column| {
                    let heading = &self.headings[column];
                    heading.angle_rank(axis).is_some() && heading.angle_part() == Some(part)
                })
            };
            let is_whole = |text: &str| !text.contains(['.', ',', '°']);
            let parts = if self.mostly(main, is_whole) { 0..3 } else { 2..3 };
            std::iter::once(main).chain(parts.filter_map(part)).collect()
        };
        (Position::Apart([EAST, NORTH].map(with_parts)), Some(Units::Degrees))
    }

    fn position_by_content(&self) -> Result<(Position, Option<Units>)> {
        let having = |test: &dyn Fn(&str) -> bool| -> Vec<_> {
            (0..self.width).filter(|&column| self.mostly(column, test)).collect()
        };
        let lettered = [EAST, NORTH].map(|axis| {
            having(&|text| Angle::read(text).is_ok_and(|angle| angle.axis == Some(axis)))
        });
        if lettered.iter().all(|columns| columns.len() == 1) {
            return Ok((Position::Apart(lettered), Some(Units::Degrees)));
        }
        let wkt = having(&|text| Packed::split(text).is_some_and(|pair| pair.is_wkt));
        let pairs = having(&|text| Packed::split(text).is_some_and(|pair| pair.is_convincing()));
        let flag = self.kind.flag();
        match (&wkt[..], &pairs[..]) {
            (&[column], _) => Ok((Position::Packed(column, Some(EAST)), None)),
            (_, &[column]) if self.table.header.is_empty() => {
                Err(self
                    .ambiguous(format!("add {flag} lat-lon={0} or {flag} lon-lat={0}", column + 1)))
            }
            (_, &[column]) => {
                Ok((Position::Packed(column, self.headings[column].first_axis()), None))
            }
            (_, []) => Err(self.no_position(&having(&|text| Angle::read(text).is_ok()))),
            _ => Err(self.several(&pairs)),
        }
    }

    /// Whether most of a column's first rows pass a test.
    fn mostly(&self, column: usize, test: impl Fn(&str) -> bool) -> bool {
        let sample = &self.table.rows[..self.table.rows.len().min(SAMPLE_ROWS)];
        2 * sample.iter().filter(|row| test(row.field(column))).count() > sample.len()
    }

    /// The columns that share the least rank.
    fn best(&self, rank: impl Fn(usize) -> Option<usize>) -> Vec<usize> {
        let least = (0..self.width).filter_map(&rank).min();
        (0..self.width).filter(|&column| least.is_some() && rank(column) == least).collect()
    }

    fn labels(&self, columns: impl Iterator<Item = usize>) -> String {
        columns.take(20).map(|column| self.label(column)).collect::<Vec<_>>().join(", ")
    }

    fn several(&self, columns: &[usize]) -> InputError {
        let labels = self.labels(columns.iter().copied());
        let remedy = format!(
            "choose by header or number: {} lat=COLUMN,lon=COLUMN (or x and y, or lat-lon)",
            self.kind.flag()
        );
        InputError::new(format!("several columns could hold the position: {labels}"), remedy)
    }

    fn no_position(&self, numeric: &[usize]) -> InputError {
        let has_fraction = |&column: &usize| self.mostly(column, |text| text.contains(['.', ',']));
        let fractional: Vec<_> = numeric.iter().copied().filter(has_fraction).collect();
        let [a, b] = *(fractional.first_chunk().or(numeric.first_chunk())).unwrap_or(&[0, 1]);
        let flag = self.kind.flag();
        let a = a + 1;
        let b = b + 1;
        let remedy = format!(
            "name the columns: {flag} lat={a},lon={b} or {flag} lon={a},lat={b}, or for metres \
             {flag} x={a},y={b}"
        );
        if self.table.header.is_empty() {
            return self.ambiguous(remedy);
        }
        let labels = self.labels(0..self.width);
        InputError::new(format!("found no latitude and longitude, or x and y, in {labels}"), remedy)
    }

    fn ambiguous(&self, remedy: String) -> InputError {
        let cause = "there is no header, so the order of latitude and longitude is ambiguous";
        InputError::new(cause, remedy).at(&self.table.rows[0].place)
    }
}
