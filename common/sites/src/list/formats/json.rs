//! Finds the records in JSON of any shape: GeoJSON, Overpass's, or plain.

use aerocell_input::{Entry, InputError, Node, Result, Text, Value};

use super::geojson::{member, named_crs};
use super::json_records::{Records, cell};
use super::json_stream;
use super::parts::Parts;
use super::sheet::Sheet;
use super::text_stream::TextStream;
use crate::list::header::Heading;
use crate::list::limits::ROW_VALUES;
use crate::list::position::angle::{EAST, NORTH};
use crate::list::selection::Selection;
use crate::list::table::Row;

/// The keys under which GeoJSON and Overpass have their records.
pub(super) const RECORD_KEYS: [&str; 2] = ["features", "elements"];

/// A list of lists counts too, but not TOML's `[[case]]`.
pub(super) fn is_json(text: &Text) -> bool {
    let start: String = text.content().chars().filter(|c| !c.is_whitespace()).take(3).collect();
    let is_rows = start.strip_prefix("[[").is_some_and(|it| !it.starts_with(char::is_alphabetic));
    text.is_json() || is_rows || start == "[]"
}

/// A small file is parsed whole, which allows comments and explains mistakes. A large one, or one
/// with a record on each line, is streamed.
pub(super) fn read(stream: &mut TextStream<'_>, selection: &mut Selection<'_>) -> Result<()> {
    let is_small = |text: &Text| text.value_count() <= ROW_VALUES && !has_record_lines(text);
    match stream.whole()?.filter(is_small) {
        Some(text) => read_tree(&text.json()?, selection),
        None => json_stream::read(stream, selection),
    }
}

/// Whether it is JSON Lines.
fn has_record_lines(text: &Text) -> bool {
    let mut lines = text.content().lines().map(str::trim).filter(|line| !line.is_empty());
    let is_record = |line: &str| line.starts_with('{') && line.ends_with('}');
    lines.next().is_some_and(is_record) && lines.next().is_some_and(|line| line.starts_with('{'))
}

/// Reads a document that is in memory.
pub(super) fn read_tree(root: &Node, selection: &mut Selection<'_>) -> Result<()> {
    warn_if_partial(root, selection);
    let crs = named_crs(root);
    let read_list = |list: &[Node], selection: &mut Selection<'_>| {
        selection.table.crs = crs.clone();
        if list.first().is_some_and(|first| first.list().is_ok()) {
            return read_rows(member(root, "columns").into_iter().chain(list), selection);
        }
        let mut records = Records::new(selection);
        list.iter().try_for_each(|record| records.add(record))?;
        records.finish()
    };
    let known = RECORD_KEYS.iter().find_map(|key| member(root, key));
    if let Ok(list) = known.unwrap_or(root).list() {
        return read_list(list, selection);
    }
    let entries = root.table()?;
    if let Some(records) = records_of_columns(entries) {
        return read_list(&records, selection);
    }
    let mut lists = Vec::new();
    find_lists("", root, &mut lists);
    let is_geojson =
        ["geometry", "coordinates", "geometries"].iter().any(|it| member(root, it).is_some());
    if lists.is_empty() || is_geojson || names_position(entries) {
        let keyed = records_by_key(entries).filter(|_| !is_geojson);
        return read_list(&keyed.unwrap_or_else(|| vec![root.clone()]), selection);
    }
    let (names, lists): (Vec<_>, Vec<_>) = lists.into_iter().unzip();
    let parts = Parts { noun: "list", names: &names, may_nest: false };
    parts.read_one(selection, |part, selection| read_list(lists[part], selection))
}

/// Servers cut a long answer short, and say so only here.
pub(super) fn warn_if_partial(root: &Node, selection: &mut Selection<'_>) {
    let is_set = |node: &Node| matches!(node.value, Value::Flag(true));
    let flags = [Some(root), member(root, "properties")].into_iter().flatten();
    let has_limit = flags.filter_map(|node| member(node, "exceededTransferLimit")).any(is_set);
    let remark = member(root, "remark").and_then(|remark| remark.text().ok());
    if has_limit || remark.is_some_and(|remark| remark.contains("error")) {
        selection.warn("the server says that its answer is not whole; ask it for a smaller area");
    }
}

/// Gathers the lists of tables or of lists, each with the path of keys to it.
fn find_lists<'a>(path: &str, node: &'a Node, lists: &mut Vec<(String, &'a [Node])>) {
    match &node.value {
        Value::List(items) if items.first().is_some_and(|it| cell(it).is_none()) => {
            lists.push((path.trim_start_matches('.').to_owned(), items));
        }
        Value::Table(entries) => {
            entries
                .iter()
                .for_each(|it| find_lists(&format!("{path}.{}", it.key), &it.node, lists));
        }
        _ => {}
    }
}

fn names_position(entries: &[Entry]) -> bool {
    [EAST, NORTH].into_iter().all(|axis| {
        let mut headings = entries.iter().map(|entry| Heading::new(&entry.key));
        headings.any(|heading| heading.names_axis(axis))
    })
}

/// The records of `{"lat": [...], "lon": [...]}`, or of pandas's `{"lat": {"0": ...}, ...}`. None for
/// anything else, or if the columns do not have the same rows.
fn records_of_columns(columns: &[Entry]) -> Option<Vec<Node>> {
    let keyed_values = |column: &'_ Node| match column.value.clone() {
        Value::List(items) => Some(items.into_iter().map(|node| (String::new(), node)).collect()),
        Value::Table(entries) => Some(entries.into_iter().map(|it| (it.key, it.node)).collect()),
        _ => None,
    };
    let columns = Some(columns).filter(|columns| names_position(columns))?;
    let values: Vec<Vec<_>> =
        columns.iter().map(|it| keyed_values(&it.node)).collect::<Option<_>>()?;
    let keys = |column: usize| values[column].iter().map(|(key, _)| key);
    let record = |row: usize| {
        let entry = |(column, values): (&Entry, &Vec<(String, Node)>)| Entry {
            key: column.key.clone(),
            node: values[row].1.clone(),
        };
        let (key, first) = &values[0][row];
        let index = key.contains(char::is_alphabetic).then(|| id_entry(key, first));
        let value =
            Value::Table(index.into_iter().chain(columns.iter().zip(&values).map(entry)).collect());
        Node { value, place: first.place.clone() }
    };
    let are_in_line = (1..values.len()).all(|column| keys(column).eq(keys(0)));
    are_in_line.then(|| (0..values[0].len()).map(record).collect())
}

/// The records of `{"K1": {"lat": ...}, "K2": ...}`, with each key as the `id`.
fn records_by_key(entries: &[Entry]) -> Option<Vec<Node>> {
    let record = |Entry { key, node }: &Entry| {
        let fields = [&[id_entry(key, node)], node.table().ok()?].concat();
        Some(Node { value: Value::Table(fields), place: node.place.clone() })
    };
    entries.iter().map(record).collect()
}

fn id_entry(id: &str, record: &Node) -> Entry {
    Entry {
        key: "id".to_owned(),
        node: Node { value: Value::Text(id.to_owned()), place: record.place.clone() },
    }
}

/// Reads a list of lists as the rows of a sheet.
fn read_rows<'a>(
    rows: impl Iterator<Item = &'a Node>,
    selection: &mut Selection<'_>,
) -> Result<()> {
    let mut sheet = Sheet::of_cells(selection);
    for node in rows {
        let values = node.list().map_err(|_| {
            InputError::new("this row is not a list, as the first is", "give all rows one form")
                .at(&node.place)
        })?;
        let mut row = Row::new(node.place.clone());
        for (column, cell) in values.iter().enumerate().filter_map(|(at, it)| Some((at, cell(it)?)))
        {
            row.push(column, &cell.text, cell.is_number);
        }
        sheet.add(row)?;
    }
    sheet.finish(true)
}
