//! Users that are drawn from a population, or generated around twin masts.

use aerocell_radio::Network;
use aerocell_sites::Import;

use crate::{assert_refused, horizontal_distance_m, import, network, says, source};

/// One site, with this many users drawn from a list.
fn drawing(count: usize, places: &str) -> Import {
    let mut import = import("x,y\n0,0\n");
    import.users = Some(source(places));
    import.set = vec!["scenario.uavs=0".to_owned(), format!("scenario.direct_users={count}")];
    import
}

#[test]
fn each_square_of_a_census_gets_its_share_to_within_one_user() {
    let people = |square: usize| square * 7 % 10 * (square % 3);
    let centre = |square: usize| [square % 12, square / 12].map(|it| 200.0 * it as f64);
    let row = |square| format!("{},{},{}\n", centre(square)[0], centre(square)[1], people(square));
    let places = format!("x,y,Einwohner\n{}", (0..144).map(row).collect::<String>());
    let total: usize = (0..144).map(people).sum();
    for seed in 0..5 {
        let mut import = drawing(1_000, &places);
        import.seed = seed;
        let mut drawn = [0; 144];
        let users = network(&import).users;
        for user in &users {
            let [column, row] = [0, 1].map(|axis| (user.position[axis] / 200.0).round() as usize);
            drawn[12 * row + column] += 1;
        }
        for (square, drawn) in drawn.into_iter().enumerate() {
            let share = 1_000.0 * people(square) as f64 / total as f64;
            assert!((f64::from(drawn) - share).abs() < 1.0, "{drawn} users for a share of {share}");
        }
        assert_eq!(users.len(), 1_000);
        assert!(users.windows(2).all(|pair| pair[0].position != pair[1].position));
    }
}

#[test]
fn a_population_is_read_as_people_write_it_or_refused() {
    let in_the_east =
        |import: &Import| network(import).users.iter().filter(|it| it.position[0] > 500.0).count();
    for places in [
        "x,y,population\n0,0,3000\n1000,0,1000\n",
        "x;y;Pop. 2021;pop male\n0;0;3 000;1\n1000;0;1000,0;1\n2000;0;;1\n",
        "x,y,TOT_POP\n0,0,0.3\n1000,0,0.05\n1000,0,0.05\n",
    ] {
        assert_eq!(in_the_east(&drawing(40, places)), 10, "{places}");
    }
    let mut named = drawing(40, "x,y,weight\n0,0,1\n1000,0,3\n");
    named.users.as_mut().unwrap().columns = "population=weight".parse().unwrap();
    assert_eq!(in_the_east(&named), 30);

    assert_refused(&drawing(9, "x,y,population\n0,0,5\n9,0,-9999\n"), &["line 3", "-9999"]);
    assert_refused(&drawing(9, "x,y,population\n0,0,0\n"), &["0 in every row"]);
    assert_refused(&drawing(9, "x,y,pop 2011,pop 2021\n0,0,5,6\n"), &["`pop 2011`, `pop 2021`"]);
    assert_refused(
        &drawing(9, "x;y;population\n0.5;0;1.200\n9.5;0;300\n"),
        &["`1.200`", "--decimal"],
    );
    let mut listed = import("x,y\n0,0\n");
    listed.users = Some(source("x,y\n5,5\n5,5\n9,9\n"));
    let imported = listed.run().unwrap();
    assert!(imported.network.users.len() == 3 && says(&imported, "1 row at the same position"));
}

#[test]
fn twin_masts_do_not_shrink_the_discs_of_users() {
    let reach_m = |network: &Network| {
        let nearest_m = |user: [f64; 3]| {
            let distances_m =
                network.base_stations.iter().map(|it| horizontal_distance_m(it.position, user));
            distances_m.fold(f64::MAX, f64::min)
        };
        network.users.iter().map(|user| nearest_m(user.position)).fold(0.0, f64::max)
    };
    // The gap between the sites of a grid, the offsets of each site's masts, and the discs' radius.
    for (gap_m, offsets_m, radius_m) in [
        (800, &[0][..], 400),
        (800, &[0, 8], 396),
        (800, &[0, 5, 40], 383),
        (3_000, &[0, 90], 1_455),
        (40, &[0], 30),
        (400, &[0, 150], 75),
    ] {
        let masts = |site: i32| {
            offsets_m
                .iter()
                .map(move |it| format!("{},{}\n", site % 3 * gap_m + it, site / 3 * gap_m))
        };
        let imported =
            import(format!("x,y\n{}", (0..9).flat_map(masts).collect::<String>())).run().unwrap();
        let found_m = reach_m(&imported.network);
        assert!(
            (0.75..=1.05).contains(&(found_m / f64::from(radius_m))),
            "{gap_m}, {offsets_m:?}: {found_m}"
        );
    }
}
