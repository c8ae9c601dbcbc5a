//! The layout of a shaded vertex: only what the fragments will read.

use patina_shader::{Interpolation, Port, Signal};

use super::Traits;
use crate::primitive::Position;
use crate::record::States;
use crate::{Bits, MAX_TEXTURE_UNITS, TextureKind};

const GENERIC_PORTS: usize = 32;
const AFTER_GENERICS: usize = 16 + GENERIC_PORTS;
/// The vertex stage's register for the start of each record.
pub const WINDOW: usize = AFTER_GENERICS + 4;
/// The vertex stage's four-component output registers.
pub const PORTS: usize = WINDOW + 1;

/// The output register of a port that vertices can have.
#[inline(always)]
pub const fn register_of(port: Port) -> Option<usize> {
    Some(match port {
        Port::Position => 0,
        Port::PointSize => 1,
        Port::ClipVertex => 2,
        Port::Color => 3,
        Port::SecondaryColor => 4,
        Port::BackColor => 5,
        Port::BackSecondaryColor => 6,
        Port::Fog => 7,
        Port::TexCoord(unit) if (unit as usize) < MAX_TEXTURE_UNITS => 8 + unit as usize,
        Port::Generic(index) if (index as usize) < GENERIC_PORTS => 16 + index as usize,
        Port::ClipDistance(index) if index < 2 => AFTER_GENERICS + index as usize,
        Port::PrimitiveId => AFTER_GENERICS + 2,
        Port::Layer => AFTER_GENERICS + 3,
        _ => return None,
    })
}

/// A bit for each word of a record.
#[derive(Clone, Copy, Default, PartialEq)]
struct WordSet([u64; 4]);

impl WordSet {
    #[inline(always)]
    fn has(&self, word: u32) -> bool {
        self.0[word as usize / 64 % 4] >> (word % 64) & 1 != 0
    }

    fn set(&mut self, word: u32, is_member: bool) {
        let bits = &mut self.0[word as usize / 64 % 4];
        *bits = *bits & !(1 << (word % 64)) | u64::from(is_member) << (word % 64);
    }
}

/// A record is a `Position`, the front colours, the back colours if any, and then the rest.
#[derive(Clone)]
pub struct Varyings {
    /// For each word, the component of the output registers that it comes from.
    pub sources: [u8; 4 * PORTS],
    /// The reverse: the word of each component, or 0.
    words: [u8; 4 * PORTS],
    length: usize,
    /// A bit for each output register in use.
    pub registers: u64,
    /// The words of one side's colours.
    pub color_words: u32,
    /// From the front colours to the back ones.
    pub back_offset: u32,
    /// Whether a colour is two words of 16-bit fractions instead of four floats.
    pub is_narrow: bool,
    /// The words that are not smooth.
    flat: WordSet,
    linear: WordSet,
}

impl Varyings {
    pub fn new(states: States, traits: Traits, is_narrow: bool) -> Varyings {
        let States { vertex, raster, shading, .. } = states;
        let inputs = shading.shader.as_ref().map(|shader| shader.stage.inputs());
        let reads = |port| inputs.is_some_and(|inputs| inputs.iter().any(|signal| signal.port == port));
        let has_secondary = reads(Port::SecondaryColor) || (inputs.is_none() && shading.color_sum);
        let has_primary = reads(Port::Color) || inputs.is_none() || has_secondary;
        let mut varyings =
            Varyings::with_colors(usize::from(has_primary) + usize::from(has_secondary), states, is_narrow);
        match inputs {
            Some(inputs) => inputs.iter().for_each(|&signal| varyings.add(signal.port, signal.component)),
            None => {
                for unit in &shading.units {
                    let texture = &unit.texture.texture;
                    let needs_r = texture.sampler.compare.is_some();
                    let count = match texture.kind {
                        TextureKind::OneD if !needs_r => 1,
                        TextureKind::TwoD | TextureKind::Rectangle if !needs_r => 2,
                        _ => 3,
                    };
                    varyings.add_all(Port::TexCoord(unit.unit), count);
                    if traits.projective >> unit.unit & 1 != 0 && texture.kind != TextureKind::Cube {
                        varyings.add(Port::TexCoord(unit.unit), 3);
                    }
                }
                varyings.add_all(Port::Fog, u8::from(shading.fog.is_some()));
            }
        }
        let points = &raster.points;
        let size_varies = if vertex.shader.is_some() {
            points.size_from_shader
        } else {
            points.size_from_array || points.attenuation != [1.0, 0.0, 0.0]
        };
        varyings.add_all(Port::PointSize, u8::from(size_varies));
        let mut emitted = vertex.geometry.iter().flat_map(|geometry| geometry.shader.stage.outputs());
        varyings.add_all(Port::Layer, u8::from(emitted.any(|signal| signal.port == Port::Layer)));
        // A colour that is declared with any qualifier ignores the shade model.
        for &(signal, interpolation) in shading.shader.iter().flat_map(|shader| shader.stage.interpolations()) {
            varyings.set_interpolation(signal, interpolation);
        }
        for port in [Port::PrimitiveId, Port::Layer] {
            varyings.set_interpolation(Signal { port, component: 0 }, Interpolation::Flat);
        }
        varyings
    }

    /// Everything that a raster position has.
    pub fn for_capture(states: States) -> Varyings {
        let mut varyings = Varyings::with_colors(2, states, false);
        varyings.add(Port::Fog, 0);
        (0..MAX_TEXTURE_UNITS as u8).for_each(|unit| varyings.add_all(Port::TexCoord(unit), 4));
        varyings
    }

    fn with_colors(count: usize, states: States, is_narrow: bool) -> Varyings {
        let two_sided = states.vertex.two_sided;
        let words_each = if is_narrow { 2 } else { 4 };
        let color_words = count as u32 * u32::from(words_each);
        let mut varyings = Varyings {
            sources: [4 * WINDOW as u8; 4 * PORTS],
            words: [0; 4 * PORTS],
            length: Position::WORDS,
            registers: 0,
            color_words,
            back_offset: if two_sided { color_words } else { 0 },
            is_narrow,
            flat: WordSet::default(),
            linear: WordSet::default(),
        };
        for component in 0..4 {
            varyings.sources[component] += component as u8;
        }
        let sides = [[Port::Color, Port::SecondaryColor], [Port::BackColor, Port::BackSecondaryColor]];
        for side in &sides[..1 + usize::from(two_sided)] {
            side[..count].iter().for_each(|&port| varyings.add_all(port, words_each));
        }
        if states.raster.flat_shading {
            (Position::WORDS..varyings.length).for_each(|word| varyings.flat.set(word as u32, true));
        }
        varyings
    }

    fn set_interpolation(&mut self, Signal { port, component }: Signal, interpolation: Interpolation) {
        let Some(front) = self.word(port, component) else { return };
        let back = if matches!(port, Port::Color | Port::SecondaryColor) { front + self.back_offset } else { front };
        for word in [front, back] {
            self.flat.set(word, interpolation == Interpolation::Flat);
            self.linear.set(word, interpolation == Interpolation::Linear);
        }
    }

    #[inline(always)]
    pub fn interpolation(&self, word: u32) -> Interpolation {
        match (self.flat.has(word), self.linear.has(word)) {
            (true, _) => Interpolation::Flat,
            (false, true) => Interpolation::Linear,
            (false, false) => Interpolation::Smooth,
        }
    }

    #[inline(always)]
    pub fn has_flat_words(&self) -> bool {
        self.flat != WordSet::default()
    }

    pub fn flat_words(&self) -> impl Iterator<Item = u32> {
        (0..).zip(self.flat.0).flat_map(|(index, bits)| Bits(bits).map(move |bit| 64 * index + bit as u32))
    }

    fn add_all(&mut self, port: Port, components: u8) {
        (0..components).for_each(|component| self.add(port, component));
    }

    /// Inlined in a loop, this tests a port's index before its kind. That is harmless, but valgrind reports it.
    #[inline(never)]
    fn add(&mut self, port: Port, component: u8) {
        let Some(register) = register_of(port) else { return };
        let source = 4 * register + usize::from(component % 4);
        if self.words[source] == 0 {
            self.words[source] = self.length as u8;
            self.sources[self.length] = source as u8;
            self.length += 1;
            self.registers |= 1 << register;
        }
    }

    /// The words of a record: a multiple of four.
    #[inline(always)]
    pub fn stride(&self) -> usize {
        self.length.next_multiple_of(4)
    }

    #[inline(always)]
    pub fn has(&self, port: Port) -> bool {
        register_of(port).is_some_and(|register| self.registers >> register & 1 != 0)
    }

    /// Where a record holds a component.
    #[inline(always)]
    pub fn word(&self, port: Port, component: u8) -> Option<u32> {
        let word = self.words[4 * register_of(port)? + usize::from(component % 4)];
        (word != 0).then_some(word.into())
    }

    /// The words after the colours.
    pub fn other_words(&self) -> std::ops::Range<usize> {
        Position::WORDS + (self.color_words + self.back_offset) as usize..self.length
    }

    /// The signal in each word after the position, among those that a raster position has.
    pub fn raster_signal(&self, word: usize) -> Option<Signal> {
        let source = usize::from(self.sources[word]);
        let fixed = [Port::Color, Port::SecondaryColor, Port::Fog].into_iter();
        let mut ports = fixed.chain((0..MAX_TEXTURE_UNITS as u8).map(Port::TexCoord));
        let port = ports.find(|&port| register_of(port) == Some(source / 4))?;
        Some(Signal { port, component: (source % 4) as u8 })
    }
}
