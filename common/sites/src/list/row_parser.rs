//! Reads what a row holds beside its position.

use aerocell_input::{Result, tidy_name};

use super::antenna_columns::AntennaColumns;
use super::header::Heading;
use super::height::HeightColumn;
use super::layout::Layout;
use super::population::PopulationColumn;
use super::position::PositionReader;
use super::table::Row;
use super::{DecimalMark, ListKind, Point};

/// The columns and the decimal mark, which are decided before the rows are parsed.
pub(crate) struct RowParser<'a> {
    layout: &'a Layout<'a>,
    decimal_mark: Option<DecimalMark>,
    name: Option<usize>,
    height: Option<HeightColumn>,
    uav: Option<usize>,
    population: Option<PopulationColumn>,
    antennas: Option<AntennaColumns>,
}

impl<'a> RowParser<'a> {
    /// `example` is one of the list's positions.
    pub(crate) fn new(
        layout: &'a Layout<'a>,
        position: &PositionReader,
        example: [f64; 2],
        note: &mut dyn FnMut(String),
    ) -> Result<Self> {
        let kind = layout.request.kind;
        let height = HeightColumn::find(layout, position, example, note)?;
        let population = if kind == ListKind::Users {
            PopulationColumn::find(layout, position.decimal_mark)?
        } else {
            None
        };
        let height_column = height.as_ref().map(|height| height.column);
        let reads_antennas = layout.request.reads_antennas();
        Ok(Self {
            layout,
            decimal_mark: position.decimal_mark.or_else(|| layout.decimal_mark_in(height_column?)),
            name: layout.column_for("name", Heading::name_rank)?,
            uav: layout
                .column_for("uav", Heading::uav_rank)?
                .filter(|_| kind == ListKind::Candidates),
            antennas: reads_antennas.then(|| AntennaColumns::find(layout, note)).transpose()?,
            height,
            population,
        })
    }

    pub(crate) fn parse(&self, row: &Row, position: [f64; 2]) -> Result<Point> {
        let text = |column: Option<usize>| tidy_name(row.field(column?));
        let mut point = Point::new(row.place.clone(), position);
        point.name = text(self.name);
        point.uav = text(self.uav);
        if let Some(height) = &self.height {
            point.height_m = height.read(row, self.decimal_mark)?;
        }
        point.population = self.population.as_ref().map(|it| it.read(row)).transpose()?;
        if let Some(columns) = &self.antennas {
            point.antennas = columns.read(self.layout, row, &point, self.decimal_mark)?;
        }
        Ok(point)
    }

    /// The columns of each role, which may be none.
    pub(crate) fn by_role(&self) -> Vec<(&'static str, Vec<usize>)> {
        let mut roles = vec![
            ("name", Vec::from_iter(self.name)),
            ("height", self.height.iter().flat_map(HeightColumn::columns).collect()),
            ("uav", Vec::from_iter(self.uav)),
            ("population", self.population.iter().map(|it| it.column).collect()),
        ];
        roles.extend(self.antennas.iter().flat_map(AntennaColumns::by_role));
        roles
    }
}
