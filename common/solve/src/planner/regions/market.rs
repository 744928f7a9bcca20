//! Shares out what all regions draw on: the pool of UAVs, and a shared power budget.
//!
//! Each island tells all others what one more UAV would bring it, its *bids*, and what it would lose
//! by each that it has, its *offers*. Every island then works the same allotment out. A UAV changes
//! regions in two rounds: it lands in one, and is allotted in the next. So never too many fly.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::planner::records::CellRecord;
use crate::planner::tables::Source;

/// What an island tells all others after a round.
#[derive(Default, Serialize, Deserialize)]
pub(in crate::planner) struct Bulletin {
    /// What its stations send in each slot.
    used_w: [f64; 2],
    /// The points of the airspace at which it has UAVs.
    points: Vec<u32>,
    /// Its listed UAVs that fly.
    listed: Vec<usize>,
    pub(super) bids: Vec<f32>,
    /// Each with its UAV's point.
    pub(super) offers: Vec<(f32, u32)>,
}

/// One island's part in one round.
pub(super) struct Allotment {
    pub(super) spare_w: [f64; 2],
    /// How many more UAVs of the pool it may launch.
    pub(super) launches: usize,
    /// These three are of all islands. The UAVs at the first points must land.
    pub(super) landings: BTreeSet<u32>,
    pub(super) taken_points: BTreeSet<u32>,
    pub(super) flying_listed: BTreeSet<usize>,
}

impl Bulletin {
    /// With no bids or offers.
    pub(super) fn of(records: &[CellRecord]) -> Self {
        let relays = || records.iter().flat_map(|record| &record.relays);
        Self {
            used_w: [0, 1]
                .map(|slot| records.iter().map(|it| f64::from(it.gene.power_w[slot])).sum()),
            points: relays().filter(|it| it.uav.is_none()).map(|it| it.location).collect(),
            listed: relays().filter_map(|it| it.uav).collect(),
            ..Self::default()
        }
    }
}

impl Allotment {
    /// The bulletins are by island. At most `max_launches` UAVs are allotted to all of them.
    pub(super) fn new(
        source: &Source,
        bulletins: &[Bulletin],
        island: usize,
        max_launches: usize,
    ) -> Self {
        let used_w = [0, 1].map(|slot| bulletins.iter().map(|it| it.used_w[slot]).sum());
        let taken_points: BTreeSet<_> =
            bulletins.iter().flat_map(|it| &it.points).copied().collect();
        let grounded = source.pooled_uavs().saturating_sub(taken_points.len());

        let with_bidder = |(bidder, it): (usize, &Bulletin)| {
            it.bids.iter().map(|&bid| (bid, bidder)).collect::<Vec<_>>()
        };
        let mut bids: Vec<_> = bulletins.iter().enumerate().flat_map(with_bidder).collect();
        bids.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut offers: Vec<_> = bulletins.iter().flat_map(|it| &it.offers).collect();
        offers.sort_by(|a, b| a.0.total_cmp(&b.0));
        let granted = bids.iter().take(grounded.min(max_launches));
        let trades =
            bids.iter().skip(grounded).zip(offers).take_while(|(bid, offer)| bid.0 > offer.0);
        Self {
            spare_w: source.spare_w(used_w).map(|spare_w| spare_w / bulletins.len() as f64),
            launches: granted.filter(|&&(_, bidder)| bidder == island).count(),
            landings: trades.map(|(_, &(_, point))| point).collect(),
            taken_points,
            flying_listed: bulletins.iter().flat_map(|it| &it.listed).copied().collect(),
        }
    }
}
