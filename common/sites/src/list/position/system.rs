//! Finds the coordinate reference system of a list.

use aerocell_input::{InputError, Result};

use super::PositionReader;
use super::columns::{Evidence, Match, PositionColumns};
use super::meaning::Sample;
use crate::crs::Crs;
use crate::list::Units;
use crate::list::header::Heading;
use crate::list::layout::Layout;
use crate::list::table::COORDINATE_COLUMNS;
use crate::notes::quoted;

impl PositionReader {
    /// The system that the file names: for itself, in its values, in a column, or in a header.
    pub(crate) fn named_crs(&mut self, layout: &Layout<'_>, found: &Match) -> Result<Option<Crs>> {
        let [east, _] = self.columns.main();
        let code_in = |column: usize| Some((column, epsg_code(layout.sample(column).next()?)?));
        let is_combined = matches!(self.columns, PositionColumns::Combined { .. });
        let in_values = code_in(east).filter(|_| is_combined);
        let code_columns = layout.filled_where(Heading::names_epsg_code);
        let in_column = code_columns.into_iter().find_map(code_in);
        let named = match (&layout.table.crs, in_values) {
            (Some(crs), _) if east < COORDINATE_COLUMNS => crs.clone(),
            (_, Some((_, code))) => {
                self.code_column = in_values;
                Crs::from_epsg(code).ok_or_else(|| unknown_crs(&format!("EPSG:{code}")))
            }
            _ if found.evidence == Evidence::Geometry => return Ok(None),
            _ => {
                let in_header = layout.headings[east].epsg_code();
                let crs = in_header.or(in_column.map(|(_, code)| code)).and_then(Crs::from_epsg);
                self.code_column = in_column.filter(|_| in_header.is_none() && crs.is_some());
                return Ok(crs);
            }
        };
        // An unknown system is accepted if the user has said what the coordinates are.
        let is_settled =
            found.evidence == Evidence::User || layout.request.reader.flag_crs.is_some();
        named.map(Some).or_else(|error| if is_settled { Ok(None) } else { Err(error) })
    }

    /// Takes the first system that fits the units: the file's own, that of `--epsg`, or the sites'.
    pub(crate) fn choose_crs(
        &mut self,
        layout: &Layout<'_>,
        own: Option<Crs>,
        sample: &Sample,
    ) -> Result<()> {
        let reader = layout.request.reader;
        let flag_crs = reader.flag_crs.as_ref();
        // `--epsg` may supply what a `.prj` file leaves out.
        let exact = own.as_ref().filter(|crs| crs.epsg.is_some() && !crs.lacks_datum());
        let mut known =
            [exact, flag_crs, own.as_ref(), reader.site_grid.as_ref()].into_iter().flatten();
        let crs = known.find(|crs| crs.units() == self.units);
        let Some(crs) = crs else { return Ok(()) };
        self.follows_epsg_flag =
            flag_crs.is_some_and(|it| it == crs || it.is_wgs84() && crs.is_wgs84());
        self.axes.iter_mut().for_each(|axis| axis.unit_m = axis.unit_m.or(Some(crs.unit_m())));
        // Beside sites in a grid without a name, a list stays in its grid too.
        if reader.site_units == Some(Units::Metres) && self.units == Units::Metres {
            return Ok(());
        }
        if self.units == Units::Metres && !sample.is_beyond(360.0) && !sample.is_whole() {
            let [x, y] = self.axes.each_ref().map(|axis| &axis.reference);
            let cause = format!("the positions look like degrees, but {crs} is a grid");
            let remedy = format!("if they are degrees, add {} lon={x},lat={y}", layout.flag());
            return Err(InputError::new(cause, remedy));
        }
        self.warnings.extend(crs.datum_warning());
        if !crs.is_wgs84() {
            self.notes.push(format!("turned {crs} into degrees on WGS 84"));
            self.crs = Some(crs.clone());
        }
        Ok(())
    }
}

pub(crate) fn unknown_crs(name: &str) -> InputError {
    let remedy = "export the layer in EPSG:4326, or give the code of the same system with --epsg; \
                  only if its unit is the metre, name its columns as x and y, such as x=1,y=2";
    InputError::new(format!("the coordinate system {} is not known", quoted(name)), remedy)
}

/// The code in `2056`, `EPSG:2056`, or PostGIS's `SRID=2056;POINT(…)`.
pub(crate) fn epsg_code(field: &str) -> Option<u32> {
    let start = field.split(';').next()?;
    let (name, code) = start.split_once([':', '=']).unwrap_or(("EPSG", start));
    let is_code = ["EPSG", "SRID"].iter().any(|known| name.trim().eq_ignore_ascii_case(known));
    code.trim().parse().ok().filter(|_| is_code)
}
