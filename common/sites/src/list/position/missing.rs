//! The errors for a table in which no columns could be found for the position.

use aerocell_input::InputError;

use super::angle::Angle;
use crate::list::layout::Layout;
use crate::list::table::COORDINATE_COLUMNS;
use crate::notes::quoted;

impl Layout<'_> {
    /// It suggests columns only if just two can be meant, and only the orders that their values
    /// allow.
    pub(crate) fn no_position_error(&self) -> InputError {
        let flag = self.flag();
        let columns_where = |test: &dyn Fn(f64) -> bool| -> Vec<_> {
            let passes = |text: &str| Angle::read(text).is_ok_and(|angle| test(angle.degrees));
            self.filled_columns().filter(|&column| self.mostly(column, passes)).collect()
        };
        let angles = columns_where(&|value| value.fract() != 0.0 && value.abs() <= 360.0);
        let latitudes = columns_where(&|value| value.abs() <= 90.0);
        let remedy = match angles[..] {
            [a, b] if latitudes.contains(&a) || latitudes.contains(&b) => {
                let orders =
                    [[a, b], [b, a]].into_iter().filter(|[lat, _]| latitudes.contains(lat));
                let flags = orders.map(|order| {
                    let value = quoted(self.sample(order[0]).next().unwrap_or_default());
                    let [lat, lon] = order.map(|column| self.reference(column));
                    format!("if {value} is a latitude, add {flag} lat={lat},lon={lon}")
                });
                flags.collect::<Vec<_>>().join("; ")
            }
            _ => format!(
                "name the columns by header or number: {flag} lat=COLUMN,lon=COLUMN, or for metres \
                 {flag} x=COLUMN,y=COLUMN. Join degrees, minutes, seconds and letter like lat=2+3+4+5"
            ),
        };
        if self.table.header.is_empty() {
            return self.no_header_error(remedy);
        }
        let first = if self.table.features.is_some() { COORDINATE_COLUMNS } else { 0 };
        let named =
            (first..self.table.header.len()).filter(|&it| !self.table.header[it].is_empty());
        let cause = match self.labels(named) {
            labels if labels.is_empty() => {
                let error = InputError::new("there is no position", "give it a point");
                return error.at(&self.table.rows[0].place);
            }
            labels => format!("found no latitude and longitude, or x and y, in {labels}"),
        };
        InputError::new(cause, remedy)
    }

    pub(crate) fn no_header_error(&self, remedy: String) -> InputError {
        let cause = "there is no header, so the order of latitude and longitude is ambiguous";
        InputError::new(cause, remedy).at(&self.table.rows[0].place)
    }
}
