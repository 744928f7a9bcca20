//! What a region's transmitters cost the links outside it.
//!
//! Each outside link's term is taken as linear in its interference, with the slope that its own
//! island has reported. A transmitter's *price* on a sub-band is then a sum of slopes times gains, as
//! in interference pricing (Huang, Berry and Honig, 2006). A rate is convex in the interference, so
//! prices overstate the harm of a change. The users of one cell and class are lumped.

use aerocell_radio::{
    BATCH_SIZE, ByClass, LinkClass, Model, RxPoint, ServingLink, Transmitter, TxPoint,
};
use fearless_simd::dispatch;

use super::Region;
use super::criterion::Sums;
use super::links::{Sender, hears_other_cells};
use crate::error::Result;
use crate::ga::encoding::{Encoding, Gene};
use crate::{Control, simd};

/// The sum of the slopes in each class: by UAV for backhauls, and else by cell.
#[derive(Clone)]
pub(super) struct Slopes(pub(super) ByClass<Vec<f64>>);

pub(super) struct PriceTables {
    lumps: Vec<Lump>,
    /// The UAVs outside whose backhauls the region's stations can interfere with.
    backhauls: Vec<usize>,
    /// The region's stations, and then its UAVs at each of their candidates.
    points: Vec<TxPoint>,
    cells: Vec<usize>,
}

/// The users of one class in one cell outside.
struct Lump {
    class: LinkClass,
    cell: usize,
    /// Their mean gain from each of the points that send in their slot.
    gains: Vec<f32>,
}

/// By sub-band and point: what each class loses for a watt.
pub(super) struct Prices {
    by_subband: Vec<ByClass<Vec<f64>>>,
    /// By row of the link tables: its point.
    points: Vec<usize>,
}

impl Slopes {
    pub(super) fn zero(model: &Model) -> Self {
        let [cells, uavs] = [model.network().base_stations.len(), model.network().uavs.len()];
        let count = |class| if class == LinkClass::BsUav { uavs } else { cells };
        Self(ByClass(LinkClass::ALL.map(|class| vec![0.0; count(class)])))
    }

    pub(super) fn add(&mut self, link: &ServingLink, slope: f64) {
        let index = if link.class == LinkClass::BsUav { link.receiver } else { link.cell };
        self.0[link.class][index] += slope;
    }

    /// The places of a region's slopes, in the order in which they are sent.
    pub(super) fn places(region: &Region) -> impl Iterator<Item = (LinkClass, usize)> {
        LinkClass::ALL.into_iter().flat_map(|class| {
            let indices = if class == LinkClass::BsUav { &region.uavs } else { &region.cells };
            indices.iter().map(move |&index| (class, index))
        })
    }
}

impl PriceTables {
    pub(super) fn new(
        model: &Model,
        encoding: &Encoding,
        region: &Region,
        control: &Control,
    ) -> Result<Self> {
        let links = model.links();
        let stations = region.cells.iter().map(|&cell| TxPoint::BaseStation(cell));
        let candidates = region.uavs.iter().flat_map(|&uav| {
            encoding.candidates_of(Some(uav)).map(move |candidate| TxPoint::Uav { uav, candidate })
        });
        let points: Vec<_> = stations.chain(candidates).collect();
        let is_outside = |link: &ServingLink| region.cells.binary_search(&link.cell).is_err();
        let outside = links.all().filter(|link| is_outside(link) && hears_other_cells(links, link));
        let (backhauls, mut access): (Vec<_>, Vec<_>) =
            outside.partition(|link| link.class == LinkClass::BsUav);
        let lump_of = |link: &ServingLink| (link.cell, link.class as usize);
        access.sort_by_key(lump_of);
        let lump = |members: &[ServingLink]| {
            control.check_cancelled()?;
            let ServingLink { class, cell, .. } = members[0];
            let senders =
                if class == LinkClass::BsUserSlot1 { region.cells.len() } else { points.len() };
            Ok(Lump { class, cell, gains: mean_gains(model, &points[..senders], members) })
        };
        Ok(Self {
            lumps: access
                .chunk_by(|a, b| lump_of(a) == lump_of(b))
                .map(lump)
                .collect::<Result<_>>()?,
            backhauls: backhauls.iter().map(|link| link.receiver).collect(),
            points,
            cells: region.cells.clone(),
        })
    }

    /// Where a chromosome puts the outside links.
    pub(super) fn prices(
        &self,
        model: &Model,
        encoding: &Encoding,
        genes: &[Gene],
        Slopes(slopes): &Slopes,
    ) -> Prices {
        let zero = ByClass(LinkClass::ALL.map(|_| vec![0.0; self.points.len()]));
        let mut by_subband = vec![zero; model.network().settings.radio.subbands];
        for &Lump { class, cell, ref gains } in &self.lumps {
            let slope = slopes[class][cell];
            let prices = &mut by_subband[usize::from(genes[cell])][class];
            prices
                .iter_mut()
                .zip(gains)
                .for_each(|(price, &gain)| *price += slope * f64::from(gain));
        }
        let links = model.links();
        for &uav in &self.backhauls {
            let subband = genes[links.cell_of(Transmitter::Uav(uav))];
            let to = RxPoint::Uav { uav, candidate: encoding.location(genes, uav) };
            let prices = &mut by_subband[usize::from(subband)][LinkClass::BsUav];
            for (price, &from) in prices.iter_mut().zip(&self.points[..self.cells.len()]) {
                *price += slopes[LinkClass::BsUav][uav] * links.gain(from, to);
            }
        }
        let mut points = vec![0; model.network().base_stations.len()];
        self.cells.iter().enumerate().for_each(|(point, &cell)| points[cell] = point);
        points.extend(self.cells.len()..self.points.len());
        Prices { by_subband, points }
    }
}

impl Prices {
    /// What one of the region's transmitters adds to the sums outside. No entry is positive.
    #[inline]
    pub(super) fn of(&self, subband: usize, sender: &Sender) -> Sums {
        let mut sums = ByClass::default();
        for class in LinkClass::of_slot(sender.from.slot()) {
            sums[class] =
                -sender.power_w * self.by_subband[subband][class][self.points[sender.row]];
        }
        sums.0
    }
}

/// From each point to some users, weighted by their bandwidths.
fn mean_gains(model: &Model, points: &[TxPoint], members: &[ServingLink]) -> Vec<f32> {
    let links = model.links();
    let total_hz: f64 = members.iter().map(|link| link.bandwidth_hz).sum();
    let mut means = vec![0.0; points.len()];
    for members in members.chunks(BATCH_SIZE) {
        let users: Vec<_> = members.iter().map(|link| link.receiver).collect();
        let batch = links.user_batch(&users);
        dispatch!(simd::level(), _ => {
            for (mean, &from) in means.iter_mut().zip(points) {
                let mut gains = [0.0; BATCH_SIZE];
                match from {
                    TxPoint::Uav { uav, candidate } => gains = batch.gains_with_uav(uav, candidate),
                    TxPoint::BaseStation(_) => {
                        for (gain, &user) in gains.iter_mut().zip(&users) {
                            *gain = links.gain(from, RxPoint::User(user));
                        }
                    }
                }
                *mean += members.iter().zip(gains).map(|(it, gain)| it.bandwidth_hz * gain).sum::<f64>();
            }
        });
    }
    means.into_iter().map(|sum| (sum / total_hz) as f32).collect()
}
