//! A plan in the search's own terms, as far as it is in the tables' view.

use aerocell_radio::Plan;
use serde::{Deserialize, Serialize};

use super::records::{CellRecord, Relay};
use super::tables::{Donor, Tables};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Chromosome {
    pub(super) cells: Vec<CellGene>,
    /// None for a UAV on the ground.
    pub(super) flights: Vec<Option<Flight>>,
    /// By lane: who sends to the user in slot 2.
    pub(super) servers: Vec<Server>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct CellGene {
    pub(super) subband: u8,
    /// By slot.
    pub(super) power_w: [f32; 2],
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Flight {
    /// See [`Tables::candidate`].
    pub(super) candidate: u32,
    /// An index into that candidate's donors.
    pub(super) donor: u8,
    pub(super) power_w: f32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Server {
    Station(u32),
    Uav(u32),
    /// One outside the view. The lane then counts as empty.
    Unseen,
}

impl Flight {
    #[inline]
    pub(super) fn donor(self, tables: &Tables) -> &Donor {
        &tables.candidate(self.candidate).donors[usize::from(self.donor)]
    }

    #[inline]
    pub(super) fn cell(self, tables: &Tables) -> usize {
        self.donor(tables).signal.cell as usize
    }
}

impl Chromosome {
    /// Its size in memory, which is more than in a checkpoint.
    pub(super) fn bytes(cells: f64, uavs: f64, users: f64) -> f64 {
        100.0 + 12.0 * cells + 16.0 * uavs + 8.0 * users
    }

    /// For tables of the whole network. The plan must be their start, or have come from a search.
    pub(super) fn of_plan(plan: &Plan, tables: &Tables) -> Self {
        let mut chromosome = Self::empty(tables);
        tables
            .source
            .records_of(plan)
            .iter()
            .for_each(|record| drop(chromosome.enter(record, tables)));
        chromosome.flights.resize(plan.placement.locations.len(), None);
        chromosome
    }

    /// For tables of the whole network.
    pub(super) fn plan(&self, tables: &Tables) -> Plan {
        tables.source.plan_of(self.records(tables).iter()).expect("every user has a server")
    }

    /// With no power, no user served, and no UAV of the pool.
    pub(super) fn empty(tables: &Tables) -> Self {
        Self {
            cells: vec![CellGene::default(); tables.stations.len()],
            flights: vec![None; tables.view.uavs.len()],
            servers: vec![Server::Unseen; tables.lanes()],
        }
    }

    /// Takes in as much of a record as is in the view. It returns the users that are not, counted by
    /// their server in slot 2, or with [`Server::Unseen`] if that is outside too.
    pub(super) fn enter(&mut self, record: &CellRecord, tables: &Tables) -> Vec<(Server, u32)> {
        let Some(cell) = tables.view.cell(record.cell) else { return Vec::new() };
        self.cells[cell] = record.gene;
        let mut unseen = vec![self.serve(&record.users, Server::Station(cell as u32), tables)];
        for relay in &record.relays {
            unseen.push(match self.launch(relay, cell, tables) {
                Some(uav) => self.serve(&relay.users, Server::Uav(uav as u32), tables),
                None => (Server::Unseen, relay.users.len() as u32),
            });
        }
        unseen.retain(|&(_, users)| users > 0);
        unseen
    }

    fn serve(&mut self, users: &[u32], server: Server, tables: &Tables) -> (Server, u32) {
        let mut unseen = users.len() as u32;
        for lane in users.iter().filter_map(|&place| tables.view.lane(place as usize)) {
            self.servers[lane] = server;
            unseen -= 1;
        }
        (server, unseen)
    }

    fn launch(&mut self, relay: &Relay, cell: usize, tables: &Tables) -> Option<usize> {
        let uav = relay
            .uav
            .map_or(Some(self.flights.len()), |id| tables.view.uavs.binary_search(&id).ok())?;
        let candidate = tables.candidate_at(uav, relay.location)?;
        let donors = &tables.candidate(candidate).donors;
        let donor = donors.iter().position(|donor| donor.signal.cell as usize == cell)? as u8;
        self.flights.resize(self.flights.len().max(uav + 1), None);
        self.flights[uav] = Some(Flight { candidate, donor, power_w: relay.power_w });
        Some(uav)
    }

    /// A record for each cell of the view, in order.
    pub(super) fn records(&self, tables: &Tables) -> Vec<CellRecord> {
        let record =
            |(&cell, &gene)| CellRecord { cell, gene, users: Vec::new(), relays: Vec::new() };
        let mut records: Vec<_> = tables.view.cells.iter().zip(&self.cells).map(record).collect();
        let mut relayed = vec![Vec::new(); self.flights.len()];
        for (lane, &server) in self.servers.iter().enumerate() {
            let place = tables.view.place(lane) as u32;
            match server {
                Server::Station(cell) => records[cell as usize].users.push(place),
                Server::Uav(uav) => relayed[uav as usize].push(place),
                Server::Unseen => {}
            }
        }
        for (uav, (flight, users)) in self.flights.iter().zip(relayed).enumerate() {
            let Some(flight) = flight else { continue };
            records[flight.cell(tables)].relays.push(Relay {
                uav: (!tables.uav(uav).is_pooled).then_some(tables.uav(uav).id),
                location: tables.location(flight.candidate),
                power_w: flight.power_w,
                users,
            });
        }
        records
    }

    /// Whether bytes from a checkpoint or another worker can be searched on without a panic.
    pub(super) fn is_valid(&self, tables: &Tables) -> bool {
        let is_power = |power_w: f32| power_w.is_finite() && power_w >= 0.0;
        let is_cell = |gene: &CellGene| {
            usize::from(gene.subband) < tables.subbands && gene.power_w.into_iter().all(is_power)
        };
        let is_flight = |(uav, flight): (usize, &Option<Flight>)| {
            flight.is_none_or(|Flight { candidate, donor, power_w }| {
                tables.uav(uav).candidates.contains(&(candidate as usize))
                    && usize::from(donor) < tables.candidate(candidate).donors.len()
                    && is_power(power_w)
            })
        };
        let is_server = |server: &Server| match *server {
            Server::Station(cell) => (cell as usize) < self.cells.len(),
            Server::Uav(uav) => self.flights.get(uav as usize).is_some_and(Option::is_some),
            Server::Unseen => false,
        };
        [self.cells.len(), self.flights.len(), self.servers.len()]
            == [tables.stations.len(), tables.source.model.network().uav_count(), tables.lanes()]
            && self.cells.iter().all(is_cell)
            && self.flights.iter().enumerate().all(is_flight)
            && self.servers.iter().all(is_server)
    }
}
