//! What the renderer runs stages with, one for each thread and kind of stage.
//!
//! A batch is `load`, then filling the inputs, then `run`, then reading the outputs. What is fixed for a draw is computed
//! by the first run after a new binding, and kept.

use std::sync::Arc;

use patina_simd::{Lanes, Level, dispatch};

use super::block::Block;
use super::frame::{Frame, Iterations};
use super::memory::Readable;
use super::run::Run;
use super::{Bound, GROUPS};
use crate::Resources;
use crate::limits::MAX_ITERATIONS;

#[derive(Default)]
pub struct Machine {
    loaded: Option<Bound>,
    /// False if memory ran out. Then every lane is discarded.
    has_room: bool,
    /// Whether the shared values that are fixed for a draw have been computed.
    is_prepared: bool,
    /// What `Sources::block_stretches` held then.
    seen_stretches: Vec<Vec<u8>>,
    frame: Frame,
}

impl Machine {
    /// One that ignores generated code, as a reference for it.
    pub fn interpreting() -> Machine {
        Machine { frame: Frame { always_interprets: true, ..Frame::default() }, ..Machine::default() }
    }

    /// Gets ready to run `stage`. Cheap when it is the one loaded already.
    #[inline]
    pub fn load(&mut self, stage: &Bound) {
        if self.loaded.as_ref().is_none_or(|loaded| !Arc::ptr_eq(&loaded.0, &stage.0)) {
            self.replace(stage);
        }
    }

    fn replace(&mut self, bound: &Bound) {
        let stage = &bound.0.stage;
        if self.frame.always_interprets {
            // They need scratch too, so they must exist before it is counted.
            stage.routines();
        }
        self.has_room = self.frame.make_room(&stage.needs, stage.scratch()).is_some();
        if !self.has_room {
            // The caller still fills the inputs. They are few enough for the heap's reserve.
            self.frame.slots.resize(bound.inputs().len(), Lanes::ZERO);
        }
        let stretches = stage.sources.block_stretches.len();
        if self.seen_stretches.len() < stretches {
            self.seen_stretches.resize(stretches, Vec::new());
        }
        stage.code.iter().for_each(|code| code.synchronize());
        self.is_prepared = false;
        self.loaded = Some(bound.clone());
    }

    /// The slot for `inputs()[index]`, to be filled before each run.
    #[inline]
    pub fn input_mut(&mut self, index: usize) -> &mut Lanes {
        &mut self.frame.slots[index]
    }

    /// All slots. Those of the inputs come first, in their order.
    #[inline]
    pub fn inputs_mut(&mut self) -> &mut [Lanes] {
        &mut self.frame.slots
    }

    /// Runs the loaded stage on a block for each entry of `coverage`. That has a bit for each lane that is a real
    /// vertex, primitive or fragment; the bits of discarded ones are cleared. The outputs of the others are undefined.
    pub fn run(&mut self, coverage: &mut [u8], mut resources: Resources) {
        let Some(Bound(binding)) = self.loaded.as_ref().filter(|_| self.has_room) else { return coverage.fill(0) };
        let frame = &mut self.frame;
        let sources = &binding.stage.sources;
        // A buffer's contents may differ between draws that have the same binding.
        for (seen, (block, stretch)) in self.seen_stretches.iter_mut().zip(&sources.block_stretches) {
            let bytes = resources.block(*block);
            let now = &bytes[stretch.start.min(bytes.len())..stretch.end.min(bytes.len())];
            if now != seen {
                now.clone_into(seen);
                self.is_prepared = false;
            }
        }
        let level = Level::current();
        if !std::mem::replace(&mut self.is_prepared, true) {
            let (words, block_words) = frame.shared.split_at_mut(binding.words.len());
            words.iter_mut().zip(&binding.words).for_each(|(slot, &word)| *slot = Block::splat(word));
            for (slot, &(block, address)) in block_words.iter_mut().zip(&sources.block_words) {
                *slot = Block::splat(resources.block(block).word(address));
            }
            let steps = &binding.stage.prologue;
            if !steps.is_empty() {
                dispatch(level, Run { binding, steps, frame, coverage: &mut [1], resources: &mut resources });
            }
        }
        frame.budgets = Iterations([MAX_ITERATIONS as i32; GROUPS]);
        dispatch(level, Run { binding, steps: &binding.stage.steps, frame, coverage, resources: &mut resources });
    }

    /// The value of `outputs()[index]` after a run.
    #[inline]
    pub fn output(&self, index: usize) -> &Lanes {
        let slot = self.loaded.as_ref().and_then(|bound| bound.0.stage.output_slots.get(index));
        slot.and_then(|&slot| self.frame.slots.get(slot as usize)).unwrap_or(&Lanes::ZERO)
    }
}
