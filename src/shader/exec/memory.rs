//! The steps that go to memory by a variable address. Every access here is checked, and generated code makes none.

use patina_simd::{I32x8, Isa, Lanes};

use super::Place;
use super::block::{Block, SetBits, is_same_in_all_lanes};
use super::frame::Frame;
use super::uniforms::Pages;

/// Words that read as zero outside their bounds.
pub trait Readable {
    fn four_words(&self, address: u32) -> [u32; 4];

    #[inline(always)]
    fn word(&self, address: u32) -> u32 {
        self.four_words(address)[0]
    }
}

impl Readable for Pages {
    #[inline(always)]
    fn four_words(&self, address: u32) -> [u32; 4] {
        Pages::four_words(self, address)
    }
}

impl Readable for &[u8] {
    #[inline(always)]
    fn four_words(&self, address: u32) -> [u32; 4] {
        let rest = self.as_chunks::<4>().0.get(address as usize..).unwrap_or_default();
        match rest.first_chunk::<4>() {
            Some(words) => bytemuck::cast(*words),
            None => last_words(rest),
        }
    }
}

#[cold]
fn last_words(rest: &[[u8; 4]]) -> [u32; 4] {
    std::array::from_fn(|index| rest.get(index).copied().map_or(0, u32::from_ne_bytes))
}

/// Which table, uniform block or local array, as the stage numbers them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Memory {
    Table(u32),
    Block(u32),
    Array(u32),
}

/// Four neighbouring words, and where those that are wanted go.
#[derive(Clone, Copy, Debug)]
pub struct FourWords {
    pub offset: u32,
    pub results: [Option<Place>; 4],
}

/// Words at several offsets from one index.
#[derive(Debug)]
pub struct Load {
    pub memory: Memory,
    pub index: Place,
    pub runs: Vec<FourWords>,
}

impl Load {
    pub fn add(&mut self, offset: u32, result: Place) {
        let vacancy = self.runs.last_mut().and_then(|run| {
            run.results.get_mut(offset.checked_sub(run.offset)? as usize).filter(|result| result.is_none())
        });
        match vacancy {
            Some(vacancy) => *vacancy = Some(result),
            None => self.runs.push(FourWords { offset, results: [Some(result), None, None, None] }),
        }
    }

    #[inline(always)]
    pub fn read_table<S: Isa>(&self, table: &impl Readable, frame: &mut Frame, blocks: u32) {
        // An index that is the same in every lane has shared results, which are one block each.
        let blocks = if self.index.scalar(&frame.shared).is_some() { 1 } else { blocks };
        for block in SetBits(blocks) {
            let indices = frame.read::<S>(self.index, block);
            let is_same = is_same_in_all_lanes(indices);
            let indices = indices.to_array();
            for run in &self.runs {
                let address = |lane: usize| (indices[lane] as u32).saturating_add(run.offset);
                let mut components = [I32x8::<S>::splat(0); 4];
                if is_same {
                    for (component, word) in components.iter_mut().zip(table.four_words(address(0))) {
                        *component = I32x8::splat(word as i32);
                    }
                } else {
                    let mut items = [[0; 4]; 8];
                    for (lane, item) in items.iter_mut().enumerate() {
                        *item = bytemuck::cast(table.four_words(address(lane)));
                    }
                    components = I32x8::from_items(items);
                }
                for (result, component) in run.results.into_iter().zip(components) {
                    if let Some(result) = result {
                        frame.write(result, block, component);
                    }
                }
            }
        }
    }

    #[inline(always)]
    pub fn read_array<S: Isa>(&self, array: u32, frame: &mut Frame, blocks: u32) {
        for block in SetBits(blocks) {
            let indices = frame.read::<S>(self.index, block);
            for run in &self.runs {
                for (offset, result) in (run.offset..).zip(run.results) {
                    if let Some(result) = result {
                        let value = frame.arrays[array as usize].load(block, indices, offset);
                        frame.write(result, block, value);
                    }
                }
            }
        }
    }
}

#[derive(Debug)]
pub struct Store {
    pub array: u32,
    pub offset: u32,
    pub mask: Place,
    pub index: Place,
    pub value: Place,
}

impl Store {
    #[inline(always)]
    pub fn run<S: Isa>(&self, frame: &mut Frame, blocks: u32) {
        let Frame { slots, shared, arrays, .. } = frame;
        let array = &mut arrays[self.array as usize];
        let mask = Reader::<S>::new(self.mask, slots, shared);
        let indices = Reader::new(self.index, slots, shared);
        let value = Reader::new(self.value, slots, shared);
        for block in SetBits(blocks) {
            array.store(block, indices.get(block), self.offset, value.get(block), mask.get(block));
        }
    }
}

/// A place that has been looked up once for all blocks.
enum Reader<'a, S> {
    Lanes(&'a Lanes),
    Scalar(I32x8<S>),
}

impl<'a, S: Isa> Reader<'a, S> {
    #[inline(always)]
    fn new(place: Place, slots: &'a [Lanes], shared: &[Block]) -> Self {
        match place {
            Place::Lanes(slot) => Reader::Lanes(&slots[slot as usize]),
            _ => Reader::Scalar(I32x8::splat(place.scalar(shared).unwrap_or(0) as i32)),
        }
    }

    #[inline(always)]
    fn get(&self, block: usize) -> I32x8<S> {
        match *self {
            Reader::Lanes(lanes) => lanes.get_bits(block),
            Reader::Scalar(value) => value,
        }
    }
}
