//! One swept setting.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use aerocell_input::{Assignment, Entry, Node, Place, Result, Rule, Setting, Value, normal_key};
use serde_json::{Value as Json, json};

use crate::write::toml_value;

const RANGE_KEYS: &[&str] = &["from", "to", "step"];

/// A swept setting and its values, in rising order.
#[derive(Clone, Debug)]
pub struct Axis {
    /// The setting.
    pub setting: &'static Setting,
    pub(crate) place: Place,
    values: Values,
}

#[derive(Clone, Debug)]
enum Values {
    List(Vec<Json>),
    /// `(first + i·step)·10^exponent`. Whole numbers keep 0.1 + 0.2 at 0.3.
    Range {
        first: i128,
        step: i128,
        exponent: i32,
        count: usize,
        is_whole: bool,
    },
}

/// A setting's value as it stands in a table: `3`, `0.1`, `ring` or `[100, 300]`.
pub fn label(value: &Json) -> String {
    match value {
        Json::String(text) => text.clone(),
        Json::Array(items) => {
            format!("[{}]", items.iter().map(label).collect::<Vec<_>>().join(", "))
        }
        Json::Null => "not set".to_owned(),
        other => other.to_string().trim_end_matches(".0").to_owned(),
    }
}

impl Axis {
    /// The number of values.
    pub fn count(&self) -> usize {
        match &self.values {
            Values::List(values) => values.len(),
            Values::Range { count, .. } => *count,
        }
    }

    /// The value at a position.
    pub fn value(&self, position: usize) -> Json {
        match self.values {
            Values::List(ref values) => values[position].clone(),
            Values::Range { first, step, exponent, is_whole, .. } => {
                let number = decimal(first + step * position as i128, exponent);
                match self.setting.rule {
                    _ if is_whole => json!(number as i64),
                    Rule::Interval(_) => json!([number, number]),
                    _ => json!(number),
                }
            }
        }
    }

    pub(crate) fn assignment(&self, position: usize) -> Assignment {
        Assignment { setting: self.setting, value: self.value(position), place: self.place.clone() }
    }

    /// The values as TOML.
    pub(crate) fn written(&self) -> String {
        match self.values {
            Values::List(ref values) => {
                format!("[{}]", values.iter().map(toml_value).collect::<Vec<_>>().join(", "))
            }
            Values::Range { first, step, exponent, count, is_whole } => {
                // An option has no rule, so only its spelling says that it is a whole number.
                let written = |number: f64| match self.setting.rule {
                    Rule::Any if is_whole => json!(number as i64),
                    _ => json!(number),
                };
                let [from, to, step] = [first, first + step * (count as i128 - 1), step]
                    .map(|digits| written(decimal(digits, exponent)));
                format!("{{ from = {from}, to = {to}, step = {step} }}")
            }
        }
    }

    pub(crate) fn single(assignment: &Assignment) -> Self {
        let values = Values::List(vec![assignment.value.clone()]);
        Self { setting: assignment.setting, place: assignment.place.clone(), values }
    }

    /// Reads the entries of `[sweep]`, nested or dotted.
    pub(crate) fn read_all(entries: &[Entry], catalogue: &[&'static Setting]) -> Result<Vec<Self>> {
        let is_range = |node: &Node| {
            // With a list or a range under it, `step` is the name of an option.
            let in_range = |Entry { key, node }: &Entry| {
                RANGE_KEYS.contains(&normal_key(key).as_str())
                    && !matches!(node.value, Value::List(_) | Value::Table(_))
            };
            node.table().is_ok_and(|entries| entries.iter().any(in_range))
        };
        let mut leaves = Vec::new();
        entries.iter().for_each(|entry| entry.flatten(&is_range, &mut leaves));
        let mut axes: Vec<Self> = Vec::new();
        for leaf @ Entry { node, .. } in &leaves {
            let setting = Setting::find(leaf, catalogue)?;
            let values = match &node.value {
                _ if axes.iter().any(|axis| axis.setting.key == setting.key) => {
                    Err(node.error("is swept twice", "join the values in one list"))
                }
                // The database's columns know no case.
                _ if axes.iter().any(|axis| axis.setting.key.eq_ignore_ascii_case(setting.key)) => {
                    Err(node.error("differs only in case from another swept option", "rename one"))
                }
                Value::Table(_) => read_range(setting.rule.when_set(), node),
                Value::List(items) => read_list(setting, node, items),
                _ => read_list(setting, node, std::slice::from_ref(node)).map_err(|error| {
                    if node.text().is_ok_and(|text| text.contains(',') || text.contains("..")) {
                        node.expected(
                            "a list or a range",
                            "[3, 6, 9] or { from = 3, to = 9, step = 3 }",
                        )
                    } else {
                        error
                    }
                }),
            };
            let values = values.map_err(|error| error.about(setting.key))?;
            axes.push(Self { setting, place: node.place.clone(), values });
        }
        Ok(axes)
    }
}

fn read_list(setting: &Setting, node: &Node, items: &[Node]) -> Result<Values> {
    let mut values = items.iter().map(|item| setting.read(item)).collect::<Result<Vec<_>>>()?;
    values.sort_by(order);
    if values.is_empty() {
        return Err(node.error("the list is empty", "give at least one value, or remove the line"));
    }
    let mut labels = BTreeSet::new();
    for label in values.iter().map(label) {
        if label.trim().is_empty() || label.contains(char::is_control) {
            let cause = format!("the value {label:?} is empty or has control characters");
            return Err(node.error(cause, "sweep texts of one line, since they label the results"));
        }
        if let Some(twice) = labels.replace(label) {
            return Err(node.error(format!("{twice} is listed twice"), "keep one"));
        }
    }
    Ok(Values::List(values))
}

/// Numbers come first, then lists, then all else by its label. An option may mix them.
fn order(a: &Json, b: &Json) -> Ordering {
    let kind = |value: &Json| (!value.is_number(), !value.is_array());
    kind(a).cmp(&kind(b)).then_with(|| match (a, b) {
        (Json::Array(a), Json::Array(b)) => {
            let items = a.iter().zip(b).map(|(a, b)| order(a, b));
            items.fold(Ordering::Equal, Ordering::then).then(a.len().cmp(&b.len()))
        }
        _ => match (a.as_f64(), b.as_f64()) {
            (Some(a), Some(b)) => a.total_cmp(&b),
            _ => label(a).cmp(&label(b)),
        },
    })
}

fn read_range(rule: Rule, node: &Node) -> Result<Values> {
    if matches!(rule, Rule::Choice(_) | Rule::Flag) {
        return Err(node.error("is not a number, so it has no range", "list its values"));
    }
    let fields = node.fields(RANGE_KEYS)?;
    let is_integer = |entry: &Entry| matches!(entry.node.value, Value::Integer(_));
    let is_whole = match rule {
        Rule::Any => node.table()?.iter().all(is_integer),
        _ => matches!(rule, Rule::Count(..)),
    };
    let end = |name| fields.required(name).and_then(|end| rule.read(end).and(end.number()));
    let from = end("from")?;
    let to = end("to")?;
    let step = if is_whole {
        fields.optional("step").map_or(Ok(1), Node::integer)? as f64
    } else {
        fields.required("step")?.number()?
    };
    if step == 0.0 || (to - from) * step < 0.0 {
        let cause = format!("a step of {step} never leads from {from} to {to}");
        return Err(node.error(cause, "change the step, or swap the ends"));
    }
    let too_fine = || node.error("the step is too fine for these ends", "use a larger step");
    let ([from, to, step], exponent) = common_digits([from, to, step]).ok_or_else(too_fine)?;
    let steps = (to - from) / step;
    let count = usize::try_from(steps + 1).map_err(|_| too_fine())?;
    Ok(Values::Range {
        first: from.min(from + step * steps),
        step: step.abs(),
        exponent,
        count,
        is_whole,
    })
}

/// The numbers' shortest decimal forms as whole numbers times one power of ten.
fn common_digits(numbers: [f64; 3]) -> Option<([i128; 3], i32)> {
    let split = |number: f64| {
        let text = format!("{number:e}");
        let (mantissa, exponent) = text.split_once('e')?;
        let decimals = mantissa.split_once('.').map_or(0, |(_, decimals)| decimals.len() as i32);
        let digits: i128 = mantissa.replace('.', "").parse().ok()?;
        Some((digits, exponent.parse::<i32>().ok()? - decimals))
    };
    let parts = [split(numbers[0])?, split(numbers[1])?, split(numbers[2])?];
    let min_exponent = parts.iter().map(|&(_, exponent)| exponent).min()?;
    let scale = |(digits, exponent): (i128, i32)| {
        let scaled = digits.checked_mul(10i128.checked_pow((exponent - min_exponent) as u32)?)?;
        (scaled.unsigned_abs() < 1 << 120).then_some(scaled)
    };
    Some(([scale(parts[0])?, scale(parts[1])?, scale(parts[2])?], min_exponent))
}

fn decimal(digits: i128, exponent: i32) -> f64 {
    format!("{digits}e{exponent}").parse().expect("digits and an exponent are a number")
}
