//! Reads a plan file, or the output of `solve` that holds one.

use aerocell_input::{FileKind, InputError, Node, Result, Text, normal_key};

use crate::settings::watts;
use crate::{Model, Placement, Plan, Powers};

/// A parsed plan file, not yet checked against a network.
#[derive(Debug)]
pub struct PlanFile(Node);

impl PlanFile {
    /// The version of the plan file, and of the output of `solve` and `evaluate`.
    pub const FORMAT: i64 = 1;
    const KEYS: &[&str] = &["format", "subbands", "locations", "power_w"];

    /// Parses a plan. Around a `plan` field, only `format` is read: the rest is derived from it.
    ///
    /// # Errors
    /// If the text is no plan file of a known format.
    pub fn parse(text: &Text) -> Result<Self> {
        Self::read(text).map_err(|error| text.explain_wrong_kind(FileKind::Plan, error))
    }

    fn read(text: &Text) -> Result<Self> {
        let root = text.json().map_err(|error| {
            if text.content().contains('{') {
                error
            } else {
                InputError::new("holds no JSON", "save a plan with `aerocell solve --json`")
                    .at(text.place())
            }
        })?;
        let named = |name| root.table().ok()?.iter().find(|entry| normal_key(&entry.key) == name);
        if let Some(format) = named("format") {
            format.node.check_format(Self::FORMAT)?;
        }
        let plan = named("plan").map_or(&root, |entry| &entry.node);
        plan.fields(Self::KEYS)?;
        Ok(Self(plan.clone()))
    }

    /// The sub-bands and positions, checked against a network.
    ///
    /// # Errors
    /// If they are missing, or do not pass [`Model::check_placement`].
    pub fn placement(&self, model: &Model) -> Result<Placement> {
        let fields = self.0.fields(Self::KEYS)?;
        let placement = Placement::new(
            read_list(Some(fields.required("subbands")?), "subbands", Node::index)?,
            read_list(fields.optional("locations"), "locations", Node::index)?,
        );
        model.check_placement(&placement).map_err(|error| self.locate(error))?;
        Ok(placement)
    }

    /// The whole plan, checked against a network.
    ///
    /// # Errors
    /// If a part is missing, or the plan does not pass [`Model::check_plan`].
    pub fn plan(&self, model: &Model) -> Result<Plan> {
        let placement = self.placement(model)?;
        let Some(node) = self.0.fields(Self::KEYS)?.optional("power_w") else {
            let remedy = "add it, or choose the powers with --power reference or --power lp";
            return Err(self.0.error("the plan has no `power_w`", remedy));
        };
        let fields = node.fields(&["bs_slot1", "bs_slot2", "uav"])?;
        let list = |key| read_list(fields.optional(key), &format!("power_w.{key}"), Node::number);
        let plan =
            Plan::new(placement, Powers::new(list("bs_slot1")?, list("bs_slot2")?, list("uav")?));
        model.check_plan(&plan).map_err(|error| {
            if fits_as_dbm(&plan, model) {
                self.locate(error.when("the powers would fit if they were in dBm, not watts"))
            } else {
                self.locate(error)
            }
        })?;
        Ok(plan)
    }

    fn locate(&self, error: InputError) -> InputError {
        let place = &self.0.nearest(error.key().unwrap_or_default()).place;
        error.at(place)
    }
}

fn fits_as_dbm(plan: &Plan, model: &Model) -> bool {
    let Powers { bs_slot1, bs_slot2, uav } = &plan.power_w;
    let convert = |powers_dbm: &[f64]| powers_dbm.iter().copied().map(watts).collect();
    let power_w = Powers::new(convert(bs_slot1), convert(bs_slot2), convert(uav));
    model.check_plan(&Plan::new(plan.placement.clone(), power_w)).is_ok()
}

fn read_list<T>(node: Option<&Node>, key: &str, read: fn(&Node) -> Result<T>) -> Result<Vec<T>> {
    let items = node.map_or(Ok(&[][..]), Node::list);
    items.and_then(|items| items.iter().map(read).collect()).map_err(|error| error.about(key))
}
