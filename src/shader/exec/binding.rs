//! A stage together with the values that it reads, as a draw takes it to the renderer.

use std::ops::Range;
use std::sync::Arc;

use smallvec::SmallVec;

use super::uniforms::Pages;
use super::{Place, Stage, Uniforms};
use crate::ir::{Op, Table};
use crate::{Factor, Interpolation, Modulation, Signal, State, StateValue};

/// Enough for a matrix and a few vectors, so that binding a simple stage allocates once.
type Words = SmallVec<[u32; 32]>;

/// A recipe for a list of words.
#[derive(Debug, Default)]
pub struct WordRecipe {
    /// With the constants in place.
    template: Vec<u32>,
    /// A position, and the stretch of uniforms that goes there.
    uniforms: Vec<(usize, Range<usize>)>,
    /// With the position of each component.
    states: Vec<(State, Vec<(usize, u8)>)>,
}

impl WordRecipe {
    /// Each is an `Op::Constant`, `Op::Uniform` or `Op::State`.
    pub fn new(words: &[Op]) -> WordRecipe {
        let mut recipe = WordRecipe { template: vec![0; words.len()], ..WordRecipe::default() };
        let mut state_numbers = rustc_hash::FxHashMap::default();
        for (position, &word) in words.iter().enumerate() {
            match word {
                Op::Constant(bits) => recipe.template[position] = bits,
                Op::Uniform(address) => recipe.add_uniform(position, address as usize),
                Op::State(state, component) => {
                    let number = *state_numbers.entry(state).or_insert_with(|| {
                        recipe.states.push((state, Vec::new()));
                        recipe.states.len() - 1
                    });
                    recipe.states[number].1.push((position, component));
                }
                _ => unreachable!("{word:?} is not fixed by binding"),
            }
        }
        recipe
    }

    fn add_uniform(&mut self, position: usize, address: usize) {
        match self.uniforms.last_mut() {
            Some((first, stretch)) if stretch.end == address && *first + stretch.len() == position => stretch.end += 1,
            _ => self.uniforms.push((position, address..address + 1)),
        }
    }

    fn collect(&self, uniforms: &[u32], fetch: &mut dyn FnMut(State) -> StateValue) -> Words {
        let mut words = Words::from_slice(&self.template);
        for (position, stretch) in &self.uniforms {
            words[*position..][..stretch.len()].copy_from_slice(&uniforms[stretch.clone()]);
        }
        for (state, components) in &self.states {
            let value = fetch(*state);
            for &(position, component) in components {
                words[position] = value[usize::from(component)].to_bits();
            }
        }
        words
    }
}

#[derive(Debug)]
pub enum TableSource {
    Constant(Pages),
    Uniforms(Range<usize>),
    Collected(WordRecipe),
}

impl TableSource {
    pub fn new(table: &Table) -> TableSource {
        match table {
            &Table::Uniforms { start, length } => TableSource::Uniforms(start as usize..(start + length) as usize),
            Table::List(words) => match WordRecipe::new(words) {
                all if all.uniforms.is_empty() && all.states.is_empty() => Self::Constant(Pages::new(&all.template)),
                recipe => TableSource::Collected(recipe),
            },
            Table::Block(_) => unreachable!("blocks are read in place"),
        }
    }
}

/// How the values from outside reach a stage.
#[derive(Debug, Default)]
pub struct Sources {
    /// The first shared slots.
    pub words: WordRecipe,
    /// The shared slots after those: an index into `Stage::blocks`, and a word of that block.
    pub block_words: Vec<(u32, u32)>,
    /// Stretches of bytes that cover those words, each with its block.
    pub block_stretches: Vec<(u32, Range<usize>)>,
    pub tables: Vec<TableSource>,
}

impl Sources {
    pub fn find_block_stretches(&mut self) {
        /// Comparing this many bytes that nothing reads is as quick as starting on another stretch.
        const GAP_BYTES: usize = 256;
        let mut words = self.block_words.clone();
        words.sort_unstable();
        for (block, word) in words {
            let start = 4usize.saturating_mul(word as usize);
            let end = start.saturating_add(4);
            match self.block_stretches.last_mut() {
                Some((last, stretch)) if *last == block && start.saturating_sub(stretch.end) <= GAP_BYTES => {
                    stretch.end = end;
                }
                _ => self.block_stretches.push((block, start..end)),
            }
        }
    }

    pub fn states(&self) -> impl Iterator<Item = State> {
        let tables = self.tables.iter().filter_map(|table| match table {
            TableSource::Collected(recipe) => Some(recipe),
            _ => None,
        });
        tables.chain([&self.words]).flat_map(|recipe| &recipe.states).map(|&(state, _)| state)
    }
}

#[derive(Debug)]
pub(super) struct Binding {
    pub stage: Arc<Stage>,
    pub words: Words,
    pub tables: Vec<Pages>,
}

/// A compiled stage together with the values of its uniforms. Immutable and cheap to clone.
#[derive(Clone, Debug)]
pub struct Bound(pub(super) Arc<Binding>);

impl Stage {
    /// It copies only the words that the stage reads by name, and the changed pages of arrays that it indexes.
    pub fn bind(self: &Arc<Stage>, uniforms: &mut Uniforms, mut fetch: impl FnMut(State) -> StateValue) -> Bound {
        let words = self.sources.words.collect(uniforms, &mut fetch);
        let tables = self.sources.tables.iter().map(|source| match source {
            TableSource::Constant(pages) => pages.clone(),
            TableSource::Uniforms(range) => uniforms.snapshot(range.clone()),
            TableSource::Collected(recipe) => Pages::new(&recipe.collect(uniforms, &mut fetch)),
        });
        Bound(Arc::new(Binding { stage: self.clone(), words, tables: tables.collect() }))
    }
}

impl PartialEq for Bound {
    fn eq(&self, Bound(other): &Bound) -> bool {
        let this = &self.0;
        Arc::ptr_eq(this, other)
            || (Arc::ptr_eq(&this.stage, &other.stage) && this.words == other.words && this.tables == other.tables)
    }
}

impl Bound {
    pub fn stage(&self) -> &Arc<Stage> {
        &self.0.stage
    }

    /// The inputs that the stage reads, sorted by vertex and then by signal.
    pub fn inputs(&self) -> &[Signal] {
        &self.0.stage.inputs
    }

    /// The vertex of its primitive from which a geometry stage reads `inputs()[index]`.
    pub fn input_vertex(&self, index: usize) -> u8 {
        self.0.stage.input_vertices[index]
    }

    /// The inputs that must be interpolated inside the covered part of a multisampled pixel.
    pub fn centroids(&self) -> &[Signal] {
        &self.0.stage.centroids
    }

    /// The inputs that are not smooth.
    pub fn interpolations(&self) -> &[(Signal, Interpolation)] {
        &self.0.stage.interpolations
    }

    pub fn interpolation(&self, signal: Signal) -> Interpolation {
        self.interpolations().iter().find(|(known, _)| *known == signal).map_or(Interpolation::Smooth, |&(_, how)| how)
    }

    /// The outputs that the stage writes or emits.
    pub fn outputs(&self) -> &[Signal] {
        &self.0.stage.outputs
    }

    pub fn blocks(&self) -> &[u32] {
        &self.0.stage.blocks
    }

    /// If the stage is that simple, the renderer may do its work without running it.
    #[inline]
    pub fn modulation(&self) -> Option<Modulation<Factor>> {
        let Modulation { coordinates, has_texel, factors } = self.0.stage.modulation?;
        let factors = factors.map(|place| match place {
            Place::Constant(bits) => Factor::Steady(f32::from_bits(bits)),
            Place::Shared(word) => Factor::Steady(f32::from_bits(self.0.words[word as usize])),
            Place::Lanes(input) => Factor::Input(input as usize),
        });
        Some(Modulation { coordinates, has_texel, factors })
    }

    /// Whether the stage can discard fragments.
    pub fn discards(&self) -> bool {
        self.0.stage.discards
    }
}
