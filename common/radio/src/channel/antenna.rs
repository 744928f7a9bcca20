//! Directional antennas: the sectors of base stations, and the two beams of a UAV.
//!
//! An *offset* runs from an antenna to the other end of a link, in metres east, north and up. Gains
//! are linear.

use std::array::from_fn;
use std::f64::consts::PI;

use aerocell_input::{Bounds, Rule, section};

use super::path_loss::linear_gain;
use crate::{BaseStation, Network};

pub(crate) const TILT_BOUNDS: Bounds = Bounds::new(-90.0, 90.0);

/// TR 38.901, table 7.3-1: one element's gain, half-power beamwidth and greatest attenuation.
const ELEMENT_GAIN_DBI: f64 = 8.0;
const ELEMENT_BEAMWIDTH_DEG: f64 = 65.0;
const ELEMENT_MAX_ATTENUATION_DB: f64 = 30.0;
/// A cone's gain times the square of its width in degrees. It is a rule of thumb; some take 30000.
const CONE_GAIN_DEG2: f64 = 29_000.0;

section! {
    /// The antenna of every sector: a vertical column of TR 38.901's elements.
    pub struct Antenna in "antenna." {
        /// The number of elements in the column.
        elements: usize = 10, Rule::Count(1, 64), since 2;
        /// The distance between two elements, in wavelengths.
        spacing: f64 = 0.5, Rule::Number(Bounds::new(0.1, 2.0)), since 2;
        /// The electrical tilt of sectors that give none, in degrees below the horizon.
        tilt_deg: f64 = 12.0, Rule::Number(TILT_BOUNDS), since 2;
    }
}

impl Antenna {
    /// A sector's gain on its axis.
    pub(super) fn greatest_gain(&self) -> f64 {
        linear_gain(-ELEMENT_GAIN_DBI) * self.elements as f64
    }
}

/// The antennas of one network. Each that is `None` is isotropic, as users' always are.
#[derive(Clone, Debug)]
pub(super) struct Antennas {
    /// By cell.
    pub(super) sectors: Vec<Option<Sector>>,
    pub(super) access: Option<Cone>,
    pub(super) backhaul: Option<Cone>,
}

impl Antennas {
    /// None if all antennas are isotropic.
    pub(super) fn new(network: &Network) -> Option<Self> {
        let settings = &network.settings;
        let sector = |station| Sector::new(station, &settings.antenna);
        let cone = |width_deg| Cone::new(width_deg, settings.uav.side_lobe_dbi);
        let sectors: Vec<_> = network.base_stations.iter().map(sector).collect();
        let access = settings.uav.beamwidth_deg.map(cone);
        let backhaul = settings.uav.backhaul_beamwidth_deg.map(cone);
        let is_directional =
            access.is_some() || backhaul.is_some() || sectors.iter().any(Option::is_some);
        is_directional.then_some(Self { sectors, access, backhaul })
    }
}

/// A sector's antenna, as it is mounted.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sector {
    /// The sine and the cosine.
    azimuth: (f64, f64),
    mechanical_tilt: (f64, f64),
    sin_tilt: f64,
    elements: f64,
    spacing: f64,
    /// The element's own least gain. It keeps plans from resting on the column's exact nulls.
    least_gain: f64,
}

impl Sector {
    pub(super) fn new(station: &BaseStation, antenna: &Antenna) -> Option<Self> {
        Some(Self {
            azimuth: libm::sincos(station.azimuth_deg?.to_radians()),
            mechanical_tilt: libm::sincos(station.mechanical_tilt_deg.unwrap_or(0.0).to_radians()),
            sin_tilt: libm::sin(station.tilt_deg.unwrap_or(antenna.tilt_deg).to_radians()),
            elements: antenna.elements as f64,
            spacing: antenna.spacing,
            least_gain: linear_gain(ELEMENT_MAX_ATTENUATION_DB - ELEMENT_GAIN_DBI),
        })
    }

    pub(super) fn gain(&self, offset_m: [f64; 3]) -> f64 {
        let [gain] = Self::gains([(self, offset_m)]);
        gain
    }

    /// The gains of several sectors, each towards an offset. Every step is taken for all of them
    /// before the next, which lets the processor work on several at once.
    #[inline(always)]
    pub(super) fn gains<const N: usize>(links: [(&Self, [f64; 3]); N]) -> [f64; N] {
        let offsets = links.map(|(sector, offset_m)| sector.in_own_axes(offset_m));
        let sin_elevations = offsets.map(|[front, right, up]| {
            if up == 0.0 { 0.0 } else { up / (front * front + right * right + up * up).sqrt() }
        });
        let array_factors: [f64; N] = from_fn(|it| links[it].0.array_factor(sin_elevations[it]));
        let attenuations_db = offsets.map(element_attenuation_db);
        from_fn(|index| {
            let least_gain = links[index].0.least_gain;
            let element = match attenuations_db[index] {
                ELEMENT_MAX_ATTENUATION_DB.. => least_gain,
                attenuation_db => linear_gain(attenuation_db - ELEMENT_GAIN_DBI),
            };
            (element * array_factors[index]).max(least_gain)
        })
    }

    /// To the front, to the right and up: TR 38.901, equations 7.1-7 and 7.1-8.
    #[inline(always)]
    fn in_own_axes(&self, [east, north, height]: [f64; 3]) -> [f64; 3] {
        let (sin, cos) = self.azimuth;
        let ahead = east * sin + north * cos;
        let right = east * cos - north * sin;
        let (sin, cos) = self.mechanical_tilt;
        [ahead * cos - height * sin, right, ahead * sin + height * cos]
    }

    /// sin²(Mx) / (M sin²x), for M elements.
    #[inline(always)]
    fn array_factor(&self, sin_elevation: f64) -> f64 {
        let x = PI * self.spacing * (sin_elevation + self.sin_tilt);
        let sin_x = libm::sin(x);
        // At the peak of a lobe, both sines are only rounding errors.
        if sin_x.abs() < 1e-7 {
            return self.elements;
        }
        let ratio = libm::sin(self.elements * x) / sin_x;
        ratio * ratio / self.elements
    }
}

/// One element's attenuation towards an offset in its own axes, before it is capped.
#[inline(always)]
fn element_attenuation_db([front, right, up]: [f64; 3]) -> f64 {
    let level_m2 = front * front + right * right;
    // Beyond 104° to either side, the cap is passed at any elevation.
    if front < -0.25 * right.abs() && level_m2 > 0.0 {
        return ELEMENT_MAX_ATTENUATION_DB;
    }
    // Straight above or below there is no azimuth, and `atan2` would go by the signs of zeros.
    let azimuth_deg = if level_m2 > 0.0 { libm::atan2(right, front).to_degrees() } else { 0.0 };
    let elevation_deg = libm::atan2(up, level_m2.sqrt()).to_degrees();
    let off_axis_deg2 = azimuth_deg * azimuth_deg + elevation_deg * elevation_deg;
    12.0 * off_axis_deg2 / (ELEMENT_BEAMWIDTH_DEG * ELEMENT_BEAMWIDTH_DEG)
}

/// A beam with one gain inside and another outside.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cone {
    cos_half_width: f64,
    main_gain: f64,
    side_gain: f64,
}

impl Cone {
    pub(super) const DOWN: [f64; 3] = [0.0, 0.0, -1.0];

    fn new(width_deg: f64, side_lobe_dbi: f64) -> Self {
        Self {
            // A point on the very edge is inside, however the cosine is rounded.
            cos_half_width: libm::cos((width_deg / 2.0).to_radians()) - 1e-14,
            main_gain: CONE_GAIN_DEG2 / (width_deg * width_deg),
            side_gain: linear_gain(-side_lobe_dbi),
        }
    }

    #[inline]
    pub(super) fn gain(&self, axis: [f64; 3], offset_m: [f64; 3]) -> f64 {
        self.gain_at(dot(axis, offset_m), (dot(axis, axis) * dot(offset_m, offset_m)).sqrt())
    }

    /// From the dot product of the axis and an offset, and the product of their lengths.
    #[inline(always)]
    fn gain_at(&self, dot: f64, lengths: f64) -> f64 {
        if dot >= self.cos_half_width * lengths { self.main_gain } else { self.side_gain }
    }
}

/// The backhaul antenna of a UAV at one position, which may point at any of some stations.
pub struct BackhaulAntenna {
    beam: Option<Cone>,
    /// The offsets to the stations by axis, and then their lengths, as vector instructions load them.
    columns_m: [Vec<f64>; 4],
}

impl BackhaulAntenna {
    pub(super) fn new(beam: Option<Cone>, offsets_m: &[[f64; 3]]) -> Self {
        let [x, y, z] = from_fn(|axis| offsets_m.iter().map(|offset_m| offset_m[axis]).collect());
        let lengths_m = offsets_m.iter().map(|&offset_m| dot(offset_m, offset_m).sqrt()).collect();
        Self { beam, columns_m: [x, y, z, lengths_m] }
    }

    /// Sets its gain towards each of the stations, when it points at the one with this index. It is
    /// always inlined, so that it uses the vector instructions that its caller is compiled for.
    #[inline(always)]
    pub fn point_at(&self, target: usize, gains: &mut [f32]) {
        let [x, y, z, lengths_m] = &self.columns_m;
        let gains = &mut gains[..x.len()];
        let Some(beam) = self.beam else { return gains.fill(1.0) };
        let axis = [x[target], y[target], z[target]];
        let axis_m = lengths_m[target];
        for (gain, (((&x, &y), &z), length_m)) in
            gains.iter_mut().zip(x.iter().zip(y).zip(z).zip(lengths_m))
        {
            *gain = beam.gain_at(dot(axis, [x, y, z]), axis_m * length_m) as f32;
        }
    }
}

#[inline(always)]
fn dot(a: [f64; 3], b: [f64; 3]) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}
