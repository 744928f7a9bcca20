//! The fitness of `ga-star`: D after the LP [25].
//!
//! A transmitter's coefficient in each of the LP's rows is a sum over the receivers on its
//! sub-band. The tables hold the terms of those sums, so a chromosome's two LPs are built by
//! additions alone, and then solved exactly through their duals.

mod abreast;
mod terms;

use aerocell_radio::{Model, Slot};
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x2, f64x4};

use self::abreast::{ABREAST, Lanes};
use self::terms::Terms;
use super::fitness::{Batch, Fitness};
use super::genome::{Genome, Word};
use super::roster::{Lists, Quad, Roster};
use crate::Control;
use crate::error::Result;
use crate::lp::two_row::{Allowed, Pair};

pub(super) struct NetPower {
    roster: Roster,
    /// By cell: the net power of each class for a watt of that base station. The roster's rows of
    /// slot 2 stand for receivers here: a UAV at one position, and with a base station its users.
    stations: Vec<Vec<[f64; 4]>>,
    /// By UAV, position, and the roster's rows of slot 1, which stand for a cell's users: the net
    /// power of the direct and the relayed class for a watt of that UAV.
    uavs: Vec<Vec<Pair>>,
    /// The noise term of each class.
    constants: [f64; 4],
    /// The classes that make the two rows of each slot. A slot with one class has it twice.
    classes: [[usize; 2]; 2],
    allowed: [Allowed; 2],
    level: Level,
}

pub(super) struct Scratch {
    lists: Lists,
    /// By class: the coefficients of the base stations, and then of the UAVs.
    rows: [Vec<Lanes>; 4],
}

impl NetPower {
    pub(super) fn new(
        model: &Model,
        genome: &Genome,
        level: Level,
        control: &Control,
    ) -> Result<Self> {
        let network = model.network();
        let roster = Roster::new(model, genome);
        let terms = Terms::new(model);
        let mut stations = vec![Vec::new(); network.base_stations.len()];
        control.for_each(&mut stations, |cell, table| {
            *table = terms.station_table(cell, &roster, genome);
            control.check_cancelled()
        })?;
        let mut uavs = vec![Vec::new(); network.uavs.len()];
        control.for_each(&mut uavs, |uav, table| {
            let mut candidates = genome.candidates_of(Some(uav));
            table.reserve_exact(candidates.len() * roster.rows[0]);
            candidates.try_for_each(|candidate| {
                table.push([0.0; 2]);
                table.extend((0..stations.len()).map(|cell| terms.uav_terms(uav, candidate, cell)));
                control.check_cancelled()
            })
        })?;

        let bandwidths_hz = terms.class_bandwidths_hz().0;
        let or = |class: usize, other| if bandwidths_hz[class] > 0.0 { class } else { other };
        Ok(Self {
            roster,
            stations,
            uavs,
            constants: bandwidths_hz.map(|hz| -hz * model.noise_w()),
            classes: [[or(0, 1), or(1, 0)], [or(2, 3), or(3, 2)]],
            allowed: Slot::BOTH.map(|slot| Allowed::new(model.power_limits(), slot)),
            level,
        })
    }

    #[inline(always)]
    fn net_powers<S: Simd>(
        &self,
        simd: S,
        batch: Batch<'_>,
        scratch: &mut Scratch,
        control: &Control,
    ) -> Result<()> {
        for first in (0..batch.scores.len()).step_by(ABREAST) {
            control.check_cancelled()?;
            let count = ABREAST.min(batch.scores.len() - first);
            for lane in 0..count {
                self.fill_rows(simd, batch.chromosome(first + lane), lane, scratch);
            }
            let mut least = f64x4::splat(simd, f64::INFINITY);
            for (&[a, b], allowed) in self.classes.iter().zip(&self.allowed) {
                let rows = [&scratch.rows[a][..], &scratch.rows[b]];
                let constants = [self.constants[a], self.constants[b]];
                least = least.min(abreast::best(simd, allowed, rows, constants));
            }
            batch.scores[first..][..count].copy_from_slice(&least.as_slice()[..count]);
        }
        Ok(())
    }

    #[inline(always)]
    fn fill_rows<S: Simd>(
        &self,
        simd: S,
        chromosome: &[Word],
        lane: usize,
        Scratch { lists, rows }: &mut Scratch,
    ) {
        let mut rows = rows.each_mut().map(Vec::as_mut_slice);
        let cells = self.stations.len();
        let genes = chromosome.as_flattened();
        for subband in 0..self.roster.subbands {
            lists.clear();
            let group = self.roster.gather(simd, chromosome, subband, lists, |_| ());
            for cell in lists.cells(group) {
                let sum: f64x4<S> =
                    sum_rows(simd, &self.stations[cell], lists.rows(group, Slot::Second));
                for (row, &per_watt) in rows.iter_mut().zip(sum.as_slice()) {
                    row[cell][lane] = per_watt;
                }
                for sender in &self.roster.senders[cell] {
                    let Some(uav) = sender.uav else { break };
                    let table =
                        &self.uavs[uav][usize::from(genes[sender.position_gene]) * (cells + 1)..];
                    let sum: f64x2<S> = sum_rows(simd, table, lists.rows(group, Slot::First));
                    rows[2][cells + uav][lane] = sum[0];
                    rows[3][cells + uav][lane] = sum[1];
                }
            }
        }
    }
}

#[inline(always)]
fn sum_rows<S: Simd, V: SimdFloat<S, Element = f64>, const N: usize>(
    simd: S,
    table: &[[f64; N]],
    quads: &[Quad],
) -> V {
    let mut sum = V::splat(simd, 0.0);
    for &[a, b, c, d] in quads {
        sum += (V::from_slice(simd, &table[a as usize]) + V::from_slice(simd, &table[b as usize]))
            + (V::from_slice(simd, &table[c as usize]) + V::from_slice(simd, &table[d as usize]));
    }
    sum
}

impl Fitness for NetPower {
    type Scratch = Scratch;

    fn scratch(&self) -> Scratch {
        let row = |_| vec![[0.0; ABREAST]; self.stations.len() + self.uavs.len()];
        Scratch { lists: self.roster.lists(1), rows: std::array::from_fn(row) }
    }

    fn score(&self, batch: Batch<'_>, scratch: &mut Scratch, control: &Control) -> Result<()> {
        dispatch!(self.level, simd => self.net_powers(simd, batch, scratch, control))
    }
}
