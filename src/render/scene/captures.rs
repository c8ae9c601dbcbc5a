//! What transform feedback has taken from a recording's primitives (3.3 §2.15).
//!
//! Recordings are binned in any order, and a geometry shader may emit any amount. So a scene keeps the words, and they
//! go to the buffers when the recording ends. That happens in order, and only then is it known where they belong.

use std::sync::atomic::Ordering;

use patina_shader::{Port, Signal};

use crate::vertex::Tabled;
use crate::{Fallible, Grow, StoreRange, VertexState, capacity_bytes};

/// The primitives of one piece.
struct Capture {
    /// The index of their vertex state.
    state: u32,
    primitives: usize,
    vertices_each: usize,
    /// Where the first buffer's words start. Each other buffer's follow.
    start: usize,
}

#[derive(Default)]
pub struct Captures {
    all: Vec<Capture>,
    words: Vec<f32>,
    /// Scratch memory: the table's address of each vertex to capture.
    addresses: Vec<u32>,
}

impl Captures {
    pub fn clear(&mut self) {
        self.all.clear();
        self.words.clear();
    }

    /// The memory that it keeps after `clear`.
    pub fn bytes(&self) -> usize {
        capacity_bytes(&self.all) + capacity_bytes(&self.words) + capacity_bytes(&self.addresses)
    }

    /// Takes primitives of one kind, each as its vertices and their number, if the state has transform feedback.
    pub fn add(
        &mut self,
        vertex: &VertexState,
        state: u32,
        tabled: Tabled,
        primitives: impl Iterator<Item = ([u16; 3], usize)>,
    ) -> Fallible {
        let Some(feedback) = &vertex.feedback else { return Ok(()) };
        let mut capture = Capture { state, primitives: 0, vertices_each: 1, start: self.words.len() };
        self.addresses.clear();
        for (vertices, count) in primitives {
            self.addresses.make_room(count)?;
            self.addresses.extend(vertices[..count].iter().map(|&vertex| tabled.vertices[usize::from(vertex)]));
            capture.primitives += 1;
            capture.vertices_each = count;
        }
        for signals in &feedback.layout.buffers {
            self.add_buffer(signals, tabled, !vertex.has_unclamped_colors)?;
        }
        self.all.try_push(capture).map(drop)
    }

    fn add_buffer(&mut self, signals: &[Signal], tabled: Tabled, clamps_colors: bool) -> Fallible {
        let start = self.words.len();
        self.words.make_room(signals.len() * self.addresses.len())?;
        self.words.resize(start + signals.len() * self.addresses.len(), 0.0);
        for (word, signal) in signals.iter().enumerate() {
            let Some(output) = tabled.signals.iter().position(|output| output == signal) else { continue };
            let column = tabled.table.column(output);
            let is_clamped = clamps_colors
                && matches!(
                    signal.port,
                    Port::Color | Port::SecondaryColor | Port::BackColor | Port::BackSecondaryColor
                );
            for (vertex, &address) in self.words[start..].chunks_exact_mut(signals.len()).zip(&self.addresses) {
                let value = column[address as usize];
                vertex[word] = if is_clamped { patina_image::clamp_unit(value) } else { value };
            }
        }
        Ok(())
    }

    /// Writes as many whole primitives as every buffer has room for.
    pub fn commit(&self, states: &[VertexState]) {
        for capture in &self.all {
            let Some(feedback) = &states[capture.state as usize].feedback else { continue };
            let buffers = || feedback.buffers.iter().zip(feedback.layout.buffers.iter().map(Vec::len));
            let written = feedback.vertices_written.0.load(Ordering::Relaxed) as usize;
            let capacity = buffers().filter_map(|(buffer, words)| buffer.range.len().checked_div(4 * words)).min();
            let room = capacity.unwrap_or(0).saturating_sub(written);
            let primitives = capture.primitives.min(room / capture.vertices_each);
            let vertices = primitives * capture.vertices_each;
            let mut start = capture.start;
            for (StoreRange { store, range }, words) in buffers().filter(|_| vertices > 0) {
                let bytes: &[u8] = bytemuck::cast_slice(&self.words[start..][..vertices * words]);
                store.modify(|all| all[range.start + 4 * words * written..][..bytes.len()].copy_from_slice(bytes));
                start += capture.primitives * capture.vertices_each * words;
            }
            feedback.vertices_written.0.fetch_add(vertices as u64, Ordering::Relaxed);
            if let Some(counter) = &feedback.primitives_written {
                counter.0.fetch_add(primitives as u64, Ordering::Relaxed);
            }
        }
    }
}
