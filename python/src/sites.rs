//! `import_sites`.

use std::fmt::Display;
use std::path::PathBuf;
use std::str::FromStr;

use aerocell_input::{InputError, Text};
use aerocell_radio::{ModelSettings, Scenario};
use aerocell_sites::{Import, ListFile, Source};
use aerocell_study::toml_value;
use pyo3::prelude::*;

use crate::call::Call;
use crate::convert::to_assignments;
use crate::error::Result;
use crate::log;
use crate::network::Network;

/// The arguments of `aerocell.import_sites`. Texts are as the flags of `aerocell import` take them.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Arguments<'py> {
    sites: List,
    users: Option<List>,
    candidates: Option<List>,
    area: Option<String>,
    conditions: Vec<String>,
    epsg: Option<u32>,
    encoding: Option<String>,
    decimal: Option<String>,
    skip_bad_rows: bool,
    preset: Option<String>,
    off: Vec<String>,
    no_fly: Option<PathBuf>,
    uavs: Option<usize>,
    seed: u64,
    settings: Bound<'py, PyAny>,
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct List {
    /// The file, or what errors call the content.
    name: PathBuf,
    content: Option<Vec<u8>>,
    columns: Option<String>,
    sheet: Option<String>,
}

/// The network, and a note of each thing that was skipped or assumed.
#[pyfunction]
pub(crate) fn import_sites(
    py: Python<'_>,
    arguments: Arguments<'_>,
) -> Result<(Network, Vec<String>)> {
    let Arguments { sites, users, candidates, conditions, no_fly, settings, .. } = arguments;
    let mut import = Import::new(sites.source()?);
    import.users = users.map(List::source).transpose()?;
    import.candidates = candidates.map(List::source).transpose()?;
    import.area = parse("area", arguments.area)?;
    for condition in conditions {
        import.conditions.extend(parse::<aerocell_sites::Condition>("where", Some(condition))?);
    }
    import.epsg = arguments.epsg;
    import.encoding = arguments.encoding;
    import.decimal_mark = parse("decimal", arguments.decimal)?;
    import.skip_bad_rows = arguments.skip_bad_rows;
    import.seed = arguments.seed;
    let preset = arguments.preset.as_deref().map(str::parse).transpose();
    import.planning.preset = preset.map_err(|error: InputError| error.about("preset"))?;
    import.planning.off = arguments.off;
    import.planning.uavs = arguments.uavs;
    for each in to_assignments(&settings, &[&Scenario::default(), &ModelSettings::default()])? {
        import.set.push(format!("{}={}", each.setting.key, toml_value(&each.value)));
    }

    Call::default().run(py, move |_| {
        import.planning.no_fly = no_fly.as_deref().map(Text::read).transpose()?;
        let made = import.run()?;
        made.notes.iter().for_each(|note| tracing::info!("{note}"));
        log::warn(made.warnings);
        Ok((Network::new(made.network)?, made.notes))
    })
}

impl List {
    fn source(self) -> Result<Source> {
        let mut source = Source::new(match self.content {
            Some(content) => ListFile::Memory(self.name.display().to_string(), content.into()),
            None => ListFile::Path(self.name),
        });
        source.columns = parse("columns", self.columns)?.unwrap_or_default();
        source.sheet = self.sheet;
        Ok(source)
    }
}

fn parse<T: FromStr<Err: Display>>(key: &str, written: Option<String>) -> Result<Option<T>> {
    let read = |written: String| {
        written.parse().map_err(|remedy: T::Err| {
            InputError::new(format!("{written:?} cannot be read"), remedy.to_string()).about(key)
        })
    };
    Ok(written.map(read).transpose()?)
}
