//! Python's values as aerocell's documents, and back.

use std::path::PathBuf;

use aerocell_input::{Assignment, Entry, InputError, Node, Place, Settings, Value, refuse_unused};
use aerocell_study::TrialSettings;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyFloat, PyInt, PyList, PyMapping, PyRange, PyString, PyTuple};
use serde_json::Value as Json;

use crate::error::Result;

/// It also stops a list that holds itself.
const MAX_DEPTH: usize = 16;

/// `name` is what errors call the document.
pub(crate) fn to_node(object: &Bound<'_, PyAny>, name: &str) -> Result<Node> {
    node_at(object, &Place::new(name), 0)
}

/// The checked `settings=` of a call that reads only the `used` groups.
pub(crate) fn to_assignments(
    settings: &Bound<'_, PyAny>,
    used: &[&dyn Settings],
) -> Result<Vec<Assignment>> {
    let settings = to_node(settings, "settings")?;
    let assignments =
        Assignment::read_all(settings.table()?, &TrialSettings::default().catalogue())?;
    refuse_unused(&assignments, used)?;
    Ok(assignments)
}

fn node_at(object: &Bound<'_, PyAny>, place: &Place, depth: usize) -> Result<Node> {
    let refuse = |cause: String, remedy| Err(InputError::new(cause, remedy).at(place).into());
    let inner = |object: &Bound<'_, PyAny>| node_at(object, place, depth + 1);
    let is_list = || {
        object.is_instance_of::<PyList>()
            || object.is_instance_of::<PyTuple>()
            || object.is_instance_of::<PyRange>()
    };
    let value = if depth > MAX_DEPTH {
        return refuse(format!("is nested more than {MAX_DEPTH} deep"), "give a flatter value");
    } else if object.is_none() {
        Value::Null
    } else if object.is_instance_of::<PyBool>() {
        Value::Flag(object.is_truthy()?)
    } else if object.is_instance_of::<PyInt>() {
        match object.extract() {
            Ok(integer) => Value::Integer(integer),
            Err(_) => return refuse("a whole number is too large".into(), "keep it under 2**63"),
        }
    } else if object.is_instance_of::<PyFloat>() {
        Value::Float(object.extract()?)
    } else if object.is_instance_of::<PyString>() {
        Value::Text(object.extract()?)
    } else if is_list() {
        Value::List(object.try_iter()?.map(|item| inner(&item?)).collect::<Result<_>>()?)
    } else if let Ok(mapping) = object.cast::<PyMapping>() {
        let entry = |item: Bound<'_, PyAny>| {
            let (key, value): (Bound<'_, PyAny>, Bound<'_, PyAny>) = item.extract()?;
            Ok(Entry { key: key.str()?.extract()?, node: inner(&value)? })
        };
        Value::Table(mapping.items()?.iter().map(entry).collect::<Result<_>>()?)
    } else if object.hasattr("tolist")? {
        // NumPy's arrays and numbers, and pandas's columns.
        return inner(&object.call_method0("tolist")?);
    } else if let Ok(path) = object.extract::<PathBuf>() {
        Value::Text(path.to_string_lossy().into_owned())
    } else {
        let cause = format!("cannot hold a value of the type `{}`", object.get_type().name()?);
        return refuse(cause, "use numbers, texts, lists, arrays and dicts");
    };
    Ok(Node { value, place: place.clone() })
}

pub(crate) fn to_python<'py>(py: Python<'py>, json: &Json) -> PyResult<Bound<'py, PyAny>> {
    match json {
        Json::Null => py.None().into_bound_py_any(py),
        Json::Bool(flag) => flag.into_bound_py_any(py),
        Json::Number(number) => match number.as_i128() {
            Some(integer) => integer.into_bound_py_any(py),
            None => number.as_f64().into_bound_py_any(py),
        },
        Json::String(text) => text.into_bound_py_any(py),
        Json::Array(items) => {
            let items = items.iter().map(|item| to_python(py, item));
            items.collect::<PyResult<Vec<_>>>()?.into_bound_py_any(py)
        }
        Json::Object(entries) => {
            let dict = PyDict::new(py);
            for (key, value) in entries {
                dict.set_item(key, to_python(py, value)?)?;
            }
            Ok(dict.into_any())
        }
    }
}
