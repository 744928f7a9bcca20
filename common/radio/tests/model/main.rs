//! The model, tested through the public interface. One binary, to keep linking short.

mod antennas;
mod bound;
mod calibration;
mod line_of_sight;
mod paper;
mod presets;
mod refusals;
mod scenarios;

use aerocell_input::{Assignment, Settings};
use aerocell_radio::{BaseStation, Model, ModelSettings, Network, Position, Scenario, User};

/// Reads `KEY=VALUE` arguments with spaces between them.
fn assignments(arguments: &str) -> Vec<Assignment> {
    let arguments: Vec<_> = arguments.split_whitespace().map(String::from).collect();
    let catalogue = [Scenario::default().catalogue(), ModelSettings::default().catalogue()];
    Assignment::read_arguments(&arguments, &catalogue.concat()).unwrap()
}

fn settings(arguments: &str) -> ModelSettings {
    let mut settings = ModelSettings::default();
    settings.override_with(assignments(arguments).iter());
    settings.resolve();
    settings
}

fn scenario(arguments: &str) -> Scenario {
    let mut scenario = Scenario::of_preset(settings(arguments).planning.preset);
    assignments(arguments).iter().for_each(|assignment| scenario.assign(assignment));
    scenario
}

/// The network of `aerocell generate` with these settings.
fn generate(arguments: &str) -> Network {
    let scenario = scenario(arguments);
    scenario.generate_with(&settings(arguments), scenario.network_seed(1, 0)).unwrap()
}

fn sector(position: Position, azimuth_deg: f64) -> BaseStation {
    let mut station = BaseStation::new(position);
    station.azimuth_deg = Some(azimuth_deg);
    station
}

/// These stations, users of the first, and an airspace.
fn model(
    arguments: &str,
    stations: &[BaseStation],
    users: &[Position],
    airspace: &[Position],
) -> Model {
    let mut network = Network::default();
    network.settings = settings(arguments);
    network.base_stations = stations.to_vec();
    network.users = users.iter().map(|&position| User::new(0, None, position)).collect();
    network.airspace = airspace.to_vec();
    Model::new(network).unwrap()
}

fn db(ratio: f64) -> f64 {
    10.0 * libm::log10(ratio)
}

#[track_caller]
fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!((found - expected).abs() <= tolerance, "found {found}, expected {expected}");
}
