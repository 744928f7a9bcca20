//! The coordinate reference systems that a file may declare.

/// What the coordinates of a reference system mean.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Crs {
    /// Longitude and latitude, on WGS 84 or a datum within a few metres of it.
    Geographic,
    /// The map of web pages, whose metres are true only at the equator.
    WebMercator,
    /// A projected grid, such as UTM, in true metres.
    Grid,
}

impl Crs {
    /// By a name such as `EPSG:4326` or `urn:ogc:def:crs:OGC:1.3:CRS84`.
    pub(super) fn from_name(name: &str) -> Option<Self> {
        match name.rsplit([':', '/']).next()?.trim() {
            "CRS84" | "CRS84h" | "CRS83" => Some(Self::Geographic),
            code => Self::from_epsg(code.parse().ok()?),
        }
    }

    /// None for a code that is not listed, since its unit could be the foot.
    pub(super) fn from_epsg(code: u32) -> Option<Self> {
        match code {
            4326 | 4979 | 4258 | 4269 | 4283 | 7844 | 4167 | 4171 | 4490 | 4617 | 4674 | 6668 => {
                Some(Self::Geographic)
            }
            3857 | 900_913 | 102_100 => Some(Self::WebMercator),
            // UTM on WGS 84, ETRS89 and NAD83, and Australia's MGA.
            32601..=32660 | 32701..=32760 | 25828..=25837 | 26901..=26923 => Some(Self::Grid),
            28348..=28358 | 7846..=7859 => Some(Self::Grid),
            // National grids.
            2056 | 2154 | 2157 | 2180 | 2193 | 3006 | 3067 | 21781 | 27700 | 28992 | 31370 => {
                Some(Self::Grid)
            }
            _ => None,
        }
    }

    /// Web Mercator as longitude and latitude; other coordinates as they are.
    pub(super) fn undo_web_mercator(self, [x, y]: [f64; 2]) -> [f64; 2] {
        const RADIUS_M: f64 = 6_378_137.0;
        match self {
            Self::WebMercator => {
                [x / RADIUS_M, libm::atan(libm::sinh(y / RADIUS_M))].map(f64::to_degrees)
            }
            _ => [x, y],
        }
    }
}
