//! The steps that go to memory by a variable address. Every access here is checked, and generated code makes none.

use patina_simd::{BLOCKS, I32x8, Isa, Lanes};

use super::Place;
use super::machine::{Block, Frame};
use super::step::SetBits;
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
pub struct Fetch {
    pub offset: u32,
    pub results: [Option<Place>; 4],
}

/// Words at several offsets from one index.
#[derive(Debug)]
pub struct Load {
    pub memory: Memory,
    pub index: Place,
    pub fetches: Vec<Fetch>,
}

#[inline(always)]
fn is_same_in_all_lanes<S: Isa>(indices: I32x8<S>) -> bool {
    indices.equal(I32x8::splat(indices.to_array()[0])).sign_bits() == 0xff
}

impl Load {
    pub fn add(&mut self, offset: u32, result: Place) {
        let vacancy = self.fetches.last_mut().and_then(|fetch| {
            fetch.results.get_mut(offset.checked_sub(fetch.offset)? as usize).filter(|result| result.is_none())
        });
        match vacancy {
            Some(vacancy) => *vacancy = Some(result),
            None => self.fetches.push(Fetch { offset, results: [Some(result), None, None, None] }),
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
            for fetch in &self.fetches {
                let address = |lane: usize| (indices[lane] as u32).saturating_add(fetch.offset);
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
                for (result, component) in fetch.results.into_iter().zip(components) {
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
            for fetch in &self.fetches {
                for (offset, result) in (fetch.offset..).zip(fetch.results) {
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

/// Clearing a cell that the log names takes about this many times as long as clearing one among all.
const COST_OF_UNDOING: usize = 2;

/// A copy of an array for each lane. Clearing undoes the stores, so its cost does not depend on the size.
#[derive(Clone, Default)]
pub struct LocalArray {
    /// A cell for each word of each block.
    cells: Vec<Block>,
    words: usize,
    /// The cells that may not be zero. Once it is full, that could be any of them.
    log: Vec<u32>,
    logged: usize,
}

impl LocalArray {
    /// None if memory has run out.
    pub fn make_room(&mut self, words: u32) -> Option<()> {
        self.clear();
        let cells = words as usize * BLOCKS;
        if self.cells.len() < cells {
            *self = LocalArray::default();
            self.log = bytemuck::allocation::try_zeroed_vec(cells / COST_OF_UNDOING).ok()?;
            self.cells = bytemuck::allocation::try_zeroed_vec(cells).ok()?;
        }
        self.words = words as usize;
        Some(())
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        let cells = &mut self.cells[..self.words * BLOCKS];
        match self.log.get(..self.logged).filter(|log| log.len() * COST_OF_UNDOING < cells.len()) {
            Some(log) => log.iter().for_each(|&cell| cells[cell as usize] = Block::splat(0)),
            None => cells.fill(Block::splat(0)),
        }
        self.logged = 0;
    }

    #[inline(always)]
    fn cell(&self, block: usize, index: i32, offset: u32) -> Option<usize> {
        let word = (index as u32).saturating_add(offset) as usize;
        // The words of one block are together, as its lanes tend to use neighbouring ones.
        (word < self.words).then(|| block * self.words + word)
    }

    #[inline(always)]
    fn note(&mut self, cell: usize) {
        if let Some(entry) = self.log.get_mut(self.logged) {
            *entry = cell as u32;
            self.logged += 1;
        }
    }

    #[inline(always)]
    fn load<S: Isa>(&self, block: usize, indices: I32x8<S>, offset: u32) -> I32x8<S> {
        let mut lanes = indices.to_array();
        if is_same_in_all_lanes(indices) {
            return I32x8::from_array(self.cell(block, lanes[0], offset).map_or([0; 8], |cell| self.cells[cell].0));
        }
        for (lane, word) in lanes.iter_mut().enumerate() {
            *word = self.cell(block, *word, offset).map_or(0, |cell| self.cells[cell].0[lane]);
        }
        I32x8::from_array(lanes)
    }

    #[inline(always)]
    fn store<S: Isa>(&mut self, block: usize, indices: I32x8<S>, offset: u32, value: I32x8<S>, mask: I32x8<S>) {
        let lanes = indices.to_array();
        if is_same_in_all_lanes(indices) {
            if let Some(cell) = self.cell(block, lanes[0], offset) {
                self.cells[cell].0 = I32x8::from_array(self.cells[cell].0).replace(mask, value).to_array();
                self.note(cell);
            }
            return;
        }
        let values = value.to_array();
        for lane in SetBits(mask.sign_bits()) {
            if let Some(cell) = self.cell(block, lanes[lane % 8], offset) {
                self.cells[cell].0[lane % 8] = values[lane % 8];
                self.note(cell);
            }
        }
    }
}
