//! Reads a whole list, and accounts for every row of it.

use aerocell_input::{InputError, Result};

use super::layout::Layout;
use super::position::rivals::check_rivals;
use super::row_parser::RowParser;
use super::selection::Selection;
use super::{Condition, DecimalMark, ListKind, PointList, Source, Units, account, doubts, formats};
use crate::area::Area;
use crate::crs::Crs;
use crate::notes::Remarks;

/// Reads the lists of an import, the sites first, with the options that hold for all of them.
#[derive(Default)]
pub(crate) struct Reader<'a> {
    pub(crate) decimal_mark: Option<DecimalMark>,
    pub(crate) encoding: Option<&'a str>,
    pub(crate) skip_bad_rows: bool,
    /// Whether to read the antennas of sites.
    pub(crate) keeps_sectors: bool,
    pub(crate) area: Option<Area>,
    /// What the rows of the sites must hold.
    pub(crate) conditions: &'a [Condition],
    /// The system of lists that name none themselves.
    pub(crate) flag_crs: Option<Crs>,
    /// Whether some list has been read in that system.
    pub(crate) has_used_flag_crs: bool,
    /// The units and the grid of the sites, once they are read.
    pub(crate) site_units: Option<Units>,
    pub(crate) site_grid: Option<Crs>,
}

/// One list to read, and how.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub(crate) reader: &'a Reader<'a>,
    pub(crate) source: &'a Source,
    pub(crate) kind: ListKind,
}

impl Reader<'_> {
    pub(crate) fn read(
        &mut self,
        source: &Source,
        kind: ListKind,
        remarks: &mut Remarks,
    ) -> Result<PointList> {
        let request = Request { reader: self, source, kind };
        request.check_roles()?;
        let input = formats::Input::open(&source.file)?;
        let mut selection = Selection::new(request, input.place.clone());
        let read = read_list(input, &mut selection, remarks);
        let (list, follows_flag) = read.map_err(|error| selection.explain(error))?;
        remarks.notes.append(&mut selection.notes);
        remarks.warnings.extend(selection.encoding_warning);
        remarks.warnings.append(&mut selection.warnings);
        self.has_used_flag_crs |= follows_flag;
        if kind == ListKind::Sites {
            self.site_units = Some(list.units);
            self.site_grid = list.grid.clone();
        }
        Ok(list)
    }
}

impl Request<'_> {
    pub(crate) fn reads_antennas(self) -> bool {
        self.reader.keeps_sectors && self.kind == ListKind::Sites
    }

    /// Whether a table with both degrees and metres is read in metres.
    pub(crate) fn prefers_metres(self) -> bool {
        let flag_units = self.reader.flag_crs.as_ref().map(Crs::units);
        self.reader.site_units.or(flag_units) == Some(Units::Metres)
    }

    fn check_roles(self) -> Result<()> {
        let columns = &self.source.columns;
        let (cause, remedy) = match columns.antenna_role() {
            Some(role) if !self.reads_antennas() => (
                format!("the role `{role}` is only for sites under a planning preset"),
                "leave it out, or give it to --columns with --preset urban or --preset rural",
            ),
            _ if columns.get("population").is_some() && self.kind != ListKind::Users => (
                "the role `population` is only for users".to_owned(),
                "leave it out, or give it to --user-columns",
            ),
            _ => return Ok(()),
        };
        Err(InputError::new(cause, remedy).about(self.kind.flag()))
    }
}

/// The list, and whether it was read in the system of `--epsg`.
fn read_list(
    input: formats::Input<'_>,
    selection: &mut Selection<'_>,
    remarks: &mut Remarks,
) -> Result<(PointList, bool)> {
    formats::read(input, selection)?;
    let (position, positions) = selection.finish()?;
    let table = std::mem::take(&mut selection.table);
    let layout = Layout::new(&table, selection.request);
    let warnings =
        [check_rivals(&layout, &position, &positions)?, doubts::check_system(&layout, &position)?];
    warnings.iter().flatten().for_each(|warning| selection.warn(warning));
    let parser =
        RowParser::new(&layout, &position, positions[0], &mut |note| selection.note(note))?;
    let mut points = Vec::new();
    for (row, &position) in table.rows.iter().zip(&positions) {
        match parser.parse(row, position) {
            Ok(point) => points.push(point),
            Err(error) => selection.bad_rows.add(&row.place, error)?,
        }
    }
    if points.is_empty() {
        selection.bad_rows.check_none()?;
    }
    if let Some(note) = selection.bad_rows.note() {
        selection.note(note);
    }
    let list = PointList {
        kind: selection.request.kind,
        place: selection.place.clone(),
        units: position.list_units(),
        grid: position.grid().cloned(),
        points,
    };
    doubts::note_mixed_networks(&layout, selection);
    doubts::implausible_values(&list).iter().for_each(|warning| selection.warn(warning));
    let lines = account::describe(&layout, &position, &parser, &selection.filter, &list);
    remarks.closing_notes.extend(lines.iter().map(|line| format!("{}: {line}", list.place)));
    Ok((list, position.follows_epsg_flag))
}
