//! Makes a cell of each antenna on a mast.

use aerocell_input::{InputError, Result, counted};
use aerocell_radio::{BaseStation, ModelSettings, limits};

use crate::area::Area;
use crate::list::{Antenna, Azimuth, PointList};
use crate::math::rounded;

/// The sectors of a site that lists no azimuth.
const DEFAULT_AZIMUTHS_DEG: [f64; 3] = [0.0, 120.0, 240.0];
/// Antennas on one mast that point closer together than this are one sector.
const SAME_AZIMUTH_DEG: f64 = 1.0;
/// Few antennas are tilted so far, but equipment often counts tilts in tenths of a degree.
const STEEP_TILT_DEG: f64 = 20.0;

/// Leaves each mast with one antenna for each of its cells.
pub(crate) fn settle_sectors(
    sites: &mut PointList,
    settings: &ModelSettings,
    notes: &mut Vec<String>,
) -> Result<()> {
    let [mut repeats, mut unaimed, mut bare_sites, mut lone_north] = [0; 4];
    for site in &mut sites.points {
        let listed = std::mem::take(&mut site.antennas);
        let has_azimuths = listed.iter().any(|antenna| antenna.azimuth.is_some());
        for antenna in listed {
            let same = site.antennas.iter_mut().find(|kept| point_alike(kept, &antenna));
            if has_azimuths && antenna.azimuth.is_none() {
                unaimed += 1;
            } else if let Some(first) = same {
                merge(first, antenna);
                repeats += 1;
            } else {
                site.antennas.push(antenna);
            }
        }
        match &site.antennas[..] {
            [bare] if !has_azimuths => {
                let aimed = |deg| Antenna { azimuth: Some(Azimuth::Degrees(deg)), ..bare.clone() };
                site.antennas = DEFAULT_AZIMUTHS_DEG.map(aimed).to_vec();
                bare_sites += 1;
            }
            [Antenna { azimuth: Some(Azimuth::Degrees(0.0 | 359.0)), .. }] => lone_north += 1,
            _ => {}
        }
    }
    let antennas = || sites.points.iter().flat_map(|site| &site.antennas);
    limits::check("cells", antennas().count(), limits::cells(settings)).map_err(|error| {
        let remedy =
            format!("plan a smaller area at a time: {}", Area::usage(sites.units, "--area"));
        InputError::new(error.cause(), remedy).at(&sites.place)
    })?;

    let omnis = antennas().filter(|antenna| antenna.azimuth == Some(Azimuth::Omni)).count();
    let tilts_deg = || antennas().flat_map(|it| [it.tilt_deg, it.mechanical_tilt_deg]).flatten();
    let steep = tilts_deg().filter(|&tilt_deg| tilt_deg >= STEEP_TILT_DEG).count();
    let total_deg =
        |it: &Antenna| it.tilt_deg.unwrap_or(0.0) + it.mechanical_tilt_deg.unwrap_or(0.0);
    let upwards = antennas().filter(|it| total_deg(it) < 0.0).count();
    let mut note = |count: usize, before: &str, noun: &str, after: &str| {
        if count > 0 {
            notes.push(format!("{}: {before} {}{after}", sites.place, counted(count, noun)));
        }
    };
    note(repeats, "merged", "row", " into earlier ones with the same position and azimuth");
    note(unaimed, "left out", "row", " without an azimuth, at sites whose other rows have one");
    note(
        bare_sites,
        "assumed three sectors, at 0°, 120° and 240°, for",
        "site",
        " without azimuths",
    );
    note(omnis, "took", "omnidirectional antenna", " as isotropic, without gain or tilt");
    note(
        lone_north,
        "found a single sector, pointing north, at",
        "site",
        "; if 0, 360 or -1 stands for no direction, write `omni`",
    );
    note(
        upwards,
        "found a negative tilt for",
        "sector",
        "; tilts count downwards, so a negative one lifts the beam",
    );
    note(
        steep,
        "found",
        "tilt",
        " of 20° or more; if the list counts tenths of a degree, divide them by 10",
    );
    Ok(())
}

/// The cell of one antenna on a mast, which gives it the name and the height that it lacks.
pub(crate) fn station(mast: &BaseStation, antenna: &Antenna) -> BaseStation {
    let mut station = mast.clone();
    station.name = antenna.name.clone().or(station.name);
    station.position[2] = antenna.height_m.map_or(mast.position[2], |m| rounded(m, 3));
    station.max_w = antenna.max_w;
    if let Some(Azimuth::Degrees(azimuth_deg)) = antenna.azimuth {
        station.azimuth_deg = Some(azimuth_deg);
        station.tilt_deg = antenna.tilt_deg;
        station.mechanical_tilt_deg = antenna.mechanical_tilt_deg;
    }
    station
}

fn point_alike(a: &Antenna, b: &Antenna) -> bool {
    match (a.azimuth, b.azimuth) {
        (Some(Azimuth::Degrees(a)), Some(Azimuth::Degrees(b))) => {
            let apart_deg = (a - b).abs();
            apart_deg.min(360.0 - apart_deg) < SAME_AZIMUTH_DEG
        }
        (a, b) => a == b,
    }
}

/// Lists repeat a sector for each band or operator. The first row's values hold, and later rows
/// only fill its gaps, so that the cell is one real antenna and not a blend.
fn merge(first: &mut Antenna, repeat: Antenna) {
    first.name = first.name.take().or(repeat.name);
    first.all_names.extend(repeat.all_names);
    first.height_m = first.height_m.or(repeat.height_m);
    first.tilt_deg = first.tilt_deg.or(repeat.tilt_deg);
    first.mechanical_tilt_deg = first.mechanical_tilt_deg.or(repeat.mechanical_tilt_deg);
    first.max_w = first.max_w.or(repeat.max_w);
}
