//! Reads a network file.

use std::path::Path;

use aerocell_input::{
    Assignment, Bounds, Entry, Fields, FileKind, InputError, Node, Place, Result, Rule, Settings,
    Text, locate, tidy_name,
};

use super::{BaseStation, FORMAT, Network, Origin, Position, Uav, User, limits};

const SETTING_KEYS: [&str; 7] =
    ["preset", "target_mbps", "radio", "power", "channel", "antenna", "uav"];
const KEYS: &[&str] = &[
    "$schema",
    "format",
    "seed",
    "origin",
    "preset",
    "target_mbps",
    "radio",
    "power",
    "channel",
    "antenna",
    "uav",
    "base_stations",
    "uavs",
    "users",
    "airspace",
];

impl Network {
    /// Reads and checks a network file.
    ///
    /// # Errors
    /// If the file cannot be read, or as [`Self::from_json`].
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Self::parse(&Text::read(path.as_ref())?, &[])
    }

    /// Reads and checks the text of a network file.
    ///
    /// # Errors
    /// If the text is no network file of a known format, or the network does not pass
    /// [`Self::check`]. The error names the line.
    pub fn from_json(json: &str) -> Result<Self> {
        Self::parse(&Text::new(Place::new("the network"), json), &[])
    }

    /// Reads a network and checks it with `overrides` applied over its own settings.
    #[doc(hidden)]
    pub fn parse(text: &Text, overrides: &[Assignment]) -> Result<Self> {
        let explain_wrong_kind = |error| text.explain_wrong_kind(FileKind::Network, error);
        let root = text.json().map_err(explain_wrong_kind)?;
        Self::from_node(&root).map_err(explain_wrong_kind)?.with_overrides(overrides).map_err(
            |error| {
                let place = &root.nearest(error.key().unwrap_or_default()).place;
                error.at(place)
            },
        )
    }

    /// Applies `overrides` over its own settings, and checks it.
    #[doc(hidden)]
    pub fn with_overrides(mut self, overrides: &[Assignment]) -> Result<Self> {
        self.settings.override_with(overrides.iter());
        self.settings.resolve();
        self.check().map_err(|error| locate(error, overrides))?;
        Ok(self)
    }

    /// Reads a network without checking its parts against each other.
    #[doc(hidden)]
    pub fn from_node(root: &Node) -> Result<Self> {
        let fields = root.fields(KEYS)?;
        fields.optional("format").map_or(Ok(()), |format| format.check_format(FORMAT))?;
        fields.required("base_stations")?;
        fields.required("users")?;
        let mut network = Self {
            base_stations: read_list(&fields, "base_stations", limits::CELLS, read_base_station)?,
            uavs: read_list(&fields, "uavs", limits::UAVS, read_uav)?,
            users: read_list(&fields, "users", limits::USERS, read_user)?,
            airspace: read_list(&fields, "airspace", limits::CANDIDATES, read_position)?,
            origin: fields.optional("origin").map(read_origin).transpose()?,
            ..Self::default()
        };
        if let Some(node) = fields.optional("seed") {
            let seed = Rule::Count(0, i64::MAX).read(node).map_err(|error| error.about("seed"))?;
            network.seed = seed.as_u64().unwrap_or_default();
        }
        let sections: Vec<_> = SETTING_KEYS
            .iter()
            .filter_map(|&key| Some(Entry { key: key.into(), node: fields.optional(key)?.clone() }))
            .collect();
        let assignments = Assignment::read_all(&sections, &network.settings.catalogue())?;
        network.settings.override_with(assignments.iter());
        network.refuse_degrees().map_err(|error| error.at(&root.nearest("base_stations").place))?;
        Ok(network)
    }
}

fn read_list<T>(
    fields: &Fields<'_>,
    key: &str,
    limit: usize,
    read: fn(&Node) -> Result<T>,
) -> Result<Vec<T>> {
    let Some(node) = fields.optional(key) else { return Ok(Vec::new()) };
    let about_list = |error: InputError| error.about(key).at(&node.place);
    let items = node.list().map_err(about_list)?;
    limits::check("entries", items.len(), limit).map_err(about_list)?;
    items
        .iter()
        .enumerate()
        .map(|(index, item)| read(item).map_err(|error| error.about(format!("{key}[{index}]"))))
        .collect()
}

fn read_base_station(node: &Node) -> Result<BaseStation> {
    let fields = node.fields(&[
        "name",
        "position",
        "azimuth_deg",
        "tilt_deg",
        "mechanical_tilt_deg",
        "max_w",
        "off",
    ])?;
    let number = |key| fields.optional(key).map(Node::number).transpose();
    let off = fields.optional("off").map(|node| Rule::Flag.read(node)).transpose()?;
    Ok(BaseStation {
        name: read_name(&fields)?,
        position: read_position(fields.required("position")?)?,
        azimuth_deg: number("azimuth_deg")?,
        tilt_deg: number("tilt_deg")?,
        mechanical_tilt_deg: number("mechanical_tilt_deg")?,
        max_w: number("max_w")?,
        off: off.is_some_and(|off| off == true),
    })
}

fn read_uav(node: &Node) -> Result<Uav> {
    let fields = node.fields(&["name", "cell", "candidates"])?;
    let candidates = fields.required("candidates")?.list()?;
    Ok(Uav {
        name: read_name(&fields)?,
        cell: fields.required("cell")?.index()?,
        candidates: candidates.iter().map(read_position).collect::<Result<_>>()?,
    })
}

fn read_user(node: &Node) -> Result<User> {
    let fields = node.fields(&["name", "cell", "uav", "position"])?;
    Ok(User {
        name: read_name(&fields)?,
        cell: fields.optional("cell").map_or(Ok(User::STRONGEST_CELL), Node::index)?,
        uav: fields.optional("uav").map(Node::index).transpose()?,
        position: read_position(fields.required("position")?)?,
    })
}

fn read_name(fields: &Fields<'_>) -> Result<Option<String>> {
    Ok(fields.optional("name").map(Node::text).transpose()?.and_then(|name| tidy_name(&name)))
}

fn read_position(node: &Node) -> Result<Position> {
    match node.list() {
        Ok([x, y, height]) => Ok([x.number()?, y.number()?, height.number()?]),
        Ok([_, _]) => {
            Err(node.error("the position has no height", "write [x, y, height] in metres"))
        }
        Ok(numbers @ [_, _, _, ..]) if numbers.len() <= 6 => Err(node.error(
            format!("the position has {} numbers, as if with decimal commas", numbers.len()),
            "write [x, y, height] with decimal points, like [60.5, 0, 25]",
        )),
        _ => Err(node.expected("[x, y, height] in metres", "[60.5, 0, 25]")),
    }
}

fn read_origin(node: &Node) -> Result<Origin> {
    let within = |limit: f64, node| Bounds::new(-limit, limit).read(node);
    if let Ok(grid) = node.fields(&["x_m", "y_m"]) {
        return Ok(Origin::Grid {
            x_m: within(limits::COORDINATE_M, grid.required("x_m")?)?,
            y_m: within(limits::COORDINATE_M, grid.required("y_m")?)?,
        });
    }
    let fields = node.fields(&["latitude_deg", "longitude_deg"])?;
    let latitude = Bounds::new(-90.0, 90.0).with_hint(|written| {
        (written.abs() <= 180.0).then(|| "are latitude and longitude swapped?".to_owned())
    });
    Ok(Origin::Geographic {
        latitude_deg: latitude.read(fields.required("latitude_deg")?)?,
        longitude_deg: within(180.0, fields.required("longitude_deg")?)?,
    })
}
