//! Finds the column of heights above the ground, and reads it.

use aerocell_input::{InputError, Result};

use super::header::{Heading, HeightKind};
use super::layout::Layout;
use super::number::{length_m, length_unit_m};
use super::position::PositionReader;
use super::table::{FeatureFormat, Row, is_blank};
use super::{DecimalMark, ListKind, MAX_LOCAL_GRID_M, Units};
use crate::math::rounded;
use crate::notes::quoted;

/// Two heights this near agree. Whole metres and whole feet differ by less.
const AGREEMENT_M: f64 = 1.0;
/// How far an antenna may stand above its structure.
const ABOVE_STRUCTURE_M: f64 = 10.0;
/// Few antennas are higher, so a column with a greater value is likelier to count from the sea.
const USUAL_HEIGHT_M: f64 = 100.0;

pub(crate) struct HeightColumn {
    pub(crate) column: usize,
    /// The unit of its header.
    unit_m: f64,
    /// A column that gives each row's unit.
    unit_column: Option<usize>,
    /// Columns that agree with it, such as the same height in feet. They fill its gaps.
    equals: Vec<Self>,
}

impl HeightColumn {
    /// The user's choice, or else the column that most surely holds the antenna's height.
    pub(crate) fn find(
        layout: &Layout<'_>,
        position: &PositionReader,
        example: [f64; 2],
        note: &mut dyn FnMut(String),
    ) -> Result<Option<Self>> {
        let found =
            layout.column_for("height", Heading::height_rank)?.map(|it| Self::new(layout, it));
        match found {
            _ if layout.columns.get("height").is_some() => Ok(found),
            Some(mut best) => {
                best.check_reference(layout)?;
                best.check_rivals(layout, position.decimal_mark)?;
                let kind = layout.headings[best.column].height_kind();
                let is_equal =
                    |&it: &usize| it != best.column && layout.headings[it].height_kind() == kind;
                best.equals = layout
                    .filled_columns()
                    .filter(is_equal)
                    .map(|it| Self::new(layout, it))
                    .collect();
                Ok(Some(best))
            }
            None => Ok(Self::from_altitude(layout, position, example, note)),
        }
    }

    fn new(layout: &Layout<'_>, column: usize) -> Self {
        let unit_m = layout.headings[column].unit_m();
        let holds_units =
            |it: usize| layout.mostly(it, |text| length_unit_m(&text.to_lowercase()).is_some());
        let is_unit = |&it: &usize| {
            layout.headings[it].names_height_unit() || it == column + 1 && holds_units(it)
        };
        let unit_column =
            layout.filled_columns().filter(is_unit).min_by_key(|it| it.abs_diff(column + 1));
        let unit_column = unit_column.filter(|_| unit_m.is_none());
        Self { column, unit_m: unit_m.unwrap_or(1.0), unit_column, equals: Vec::new() }
    }

    pub(crate) fn columns(&self) -> impl Iterator<Item = usize> {
        let equals = self.equals.iter().map(|equal| equal.column);
        std::iter::once(self.column).chain(self.unit_column).chain(equals)
    }

    pub(crate) fn read(&self, row: &Row, mark: Option<DecimalMark>) -> Result<Option<f64>> {
        let text = row.field(self.column);
        if is_blank(text) {
            return self.equals.iter().find_map(|it| it.read(row, mark).transpose()).transpose();
        }
        let unit_m = match self.unit_column.map(|it| row.field(it)).filter(|unit| !is_blank(unit)) {
            Some(unit) => length_unit_m(&unit.to_lowercase()).ok_or_else(|| {
                InputError::new(
                    format!("{} is not a unit of length", quoted(unit)),
                    "write m or ft",
                )
            })?,
            None => self.unit_m,
        };
        length_m(text, unit_m, row.decimal_mark(self.column, mark)).map(Some)
    }

    /// Refuses a height of which another column says that it counts from the sea.
    fn check_reference(&self, layout: &Layout<'_>) -> Result<()> {
        for column in layout.filled_where(Heading::names_height_reference) {
            let is_other = |row: &&Row| Heading::new(row.field(column)).says_other_height();
            if let Some(row) = layout.table.rows.iter().find(is_other) {
                let [height, reference] = [self.column, column].map(|it| layout.label(it));
                let value = quoted(row.field(column));
                let cause =
                    format!("{reference} is {value}, so {height} does not count from the ground");
                let remedy =
                    format!("give heights above the ground, or add {} height=none", layout.flag());
                return Err(InputError::new(cause, remedy).at(&row.place));
            }
        }
        Ok(())
    }

    /// Refuses another column with as good a name and other values. Also refuses a plain `height`
    /// that is above the structure's, since it then counts from the sea or is a roof's.
    fn check_rivals(&self, layout: &Layout<'_>, mark: Option<DecimalMark>) -> Result<()> {
        let kind = layout.headings[self.column].height_kind();
        for column in layout.filled_columns().filter(|&column| column != self.column) {
            let agreement_m = match (kind, layout.headings[column].height_kind()) {
                (ours, theirs) if ours == theirs => -AGREEMENT_M..=AGREEMENT_M,
                (Some(HeightKind::Plain), Some(HeightKind::Structure)) => {
                    f64::MIN..=ABOVE_STRUCTURE_M
                }
                _ => continue,
            };
            let rival = Self::new(layout, column);
            for row in &layout.table.rows {
                let read = |it: &Self| Some(rounded(it.read(row, mark).ok()??, 2));
                let Some((ours, theirs)) = read(self).zip(read(&rival)) else { continue };
                if theirs == 0.0 || agreement_m.contains(&(ours - theirs)) {
                    continue;
                }
                let [our_label, their_label] = [self.column, column].map(|it| layout.label(it));
                let cause = format!(
                    "several columns could hold the height above ground, and they disagree: \
                     {our_label} ({ours} m) against {their_label} ({theirs} m)"
                );
                let flags = [self.column, column].map(|it| choosing_flag(layout, it));
                let remedy = format!("choose the antenna's: {}", flags.join(", or "));
                return Err(InputError::new(cause, remedy).at(&row.place));
            }
        }
        Ok(())
    }

    /// An altitude is usually that of the ground above sea level. So it is taken only if it is a
    /// candidate's flight altitude, or the z of a local grid.
    fn from_altitude(
        layout: &Layout<'_>,
        position: &PositionReader,
        example: [f64; 2],
        note: &mut dyn FnMut(String),
    ) -> Option<Self> {
        let values_m = |column| {
            let heights = Self::new(layout, column);
            let rows = layout.table.rows.iter();
            rows.filter_map(move |row| heights.read(row, position.decimal_mark).ok().flatten())
        };
        let is_given = |column| values_m(column).any(|m| m != 0.0);
        let rank =
            |column: usize| layout.headings[column].altitude_rank().filter(|_| is_given(column));
        let column = *layout.best_columns(rank).first()?;
        let (heading, label) = (&layout.headings[column], layout.label(column));
        let says_not_ground =
            heading.says_other_height() || heading.has_any("ground elevation elev");
        let is_local = position.list_units() == Units::Metres
            && example.iter().all(|m| m.abs() < MAX_LOCAL_GRID_M);
        let is_for_uavs = layout.request.kind == ListKind::Candidates;
        let is_flight_altitude =
            is_for_uavs && heading.has_any("z alt altitude third") && !heading.says_other_height();
        if is_flight_altitude || is_local && heading.has_any("z") {
            let caveat = match layout.table.features.filter(|_| heading.has_any("third")) {
                Some(FeatureFormat::Json) => {
                    ", though GeoJSON (RFC 7946) makes it a height over the WGS 84 ellipsoid"
                }
                Some(_) => ", though it may count from the sea",
                None => "",
            };
            let flag = layout.flag();
            note(format!(
                "took {label} for the height above ground{caveat} ({flag} height=none changes that)"
            ));
            return Some(Self::new(layout, column));
        }
        let could_be_height = !says_not_ground && values_m(column).all(|m| m <= USUAL_HEIGHT_M);
        let advice = if could_be_height {
            format!("only if it counts from the ground, add {}", choosing_flag(layout, column))
        } else {
            "it seems to count from the sea, or to be the height of something else".to_owned()
        };
        note(format!("did not take {label} for the height above ground; {advice}"));
        None
    }
}

fn choosing_flag(layout: &Layout<'_>, column: usize) -> String {
    let reference = layout.name_or_number(column);
    format!("{} height={reference}", layout.flag())
}
