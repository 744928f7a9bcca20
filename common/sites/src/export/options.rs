//! The format of an export, and the coordinates that it has.

use aerocell_input::{InputError, Result};
use aerocell_radio::Network;

use crate::crs::Crs;
use crate::list::Units;
use crate::math::rounded;
use crate::projection::LocalFrame;

/// The formats in which a plan goes back onto the map.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the variants are their own description")]
pub enum MapFormat {
    GeoJson,
    Csv,
    Kml,
}

/// A checked way to export the plans of one network.
#[derive(Clone, Debug)]
pub struct MapOptions {
    pub(super) format: MapFormat,
    frame: LocalFrame,
    coordinates: Coordinates,
}

#[derive(Clone, Debug)]
enum Coordinates {
    /// The network's own: degrees, or metres in a grid whose code the user may have given.
    Own(Option<u32>),
    /// Those of another system, for a network in degrees.
    Into(Box<Crs>),
    /// Degrees, for a network in this grid.
    From(Box<Crs>),
}

impl MapOptions {
    /// For a network in metres, `epsg` names their grid. For one in degrees, it names the system to
    /// write the positions in.
    ///
    /// # Errors
    /// If the code would put the points in a wrong place or have no effect, or KML needs one.
    pub fn new(network: &Network, format: MapFormat, epsg: Option<u32>) -> Result<Self> {
        let frame = LocalFrame::from_origin(network.origin);
        let refuse =
            |cause: String, remedy: &str| Err(InputError::new(cause, remedy).about("--epsg"));
        let is_kml = format == MapFormat::Kml;
        let coordinates = match (frame.units, epsg, epsg.and_then(Crs::from_epsg)) {
            (.., Some(crs)) if crs.unit_m() != 1.0 => {
                let remedy =
                    "give it to `import`, which turns feet into degrees, and leave it out here";
                return refuse(format!("{crs} does not count in metres"), remedy);
            }
            (Units::Metres, _, Some(crs)) if crs.units() == Units::Degrees => {
                let remedy = "give the code of the grid that the sites were in, such as 32631; for a \
                              map in degrees, give that code to `import`";
                return refuse(
                    format!("{crs} is in degrees, but the network is in metres"),
                    remedy,
                );
            }
            (Units::Metres, None, _) if is_kml => {
                let cause = "KML has only degrees, but the network is in metres".to_owned();
                return refuse(
                    cause,
                    "give the code of the grid that the sites were in, such as 32631",
                );
            }
            (Units::Metres, Some(code), _) if is_kml => {
                Coordinates::From(Crs::from_flag(code)?.into())
            }
            (Units::Metres, Some(_), _) if format == MapFormat::Csv => {
                return refuse("CSV cannot name the grid of its metres".to_owned(), "leave it out");
            }
            (Units::Metres, ..) | (_, None, _) => Coordinates::Own(epsg),
            (.., Some(crs)) if crs.is_wgs84() => Coordinates::Own(None),
            _ if is_kml => {
                return refuse("KML has only degrees on WGS 84".to_owned(), "leave it out");
            }
            (_, Some(code), _) => Coordinates::Into(Crs::from_flag(code)?.into()),
        };
        Ok(Self { format, frame, coordinates })
    }

    /// What may put the points in a wrong place on a map.
    pub fn warning(&self) -> Option<String> {
        let is_in_metres = self.frame.units == Units::Metres;
        match &self.coordinates {
            Coordinates::Own(None) if is_in_metres && self.format == MapFormat::GeoJson => {
                let advice = "unless --epsg names their grid";
                Some(format!("the positions are metres, which maps take for degrees {advice}"))
            }
            Coordinates::Into(crs) | Coordinates::From(crs) => crs.datum_warning(),
            Coordinates::Own(_) => None,
        }
    }

    pub(super) fn units(&self) -> Units {
        match &self.coordinates {
            Coordinates::Own(_) => self.frame.units,
            Coordinates::Into(crs) => crs.units(),
            Coordinates::From(_) => Units::Degrees,
        }
    }

    /// The code that GeoJSON must name, since its positions are not degrees on WGS 84.
    pub(super) fn label(&self) -> Option<u32> {
        match &self.coordinates {
            Coordinates::Own(code) => *code,
            Coordinates::Into(crs) => crs.epsg,
            Coordinates::From(_) => None,
        }
    }

    /// The exported coordinates of a point in the network's metres, to about a centimetre.
    pub(super) fn locate(&self, point_m: [f64; 2]) -> Result<[f64; 2]> {
        let [x, y] = point_m;
        let own = self.frame.unproject_exactly(point_m).ok_or_else(|| {
            let cause = format!("[{x}, {y}] is too far from the origin to be on Earth");
            InputError::new(cause, "give positions in metres from the network's `origin`")
        })?;
        let (position, metre_decimals) = match &self.coordinates {
            Coordinates::Own(_) => (own, 3),
            Coordinates::From(crs) => (crs.to_degrees(own)?, 0),
            // The way there and back loses a few millimetres.
            Coordinates::Into(crs) => (crs.checked_position_of(own)?, 2),
        };
        let decimals = if self.units() == Units::Degrees { 7 } else { metre_decimals };
        Ok(position.map(|value| rounded(value, decimals)))
    }
}
