//! Who joins which cell, and where the UAVs go.

use aerocell_radio::{Model, Network};
use aerocell_sites::Import;

use crate::{CLEAN, assert_refused, horizontal_distance_m, import, network, source};

const SITES: &str = "x,y\n0,0\n1000,0";
/// Two users near each site, then three far north of the first and two far east of the second.
const USERS: &str = "x,y\n0,0\n20,0\n1000,0\n990,5\n1010,5\n0,900\n10,910\n-10,905\n1500,0\n1510,0";

fn planned(candidates: Option<&str>, set: &[&str]) -> Import {
    let mut import = import(SITES);
    import.users = Some(source(USERS));
    import.candidates = candidates.map(source);
    import.set = set.iter().map(|&each| each.to_owned()).collect();
    import
}

fn relays(network: &Network) -> Vec<Option<usize>> {
    network.users.iter().map(|user| user.uav).collect()
}

#[test]
fn uavs_hover_over_the_weakest_users_and_relay_them() {
    let network = network(&planned(None, &["scenario.uavs=2", "scenario.users_per_uav=3"]));
    let cells: Vec<_> = network.users.iter().map(|user| user.cell).collect();
    assert_eq!(cells, [0, 0, 1, 1, 1, 0, 0, 0, 1, 1]);
    assert_eq!(relays(&network)[5..], [0, 0, 0, 1, 1].map(Some));
    assert_eq!(relays(&network)[..5], [None; 5]);
    for (uav, centre) in network.uavs.iter().zip([[0.0, 905.0, 0.0], [1505.0, 0.0, 0.0]]) {
        assert_eq!(uav.candidates.len(), 20);
        for &position in &uav.candidates {
            assert!(
                horizontal_distance_m(position, centre) < 30.01
                    && (100.0..=300.0).contains(&position[2])
            );
        }
    }
}

#[test]
fn users_join_the_strongest_site_under_shadowing_too() {
    let mut import = import(CLEAN);
    import.set = vec!["channel.shadowing=true".into(), "scenario.direct_users=40".into()];
    let model = Model::new(network(&import)).unwrap();
    for (index, user) in model.network().users.iter().enumerate() {
        let gain = |cell| model.bs_user_gain(cell, index);
        assert!((0..3).all(|cell| gain(cell) <= gain(user.cell)));
    }
}

#[test]
fn settings_and_the_seed_change_what_is_assumed() {
    let mut import = import(SITES);
    let assumed = import.run().unwrap();
    assert_eq!(assumed.network.settings.power.total_w, 1.667);
    assert!(assumed.notes.iter().any(|note| note.contains("1.667 W")));
    import.seed = 2;
    assert_ne!(network(&import).users, assumed.network.users);

    let scenario = "uavs=3 candidates=4 users_per_uav=2 direct_users=7 radius_m=40 \
                    uav_height_m=50 bs_height_m=18 user_height_m=2";
    import.set = scenario.split_whitespace().map(|each| format!("scenario.{each}")).collect();
    import.set.push("power.total_w=9".into());
    let imported = import.run().unwrap();
    assert!(!imported.notes.iter().any(|note| note.contains("assumed")), "{:?}", imported.notes);
    let Network { base_stations, uavs, users, settings, .. } = &imported.network;
    assert_eq!((uavs.len(), uavs[2].candidates.len(), users.len()), (3, 4, 2 * 7 + 3 * 2));
    assert_eq!([base_stations[1].position[2], uavs[0].candidates[0][2]], [18.0, 50.0]);
    assert_eq!(settings.power.total_w, 9.0);
    for user in users {
        assert!(horizontal_distance_m(user.position, base_stations[user.cell].position) < 40.01);
        assert_eq!(user.position[2], 2.0);
    }
}

#[test]
fn listed_candidates_go_to_the_nearest_or_the_named_uav() {
    let shared = "x,y,altitude\n1400,0,120\n0,800,150\n0,800,200\n1450,0,120";
    let imported =
        network(&planned(Some(shared), &["scenario.uavs=2", "scenario.users_per_uav=3"]));
    assert_eq!(imported.uavs[0].candidates, [[0.0, 800.0, 150.0], [0.0, 800.0, 200.0]]);
    assert_eq!(imported.uavs[1].candidates, [[1450.0, 0.0, 120.0], [1400.0, 0.0, 120.0]]);

    let named = "drone,x,y,height\nEast,1400,0,120\nNorth,0,800,150\nEast,1450,0,120";
    let imported = network(&planned(Some(named), &["scenario.users_per_uav=3"]));
    assert_eq!((imported.uavs[0].name.as_deref(), imported.uavs[0].cell), (Some("East"), 1));
    assert_eq!(relays(&imported)[5..], [1, 1, 1, 0, 0].map(Some));
    assert_refused(&planned(Some(named), &["scenario.uavs=4"]), &["no effect", "names the UAVs"]);
    assert_refused(&planned(Some("x,y,height\n0,0,12"), &[]), &["line 2", "22.5"]);
}

#[test]
fn every_uav_has_a_user_even_when_they_are_scarce() {
    let mut relays = relays(&network(&planned(None, &["scenario.uavs=10"])));
    relays.sort();
    assert_eq!(relays, (0..10).map(Some).collect::<Vec<_>>());
}

#[test]
fn settings_that_cannot_be_honoured_are_refused() {
    for (set, cause) in [
        (&["scenario.cells=3"][..], "no effect"),
        (&["scenario.direct_users=3"], "the users come from the user file"),
        (&["scenario.uavs=0", "scenario.candidates=3"], "there are no UAVs"),
        (&["scenario.uavs=11"], "11 UAVs cannot share 10 users"),
        (&["scenario.users_per_uav=0"], "relay nobody"),
        (&["scenario.uav_height_m=[15,20]"], "rma-av"),
        (&["channel.ground=uma", "scenario.user_height_m=20"], "under 13 m"),
        (&["ga.population=10"], "unknown setting"),
    ] {
        assert_refused(&planned(None, set), &[cause, set[set.len() - 1]]);
    }
}
