//! Reading, resolving and extending studies.

use std::path::Path;

use aerocell_input::{InputError, Place, Text};
use aerocell_solve::Registry;
use aerocell_study::{Shard, Study, TrialId, label, template};

fn parse(toml: &str, arguments: &[&str]) -> Result<Study, InputError> {
    let arguments: Vec<_> = arguments.iter().map(|&argument| argument.to_owned()).collect();
    let golden = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/golden");
    Study::parse(&Text::new(Place::new("s.toml"), toml), &golden, &arguments, &Registry::default())
}

fn labels(study: &Study) -> Vec<String> {
    (0..study.point_count()).map(|index| study.point(index).labels().join(" ")).collect()
}

const SWEEP: &str = "runs = 2\nsolvers = ['ga-h']\n[sweep]\nscenario.cells = [6, 3.0]\n\
                     power.alpha = { from = 0.1, to = 0.3, step = 0.2 }\n";

#[test]
fn points_are_sorted_and_ranges_are_exact_in_decimal() {
    assert_eq!(labels(&parse(SWEEP, &[]).unwrap()), ["3 0.1", "3 0.3", "6 0.1", "6 0.3"]);
    let falling = parse("sweep.radio.noise_dbm = { from = -90, to = -90.25, step = -0.1 }", &[]);
    assert_eq!(labels(&falling.unwrap()), ["-90.2", "-90.1", "-90"]);
}

#[test]
fn set_overrides_the_file_its_sweep_and_its_cases() {
    let toml = format!("{SWEEP}[[cases]]\nname = 'a'\nscenario.uavs = 3\n");
    let arguments = ["scenario.cells=4", "scenario.uavs=1", "runs=7", "solvers=joint,GA-H"];
    let study = parse(&toml, &arguments).unwrap();
    assert_eq!(labels(&study), ["a 4 0.1", "a 4 0.3"]);
    assert_eq!(study.point(0).settings().scenario.uavs, 1);
    assert_eq!(study.trial_count(), 2 * 2 * 7);
}

#[test]
fn a_resolved_study_reads_back_the_same() {
    let cases =
        "title = \"a \\\" b\"\n[[cases]]\nname = '<é>'\nradio.noise_dbm_per_hz = -170\n[[cases]]\n";
    let fixed = "network = 'two-cells.network.json'\nsweep.radio.noise_dbm_per_hz = [-170, -160]";
    for toml in [SWEEP, cases, fixed, &template(&Registry::default())] {
        let study = parse(toml, &[]).unwrap();
        let again = Study::from_resolved(&study.resolved(), &Registry::default()).unwrap();
        assert_eq!(again.resolved(), study.resolved());
        for index in 0..study.point_count() {
            assert_eq!(again.point(index).settings(), study.point(index).settings());
        }
    }
}

#[test]
fn errors_name_the_place_and_the_remedy() {
    for (toml, expected) in [
        ("[scenario]\nradius = 40", &["s.toml, line 2", "`scenario.radius_m`"][..]),
        ("run = 3", &["line 1", "did you mean `runs`"]),
        ("[radio]\nruns = 3", &["line 2", "at the top"]),
        ("[sweeps]\nscenario.cells = [1]", &["did you mean `sweep`"]),
        ("\n[power]\nalpha = nan", &["line 3", "power.alpha", "finite"]),
        ("solvers = ['ga-x']", &["solvers", "did you mean"]),
        ("[sweep]\nscenario.cells = [3, 0]", &["line 2", "from 1 to"]),
        ("[sweep]\nscenario.cells = [3, 3.0]", &["twice"]),
        ("[sweep]\npower.alpha = { from = 0.5, to = 0.1, step = 0.1 }", &["never leads"]),
        ("[sweep]\nscenario.uav_height_m = [100, 20]", &["line 2", "22.5", "rma-av"]),
        ("[radio]\nnoise_dbm = -90\nnoise_dbm_per_hz = -170", &["line 3", "keep one"]),
        ("objective = 'min-user'", &["line 1", "`ga-h` cannot"]),
        ("runs = 100000000", &["300000000 trials", "limit of 100000000"]),
        ("network = 'two-cells.network.json'\nscenario.cells = 2", &["line 2", "no effect"]),
        ("network = 'none.json'", &["none.json", "s.toml, line 1"]),
        ("format = 3", &["format 3"]),
    ] {
        let message = parse(toml, &[]).unwrap_err().to_string();
        assert!(expected.iter().all(|part| message.contains(part)), "{toml}\n{message}");
    }
}

#[test]
fn a_network_depends_only_on_the_seed_the_scenario_and_the_run() {
    let users = |arguments: &[&str], id| {
        let study = parse("runs = 2\nsolvers = ['ga-h', 'joint']", arguments).unwrap();
        study.problem(study.trial(TrialId(id))).unwrap().model.network().users.clone()
    };
    assert_eq!(users(&[], 1), users(&["radio.subbands=2", "ga.population=9", "runs=5"], 6));
    assert_ne!(users(&[], 1), users(&[], 0));
    assert_ne!(users(&[], 1), users(&["seed=2"], 1));
}

#[test]
fn a_study_may_grow_but_not_change() {
    let earlier = parse(SWEEP, &[]).unwrap();
    let extend = |arguments: &[&str]| parse(SWEEP, arguments).unwrap().extends(&earlier);
    let grown = ["sweep.scenario.cells=[3,4,6]", "runs=3", "solvers=ga-h,joint", "joint.effort=2"];
    assert_eq!(extend(&grown), Ok(vec![0, 1, 4, 5]));
    assert_eq!(
        extend(&["sweep.radio.subbands=[2,6]", "islands.spread=always"]),
        Ok(vec![1, 3, 5, 7])
    );
    for change in ["seed=2", "runs=1", "solvers=joint", "ga.mutation=0.01", "scenario.cells=3"] {
        assert_eq!(extend(&[change]).unwrap_err().key(), change.split('=').next());
    }
}

#[test]
fn shards_cover_every_trial_once() {
    let shards = (0..4).map(|index| Shard { index, count: 4 });
    let mut trials: Vec<_> = shards.clone().flat_map(|shard| shard.trials(10)).collect();
    trials.sort();
    assert_eq!(trials, (0..10).map(TrialId).collect::<Vec<_>>());
    assert_eq!(shards.map(|shard| shard.size(10)).collect::<Vec<_>>(), [3, 3, 2, 2]);
    assert!("4/4".parse::<Shard>().is_err());
}

const OPTIONS: &str = r#"
solvers = ["ga-h"]
[options]
K = 3
rate = 3.0
"learning-rate" = 1e-21
names = ["a, b", "\u007f'", { deep = [true] }]
model.layers = 2
[sweep]
options.step = [0.5, "auto", 2, [1, 2], [1]]
options.count = { from = 10, to = 30, step = 10 }
options.share = { from = 1, to = 2, step = 1.0 }
[[cases]]
options.model = "none"
[[cases]]
"#;

#[test]
fn options_keep_their_names_and_types_when_they_are_stored() {
    let study = parse(OPTIONS, &["options.extra=word"]).unwrap();
    let again = Study::from_resolved(&study.resolved(), &Registry::default()).unwrap();
    assert_eq!(again.resolved(), study.resolved());
    assert!(study.resolved().study.starts_with("format = 2\n"));
    let options = |point| serde_json::json!(again.point(point).settings().solver.options.all());
    let expected = serde_json::json!({
        "K": 3, "count": 30, "extra": "word", "learning-rate": 1e-21, "model.layers": 2,
        "names": ["a, b", "\u{7f}'", {"deep": [true]}], "rate": 3.0, "share": 2.0, "step": "auto",
    });
    assert_eq!(options(again.point_count() - 1), expected);
    assert_eq!([&options(0)["model"], &options(0)["model.layers"]].map(label), ["none", "not set"]);
    let steps: Vec<_> = (0..5).map(|position| label(&again.axes[0].value(position))).collect();
    assert_eq!(steps, ["0.5", "2", "[1]", "[1, 2]", "auto"]);

    let options = again.point(0).settings().solver.options;
    assert_eq!(options.get::<usize>("K").unwrap(), Some(3));
    assert_eq!(options.get::<usize>("k").unwrap(), None);
    assert!(options.get::<usize>("extra").unwrap_err().to_string().starts_with("options.extra: "));
    // No built-in solver reads them, so they may change in its folder.
    assert!(study.warnings().iter().any(|it| it.starts_with("options.K has no effect")));
    assert!(parse(OPTIONS, &["options.K=4"]).unwrap().extends(&study).is_ok());
}

#[test]
fn bad_options_and_python_solvers_are_refused() {
    assert!(parse("solvers = ['mine:sample']", &["solvers=ga-h"]).is_ok());
    let many: String = (0..501).map(|index| format!("options.o{index} = 1\n")).collect();
    for (toml, expected) in [
        (many.as_str(), "over the limit of 500"),
        ("options = 3", "`options` is a table"),
        ("options.'a\"b' = 3", "cannot be an option's name"),
        ("options.limit = inf", "not a finite number"),
        ("options.a = 1\n'options.a.b' = 2", "is set a second time"),
        ("sweep.options.a = [1, 1.0]", "1 is listed twice"),
        ("sweep.options.a = ['1', 2, 1]", "1 is listed twice"),
        ("sweep.options.a = [\"a\\nb\"]", "control characters"),
        ("sweep.options.n = [1]\nsweep.options.N = [1]", "differs only in case"),
        ("solvers = ['mine:sample']", "pip install"),
        ("solvers = ['mine.sample']", "as MODULE:FUNCTION"),
        ("solvers = ['mine.py:sample']", "`mine` for mine.py"),
        ("solvers = ['mine:a\"b']", "names no Python function"),
    ] {
        let error = parse(toml, &[]).unwrap_err().to_string();
        assert!(error.starts_with("s.toml, line ") && error.contains(expected), "{toml}: {error}");
    }
}

#[test]
fn a_study_with_the_most_options_can_be_read_again() {
    let most: String = (0..400).map(|index| format!("options.o{index} = 1\n")).collect();
    let study = parse(&most, &["options.o0=2"]).unwrap();
    assert!(Study::from_resolved(&study.resolved(), &Registry::default()).is_ok());
    let error = parse(&most, &["options.more=1"]).unwrap_err();
    assert!(error.cause().contains("401 options, over the limit of 400"), "{error}");
}
