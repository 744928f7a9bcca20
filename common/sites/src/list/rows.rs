//! Turns the rows of a table into spots.

use aerocell_input::{InputError, Result, tidy_name};

use super::angle::{Angle, EAST, NORTH, Packed};
use super::crs::Crs;
use super::header::Attribute;
use super::layout::{Layout, Position};
use super::number::length_m;
use super::{DecimalMark, Kind, Reader, Row, Source, Spot, Table, Units, is_among, quoted};

/// What lists hold in place of a missing value, besides nothing.
const BLANKS: &str = "- -- ? na n/a #n/a nan null none unknown";
/// Beyond this, coordinates are a survey's, whose z is above sea level.
const LOCAL_GRID_M: f64 = 1e5;

/// All that is settled about a table before its rows are read.
pub(super) struct Rows<'a> {
    table: &'a Table,
    layout: Layout<'a>,
    kind: Kind,
    position: Position,
    pub(super) units: Units,
    mark: Option<DecimalMark>,
    name: Option<usize>,
    height: Option<usize>,
    uav: Option<usize>,
}

impl<'a> Rows<'a> {
    pub(super) fn new(
        reader: Reader,
        table: &'a Table,
        source: &'a Source,
        kind: Kind,
        note: &mut dyn FnMut(String),
    ) -> Result<Self> {
        let layout = Layout::new(table, &source.columns, kind);
        let (position, stated) = layout.position(reader.expected)?;
        let mut rows = Self {
            name: layout.attribute("name", Attribute::Name)?,
            height: layout.attribute("height", Attribute::Height)?,
            uav: layout.attribute("uav", Attribute::Uav)?.filter(|_| kind == Kind::Candidates),
            units: stated.unwrap_or(Units::Metres),
            mark: None,
            table,
            layout,
            kind,
            position,
        };
        let coordinates =
            table.rows.iter().filter_map(|row| rows.texts(row).ok()).flat_map(|t| t.0);
        // A height may be typed by another hand, so it has no say in what x and y are.
        let heights = rows.height.filter(|_| stated.is_some()).into_iter();
        let heights = heights
            .flat_map(|column| table.rows.iter().map(move |row| row.field(column).to_owned()));
        rows.mark = reader.decimal_mark.or_else(|| DecimalMark::of_all(coordinates.chain(heights)));
        if stated.is_none() {
            rows.settle_units(reader.expected, note)?;
        }
        match rows.height {
            _ if source.columns.get("height").is_some() => {}
            Some(column) => note(rows.height_note(column)),
            None => rows.settle_altitude(note),
        }
        Ok(rows)
    }

    pub(super) fn spot(&self, row: &Row) -> Result<Spot> {
        let width = match self.table.header.len() {
            0 => self.table.rows[0].width,
            width => width,
        };
        if row.fields.len() > width {
            let cause = format!("the row has {} fields, but the table {width}", row.fields.len());
            let remedy = "put quotes around a name or a decimal comma that holds the separator";
            return Err(InputError::new(cause, remedy));
        }
        let at = self.coordinates(row, self.units)?;
        self.units.check(at, self.columns(), self.kind)?;
        let height = self.height.filter(|&column| !is_blank(row.field(column)));
        let height_m = height.map(|column| self.length_m(row.field(column), column)).transpose()?;
        let text = |column: Option<usize>| tidy_name(row.field(column?));
        Ok(Spot {
            place: row.place.clone(),
            name: text(self.name),
            at,
            height_m,
            uav: text(self.uav),
        })
    }

    /// The main column of each axis.
    fn columns(&self) -> [usize; 2] {
        match &self.position {
            Position::Apart(columns) => columns.each_ref().map(|parts| parts[0]),
            Position::Packed(column, _) => [*column; 2],
        }
    }

    fn settle_units(
        &mut self,
        expected: Option<Units>,
        note: &mut dyn FnMut(String),
    ) -> Result<()> {
        let read = |row| {
            let as_angles = || self.coordinates(row, Units::Degrees);
            self.coordinates(row, Units::Metres).or_else(|_| as_angles()).ok()
        };
        let sample: Vec<_> = self.table.rows.iter().filter_map(read).take(1_000).collect();
        let [east, north] = self.columns();
        let most_exceed = |axis: usize, limit: f64| {
            2 * sample.iter().filter(|at| at[axis].abs() > limit).count() > sample.len()
        };
        let is_large = most_exceed(EAST, 360.0) || most_exceed(NORTH, 360.0);
        let srid = Packed::split(self.table.rows[0].field(east)).and_then(|pair| pair.srid);
        self.units = match (srid.and_then(Crs::of_epsg), &self.position) {
            (Some(Crs::Grid), _) => Units::Metres,
            (Some(_), _) => Units::Degrees,
            _ if is_large || sample.is_empty() => Units::Metres,
            (_, Position::Packed(_, None | Some(NORTH))) => expected.unwrap_or(Units::Degrees),
            _ => expected.map_or_else(|| Units::guess(&sample, self.kind), Ok)?,
        };
        if let Position::Packed(_, first @ None) = &mut self.position {
            let is_east_first = self.units == Units::Metres || most_exceed(EAST, 90.0);
            *first = Some(if is_east_first { EAST } else { NORTH });
        }
        let meaning = match (self.units, &self.position) {
            (Units::Metres, _) => "x and y in metres",
            (_, Position::Packed(_, Some(NORTH))) => "latitude, then longitude",
            _ => "longitude, then latitude",
        };
        let mut labels = vec![self.layout.label(east), self.layout.label(north)];
        labels.dedup();
        note(format!(
            "read {} as {meaning} ({} changes that)",
            labels.join(", "),
            self.kind.flag()
        ));
        Ok(())
    }

    /// An altitude is usually the ground's, above sea level; a UAV's and a local z are not.
    fn settle_altitude(&mut self, note: &mut dyn FnMut(String)) {
        let Some(column) = self.layout.best_named(Attribute::Altitude) else { return };
        let is_given = |row: &Row| self.length_m(row.field(column), column).is_ok_and(|m| m != 0.0);
        if !self.table.rows.iter().any(is_given) {
            return;
        }
        let is_near = |at: [f64; 2]| at.iter().all(|m| m.abs() < LOCAL_GRID_M);
        let is_local = self.units == Units::Metres
            && self.coordinates(&self.table.rows[0], self.units).is_ok_and(is_near);
        let heading = &self.layout.headings[column];
        let is_flight = self.kind == Kind::Candidates
            && heading.has("z alt altitude third")
            && !heading.says_other_height();
        self.height = (is_flight || is_local && heading.has("z")).then_some(column);
        note(self.height_note(column));
    }

    fn height_note(&self, column: usize) -> String {
        let (verb, otherwise) = match self.height {
            Some(_) => ("took", "none".to_owned()),
            None => ("did not take", (column + 1).to_string()),
        };
        let label = self.layout.label(column);
        let flag = self.kind.flag();
        format!(
            "{verb} {label} for the height above ground ({flag} height={otherwise} changes that)"
        )
    }

    /// The text of the eastward and the northward coordinate, and their EPSG code if they have one.
    fn texts(&self, row: &Row) -> Result<([String; 2], Option<u32>)> {
        let [east, north] = self.columns();
        if let Some(column) = [north, east].into_iter().find(|&column| is_blank(row.field(column)))
        {
            let cause = format!("there is no position: {} has no value", self.layout.label(column));
            return Err(InputError::new(cause, "fill it in, or remove the row"));
        }
        match &self.position {
            Position::Apart(parts) => {
                let join = |parts: &Vec<usize>| {
                    parts.iter().map(|&part| row.field(part)).collect::<Vec<_>>().join(" ")
                };
                Ok((parts.each_ref().map(join), None))
            }
            Position::Packed(column, first) => unpack(row.field(*column), *first),
        }
    }

    fn coordinates(&self, row: &Row, units: Units) -> Result<[f64; 2]> {
        let columns = self.columns();
        let (texts, srid) = self.texts(row)?;
        let crs = srid.map(known_crs).transpose()?;
        if units == Units::Metres || crs == Some(Crs::WebMercator) {
            let [x, y] = [EAST, NORTH].map(|axis| self.length_m(&texts[axis], columns[axis]));
            return Ok(crs.unwrap_or(Crs::Grid).unstretch([x?, y?]));
        }
        let [east, north] = [EAST, NORTH].map(|axis| {
            let mut angle = Angle::read(&texts[axis])?;
            if angle.axis.is_none() && self.layout.headings[columns[axis]].counts_backwards() {
                angle.degrees = -angle.degrees.abs();
            }
            Ok::<_, InputError>(angle)
        });
        let north = north?;
        let east = east?;
        match (east.axis, north.axis) {
            (None | Some(EAST), None | Some(NORTH)) => Ok([east.degrees, north.degrees]),
            // Compass letters say more than the order does.
            (Some(NORTH), Some(EAST)) => Ok([north.degrees, east.degrees]),
            _ => Err(InputError::new(
                "a compass letter does not fit its coordinate",
                "use N or S for latitude, and E or W for longitude",
            )),
        }
    }

    fn length_m(&self, text: &str, column: usize) -> Result<f64> {
        length_m(text, self.layout.headings[column].unit_m().unwrap_or(1.0), self.mark)
    }
}

fn unpack(field: &str, first: Option<usize>) -> Result<([String; 2], Option<u32>)> {
    let Some(Packed { mut halves, srid, .. }) = Packed::split(field) else {
        let cause = format!("{} is not a pair of coordinates", quoted(field));
        return Err(InputError::new(cause, "write it like 48.853, 2.349"));
    };
    if first == Some(NORTH) {
        halves.reverse();
    }
    Ok((halves, srid))
}

fn known_crs(code: u32) -> Result<Crs> {
    Crs::of_epsg(code).ok_or_else(|| {
        let cause = format!("the coordinate system EPSG:{code} is not known");
        InputError::new(cause, "export the points in EPSG:4326")
    })
}

fn is_blank(field: &str) -> bool {
    field.is_empty() || is_among(&field.to_lowercase(), BLANKS)
}
