//! Finds the columns that describe a site's antennas, and reads them.

use aerocell_input::{InputError, Result, tidy_name};

use super::antenna_value::{azimuth, lacks_unit, power_w, split_sectors, tilt_deg};
use super::header::{Notation, PowerUnit, Quantity};
use super::layout::Layout;
use super::table::{Row, is_blank};
use super::{Antenna, DecimalMark, Point};

/// The most sectors in one row.
const MAX_SECTORS: usize = 12;

/// Each quantity has no column, one, or one for each sector.
pub(crate) struct AntennaColumns {
    azimuth: Vec<usize>,
    tilt: Vec<usize>,
    mechanical_tilt: Vec<usize>,
    power: Vec<usize>,
    /// The unit that the user gave for the powers.
    power_unit: Option<PowerUnit>,
    /// Every column that names a site or a cell.
    names: Vec<usize>,
}

impl AntennaColumns {
    /// The user's choices, or else the best names.
    pub(crate) fn find(layout: &Layout<'_>, note: &mut dyn FnMut(String)) -> Result<Self> {
        use Quantity::*;
        let (power_role, power_unit) =
            match ["power-w", "power-dbm"].map(|role| layout.columns.get(role).is_some()) {
                [true, _] => ("power-w", Some(PowerUnit::Watt)),
                [_, true] => ("power-dbm", Some(PowerUnit::Dbm)),
                _ => ("power", None),
            };
        let choose = |role, meaning, wanted: &[_]| choose(layout, role, meaning, wanted);
        let azimuth = choose("azimuth", "the azimuth", &[Azimuth, Direction])?;
        let mechanical_tilt = choose("mechanical-tilt", "the mechanical tilt", &[MechanicalTilt])?;
        // A total tilt would count the mechanical one twice.
        let tilts = [ElectricalTilt, Tilt, TotalTilt];
        let tilts = if mechanical_tilt.is_empty() { &tilts[..] } else { &tilts[..2] };
        let tilt = choose("tilt", "the electrical tilt", tilts)?;
        let power = choose(power_role, "the transmit power", &[Power])?;
        let names = layout.best_columns(|at| layout.headings[at].name_rank().and(Some(0)));
        let columns = Self { azimuth, tilt, mechanical_tilt, power, power_unit, names };
        columns.check_powers(layout)?;
        note_radiated_powers(layout, note);
        Ok(columns)
    }

    /// The columns of each role.
    pub(crate) fn by_role(&self) -> [(&'static str, Vec<usize>); 4] {
        [
            ("azimuth", self.azimuth.clone()),
            ("tilt", self.tilt.clone()),
            ("mechanical-tilt", self.mechanical_tilt.clone()),
            ("power", self.power.clone()),
        ]
    }

    /// The antennas of a row: one, unless it lists several azimuths.
    pub(crate) fn read(
        &self,
        layout: &Layout<'_>,
        row: &Row,
        site: &Point,
        mark: Option<DecimalMark>,
    ) -> Result<Vec<Antenna>> {
        let unit_deg = |column: usize| {
            if layout.headings[column].notation() == Notation::Radians {
                1_f64.to_degrees()
            } else {
                1.0
            }
        };
        let tilt = |text: &str, column| tilt_deg(text, unit_deg(column));
        let power = |text: &str, column| {
            power_w(text, self.unit_of(layout, column), row.decimal_mark(column, mark))
        };
        let azimuths = values(row, &self.azimuth, |text, at| azimuth(text, unit_deg(at), mark))?;
        let tilts_deg = values(row, &self.tilt, tilt)?;
        let mechanical_tilts_deg = values(row, &self.mechanical_tilt, tilt)?;
        let powers_w = values(row, &self.power, power)?;

        let count = azimuths.len().max(1);
        if count > MAX_SECTORS {
            let cause = format!("the row has {count} azimuths, over the limit of {MAX_SECTORS}");
            return Err(InputError::new(cause, "give each sector a row of its own"));
        }
        let of_sector = |values: &[Option<f64>], sector: usize| match values {
            [] => Ok(None),
            [for_all] => Ok(*for_all),
            _ if values.len() == count => Ok(values[sector]),
            _ => Err(InputError::new(
                format!("the row has {} tilts or powers, but not as many azimuths", values.len()),
                "give one for each azimuth, or one for all",
            )),
        };
        // An empty azimuth beside others is a sector that the site lacks.
        let has_azimuth = |&sector: &usize| azimuths[sector].is_some();
        let mut sectors: Vec<_> = (0..azimuths.len()).filter(has_azimuth).collect();
        if sectors.is_empty() {
            sectors.push(0);
        }
        let antenna = |sector: usize| {
            Ok(Antenna {
                azimuth: azimuths.get(sector).copied().flatten(),
                tilt_deg: of_sector(&tilts_deg, sector)?,
                mechanical_tilt_deg: of_sector(&mechanical_tilts_deg, sector)?,
                max_w: of_sector(&powers_w, sector)?,
                name: site.name.clone(),
                all_names: self.names.iter().filter_map(|&at| tidy_name(row.field(at))).collect(),
                height_m: site.height_m,
            })
        };
        sectors.into_iter().map(antenna).collect()
    }

    fn unit_of(&self, layout: &Layout<'_>, column: usize) -> Option<PowerUnit> {
        self.power_unit.or_else(|| layout.headings[column].power_unit())
    }

    /// Refuses a radiated power, and one whose unit would be a guess: 40 W and 40 dBm are both usual.
    fn check_powers(&self, layout: &Layout<'_>) -> Result<()> {
        for &column in &self.power {
            let label = layout.label(column);
            if layout.headings[column].quantity() == Some(Quantity::RadiatedPower) {
                let cause =
                    format!("{label} is a radiated power, which includes the antenna's gain");
                let remedy = "name a column of transmit powers, or give one for all with --set \
                              power.cell_w";
                return Err(InputError::new(cause, remedy).about("--columns"));
            }
            let bare = layout.table.rows.iter().find(|row| lacks_unit(row.field(column)));
            if let (Some(row), None) = (bare, self.unit_of(layout, column)) {
                let remedy = format!(
                    "add --columns power-w={0} or --columns power-dbm={0}, or ignore it with \
                     --columns power=none",
                    column + 1
                );
                let cause = format!("the power in {label} may be in watts or in dBm");
                return Err(InputError::new(cause, remedy).at(&row.place));
            }
        }
        Ok(())
    }
}

fn note_radiated_powers(layout: &Layout<'_>, note: &mut dyn FnMut(String)) {
    let is_radiated = |&at: &usize| layout.headings[at].quantity() == Some(Quantity::RadiatedPower);
    for column in (0..layout.width).filter(is_radiated).filter(|&at| has_values(layout, at)) {
        note(format!(
            "did not take {} for the transmit power, since a radiated power includes \
             the antenna's gain",
            layout.label(column)
        ));
    }
}

/// The columns of a role: the user's choice, or else those of the first `wanted` quantity that the
/// table has.
fn choose(
    layout: &Layout<'_>,
    role: &str,
    meaning: &str,
    wanted: &[Quantity],
) -> Result<Vec<usize>> {
    match layout.columns.get(role) {
        Some("none") => return Ok(Vec::new()),
        Some(_) => return Ok(Vec::from_iter(layout.user_column(role)?)),
        None => {}
    }
    let mut columns = layout.best_columns(|column| {
        let quantity = layout.headings[column].quantity()?;
        let rank = wanted.iter().position(|&each| each == quantity)?;
        // An empty `Tilt 2` must keep its place between `Tilt 1` and `Tilt 3`.
        let is_useful =
            layout.headings[column].sector_number().is_some() || has_values(layout, column);
        (is_useful && !layout.is_given_a_role(column)).then_some(rank)
    });
    let number = |&column: &usize| layout.headings[column].sector_number();
    columns.sort_by_key(number);
    let labels = layout.labels(columns.iter().copied());
    let is_one_for_each_sector =
        columns.iter().map(number).eq((1..=columns.len() as u32).map(Some));
    if columns.len() > 1 && !is_one_for_each_sector {
        let cause = format!("several columns could hold {meaning}: {labels}");
        let remedy = format!("choose by header or number: --columns {role}=COLUMN");
        return Err(InputError::new(cause, remedy));
    }
    Ok(columns)
}

/// False for an empty column, and for one of words, such as `power` with `mains` and `solar`.
fn has_values(layout: &Layout<'_>, column: usize) -> bool {
    layout.table.rows.iter().map(|row| row.field(column)).any(|field| {
        field.contains(char::is_numeric) || !is_blank(field) && azimuth(field, 1.0, None).is_ok()
    })
}

/// A row's values in some columns, with None for each that is empty.
fn values<T>(
    row: &Row,
    columns: &[usize],
    read: impl Fn(&str, usize) -> Result<T>,
) -> Result<Vec<Option<T>>> {
    let mut values = Vec::new();
    for &column in columns {
        for text in split_sectors(row.field(column)) {
            values.push(if is_blank(text) { None } else { Some(read(text, column)?) });
        }
    }
    Ok(values)
}
