//! Orders each UAV's candidates by promise.

use aerocell_radio::{Model, RxPoint, TxPoint};

use super::layout::Layout;

/// For each of the network's UAVs, up to `most` of its candidates, the most promising first.
///
/// A candidate is promising if it is among the best for the link from the base station, for the
/// links to the UAV's users, or for both together.
pub(super) fn shortlists(model: &Model, layout: &Layout, most: usize) -> Vec<Vec<usize>> {
    let links = model.links();
    let mut lists = vec![Vec::new(); layout.uavs().len()];
    for sender in layout.uavs() {
        let Some(uav) = sender.uav() else { continue };
        let users = || layout.lane_users[sender.lanes.clone()].iter().flatten().copied();
        let count = model.network().uavs[uav].candidates.len();
        let ln_gains: Vec<[f64; 3]> = (0..count)
            .map(|candidate| {
                let station = TxPoint::BaseStation(sender.cell);
                let up = libm::log(links.gain(station, RxPoint::Uav { uav, candidate }));
                let down =
                    links.gains_to_users(TxPoint::Uav { uav, candidate }, users()).map(libm::log);
                let down = down.sum::<f64>() / sender.lanes.len().max(1) as f64;
                [up + down, up, if sender.lanes.is_empty() { up } else { down }]
            })
            .collect();
        let mut ranks = vec![usize::MAX; count];
        let mut order: Vec<usize> = (0..count).collect();
        for merit in [0, 1, 2] {
            order.sort_by(|&a, &b| ln_gains[b][merit].total_cmp(&ln_gains[a][merit]));
            for (place, &candidate) in order.iter().enumerate() {
                ranks[candidate] = ranks[candidate].min(3 * place + merit);
            }
        }
        order.sort_by_key(|&candidate| ranks[candidate]);
        order.truncate(most);
        lists[uav] = order;
    }
    lists
}
