//! A plan as a record for each cell, in the network's own numbers.
//!
//! A record has all that the cell serves. So a set of records is a part of a plan that one island can
//! change alone, and hand to another.

use aerocell_radio::{Association, Placement, Plan, Powers, Slot, Transmitter};
use serde::{Deserialize, Serialize};

use super::chromosome::CellGene;
use super::tables::Source;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct CellRecord {
    pub(super) cell: usize,
    pub(super) gene: CellGene,
    /// Its direct users, by their places in [`Source::users`].
    pub(super) users: Vec<u32>,
    pub(super) relays: Vec<Relay>,
}

/// A UAV in the air.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Relay {
    /// None for one of the pool.
    pub(super) uav: Option<usize>,
    pub(super) location: u32,
    pub(super) power_w: f32,
    pub(super) users: Vec<u32>,
}

impl Source {
    /// A record for each cell, in order.
    pub(super) fn records_of(&self, plan: &Plan) -> Vec<CellRecord> {
        let Plan { placement, power_w, .. } = plan;
        let association = self.model.association(placement);
        let record = |(cell, &subband): (usize, &usize)| {
            let power_w = Slot::BOTH.map(|slot| power_w[slot.base_station(cell)] as f32);
            let gene = CellGene { subband: subband as u8, power_w };
            CellRecord { cell, gene, users: Vec::new(), relays: Vec::new() }
        };
        let mut records: Vec<_> = placement.subbands.iter().enumerate().map(record).collect();
        let mut relayed = vec![Vec::new(); placement.locations.len()];
        for (place, &user) in (0..).zip(&self.users) {
            match association.user_uav[user] {
                Some(uav) => relayed[uav].push(place),
                None => records[association.user_cell[user]].users.push(place),
            }
        }
        for (uav, users) in relayed.into_iter().enumerate() {
            let Some(cell) = association.uav_cell[uav] else { continue };
            records[cell].relays.push(Relay {
                uav: (uav < self.listed_uavs()).then_some(uav),
                location: placement.locations[uav] as u32,
                power_w: power_w.uav[uav] as f32,
                users,
            });
        }
        records
    }

    /// None unless the records serve every user once, and fit the network. A station without a record
    /// sends nothing.
    pub(super) fn plan_of<'a>(
        &self,
        records: impl Iterator<Item = &'a CellRecord>,
    ) -> Option<Plan> {
        let network = self.model.network();
        let uavs = network.uav_count();
        let mut placement =
            Placement::new(self.start.placement.subbands.clone(), vec![Placement::GROUNDED; uavs]);
        let mut power_w = Powers::zero(network.base_stations.len(), uavs);
        let mut servers = vec![None; self.users.len()];
        let mut uav_cell = vec![None; uavs];
        let mut pool = self.listed_uavs()..uavs;
        for CellRecord { cell, gene, users, relays } in records {
            *placement.subbands.get_mut(*cell)? = gene.subband.into();
            for (slot, watts) in Slot::BOTH.into_iter().zip(gene.power_w) {
                self.set_power(&mut power_w, slot.base_station(*cell), watts);
            }
            let mut serve = |users: &[u32], uav: Option<usize>| {
                users.iter().try_for_each(|&place| {
                    let server = &mut servers[*self.users.get(place as usize)?];
                    server.replace((*cell, uav)).is_none().then_some(())
                })
            };
            serve(users, None)?;
            for relay in relays {
                let uav = relay.uav.or_else(|| pool.next())?;
                *uav_cell.get_mut(uav)? = Some(*cell);
                placement.locations[uav] = relay.location as usize;
                self.set_power(&mut power_w, Transmitter::Uav(uav), relay.power_w);
                serve(&relay.users, Some(uav))?;
            }
        }
        let (user_cell, user_uav) = servers.into_iter().collect::<Option<_>>()?;
        if network.settings.radio.has_free_association() {
            placement.association = Some(Association::new(user_cell, user_uav, uav_cell));
        }
        Some(Plan::new(placement, power_w))
    }

    /// A power at a limit gets that limit's own digits back.
    fn set_power(&self, powers: &mut Powers, transmitter: Transmitter, power_w: f32) {
        let limits = self.model.power_limits();
        let ends_w = [limits.least[transmitter], limits.most[transmitter]];
        let at_end = ends_w.into_iter().find(|&end_w| end_w as f32 == power_w);
        powers[transmitter] = at_end.unwrap_or(power_w.into());
    }
}
