//! Prepares a network for planning: its outage, its UAVs and their airspace.

use aerocell_input::{FileKind, Result, Text, counted};
use aerocell_radio::{Extent, Network, Preset};

use crate::airspace;
use crate::import::Imported;
use crate::list::PointList;
use crate::no_fly::NoFly;
use crate::outage::take_off;
use crate::projection::LocalFrame;
use crate::settings::ImportSettings;

/// The UAVs of a plan, unless the user says how many there are.
const DEFAULT_UAVS: usize = 4;

/// The flags that `import` and `plan` share. All but the preset need free association.
#[derive(Clone, Debug, Default)]
pub struct PlanningOptions {
    /// The preset, as `--preset` gives it.
    pub preset: Option<Preset>,
    /// The preset for lists, and for networks of the paper's model, if the user names none.
    pub default_preset: Option<Preset>,
    /// Refuses fixed association, even if no other option needs it free.
    pub needs_free_association: bool,
    /// The sites that are out of service: each entry is some names, or an area.
    pub off: Vec<String>,
    /// GeoJSON polygons in which no UAV may hover.
    pub no_fly: Option<Text>,
    /// How many UAVs there are.
    pub uavs: Option<usize>,
}

impl PlanningOptions {
    /// Reads a network file, and applies these options and the `KEY=VALUE` settings to it.
    ///
    /// # Errors
    /// If the file or a setting is refused, the association is fixed, `off` names no site or every
    /// site, or the no-fly zones cannot be read or leave the UAVs nowhere to go.
    pub fn apply_to_file(&self, text: &Text, set: &[String]) -> Result<Imported> {
        let wrong_kind = |error| text.explain_wrong_kind(FileKind::Network, error);
        let root = text.json().map_err(wrong_kind)?;
        let mut network = Network::from_node(&root).map_err(wrong_kind)?;
        let own_preset = network.settings.planning.preset;
        let options = Self { needs_free_association: true, ..self.clone() };
        let mut settings = ImportSettings::over(Some(network.settings), set, &options)?;
        // The airspace may be still to lay, so the UAVs that need it come after the check.
        network.settings = settings.model.clone();
        network.settings.uav.count = 0;
        network.check().map_err(|error| {
            let place = &root.nearest(error.key().unwrap_or_default()).place;
            settings.locate(error).at(place)
        })?;

        let mut made = Imported::new(network);
        let preset = settings.model.planning.preset;
        if preset != own_preset {
            made.notes.push(format!(
                "{}: the preset `{preset}` replaces the settings that had the defaults of \
                 `{own_preset}`",
                text.place()
            ));
        }
        if self.uavs.is_some() && !made.network.uavs.is_empty() {
            let listed = counted(made.network.uavs.len(), "listed UAV");
            made.notes.push(format!("{}: --uavs replaces its {listed}", text.place()));
            made.network.uavs.clear();
            made.network.users.iter_mut().for_each(|user| user.uav = None);
        }
        let listed = made.network.uavs.iter().flat_map(|uav| &uav.candidates);
        if let Some(highest_m) = listed.map(|&[_, _, height_m]| height_m).reduce(f64::max) {
            made.notes.push(format!(
                "{}: kept its {}, with candidates up to {highest_m:.0} m high (--uavs N replaces \
                 them by UAVs in an airspace)",
                text.place(),
                counted(made.network.uavs.len(), "listed UAV")
            ));
        }
        self.apply(&mut made, None, &mut settings)?;
        settings.refuse_unused()?;
        made.network.check().map_err(|error| settings.locate(error).at(text.place()))?;
        made.notes.append(&mut settings.assumptions);
        Ok(made)
    }

    /// What the user asked for that needs free association, if anything.
    pub(crate) fn first_need(&self) -> Option<&'static str> {
        let flags = [
            ("`plan`", self.needs_free_association),
            ("--off", !self.off.is_empty()),
            ("--no-fly", self.no_fly.is_some()),
            ("--uavs", self.uavs.is_some()),
        ];
        flags.into_iter().find_map(|(flag, is_given)| is_given.then_some(flag))
    }

    /// Takes sites off, sets the number of UAVs, and lays an airspace if there is none. `sites` is the
    /// list from which the network was made, if it was.
    pub(crate) fn apply(
        &self,
        made: &mut Imported,
        sites: Option<&PointList>,
        settings: &mut ImportSettings,
    ) -> Result<()> {
        let network = &mut made.network;
        let antennas = sites.iter().flat_map(|list| &list.points).flat_map(|site| &site.antennas);
        let other_names: Vec<_> = antennas.map(|antenna| antenna.all_names.clone()).collect();
        take_off(network, &self.off, &other_names, &mut made.notes)?;
        network.settings.uav.count = settings.model.uav.count;
        if network.uav_count() == 0 && !settings.is_set("uav.count") {
            network.settings.uav.count = DEFAULT_UAVS;
            settings.assumptions.push(format!("assumed up to {DEFAULT_UAVS} UAVs (--uavs)"));
        }
        // Listed UAVs have candidates of their own.
        let needs_airspace = network.uavs.is_empty() || network.settings.uav.count > 0;
        if network.airspace.is_empty() && needs_airspace {
            airspace::lay_grid(network, settings)?;
        }
        let Some(text) = &self.no_fly else { return Ok(()) };
        let frame = LocalFrame::from_origin(network.origin);
        let site_grid = sites.and_then(|list| list.grid.as_ref());
        let no_fly = NoFly::read(text, frame, site_grid, extent(network), &mut made.warnings)?;
        let file = text.place();
        let removed = counted(airspace::clear_zones(network, &no_fly, file)?, "point");
        made.no_fly_m = no_fly.polygons_m();
        if made.no_fly_m.is_empty() {
            let advice = "check that the zones are in the sites' coordinates";
            made.warnings.push(format!("{file}: no zone is near the network; {advice}"));
        } else {
            made.notes.push(format!("{file}: took {removed} in no-fly zones out of the airspace"));
        }
        Ok(())
    }
}

/// The box around all that a network holds.
fn extent(network: &Network) -> Extent {
    let stations = network.base_stations.iter().map(|station| &station.position);
    let users = network.users.iter().map(|user| &user.position);
    let aloft = network.uavs.iter().flat_map(|uav| &uav.candidates).chain(&network.airspace);
    Extent::of_positions(stations.chain(users).chain(aloft).copied())
}
