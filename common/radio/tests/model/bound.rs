//! The upper bounds on R and S+. The solvers' tests check that no solver passes them.

use aerocell_radio::{LinkClass, Model, Placement, Plan, Powers, RateBounds};
use libm::{log2, log10, pow};

use crate::{assert_near, generate, scenario, settings};

const FIGURE_6: &str = "scenario.cells=12";
const FIGURE_8: &str = "scenario.uavs=8 radio.subbands=4";

fn bounds(arguments: &str) -> Option<RateBounds> {
    scenario(arguments).rate_bounds(&settings(arguments))
}

/// The docs' short formula, for cells with at most one UAV each. It has its own path loss.
fn short_bound_mbps(uavs: usize, subbands: usize, reach_m: f64) -> f64 {
    let loss_db = 28.0 + 22.0 * log10(75.0) + 20.0 * log10(2.0);
    let peak_snr = 5.0 * pow(10.0, -loss_db / 10.0) / 1e-12;
    let isolation = pow(1.0 + pow(reach_m / 75.0, 2.0), 1.1);
    let with = |used: usize| {
        used as f64 * log2(1.0 + peak_snr / used as f64)
            + (uavs - used) as f64 * log2(1.0 + isolation)
    };
    (1..=subbands).map(with).fold(0.0, f64::max) * 0.5 / subbands as f64
}

#[test]
fn the_short_formula_of_the_docs_gives_their_figures_and_a_higher_bound() {
    let masts = generate(FIGURE_6).base_stations;
    let pairs = masts.iter().flat_map(|a| masts.iter().map(|b| (a.position, b.position)));
    let widest_m = pairs.map(|(a, b)| libm::hypot(a[0] - b[0], a[1] - b[1])).fold(0.0, f64::max);
    assert_near(short_bound_mbps(10, 6, widest_m + 30.0), 8.60, 0.005);
    assert!(bounds(FIGURE_6).unwrap().fair_rate_mbps < 8.60);
    // Cells of 60 m in a row, which is the widest layout.
    assert_near(short_bound_mbps(10, 6, 23.0 * 60.0), 10.38, 0.005);
    assert_near(short_bound_mbps(8, 4, 19.0 * 60.0), 11.91, 0.005);
}

/// The expected values are from a NumPy program with a plain grid, which does not round up.
#[test]
fn the_bounds_are_those_of_a_separate_implementation() {
    for (arguments, fair_rate_mbps, sum_rate_mbps) in [
        (FIGURE_6.to_owned(), 7.32, 203.4),
        (format!("{FIGURE_6} radio.ignore_slot1_interference=true"), 11.55, 236.6),
        (format!("{FIGURE_8} scenario.radius_m=20"), 11.45, 186.1),
        (format!("{FIGURE_8} scenario.radius_m=60"), 11.59, 225.4),
        (format!("{FIGURE_8} scenario.radius_m=60 scenario.cells=10"), 8.23, 281.7),
    ] {
        let found = bounds(&arguments).unwrap();
        assert_near(found.fair_rate_mbps / fair_rate_mbps, 1.0025, 0.003);
        assert_near(found.sum_rate_mbps / sum_rate_mbps, 1.0025, 0.003);
    }
}

#[test]
fn uavs_right_above_their_masts_come_within_one_percent_of_the_bound() {
    let arguments = format!("{FIGURE_6} power.floor=0");
    let mut network = generate(&arguments);
    for uav in &mut network.uavs {
        let [x, y, _] = network.base_stations[uav.cell].position;
        uav.candidates = vec![[x, y, 100.001]];
    }
    // Six cells take a sub-band each and all of the power.
    let mut power_w = Powers::zero(12, 10);
    power_w.bs_slot1[..6].fill(5.0 / 6.0);
    let placement = Placement::new((0..12).map(|cell| cell % 6).collect(), vec![0; 10]);
    let evaluation = Model::new(network).unwrap().evaluate(&Plan::new(placement, power_w)).unwrap();
    let backhaul_mbps = evaluation.metrics.class_rate_mbps[LinkClass::BsUav].unwrap();
    let share = backhaul_mbps / bounds(&arguments).unwrap().fair_rate_mbps;
    assert!((0.99..1.0).contains(&share), "{share}");
}

#[test]
fn no_power_setting_that_the_paper_leaves_open_moves_the_bounds() {
    let open = "power.alpha=0.1 power.floor=0.7 power.uav_ratio=0.2 power.uav_max_w=4";
    assert_eq!(bounds(open).unwrap(), bounds("").unwrap());
}

#[test]
fn there_is_no_bound_where_the_proof_does_not_hold() {
    for arguments in [
        "channel.shadowing=true",
        "channel.ground=uma",
        "channel.aerial=umi-av",
        "uav.beamwidth_deg=60",
        "power.cell_w=1",
        "radio.sharing=end-to-end",
        "scenario.sectors=3",
        "scenario.crowd_users=5",
        "scenario.uavs=0",
        "scenario.uav_height_m=[60,300]",
        "scenario.uav_height_m=[100,100]",
        "scenario.bs_height_m=120",
    ] {
        assert_eq!(bounds(arguments), None, "{arguments}");
    }
}
