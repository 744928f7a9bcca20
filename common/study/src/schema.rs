//! The JSON Schema of the study file, by which editors complete and check its TOML.

use aerocell_input::schema::{document, object, sections, setting};
use aerocell_input::{Rule, Setting, Settings};
use aerocell_solve::Registry;
use serde_json::{Map, Value as Json, json};

use crate::{Study, TrialSettings};

impl Study {
    /// The JSON Schema of a study file for a program with these solvers.
    pub fn schema(registry: &Registry) -> Json {
        let defaults = TrialSettings::default();
        let catalogue = defaults.catalogue();
        // TOML reads `a.b` as a table, and `"a.b"` as one key.
        let properties = |describe: fn(&Setting) -> Json| {
            let mut properties = sections(&catalogue, describe);
            properties.extend(catalogue.iter().map(|each| (each.key.to_owned(), describe(each))));
            let options = json!({"type": "object", "description": "For a solver of your own."});
            properties.insert("options".into(), options);
            properties
        };
        // A quoted key, such as "options.samples".
        let with_options = |mut object: Json| {
            object["patternProperties"] = json!({r"^options\.": {}});
            object
        };
        let text = |doc: &str| json!({"type": "string", "description": doc});
        let count =
            |min: u64, doc: &str| json!({"type": "integer", "minimum": min, "description": doc});
        let mut case = properties(one_value);
        case.insert("name".into(), text("The name of the case in tables and figures."));
        let mut sweep = with_options(object(properties(swept_values), &[]));
        sweep["description"] = json!("Every combination of these values is a point.");

        let mut study = json!({
            "format": {"enum": Vec::from_iter(1..=Self::FORMAT), "description": "The version of this format."},
            "title": text("The heading of the report."),
            "seed": count(0, "The seed of every network and solver."),
            "runs": count(1, "The random networks at each point."),
            "solvers": {
                "description": "The solvers, each of which sees the same networks.",
                "type": "array", "minItems": 1, "uniqueItems": true,
                "items": {"anyOf": [
                    {"enum": registry.names()},
                    {"type": "string", "pattern": "^[^:]+:[^:]+$", "description": "A Python function, as MODULE:FUNCTION."},
                ]},
            },
            "network": text("A fixed network instead of [scenario], relative to this file."),
            "sweep": sweep,
            "cases": {
                "description": "Settings that change together.",
                "type": "array", "items": with_options(object(case, &[])),
            },
        });
        for (key, schema) in properties(one_value) {
            study[key] = schema;
        }
        let mut schema = document("aerocell study", with_options(object(study, &[])));
        let define = |each: &&Setting| (each.key.to_owned(), setting(each, defaults.get(each.key)));
        schema["definitions"] = catalogue.iter().map(define).collect::<Map<_, _>>().into();
        schema
    }
}

fn one_value(setting: &Setting) -> Json {
    json!({"$ref": format!("#/definitions/{}", setting.key)})
}

fn swept_values(setting: &Setting) -> Json {
    let value = one_value(setting);
    let range = json!({"from": value, "to": value, "step": {"type": "number"}});
    let mut forms = vec![json!({"type": "array", "minItems": 1, "items": value})];
    match setting.rule.when_set() {
        Rule::Choice(_) | Rule::Flag => {}
        Rule::Count(..) => forms.push(object(range, &["from", "to"])),
        _ => forms.push(object(range, &["from", "to", "step"])),
    }
    forms.push(value);
    json!({"anyOf": forms})
}
