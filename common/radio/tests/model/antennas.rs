//! The gains of sectors and of a UAV's two beams, as the ratio to an isotropic antenna's.

use aerocell_radio::{BaseStation, Position};

use crate::{assert_near, db, model, sector};

const MAST: Position = [0.0, 0.0, 25.0];

/// Towards a user, or towards a UAV if the offset points upwards.
fn sector_dbi(arguments: &str, station: BaseStation, [dx, dy, dz]: [f64; 3]) -> f64 {
    let gain = |station| {
        let arguments = format!("preset=urban uav.count=1 {arguments}");
        let airspace = [[dx, dy, 25.0 + dz.abs()]];
        let model = model(&arguments, &[station], &[[dx, dy, 1.5]], &airspace);
        if dz > 0.0 { model.bs_uav_gain(0, 0, 0) } else { model.bs_user_gain(0, 0) }
    };
    db(gain(station) / gain(BaseStation::new(MAST)))
}

/// The values are from a separate implementation.
#[test]
fn sectors_give_their_check_values() {
    for (offset_m, azimuth_deg, mechanical_tilt_deg, elements, spacing, tilt_deg, expected_dbi) in [
        ([100.0, 100.0, -23.5], 0.0, 0.0, 1, 0.5, 0.0, 1.9957),
        ([300.0, -100.0, -23.5], 120.0, 0.0, 10, 0.5, 12.0, 9.8945),
        ([-150.0, -60.0, 275.0], 240.0, 0.0, 8, 0.8, 10.0, -6.2349),
        ([200.0, 0.0, -23.5], 30.0, 6.0, 8, 0.8, 4.0, 6.9095),
    ] {
        let antenna = format!("antenna.elements={elements} antenna.spacing={spacing}");
        let mut station = sector(MAST, azimuth_deg);
        station.mechanical_tilt_deg = Some(mechanical_tilt_deg);
        let with_tilt = format!("{antenna} antenna.tilt_deg={tilt_deg}");
        assert_near(sector_dbi(&with_tilt, station.clone(), offset_m), expected_dbi, 1e-4);
        // A station's own tilt comes before the setting.
        station.tilt_deg = Some(tilt_deg);
        assert_near(sector_dbi(&antenna, station, offset_m), expected_dbi, 1e-4);
    }
}

#[test]
fn a_sector_has_its_peak_along_its_tilt_and_a_floor_in_its_nulls() {
    let ahead = |sin_depression: f64| {
        let distance_m = 23.5 / libm::tan(libm::asin(sin_depression));
        sector_dbi("", sector(MAST, 0.0), [0.0, distance_m, -23.5])
    };
    let sin_tilt = libm::sin(12f64.to_radians());
    // 8 dBi of the element, 10 dB of ten elements, and the element's loss 12 degrees off its axis.
    assert_near(ahead(sin_tilt), 18.0 - 12.0 * 144.0 / 4225.0, 1e-9);
    assert_near(ahead(sin_tilt + 0.2), -22.0, 1e-9);
    assert_near(sector_dbi("", sector(MAST, 0.0), [0.0, -2000.0, -23.5]), -22.0, 1e-9);
}

#[test]
fn a_uav_has_its_main_gain_within_half_its_beam_width_of_straight_down() {
    // From 100 m above the users, a beam of 90 degrees reaches 100 m.
    let users = [0.0, 99.9, 100.0, 100.1, 900.0].map(|x| [x, 0.0, 1.5]);
    let with = |beam: &str| {
        let arguments = format!("preset=urban uav.count=1 uav.side_lobe_dbi=-13 {beam}");
        model(&arguments, &[BaseStation::new(MAST)], &users, &[[0.0, 0.0, 101.5]])
    };
    let [cone, isotropic] = ["uav.beamwidth_deg=90", "uav.beamwidth_deg=none"].map(with);
    let main_dbi = db(29_000.0 / 8100.0);
    for (user, expected_dbi) in [main_dbi, main_dbi, main_dbi, -13.0, -13.0].into_iter().enumerate()
    {
        let ratio = cone.uav_user_gain(0, 0, user) / isotropic.uav_user_gain(0, 0, user);
        assert_near(db(ratio), expected_dbi, 1e-9);
    }
}

#[test]
fn the_backhaul_beam_points_at_the_uavs_own_station() {
    // Seen from the UAV, the others are 14 and 16 degrees from the first, whose beam has 30.
    let uav = [0.0, 0.0, 60.0];
    let stations = [0.0, 14.0, 16.0].map(|degrees: f64| {
        let (sin, cos) = libm::sincos(degrees.to_radians());
        BaseStation::new([500.0 * sin, 500.0 * cos, 60.0])
    });
    let model = model("preset=urban uav.count=1", &stations, &[[0.0, 0.0, 1.5]], &[uav]);
    let main_dbi = db(29_000.0 / 900.0);
    for (cell, expected_dbi) in [(0, [main_dbi, main_dbi, -10.0]), (2, [-10.0, main_dbi, main_dbi])]
    {
        let mut gains = [0.0; 3];
        model.links().backhaul_antenna(uav, &[0, 1, 2]).point_at(cell, &mut gains);
        for (gain, expected_dbi) in gains.into_iter().zip(expected_dbi) {
            assert_near(db(gain.into()), expected_dbi, 1e-5);
        }
    }
}
