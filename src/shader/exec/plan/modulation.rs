//! Recognises the commonest fragment shader of all: one texel times a colour.

use super::Planner;
use super::streams::SLOT_STRIDE;
use crate::exec::Place;
use crate::ir::{Arithmetic, LodSource, Lookup, Op, Value};
use crate::{Modulation, Port, Scalar, Signal};

impl Planner<'_> {
    /// Where an input, a constant or a bound word is. An input's slot is its number.
    fn given(&self, value: Value) -> Option<Place> {
        match (self.program.code[value.index()].op, self.values[value.index()].place?) {
            (Op::Input(..), Place::Lanes(slot)) => Some(Place::Lanes(slot / SLOT_STRIDE)),
            (Op::Constant(_) | Op::Uniform(_) | Op::State(..), place) => Some(place),
            _ => None,
        }
    }

    /// The lookup of which `value` is this channel.
    fn lookup_of(&self, value: Value, channel: u8) -> Option<Value> {
        let instruction = &self.program.code[value.index()];
        (instruction.op == Op::Channel(channel)).then(|| instruction.args[0])
    }

    /// The lookup in one component of the colour, if it has one, and the factor.
    fn term(&self, value: Value, channel: u8) -> Option<(Option<Value>, Place)> {
        let instruction = &self.program.code[value.index()];
        if let (Op::Arithmetic(Arithmetic::Multiply), &[a, b]) = (instruction.op, &instruction.args[..]) {
            let product = |texel, factor| Some((Some(self.lookup_of(texel, channel)?), self.given(factor)?));
            return product(a, b).or_else(|| product(b, a));
        }
        match self.lookup_of(value, channel) {
            Some(lookup) => Some((Some(lookup), Place::Constant(1f32.to_bits()))),
            None => Some((None, self.given(value)?)),
        }
    }

    pub(super) fn modulation(&self) -> Option<Modulation<Place>> {
        let outputs: &[(Signal, Value); 4] = self.program.outputs[..].try_into().ok()?;
        let mut lookup = None;
        let mut has_texel = [false; 4];
        let mut factors = [Place::Constant(0); 4];
        for (channel, &(Signal { port, component }, value)) in outputs.iter().enumerate() {
            let (own_lookup, factor) = self.term(value, component)?;
            let is_in_order = matches!(port, Port::FragColor | Port::FragData(0)) && usize::from(component) == channel;
            if !is_in_order || own_lookup.is_some_and(|own| *lookup.get_or_insert(own) != own) {
                return None;
            }
            has_texel[channel] = own_lookup.is_some();
            factors[channel] = factor;
        }

        let instruction = &self.program.code[lookup?.index()];
        let (Op::Sample(lookup), &[s, t]) = (instruction.op, &instruction.args[..]) else { return None };
        let (Place::Lanes(s), Place::Lanes(t)) = (self.given(s)?, self.given(t)?) else { return None };
        let sampler = lookup.sampler;
        let is_plain = lookup == Lookup::filtered(sampler, LodSource::Implicit)
            && sampler.target.dimensions() == 2
            && sampler.texel == Scalar::Float;
        let coordinates = [s as usize, t as usize];
        (is_plain && self.program.discard.is_none()).then_some(Modulation { coordinates, has_texel, factors })
    }
}
