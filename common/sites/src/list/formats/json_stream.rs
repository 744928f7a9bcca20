//! Reads JSON that is too large to hold, a record at a time.
//!
//! It builds the same tree as for a small file, except that the first long list of tables is not
//! stored: its records go to the selection as they are read.

use std::fmt;
use std::rc::Rc;

use aerocell_input::{Entry, InputError, Node, Place, Result, Value};
use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess, Visitor};

use super::geojson::named_crs;
use super::json::{RECORD_KEYS, read_tree, warn_if_partial};
use super::json_records::Records;
use super::text_stream::{Progress, TextStream};
use crate::list::limits::ROW_VALUES;
use crate::list::selection::Selection;
use crate::notes::quoted;

/// A list of tables with this many is taken for the records.
const LONG_LIST: usize = 1_000;

pub(super) fn read(stream: &mut TextStream<'_>, selection: &mut Selection<'_>) -> Result<()> {
    let mut tree = Tree {
        file: selection.place.clone(),
        progress: stream.progress.clone(),
        selection: Some(selection),
        records: None,
        values: 0,
        error: None,
    };
    let mut json = serde_json::Deserializer::from_reader(stream);
    let root = tree.read_root(&mut json)?;
    // In JSON Lines, each further root is a record, and so is the first.
    if json.end().is_err() && tree.records.is_none() {
        tree.add_record(&root)?;
        while json.end().is_err() {
            let record = tree.read_root(&mut json)?;
            tree.add_record(&record)?;
        }
    }
    json.end().map_err(|error| tree.explain(error))?;
    match (tree.records, tree.selection) {
        (Some(records), _) => finish(records, &root),
        (None, Some(selection)) => read_tree(&root, selection),
        (None, None) => Ok(()),
    }
}

fn finish(records: Records<'_, '_>, root: &Node) -> Result<()> {
    let selection = &mut *records.features.selection;
    warn_if_partial(root, selection);
    let is_late = selection.table.crs.is_none() && selection.request.reader.flag_crs.is_none();
    if is_late && named_crs(root).is_some_and(|crs| !crs.is_ok_and(|crs| crs.is_wgs84())) {
        let cause = "the file names its coordinate system only after its features";
        return Err(InputError::new(cause, "give its code with --epsg"));
    }
    records.finish()
}

/// The state of the reading. The selection moves into `records` with the first record.
struct Tree<'s, 'a> {
    file: Place,
    progress: Rc<Progress>,
    selection: Option<&'s mut Selection<'a>>,
    records: Option<Records<'s, 'a>>,
    /// The values since the last record.
    values: usize,
    /// Why the reading was stopped, since serde passes on only a message.
    error: Option<InputError>,
}

impl Tree<'_, '_> {
    fn read_root<'de, R: serde_json::de::Read<'de>>(
        &mut self,
        json: &mut serde_json::Deserializer<R>,
    ) -> Result<Node> {
        let is_outside_records = self.records.is_none();
        let root = Builder { tree: self, key: "", is_outside_records }.deserialize(json);
        root.map_err(|error| self.explain(error))
    }

    fn add_record(&mut self, record: &Node) -> Result<()> {
        if let Some(selection) = self.selection.take() {
            self.records = Some(Records::new(selection));
        }
        self.progress.end_feature();
        self.values = 0;
        self.records.as_mut().map_or(Ok(()), |records| records.add(record))
    }

    fn stop<E: de::Error>(&mut self, error: InputError) -> E {
        self.error = Some(error);
        E::custom("stopped")
    }

    fn explain(&mut self, error: serde_json::Error) -> InputError {
        let of_parser = match error {
            _ if error.is_io() => InputError::from_io(error.into()),
            _ => InputError::new(
                format!("not valid JSON: {error}"),
                "check that the file is not cut short; a large one, or one with a record on each \
                 line, may have no comments, trailing commas or NaN",
            ),
        };
        self.error.take().unwrap_or_else(|| of_parser.at(&self.file.on_line(self.progress.line())))
    }
}

/// Builds the node of one value.
struct Builder<'t, 's, 'a> {
    tree: &'t mut Tree<'s, 'a>,
    /// The key of the value, if it has one.
    key: &'t str,
    /// Whether only tables enclose it, so that it may be the list of records.
    is_outside_records: bool,
}

impl Builder<'_, '_, '_> {
    fn place(&self) -> Place {
        self.tree.file.on_line(self.tree.progress.line())
    }

    fn node<E>(self, value: Value) -> std::result::Result<Node, E> {
        Ok(Node { value, place: self.place() })
    }

    /// Takes this list for the records. Any shorter ones are passed over, so a note names it.
    fn claim_records(&mut self) -> Result<()> {
        let Some(selection) = &mut self.tree.selection else {
            let cause = "the file has several long lists";
            return Err(InputError::new(cause, "keep only the one that you need"));
        };
        if !self.key.is_empty() && !RECORD_KEYS.contains(&self.key) {
            selection.note(format!("took the list {}, its first long one", quoted(self.key)));
        }
        selection.wanted_part.take_if(|wanted| wanted.rsplit('.').next() == Some(self.key));
        Ok(())
    }
}

impl<'de> DeserializeSeed<'de> for Builder<'_, '_, '_> {
    type Value = Node;

    fn deserialize<D: de::Deserializer<'de>>(self, json: D) -> std::result::Result<Node, D::Error> {
        self.tree.values += 1;
        if self.tree.values > ROW_VALUES {
            let cause = format!("a feature holds over the limit of {ROW_VALUES} values");
            let remedy = "give a list with a table for each position";
            return Err(self.tree.stop(InputError::new(cause, remedy)));
        }
        json.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Builder<'_, '_, '_> {
    type Value = Node;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a JSON value")
    }

    fn visit_unit<E>(self) -> std::result::Result<Node, E> {
        self.node(Value::Null)
    }

    fn visit_bool<E>(self, flag: bool) -> std::result::Result<Node, E> {
        self.node(Value::Flag(flag))
    }

    fn visit_i64<E>(self, integer: i64) -> std::result::Result<Node, E> {
        self.node(Value::Integer(integer))
    }

    fn visit_u64<E>(self, integer: u64) -> std::result::Result<Node, E> {
        self.node(integer.try_into().map_or(Value::Float(integer as f64), Value::Integer))
    }

    fn visit_f64<E>(self, float: f64) -> std::result::Result<Node, E> {
        self.node(Value::Float(float))
    }

    fn visit_str<E>(self, text: &str) -> std::result::Result<Node, E> {
        self.node(Value::Text(text.to_owned()))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> std::result::Result<Node, A::Error> {
        let mut table = Node { value: Value::Null, place: self.place() };
        let Self { tree, is_outside_records, .. } = self;
        let mut entries = Vec::new();
        while let Some(key) = map.next_key::<String>()? {
            let node = map.next_value_seed(Builder { tree, key: &key, is_outside_records })?;
            let entry = Entry { key, node };
            // The coordinate system is needed for the first record, before the root is whole.
            if let Some(selection) = tree.selection.as_mut().filter(|_| is_outside_records)
                && ["crs", "spatialReference"].contains(&&*entry.key)
            {
                table.value = Value::Table(vec![entry.clone()]);
                selection.table.crs = named_crs(&table);
            }
            entries.push(entry);
        }
        table.value = Value::Table(entries);
        Ok(table)
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut list: A) -> std::result::Result<Node, A::Error> {
        let place = self.place();
        let long = if RECORD_KEYS.contains(&self.key) { 1 } else { LONG_LIST };
        let mut items = Vec::new();
        let mut holds_records = false;
        while let Some(item) =
            list.next_element_seed(Builder { tree: self.tree, key: "", is_outside_records: false })?
        {
            items.push(item);
            if self.is_outside_records
                && !holds_records
                && items.len() == long
                && items[0].table().is_ok()
            {
                self.claim_records().map_err(|error| self.tree.stop(error))?;
                holds_records = true;
            }
            if holds_records {
                let added = items.drain(..).try_for_each(|record| self.tree.add_record(&record));
                added.map_err(|error| self.tree.stop(error))?;
            }
        }
        Ok(Node { value: Value::List(items), place })
    }
}
