//! The links of each class, cut into blocks and scaled into the range of f32.

use std::ops::Range;
use std::sync::Arc;

use aerocell_radio::{LinkClass, Model, ServingLink, Transmitter};

use super::block::{Block, BlockLinks};
use super::memo::Keys;
use crate::Control;
use crate::error::Result;
use crate::ga::genome::Genome;
use crate::ga::roster::Roster;
use crate::ga::simd::LANES;

/// Under this SINR ln(1 + x) is x, so weaker signals can be scaled up to it without any error.
const LINEAR_SINR: f64 = 1e-9;

/// All that a fitness on SINRs needs to know.
pub(super) struct Tables {
    pub(super) roster: Roster,
    pub(super) keys: Option<Keys>,
    /// The classes that have receivers.
    pub(super) classes: Vec<Class>,
    model: Arc<Model>,
    genome: Genome,
}

/// Which links decide a fitness, and so must be in the range of f32.
#[derive(Clone, Copy)]
pub(super) enum Focus {
    Strongest,
    Weakest,
}

/// The links of one class.
pub(super) struct Class {
    pub(super) kind: LinkClass,
    /// By cell.
    pub(super) blocks: Vec<Vec<Block>>,
    /// The factor by which the signals, and so the SINRs, are too large.
    pub(super) boost: f64,
}

impl Tables {
    /// The blocks have their signals, but are not filled yet.
    pub(super) fn new(
        model: &Arc<Model>,
        genome: &Genome,
        kinds: &[LinkClass],
        focus: Focus,
    ) -> Self {
        let roster = Roster::new(model, genome);
        let class = |&kind: &LinkClass| Class::new(kind, focus, model, genome, &roster);
        let classes = kinds.iter().filter_map(class).collect();
        let keys = Keys::new(&roster, genome);
        Self { roster, keys, classes, model: model.clone(), genome: genome.clone() }
    }

    /// Fills the blocks of some cells.
    pub(super) fn fill(&self, class: &Class, cells: Range<usize>, control: &Control) -> Result<()> {
        let cells = &class.blocks[cells];
        // Vectors of nothing allocate nothing.
        control.for_each(&mut vec![(); cells.len()], |cell, ()| {
            cells[cell].iter().try_for_each(|block| {
                block.fill(&self.model, &self.genome, &self.roster);
                control.check_cancelled()
            })
        })
    }
}

impl Class {
    fn new(
        kind: LinkClass,
        focus: Focus,
        model: &Model,
        genome: &Genome,
        roster: &Roster,
    ) -> Option<Self> {
        let width = if kind == LinkClass::BsUav { 1 } else { LANES };
        let links = links_by_transmitter(model, kind);
        let of_one_transmitter = links.chunk_by(|a, b| a.transmitter == b.transmitter);
        let unscaled: Vec<_> = of_one_transmitter
            .flat_map(|links| links.chunks(width))
            .map(BlockLinks::new)
            .map(|links| (links.signals_w(model, genome), links))
            .collect();

        let snrs =
            || unscaled.iter().flat_map(|(signals_w, _)| signals_w).map(|w| w / model.noise_w());
        let best_snr = snrs().reduce(f64::max)?;
        let deciding_snr = match focus {
            Focus::Strongest => best_snr,
            Focus::Weakest => snrs().fold(best_snr, f64::min),
        };
        let boost = if deciding_snr > 0.0 { (LINEAR_SINR / deciding_snr).max(1.0) } else { 1.0 };
        // Midway between the noise and the strongest signal, which may be 40 decades apart.
        let unit_w = model.noise_w() * best_snr.max(1.0).sqrt();

        let mut blocks: Vec<_> = roster.senders.iter().map(|_| Vec::new()).collect();
        for (mut signals_w, links) in unscaled {
            let cell = links.first.cell;
            signals_w.iter_mut().for_each(|signal_w| *signal_w *= boost);
            blocks[cell].push(Block::new(links, &signals_w, unit_w, model, genome, roster));
        }
        // The last cell then has links, so that a sum over fewer cells is known to be partial.
        blocks.truncate(blocks.iter().rposition(|blocks| !blocks.is_empty())? + 1);
        Some(Self { kind, blocks, boost })
    }
}

/// The links of a class, sorted by transmitter.
fn links_by_transmitter(model: &Model, class: LinkClass) -> Vec<ServingLink> {
    let mut links: Vec<_> = model.links().all().filter(|link| link.class == class).collect();
    links.sort_by_key(|link| match link.transmitter {
        Transmitter::Uav(uav) => uav,
        Transmitter::BsSlot1(cell) | Transmitter::BsSlot2(cell) => cell,
    });
    links
}
