//! The cells that can feed a UAV at one position.

use aerocell_radio::{BackhaulAntenna, RxPoint, Slot};
use fearless_simd::dispatch;

use super::{Gain, Source, Tables};
use crate::block::LANES;

/// How many cells a UAV may choose from at one candidate.
pub(in crate::planner) const DONORS: usize = 12;
/// How many stations a backhaul hears besides its own. The others are in its background.
pub(in crate::planner) const INTERFERERS: usize = 16;

/// A cell that can feed a UAV, and what the UAV receives when its antenna points there.
pub(in crate::planner) struct Donor {
    pub(in crate::planner) signal: Gain,
    pub(in crate::planner) interferers: Vec<Gain>,
    pub(in crate::planner) background: f32,
    /// ln(1 + SINR), if all stations send their reference powers on random sub-bands.
    pub(in crate::planner) expected_nats: f32,
}

/// The stations of a sample, as an isotropic antenna receives them. The lists of floats are padded
/// to whole vectors.
struct Stations {
    cells: Vec<usize>,
    gains: Vec<f32>,
    /// At their greatest powers; negative for the far ones, which cannot be chosen.
    strengths: Vec<f32>,
    /// What each is expected to add to the interference, with those that it stands for.
    expected: Vec<f32>,
    antenna: BackhaulAntenna,
}

impl Tables {
    /// The best first. The choice is the same in every view, but those outside this one are left out.
    pub(super) fn donors(&self, uav: usize, location: usize) -> Vec<Donor> {
        let Source { model, start, .. } = &*self.source;
        let own_cell = model.association(&start.placement).uav_cell[uav];
        let stations = self.stations_around(uav, location, own_cell);
        // Only the strongest are tried, since each try looks at all stations.
        let tried = match own_cell {
            Some(cell) => Vec::from_iter(stations.cells.binary_search(&cell)),
            None => greatest(&stations.strengths, 3 * DONORS),
        };
        dispatch!(self.level, _ => self.best_donors(&stations, tried))
    }

    fn stations_around(&self, uav: usize, location: usize, own_cell: Option<usize>) -> Stations {
        let (source, model) = (&self.source, &self.source.model);
        let position = model.network().candidates(uav)[location];
        let sample = source.sampler.around(model.network(), position, own_cell.as_slice());
        let cells: Vec<_> = sample.iter().map(|station| station.cell).collect();
        let mut exact = Vec::new();
        model.links().isotropic_gains(
            &cells,
            RxPoint::Uav { uav, candidate: location },
            &mut exact,
        );
        let padded = cells.len().next_multiple_of(LANES);
        let [mut gains, mut strengths, mut expected] = [0.0, -1.0, 0.0].map(|it| vec![it; padded]);
        for (index, (station, gain)) in sample.into_iter().zip(exact).enumerate() {
            let gain = source.over_noise(gain);
            gains[index] = gain;
            expected[index] =
                gain * source.expected_w(station.cell, Slot::First) * station.weight as f32;
            if station.is_near() {
                strengths[index] = gain * model.power_limits().most.bs_slot1[station.cell] as f32;
            }
        }
        Stations {
            antenna: model.links().backhaul_antenna(position, &cells),
            cells,
            gains,
            strengths,
            expected,
        }
    }

    #[inline(always)]
    fn best_donors(&self, stations: &Stations, tried: Vec<usize>) -> Vec<Donor> {
        let reference_w = &self.source.model.power_limits().reference.bs_slot1;
        // The antenna's gain towards each station. One that is taken out leaves a 0.
        let mut beam = vec![0.0; stations.gains.len()];
        let mut ranked = Vec::with_capacity(tried.len());
        for target in tried {
            stations.antenna.point_at(target, &mut beam);
            let signal = stations.gains[target] * std::mem::take(&mut beam[target]);
            let signal = signal * reference_w[stations.cells[target]] as f32;
            ranked.push((signal / (1.0 + dot(&beam, &stations.expected)), target));
        }
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        ranked.truncate(DONORS);

        let take = |beam: &mut [f32], index: usize| {
            let cell = self.view.cell(stations.cells[index])? as u32;
            Some(Gain { cell, gain: stations.gains[index] * std::mem::take(&mut beam[index]) })
        };
        let mut donors = Vec::with_capacity(ranked.len());
        let mut strengths = beam.clone();
        for (sinr, target) in ranked {
            stations.antenna.point_at(target, &mut beam);
            let Some(signal) = take(&mut beam, target) else { continue };
            for (strength, (isotropic, gain)) in
                strengths.iter_mut().zip(stations.strengths.iter().zip(&beam))
            {
                *strength = isotropic * gain;
            }
            let mut interferers = Vec::with_capacity(INTERFERERS);
            let strongest = greatest(&strengths, INTERFERERS).into_iter();
            interferers.extend(strongest.filter_map(|index| take(&mut beam, index)));
            let background = 1.0 + dot(&beam, &stations.expected);
            donors.push(Donor {
                signal,
                interferers,
                background,
                expected_nats: libm::log1pf(sinr),
            });
        }
        donors
    }
}

/// Of two lists of whole vectors.
#[inline(always)]
fn dot(a: &[f32], b: &[f32]) -> f32 {
    let mut sums = [0.0; LANES];
    for (a, b) in a.as_chunks::<LANES>().0.iter().zip(b.as_chunks::<LANES>().0) {
        (0..LANES).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    sums.iter().sum()
}

/// The indices of up to `count` positive values, the greatest first.
#[inline(always)]
fn greatest(values: &[f32], count: usize) -> Vec<usize> {
    // If the values are dealt into that many groups, none under the least of their maxima is needed.
    let mut maxima = vec![0f32; count];
    for round in values.chunks(count) {
        maxima
            .iter_mut()
            .zip(round)
            .for_each(|(most, &value)| *most = if value > *most { value } else { *most });
    }
    let least = maxima.into_iter().fold(f32::MAX, f32::min).max(f32::MIN_POSITIVE);
    // The bits of positive floats sort as they do, and the index breaks ties.
    let mut keys = vec![0; values.len()];
    let mut kept = 0;
    for (index, &value) in (0..).zip(values) {
        keys[kept] = u64::from(!value.to_bits()) << 32 | index;
        kept += usize::from(value >= least);
    }
    keys[..kept].sort_unstable();
    keys[..kept.min(count)].iter().map(|&key| key as u32 as usize).collect()
}
