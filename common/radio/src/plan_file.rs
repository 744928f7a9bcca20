//! Reads a plan file, or the output of `solve` that holds one.

use aerocell_input::{FileKind, InputError, Node, Result, Text, Value, normal_key};

use crate::settings::watts;
use crate::{Association, Model, Placement, Plan, Powers};

/// A parsed plan file, not yet checked against a network.
#[derive(Debug)]
pub struct PlanFile(Node);

impl PlanFile {
    /// The newest version of the plan file, and of the output of `solve` and `evaluate`.
    const FORMAT: i64 = 2;
    const KEYS: &[&str] = &["format", "subbands", "locations", "power_w", "association"];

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
        Self::from_node(&root)
    }

    /// The same for a document that is parsed already.
    ///
    /// # Errors
    /// If it is no plan of a known format.
    pub fn from_node(root: &Node) -> Result<Self> {
        let named = |name| root.table().ok()?.iter().find(|entry| normal_key(&entry.key) == name);
        if let Some(format) = named("format") {
            format.node.check_format(Self::FORMAT)?;
        }
        let plan = named("plan").map_or(root, |entry| &entry.node);
        plan.fields(Self::KEYS)?;
        Ok(Self(plan.clone()))
    }

    /// The sub-bands and positions, checked against a network.
    ///
    /// # Errors
    /// If they are missing, or do not pass [`Model::check_placement`].
    pub fn placement(&self, model: &Model) -> Result<Placement> {
        let fields = self.0.fields(Self::KEYS)?;
        let location = |node: &Node| Ok(index_or_null(node)?.unwrap_or(Placement::GROUNDED));
        let mut placement = Placement::new(
            read_list(Some(fields.required("subbands")?), "subbands", Node::index)?,
            read_list(fields.optional("locations"), "locations", location)?,
        );
        placement.association = fields.optional("association").map(read_association).transpose()?;
        if placement.association.is_none() {
            add_airspace_uavs(model, &mut placement.locations, Placement::GROUNDED);
        }
        model.check_placement(&placement).map_err(|error| self.locate(error))?;
        Ok(placement)
    }

    /// Whether it gives powers.
    pub fn has_powers(&self) -> bool {
        self.0.fields(Self::KEYS).is_ok_and(|fields| fields.optional("power_w").is_some())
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
        let mut power_w = Powers::new(list("bs_slot1")?, list("bs_slot2")?, list("uav")?);
        if placement.association.is_none() {
            add_airspace_uavs(model, &mut power_w.uav, 0.0);
        }
        let plan = Plan::new(placement, power_w);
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

/// A plan without an association leaves the airspace's UAVs on the ground, so it need not list them.
fn add_airspace_uavs<T: Clone>(model: &Model, by_uav: &mut Vec<T>, on_the_ground: T) {
    if by_uav.len() == model.network().uavs.len() {
        by_uav.resize(model.network().uav_count(), on_the_ground);
    }
}

fn read_association(node: &Node) -> Result<Association> {
    let fields = node.fields(&["user_cell", "user_uav", "uav_cell"])?;
    let list = |key| read_list(fields.optional(key), &format!("association.{key}"), index_or_null);
    let user_cell = fields.required("user_cell")?;
    let user_cell = read_list(Some(user_cell), "association.user_cell", Node::index)?;
    let user_uav = match fields.optional("user_uav") {
        Some(_) => list("user_uav")?,
        None => vec![None; user_cell.len()],
    };
    Ok(Association::new(user_cell, user_uav, list("uav_cell")?))
}

fn index_or_null(node: &Node) -> Result<Option<usize>> {
    if matches!(node.value, Value::Null) { Ok(None) } else { node.index().map(Some) }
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
