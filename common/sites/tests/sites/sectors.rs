//! Sectors, tilts and powers under a planning preset.

use aerocell_radio::{Network, Preset, User};
use aerocell_sites::Import;

use crate::{assert_refused, import, network, urban, with_columns};

/// Azimuth, electrical tilt, mechanical tilt, and power to a tenth of a watt.
type Sector = [Option<f64>; 4];

fn sectors(network: &Network) -> Vec<Sector> {
    let tenths = |watts: f64| (watts * 10.0).round() / 10.0;
    let stations = network.base_stations.iter();
    stations
        .map(|it| [it.azimuth_deg, it.tilt_deg, it.mechanical_tilt_deg, it.max_w.map(tenths)])
        .collect()
}

fn urban_with(sites: &str, columns: &str) -> Import {
    let mut import = with_columns(sites, columns);
    import.planning.preset = Some(Preset::Urban);
    import
}

#[track_caller]
fn assert_notes(import: &Import, parts: &[&str]) {
    let notes = import.run().unwrap().notes.join("\n");
    assert!(parts.iter().all(|part| notes.contains(part)), "{notes}\nlacks one of {parts:?}");
}

#[test]
fn sectors_are_read_however_a_list_spells_them() {
    let expected = [[30.0, 6.0, 2.0, 39.8], [157.5, 4.0, 0.0, 20.0]].map(|it| it.map(Some));
    let rows = |header: &str, first: &str, second: &str| {
        urban(&format!("lat,lon,{header}\n48.85,2.35,{first}\n48.85,2.35,{second}"))
    };
    for import in [
        rows("azimuth,electrical tilt,mechanical tilt,power (W)", "30,6,2,39.8", "157.5,4,0,20"),
        rows("AZ,E-Tilt,M-Tilt,TxPower_dBm", "30,6,2,46", "157.5,4,0,43"),
        rows("Bearing,EDT,MDT,Max Power (dBW)", "30°,6°,2°,16", "SSE,4,0,13"),
        rows("antennaAzimuth,eTilt,mTilt,txPowerW", "-330,6,2,39.8", "157.5,4,0,20"),
        rows("azimuth_deg,tilt_deg,mechanical_tilt_deg,max_w", "30,6,2,39.8", "157.5,4,0,20"),
        rows("方位角,电下倾角,机械下倾角,发射功率", "30,6,2,46 dBm", "157.5,4,0,0.02kW"),
        rows(
            "Azimuth,Azimuth beamwidth,Total tilt,RET,Mech. downtilt,EIRP (dBm),RS power,Power (W)",
            "30,65,8,6,2,63,15,39.8",
            "157.5,65,4,4,0,60,12,20",
        ),
        urban(
            "lat;lon;Azimut;Tilt électrique;Tilt mécanique;Puissance\n°;°;°;°;°;dBm\n\
               48,85;2,35;30;6;2;46\n48,85;2,35;157,5;4;0;43",
        ),
        urban("lat,lon,azimuths,tilts,mech tilts,power W\n48.85,2.35,30/157.5,6/4,2/0,39.8/20"),
        urban(
            "lat,lon,az1,az2,az3,tilt1,tilt2,tilt3,mtilt1,mtilt2,mtilt3,power\n\
               48.85,2.35,30,,157.5,6,,4,2,,0,46 dBm//20 W",
        ),
        urban(
            r#"{"type": "Feature", "geometry": {"type": "Point", "coordinates": [2.35, 48.85]},
                "properties": {"azimuth": [30, 157.5], "tilt": [6, 4], "mech_tilt": [2, 0], "power_dbm": [46, 43]}}"#,
        ),
        urban_with(
            "lat,lon,a,b,c,d\n48.85,2.35,30,6,2,46\n48.85,2.35,157.5,4,0,43",
            "azimuth=a,tilt=4,mechanical-tilt=c,power-dbm=d",
        ),
    ] {
        assert_eq!(sectors(&network(&import)), expected, "{}", crate::shown(&import));
    }
}

#[test]
fn repeats_merge_and_sites_without_azimuths_get_three_sectors() {
    let import = urban(
        "name,x,y,height,azimuth,tilt,band\n\
         A,0,0,30,0,,800\nA,0,0,20,360,4,1800\nA,0.4,0,28,180,5,800\nA,0,0,30,,6,2600\n\
         B,500,0,,,7,800\nB,500,0,,n/a,,1800\nC,0,500,10,Omni,3,800",
    );
    let made = network(&import);
    let found: Vec<_> = made
        .base_stations
        .iter()
        .map(|it| (it.name.as_deref().unwrap(), it.position, it.azimuth_deg, it.tilt_deg))
        .collect();
    let b = [500.0, 0.0, 25.0];
    let expected = [
        ("A", [0.0, 0.0, 30.0], Some(0.0), Some(4.0)),
        ("A", [0.0, 0.0, 28.0], Some(180.0), Some(5.0)),
        ("B", b, Some(0.0), Some(7.0)),
        ("B", b, Some(120.0), Some(7.0)),
        ("B", b, Some(240.0), Some(7.0)),
        ("C", [0.0, 500.0, 10.0], None, None),
    ];
    assert_eq!(found, expected);
    assert!(made.uavs.is_empty() && made.users.iter().all(|it| it.cell == User::STRONGEST_CELL));
    assert_notes(
        &import,
        &["merged 2 rows", "left out 1 row", "three sectors", "1 omni", "40 W for 6 cells"],
    );
}

#[test]
fn a_power_is_never_guessed() {
    let list = |header: &str, value: &str| format!("x,y,{header}\n0,0,{value}\n400,0,{value}");
    assert_refused(&urban(&list("power", "40")), &["line 2", "power-w=3", "power-dbm=3"]);
    assert_refused(&urban(&list("power (dBm)", "460")), &["line 2", "10 kW"]);
    assert_refused(&urban(&list("power", "60 dBm EIRP")), &["not a power"]);
    assert_refused(&urban(&list("power W,power dBm", "40,43")), &["several", "power=COLUMN"]);
    assert_refused(&urban_with(&list("EIRP", "900"), "power-w=3"), &["antenna's gain"]);
    for (header, value) in [("ERP (W)", "900"), ("Radiated power dBm", "60"), ("power", "solar")] {
        let made = network(&urban(&list(header, value)));
        assert!(made.base_stations.iter().all(|it| it.max_w.is_none()), "{header}");
    }
    assert_notes(&urban(&list("ERP (W)", "900")), &["did not take `ERP (W)`"]);
}

#[test]
fn a_default_that_the_list_overrules_gets_a_warning() {
    let mut import = urban("x,y,power (W),tilt\n0,0,20,4\n400,0,20,");
    import.set = ["power.cell_w=10", "antenna.tilt_deg=8"].map(str::to_owned).to_vec();
    let warnings = import.run().unwrap().warnings;
    assert!(warnings.len() == 1 && warnings[0].contains("power=none"), "{warnings:?}");
}

#[test]
fn doubtful_angles_are_refused_or_noted() {
    let list = |header: &str, value: &str| urban(&format!("x;y;{header}\n0;0;{value}"));
    assert_refused(&list("azimuth", "999"), &["line 2", "not an azimuth"]);
    assert_refused(&list("azimuth", "90,270"), &["one azimuth or two"]);
    assert_refused(&list("azimuth;tilt", "0/120/240;2/4"), &["2 tilts"]);
    assert_refused(&list("azimuth;tilt", "0;120"), &["not a tilt"]);
    assert_notes(&list("azimuth;tilt", "360;60"), &["write `omni`", "tenths"]);
    assert_notes(&list("azimuth;tilt", "90;-6"), &["negative tilt"]);
}

#[test]
fn the_papers_model_reads_no_sectors() {
    let list = "x,y,azimuth,power\n0,0,0,40\n0,0,120,40\n400,0,what,40";
    assert_eq!(sectors(&network(&import(list))), [[None; 4]; 2]);
    assert_refused(&with_columns(list, "azimuth=3"), &["--preset urban"]);
}

#[test]
fn generated_users_cover_the_ground_between_twin_masts() {
    let pairs = (0..9).flat_map(|at| [0, 8].map(|twin| [at % 3 * 800 + twin, at / 3 * 800]));
    let rows: String = pairs.map(|[x, y]| format!("\n{x},{y}")).collect();
    let mut import = urban(&format!("x,y{rows}"));
    import.set.push("scenario.direct_users=30".to_owned());
    let users = network(&import).users;
    assert_eq!(users.len(), 18 * 3 * 30);
    let mut in_square = [[0; 8]; 8];
    for [x, y, _] in users.iter().map(|user| user.position) {
        assert!([x, y].iter().all(|m| (-410.0..2020.0).contains(m)), "{x}, {y}");
        if [x, y].iter().all(|m| (0.0..1600.0).contains(m)) {
            in_square[(x / 200.0) as usize][(y / 200.0) as usize] += 1;
        }
    }
    assert!(in_square.as_flattened().iter().all(|&users| users >= 5), "{in_square:?}");
}
