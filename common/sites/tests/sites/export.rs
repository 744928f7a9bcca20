//! Plans back in the user's coordinates.

use aerocell_radio::{Association, Model, Placement, Plan};
use aerocell_sites::{MapFormat, MapOptions, PlanMap};
use serde_json::{Value as Json, json};

use crate::{CLEAN, import, network, some_plan, source, urban};

fn model_of(sites: &str) -> Model {
    Model::new(network(&import(sites))).unwrap()
}

fn export(model: &Model, plan: &Plan, format: MapFormat, epsg: Option<u32>) -> String {
    let options = MapOptions::new(model.network(), format, epsg).unwrap();
    PlanMap::new(model, plan, options).unwrap().write()
}

fn features(model: &Model, epsg: Option<u32>) -> Vec<Json> {
    let map = export(model, &some_plan(model), MapFormat::GeoJson, epsg);
    serde_json::from_str::<Json>(&map).unwrap()["features"].as_array().unwrap().clone()
}

#[test]
fn sites_return_to_the_coordinates_they_came_with() {
    for (header, sites) in [
        ("lon,lat", [[2.3490123, 48.8530456], [2.7512, 48.9548]]),
        ("lon,lat", [[179.998, -16.8], [-179.997, -16.801]]),
        ("lon,lat", [[15.6, 78.22], [15.9, 78.25]]),
        ("x,y", [[452244.383, 5411318.999], [452407.475, 5411517.711]]),
    ] {
        let rows: String = sites.iter().map(|[east, north]| format!("\n{east},{north}")).collect();
        let model = model_of(&format!("{header}{rows}"));
        for (feature, site) in features(&model, None).iter().zip(sites) {
            assert_eq!(feature["geometry"]["coordinates"], json!(site));
        }
    }
}

#[test]
fn points_carry_the_plan_and_its_rates() {
    let model = model_of(CLEAN);
    let plan = some_plan(&model);
    let network = model.network();
    let points: Vec<_> =
        features(&model, None).iter().map(|each| each["properties"].clone()).collect();
    let (stations, rest) = points.split_at(3);
    let (uavs, users) = rest.split_at(network.uavs.len());
    assert_eq!((&stations[1]["name"], &stations[1]["subband"]), (&json!("Marché"), &json!(1)));
    assert_eq!(stations[1]["power_slot1_w"], plan.power_w.bs_slot1[1]);
    assert_eq!(uavs[1]["height_m"], network.uavs[1].candidates[19][2]);
    assert_eq!(uavs[1]["power_slot2_w"], plan.power_w.uav[1]);
    let rates: Vec<_> = users.iter().map(|user| user["rate_mbps"].as_f64().unwrap()).collect();
    assert_eq!(rates, model.evaluate(&plan).unwrap().user_rate_mbps);
}

#[test]
fn names_stay_text_in_the_table_and_numbers_stay_numbers() {
    let model = model_of("name,lat,lon\n=1+1,-33.9,-70.6\n\"A, \"\"B\"\"\",-33.91,-70.6");
    let table = export(&model, &some_plan(&model), MapFormat::Csv, None);
    let lines: Vec<_> = table.lines().collect();
    assert!(lines[0].starts_with("kind,index,name,latitude,longitude,height_m,cell,site,subband,"));
    assert!(lines[1].starts_with("base_station,0,'=1+1,-33.9,-70.6,25.0,0,'=1+1,0,,"), "{table}");
    assert!(lines[2].starts_with("base_station,1,\"A, \"\"B\"\"\",-33.91,"), "{table}");
}

#[test]
fn a_planning_plan_shows_its_own_association_and_no_grounded_uav() {
    let mut import = urban("name,x,y,azimuth,mechanical tilt\nA,0,0,90,2\nB,500,0,omni,");
    import.users = Some(source("x,y\n50,0\n450,0"));
    import.candidates = Some(source("x,y,height\n440,10,80"));
    import.planning.off = vec!["B".to_owned()];
    import.planning.uavs = Some(2);
    let model = Model::new(network(&import)).unwrap();
    let mut plan = model.as_built();
    plan.placement.locations = vec![Placement::GROUNDED, 0];
    plan.placement.association =
        Some(Association::new(vec![0, 0], vec![None, Some(1)], vec![None, Some(0)]));
    plan.power_w.uav[1] = 0.5;
    let rates = model.evaluate(&plan).unwrap().user_rate_mbps;
    let expected = format!(
        "kind,index,name,x_m,y_m,height_m,cell,site,subband,uav,power_slot1_w,power_slot2_w,rate_mbps,\
         azimuth_deg,tilt_deg,mechanical_tilt_deg,off,users\n\
         base_station,0,A,0,0,25.0,0,A,0,,40.0,40.0,,90.0,12.0,2.0,false,2\n\
         base_station,1,B,500,0,25.0,1,B,0,,0.0,0.0,,,,,true,0\n\
         uav,1,,440,10,80.0,0,A,0,1,,0.5,,,,,,1\n\
         user,0,,50,0,1.5,0,A,0,,,,{},,,,,\n\
         user,1,,450,0,1.5,0,A,0,1,,,{},,,,,\n",
        rates[0], rates[1]
    );
    assert_eq!(export(&model, &plan, MapFormat::Csv, None), expected);
    assert!(export(&model, &plan, MapFormat::GeoJson, None).contains("\"format\":2"));
}
