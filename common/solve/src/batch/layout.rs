//! The network's links, laid out for vectors of eight.
//!
//! Users are numbered anew, cell by cell. A *sender* is a station that is on, or a UAV that flies.

use aerocell_radio::{BATCH_SIZE, ByClass, Model, Role, Slot, Transmitter};

/// The users of a block, and the lanes of an `f64x8`.
pub(super) const LANES: usize = BATCH_SIZE;

/// All about the links that no plan changes.
pub(super) struct Layout {
    /// By sender: the stations, and then the UAVs.
    pub(super) transmitters: Vec<Transmitter>,
    pub(super) first_uav_sender: usize,
    pub(super) blocks: Vec<UserBlock>,
    /// By slot and user. Like the next two, it is filled up to whole vectors. A bandwidth is 0 where
    /// there is no link, so such a lane adds nothing to any sum.
    pub(super) access_hz: [Vec<f64>; 2],
    /// By user: the sender that serves it in slot 2.
    pub(super) slot2_servers: Vec<u64>,
    /// By flying UAV.
    pub(super) backhaul_hz: Vec<f64>,
    /// By flying UAV: the users among whom its backhaul is divided.
    pub(super) loads: Vec<f64>,
    /// Whether a class has receivers.
    pub(super) has_class: ByClass<bool>,
    /// By slot: whether the other transmitters on a link's sub-band interfere.
    pub(super) has_interference: [bool; 2],
}

/// Up to eight users of one cell, who therefore hear the same senders.
pub(super) struct UserBlock {
    pub(super) cell: usize,
    /// The new number of its first user.
    pub(super) first: usize,
    /// Their indices in the network.
    pub(super) users: Vec<usize>,
    /// By slot and lane: the sender that serves the user.
    pub(super) servers: [[u64; LANES]; 2],
}

impl Layout {
    pub(super) fn new(model: &Model) -> Self {
        let (network, links) = (model.network(), model.links());
        let cells = network.base_stations.len();
        let stations = (0..cells).filter(|&cell| !network.base_stations[cell].off);
        let mut transmitters: Vec<_> = stations.map(Transmitter::BsSlot2).collect();
        let first_uav_sender = transmitters.len();
        transmitters.extend(links.flying_uavs().map(Transmitter::Uav));
        let column = |transmitter| match transmitter {
            Transmitter::BsSlot1(cell) | Transmitter::BsSlot2(cell) => cell,
            Transmitter::Uav(uav) => cells + uav,
        };
        let mut senders = vec![0; cells + network.uav_count()];
        for (sender, &transmitter) in transmitters.iter().enumerate() {
            senders[column(transmitter)] = sender;
        }

        let cell_of = |user: usize| network.users[user].cell;
        let mut users: Vec<_> = (0..network.users.len()).collect();
        users.sort_by_key(|&user| cell_of(user));
        let by_cell = users.chunk_by(|&a, &b| cell_of(a) == cell_of(b));
        let mut access_hz = [(); 2].map(|()| whole_vectors(users.len(), 0.0));
        let mut slot2_servers = whole_vectors(users.len(), 0);
        let mut loads = vec![0.0; transmitters.len()];
        let (mut blocks, mut first) = (Vec::new(), 0);
        for users in by_cell.flat_map(|users| users.chunks(LANES)) {
            let mut servers = [[0; LANES]; 2];
            for (lane, &user) in users.iter().enumerate() {
                for &slot in links.slots_of(user) {
                    let link = links.access(user, slot);
                    servers[slot as usize][lane] = senders[column(link.transmitter)] as u64;
                    access_hz[slot as usize][first + lane] = link.bandwidth_hz;
                }
                slot2_servers[first + lane] = servers[1][lane];
                loads[servers[1][lane] as usize] += 1.0;
            }
            blocks.push(UserBlock {
                cell: cell_of(users[0]),
                first,
                users: users.to_vec(),
                servers,
            });
            first += users.len();
        }
        let loads = loads.split_off(first_uav_sender);

        let mut backhaul_hz = whole_vectors(loads.len(), 0.0);
        for (bandwidth_hz, uav) in backhaul_hz.iter_mut().zip(links.flying_uavs()) {
            *bandwidth_hz = links.backhaul(uav).bandwidth_hz;
        }
        let mut has_class = ByClass::default();
        links.all().for_each(|link| has_class[link.class] = true);
        let has_interference = Slot::BOTH.map(|slot| {
            links.role(slot.base_station(0), slot.base_station(1)) == Role::Interference
        });
        Self {
            transmitters,
            first_uav_sender,
            blocks,
            access_hz,
            slot2_servers,
            backhaul_hz,
            loads,
            has_class,
            has_interference,
        }
    }
}

/// At least `count` values, in whole vectors.
pub(super) fn whole_vectors<T: Clone>(count: usize, value: T) -> Vec<T> {
    vec![value; count.next_multiple_of(LANES)]
}

#[inline(always)]
pub(super) fn vectors<T>(values: &[T]) -> &[[T; LANES]] {
    values.as_chunks().0
}
