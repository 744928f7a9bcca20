//! Which column is a height above ground, and which rows are one mast.

use aerocell_sites::Imported;

use crate::{CLEAN, import, source};

fn has_note(imported: &Imported, part: &str) -> bool {
    imported.notes.iter().any(|note| note.contains(part))
}

#[test]
fn no_column_of_heights_is_passed_over_in_silence() {
    let above_ground = "h|tx_height|Structure Height (m)|Height above ground level|AntHt|\
                        Altitude AGL|Hauteur du support|Höhe über Grund";
    let others = "Height above sea level|height_asl|Ground height|Building height|Site elevation|\
                  Höhe über NN";
    for (headers, height_m, verb) in
        [(above_ground, 40.0, "height="), (others, 25.0, "did not take ")]
    {
        for header in headers.split('|') {
            let imported = import(format!("lat,lon,{header}\n48.8,2.3,40")).run().unwrap();
            assert_eq!(imported.network.base_stations[0].position[2], height_m, "{header}");
            assert!(has_note(&imported, &format!("{verb}`{header}`")), "{:?}", imported.notes);
        }
    }
    let both = import("Structure height,lat,lon,Antenna height\n60,48.8,2.3,40").run().unwrap();
    assert_eq!(both.network.base_stations[0].position[2], 40.0);
}

#[test]
fn the_third_coordinate_is_a_height_only_for_candidates() {
    let point = r#"{"type": "Point", "coordinates": [2.349, 48.853, 77]}"#;
    let imported = import(point).run().unwrap();
    assert_eq!(imported.network.base_stations[0].position[2], 25.0);
    assert!(has_note(&imported, "did not take `third coordinate`"));

    let mut with_candidates = import(CLEAN);
    with_candidates.candidates = Some(source(point));
    assert_eq!(with_candidates.run().unwrap().network.uavs[0].candidates[0][2], 77.0);
}

#[test]
fn sectors_that_differ_in_their_last_decimals_are_one_mast() {
    let list = "cell name,x (m),y (m),height\nA1,-0.01,0,20\nA2,0.3,-0.4,30\nB,1.5,0,22";
    let imported = import(list).run().unwrap();
    let stations = imported.network.base_stations.iter();
    let found: Vec<_> = stations.map(|each| (each.name.as_deref(), each.position)).collect();
    assert_eq!(found, [(Some("A1"), [-0.01, 0.0, 30.0]), (Some("B"), [1.5, 0.0, 22.0])]);
    assert!(has_note(&imported, "merged 1 row"));
}
