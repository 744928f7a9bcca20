//! Reads and checks plans that come as rows of arrays.

use std::ops::Range;

use aerocell_input::{InputError, Result};
use aerocell_radio::{Model, Placement, Powers};

/// Row-major arrays with a row for each plan, and a column for each cell or each UAV.
#[derive(Clone, Copy, Debug)]
pub struct PlanRows<'a> {
    /// The sub-band of each cell.
    pub subbands: &'a [i64],
    /// The chosen candidate of each UAV, or -1 for one on the ground.
    pub locations: &'a [i64],
    /// `bs_slot1`, `bs_slot2` and `uav`; none for the reference powers.
    pub power_w: Option<[&'a [f64]; 3]>,
}

/// One plan's `bs_slot1`, `bs_slot2` and `uav`.
pub(super) type PowerSlices<'a> = [&'a [f64]; 3];

pub(super) fn slices_of(power_w: &Powers) -> PowerSlices<'_> {
    [&power_w.bs_slot1, &power_w.bs_slot2, &power_w.uav]
}

pub(super) struct RowReader<'a> {
    model: &'a Model,
    plans: PlanRows<'a>,
    /// The last row's.
    placement: Placement,
    /// By UAV: the locations that the checker accepts.
    locations: Vec<Range<i64>>,
}

impl<'a> RowReader<'a> {
    pub(super) fn new(model: &'a Model, plans: &PlanRows<'a>) -> Self {
        let network = model.network();
        let placement =
            Placement::new(vec![0; network.base_stations.len()], vec![0; network.uav_count()]);
        let allowed = |(uav, cell): (usize, &Option<usize>)| {
            let candidates = network.uavs.get(uav).map_or(0, |listed| listed.candidates.len());
            (if cell.is_some() { 0 } else { -1 })..candidates as i64
        };
        let uav_cell = &model.association(&placement).uav_cell;
        let locations = uav_cell.iter().enumerate().map(allowed).collect();
        Self { model, plans: *plans, placement, locations }
    }

    /// A plan that passes [`Model::check_plan`].
    pub(super) fn read(&mut self, row: usize) -> Result<(&Placement, Option<PowerSlices<'a>>)> {
        let in_row = |error: InputError| error.when(format_args!("in row {row}"));
        let (cells, uavs) = (self.placement.subbands.len(), self.placement.locations.len());
        let subbands = &self.plans.subbands[row * cells..][..cells];
        let locations = &self.plans.locations[row * uavs..][..uavs];
        if !self.read_quickly(subbands, locations) {
            self.read_carefully(subbands, locations).map_err(in_row)?;
        }
        let power_w = self.plans.power_w.map(|[bs_slot1, bs_slot2, uav]| {
            [(bs_slot1, cells), (bs_slot2, cells), (uav, uavs)]
                .map(|(power_w, width)| &power_w[row * width..][..width])
        });
        if let Some(power_w) = power_w {
            self.model.check_plan_powers(&self.placement, power_w).map_err(in_row)?;
        }
        Ok((&self.placement, power_w))
    }

    /// Whether the placement is surely valid. The real checker takes longer than an evaluation.
    fn read_quickly(&mut self, subbands: &[i64], locations: &[i64]) -> bool {
        let allowed = 0..self.model.network().settings.radio.subbands as i64;
        let mut is_valid = true;
        for (to, subband) in self.placement.subbands.iter_mut().zip(subbands) {
            is_valid &= allowed.contains(subband);
            *to = *subband as usize;
        }
        let locations = locations.iter().zip(&self.locations);
        for (to, (location, allowed)) in self.placement.locations.iter_mut().zip(locations) {
            is_valid &= allowed.contains(location);
            // The cast turns -1 into `Placement::GROUNDED`.
            *to = *location as usize;
        }
        is_valid
    }

    #[cold]
    fn read_carefully(&mut self, subbands: &[i64], locations: &[i64]) -> Result<()> {
        let index = |key: &str, column: usize, value: i64, remedy: &str| {
            usize::try_from(value).map_err(|_| {
                InputError::new(format!("{value} is not an index"), remedy)
                    .about(format!("{key}[{column}]"))
            })
        };
        for (cell, &subband) in subbands.iter().enumerate() {
            self.placement.subbands[cell] = index("subbands", cell, subband, "count from 0")?;
        }
        for (uav, &location) in locations.iter().enumerate() {
            self.placement.locations[uav] = match location {
                -1 => Placement::GROUNDED,
                // The checker's remedy, an association, cannot be given here.
                0.. if self.locations[uav] == (-1..0) => {
                    let cause = "the UAV relays nobody in the network's own association";
                    let remedy = "write -1; to fly it, evaluate one plan with an `association`";
                    return Err(InputError::new(cause, remedy).about(format!("locations[{uav}]")));
                }
                _ => index("locations", uav, location, "count from 0; -1 is on the ground")?,
            };
        }
        self.model.check_placement(&self.placement)
    }
}
