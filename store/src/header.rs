//! The tables `meta` and `points`: what a folder's trials belong to.

use std::collections::BTreeMap;
use std::path::Path;

use aerocell_solve::Registry;
use aerocell_study::{Build, ResolvedStudy, Shard, Study, label};
use rusqlite::types::Value;
use rusqlite::{Connection, params_from_iter};

use crate::database::FORMAT;
use crate::error::{AtPath, Result, StoreError};

#[derive(Clone, Debug)]
pub(crate) struct Header {
    pub(crate) study: Study,
    pub(crate) shard: Shard,
    /// The build that last added trials.
    pub(crate) build: Build,
}

impl Header {
    pub(crate) fn read(connection: &Connection, path: &Path) -> Result<Self> {
        let mut query = connection.prepare("SELECT key, value FROM meta").at(path)?;
        let rows = query.query_map([], |row| Ok((row.get(0)?, row.get(1)?))).at(path)?;
        let mut meta: BTreeMap<String, String> = rows.collect::<rusqlite::Result<_>>().at(path)?;
        if meta.remove("checksum") != Some(checksum(&meta)) {
            return Err(StoreError::damaged(path, "the stored study does not match its checksum"));
        }
        let network = meta.remove("network");
        let mut take = |key| meta.remove(key).unwrap_or_default();
        Ok(Self {
            study: Study::from_resolved(
                &ResolvedStudy { study: take("study"), network },
                &Registry::default(),
            )?,
            shard: take("shard").parse().map_err(|error| StoreError::damaged(path, error))?,
            build: serde_json::from_str(&take("build"))
                .map_err(|e| StoreError::damaged(path, e))?,
        })
    }

    pub(crate) fn write(&self, connection: &Connection) -> rusqlite::Result<()> {
        let ResolvedStudy { study, network } = self.study.resolved();
        let entries = [
            ("format", FORMAT.to_string()),
            ("version", self.build.version.clone()),
            ("build", serde_json::json!(self.build).to_string()),
            ("shard", self.shard.to_string()),
            ("study", study),
        ];
        let entries = entries.into_iter().chain(network.map(|network| ("network", network)));
        let mut meta: BTreeMap<_, _> =
            entries.map(|(key, value)| (key.to_owned(), value)).collect();
        meta.insert("checksum".into(), checksum(&meta));
        connection.execute("DELETE FROM meta", [])?;
        for (key, value) in meta {
            connection.execute("INSERT INTO meta VALUES (?, ?)", [key, value])?;
        }
        self.write_points(connection)
    }

    /// For people who query the database; aerocell itself works points out from the study.
    fn write_points(&self, connection: &Connection) -> rusqlite::Result<()> {
        let names = self.study.point_columns();
        // The names are aerocell's own keys, or those of options, which have no quotes.
        let columns: String = names.iter().map(|name| format!(", \"{name}\"")).collect();
        connection.execute_batch(&format!(
            "DROP TABLE IF EXISTS points; CREATE TABLE points (point INTEGER PRIMARY KEY{columns})"
        ))?;
        let places = ", ?".repeat(names.len());
        let mut insert = connection.prepare(&format!("INSERT INTO points VALUES (?{places})"))?;
        for index in 0..self.study.point_count() {
            let point = self.study.point(index);
            let values = point.values().map(|value| {
                value
                    .as_i64()
                    .map(Value::Integer)
                    .or(value.as_f64().map(Value::Real))
                    .unwrap_or_else(|| Value::Text(label(value)))
            });
            let case = point.case.map(|case| Value::Text(case.name.clone()));
            let row = [Value::Integer(index as i64)].into_iter().chain(case).chain(values);
            insert.execute(params_from_iter(row))?;
        }
        Ok(())
    }
}

/// It changes with the study, and so with the trials' numbers.
pub(crate) fn stored_checksum(connection: &Connection) -> rusqlite::Result<String> {
    connection.query_row("SELECT value FROM meta WHERE key = 'checksum'", [], |row| row.get(0))
}

fn checksum(meta: &BTreeMap<String, String>) -> String {
    let mut hasher = crc32fast::Hasher::new();
    meta.iter()
        .flat_map(|(key, value)| [key, value])
        .for_each(|text| hasher.update(text.as_bytes()));
    hasher.finalize().to_string()
}
