//! Takes sites off, by name or by area.

use std::collections::{HashMap, HashSet};

use aerocell_input::{
    InputError, Place, Result, closest, counted, normal_key, shell_word, tidy_name,
};
use aerocell_radio::{BaseStation, Network, User};

use crate::area::{Area, swap_if_degrees};
use crate::math::{argmin, rounded};
use crate::projection::LocalFrame;

/// Turns off every cell of the sites that the values of `--off` choose. `other_names` has, for each
/// cell of a list, what its other columns call it.
pub(crate) fn take_off(
    network: &mut Network,
    choices: &[String],
    other_names: &[Vec<String>],
    notes: &mut Vec<String>,
) -> Result<()> {
    if choices.is_empty() {
        return Ok(());
    }
    let stations = network.base_stations.clone();
    let sites = Sites::new(&stations, other_names, LocalFrame::from_origin(network.origin));
    for choice in choices {
        let place = Place::new(format_args!("--off {}", shell_word(choice)));
        let (chosen, how) = sites.choose(choice).map_err(|error| error.at(&place))?;
        let masts: HashSet<_> = chosen.iter().map(|&cell| stations[cell].mast()).collect();
        let mut cells = 0;
        for station in network.base_stations.iter_mut().filter(|it| masts.contains(&it.mast())) {
            station.off = true;
            cells += 1;
        }
        if network.base_stations.iter().all(|station| station.off) {
            let remedy = "leave at least one on, since UAVs only relay what a site sends";
            return Err(InputError::new("every site is off", remedy).at(&place));
        }
        let sites = counted(masts.len(), "site");
        let (cells, names) = (counted(cells, "cell"), list_names(&stations, &chosen));
        notes.push(format!("{place}: took {sites} off {how}, with {cells}{names}"));
    }
    let is_off = |cell: usize| network.base_stations.get(cell).is_some_and(|station| station.off);
    for user in &mut network.users {
        if is_off(user.uav.map_or(user.cell, |uav| network.uavs[uav].cell)) {
            user.cell = User::STRONGEST_CELL;
            user.uav = None;
        }
    }
    Ok(())
}

/// A name for each site of these cells, such as ` (Mill; Depot)`. Empty if they have none.
fn list_names(stations: &[BaseStation], cells: &[usize]) -> String {
    const MAX_NAMES: usize = 10;
    let mut masts = HashSet::new();
    let one_of_each =
        cells.iter().map(|&cell| &stations[cell]).filter(|it| masts.insert(it.mast()));
    let mut names: Vec<_> = one_of_each.filter_map(|station| station.name.as_deref()).collect();
    if names.len() > MAX_NAMES {
        names.truncate(MAX_NAMES);
        names.push("…");
    }
    if names.is_empty() { String::new() } else { format!(" ({})", names.join("; ")) }
}

/// Finds cells by name or by area.
struct Sites<'a> {
    stations: &'a [BaseStation],
    frame: LocalFrame,
    /// Each name with its cell, the cells' own names first.
    names: Vec<(&'a str, usize)>,
    /// The cells by their own names, and then by their other ones, whatever the case and spaces.
    cells_by_key: [HashMap<String, Vec<usize>>; 2],
}

impl<'a> Sites<'a> {
    fn new(stations: &'a [BaseStation], other_names: &'a [Vec<String>], frame: LocalFrame) -> Self {
        let own =
            stations.iter().zip(0..).filter_map(|(it, cell)| Some((it.name.as_deref()?, cell)));
        let other = other_names.iter().zip(0..);
        let other = other.flat_map(|(names, cell)| names.iter().map(move |name| (&**name, cell)));
        let names: [Vec<_>; 2] = [own.collect(), other.collect()];
        let cells_by_key = names.each_ref().map(|names| {
            let mut cells = HashMap::<_, Vec<_>>::new();
            names.iter().for_each(|&(name, cell)| cells.entry(key(name)).or_default().push(cell));
            cells
        });
        Self { stations, frame, names: names.concat(), cells_by_key }
    }

    /// The cells of one value of `--off`, and how it was read. Names come first, since sites are
    /// often called by numbers, and three numbers are an area too.
    fn choose(&self, choice: &str) -> Result<(Vec<usize>, &'static str)> {
        let unknown = match self.named(choice) {
            Ok(cells) => return Ok((cells, "by name")),
            Err(unknown) => unknown,
        };
        let parts = || choice.split(',');
        let is_number = |part: &str| part.trim().parse::<f64>().is_ok();
        if parts().count() == 1 || !parts().take(2).all(is_number) {
            return Err(self.unknown_name(unknown));
        }
        let area = choice.parse::<Area>().map_err(|_| {
            let remedy = format!("for an area, {}", Area::usage(self.frame.units, "--off"));
            InputError::new("these are neither names nor an area", remedy)
        });
        match area.and_then(|area| self.within(area)) {
            Ok(cells) => Ok((cells, "in that area")),
            Err(_) if parts().any(|part| self.cells_named(part).is_some()) => {
                Err(self.unknown_name(unknown))
            }
            Err(error) => Err(error),
        }
    }

    /// The cells of names between commas, or else the first part that is no name.
    fn named<'c>(&self, choice: &'c str) -> std::result::Result<Vec<usize>, &'c str> {
        // A name may hold commas itself, so the longest run of parts that is a name counts.
        const MAX_PARTS_OF_NAME: usize = 16;
        let parts: Vec<_> = choice.trim_end_matches([',', ' ']).split(',').collect();
        let mut rest = &parts[..];
        let mut cells = Vec::new();
        while let Some(&first) = rest.first() {
            let run = |length: usize| Some((length, self.cells_named(&rest[..length].join(","))?));
            let longest = (1..=rest.len().min(MAX_PARTS_OF_NAME)).rev().find_map(run);
            let (length, named) = longest.ok_or(first.trim())?;
            cells.extend(named);
            rest = &rest[length..];
        }
        Ok(cells)
    }

    fn cells_named(&self, name: &str) -> Option<Vec<usize>> {
        let alike = self.cells_by_key.iter().find_map(|cells| cells.get(&key(name)))?;
        let is_exact = |&cell: &usize| self.stations[cell].name.as_deref() == Some(name.trim());
        let exact: Vec<_> = alike.iter().copied().filter(is_exact).collect();
        Some(if exact.is_empty() { alike.clone() } else { exact })
    }

    fn within(&self, area: Area) -> Result<Vec<usize>> {
        let units = self.frame.units;
        area.check(units, "--off")?;
        let place_of = |cell: usize| {
            let [x, y, _] = self.stations[cell].position;
            self.frame.unproject([x, y]).unwrap_or(self.frame.centre)
        };
        let all = 0..self.stations.len();
        let cells: Vec<_> = all.clone().filter(|&it| area.contains(units, place_of(it))).collect();
        if !cells.is_empty() {
            return Ok(cells);
        }
        let distance_m = |cell| units.distance_m(area.centre(units), place_of(cell));
        let nearest = argmin(all, distance_m).unwrap_or_default();
        let [a, b] = swap_if_degrees(units, place_of(nearest)).map(|value| rounded(value, 5));
        let cause = format!(
            "no site lies in the area; the nearest is at {a},{b}, {:.0} m from its centre",
            distance_m(nearest)
        );
        Err(InputError::new(cause, format!("move or widen it: {}", Area::usage(units, "--off"))))
    }

    fn unknown_name(&self, unknown: &str) -> InputError {
        let mut names: Vec<_> = self.names.iter().map(|&(name, _)| name).collect();
        names.dedup();
        let wanted = key(unknown);
        let longer = names.iter().find(|name| !wanted.is_empty() && key(name).contains(&wanted));
        let area = Area::usage(self.frame.units, "--off");
        let remedy = match (longer.copied().or_else(|| closest(unknown, &names)), names.first()) {
            (Some(name), _) => format!("did you mean `{name}`?"),
            (None, Some(name)) => format!("name sites such as `{name}`, or for an area {area}"),
            (None, None) => format!("the sites have no names, so choose an area: {area}"),
        };
        InputError::new(format!("no site is called `{unknown}`"), remedy)
    }
}

fn key(name: &str) -> String {
    let name = tidy_name(name).unwrap_or_default().replace(',', ", ");
    normal_key(&name.split_whitespace().collect::<Vec<_>>().join(" "))
}
