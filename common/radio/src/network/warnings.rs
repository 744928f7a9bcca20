//! Values that are allowed, but are more often a mistake than meant.

use aerocell_input::{InputError, Result};

use super::Network;
use crate::settings::watts;
use crate::{Extent, Heights, ModelSettings};

/// The powers in dBm that standards and data sheets give base stations.
const USUAL_DBM: [f64; 7] = [33.0, 37.0, 41.0, 43.0, 44.0, 46.0, 49.0];

impl ModelSettings {
    /// A warning for each setting whose value looks as if it were in another unit.
    #[doc(hidden)]
    pub fn warnings(&self) -> Vec<String> {
        let radio = &self.radio;
        let power = &self.power;
        let as_dbm = |dbm: f64| format!("is in watts; for {dbm} dBm, write {:.3}", watts(dbm));
        let mut warnings = Vec::new();
        let mut warn = |key: &str, value: f64, is_suspicious: bool, advice: &str| {
            warnings.extend(is_suspicious.then(|| format!("{key} = {value} {advice}")));
        };
        let total_w = power.total_w;
        let uav_w = power.uav_max_w;
        warn("power.total_w", total_w, USUAL_DBM.contains(&total_w), &as_dbm(total_w));
        warn("power.uav_max_w", uav_w, (15.0..=50.0).contains(&uav_w), &as_dbm(uav_w));
        if let Some(cell_w) = power.cell_w {
            warn("power.cell_w", cell_w, USUAL_DBM.contains(&cell_w), &as_dbm(cell_w));
        }
        if let Some(dbm) = radio.noise_dbm {
            let advice = "is the total noise; a density goes in radio.noise_dbm_per_hz";
            warn("radio.noise_dbm", dbm, dbm < -150.0, advice);
        }
        if let Some(density) = radio.noise_dbm_per_hz {
            let advice = "is far above thermal noise, -174; a total goes in radio.noise_dbm";
            warn("radio.noise_dbm_per_hz", density, density > -130.0, advice);
        }
        let hz = radio.bandwidth_hz;
        let ghz = radio.carrier_ghz;
        warn("radio.bandwidth_hz", hz, hz < 1e5, &format!("is in Hz; for kHz, write {hz}e3"));
        warn("radio.carrier_ghz", ghz, ghz > 100.0, &format!("is in GHz; for MHz, write {ghz}e-3"));
        warnings
    }
}

impl Network {
    /// All that a user should know before trusting this network's results.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = self.settings.warnings();
        warnings.extend(self.kilometres_warning());
        let ranges = Heights::of_network(self).range_warnings(&self.settings);
        warnings.extend(ranges.into_iter().map(|warning| warning.text));
        warnings.extend(self.distance_warning());
        warnings
    }

    /// Warns of masts that are centimetres high, or far higher than the whole network is wide.
    fn kilometres_warning(&self) -> Option<String> {
        const MIN_MAST_HEIGHT_M: f64 = 0.5;
        const MIN_WIDTH_M: f64 = 15.0;
        let stations = || self.base_stations.iter().map(|station| station.position);
        let highest_m = stations().map(|[_, _, height_m]| height_m).fold(0.0, f64::max);
        let ground = stations().chain(self.users.iter().map(|user| user.position));
        let width_m = Extent::of_positions(ground).width();
        let first_mast = self.base_stations.first()?.mast();
        let has_two_masts = self.base_stations.iter().any(|station| station.mast() != first_mast);
        let sign = if 0.0 < highest_m && highest_m < MIN_MAST_HEIGHT_M {
            format!("the highest mast is {highest_m} m high")
        } else if has_two_masts && width_m < MIN_WIDTH_M.min(highest_m) {
            format!("the whole network is {width_m:.1} m wide")
        } else {
            return None;
        };
        Some(format!("{sign}, so the positions look like kilometres; give them all in metres"))
    }

    /// Refuses a file whose positions look like latitudes and longitudes rather than metres.
    pub(super) fn refuse_degrees(&self) -> Result<()> {
        const MAX_SPREAD_DEG: f64 = 2.0;
        let stations = self.base_stations.iter().map(|station| station.position);
        let ground = stations.chain(self.users.iter().map(|user| user.position));
        let mut points: Vec<_> = ground.map(|[x, y, _]| [x, y]).collect();
        points.dedup();
        let Some(&[x0, y0]) = points.first() else { return Ok(()) };
        let smaller = x0.abs().min(y0.abs());
        let larger = x0.abs().max(y0.abs());
        let is_near = |&[x, y]: &[f64; 2]| (x - x0).abs().max((y - y0).abs()) < MAX_SPREAD_DEG;
        let could_be_degrees = smaller <= 90.0 && (MAX_SPREAD_DEG..=180.0).contains(&larger);
        if self.origin.is_none()
            && points.len() > 2
            && could_be_degrees
            && points.iter().all(is_near)
        {
            return Err(InputError::new(
                format!(
                    "all positions are within {MAX_SPREAD_DEG} m of [{x0}, {y0}], so they look like \
                     degrees, not metres"
                ),
                "`aerocell import --sites FILE` turns latitudes and longitudes into a network",
            ));
        }
        Ok(())
    }
}
