//! The sources and destinations of instructions.

use super::declarations::Symbol;
use super::{Assembler, Result, Usage, Vector, error, require};
use crate::Port;
use crate::ir::{Arithmetic, Value};

const COMPONENT_NAMES: [&str; 2] = ["xyzw", "rgba"];

#[derive(Clone, Copy)]
pub enum Register {
    Temporary(usize),
    Result(Port),
}

pub struct Destination {
    pub register: Register,
    pub components: Vec<usize>,
}

impl Assembler<'_> {
    /// The ways of naming components that this kind of program has.
    fn alphabets(&self) -> &'static [&'static str] {
        &COMPONENT_NAMES[..if self.is_vertex() { 1 } else { 2 }]
    }

    /// Letters of one alphabet, which must be `acceptable`.
    fn components(&mut self, what: &str, acceptable: fn(&[usize]) -> bool) -> Result<Vec<usize>> {
        let alphabets = self.alphabets();
        let decode = |word: &str| {
            alphabets.iter().find_map(|names| word.chars().map(|c| names.find(c)).collect::<Option<Vec<_>>>())
        };
        self.scanner.read(what, |word| decode(word).filter(|picks| acceptable(picks)))
    }

    pub(super) fn destination(&mut self) -> Result<Destination> {
        let offset = self.scanner.offset();
        let symbol =
            if self.scanner.peek() == "result" { Symbol::Result(self.result_binding()?) } else { self.symbol()? };
        let register = match symbol {
            Symbol::Temporary(index) => Register::Temporary(index),
            Symbol::Result(port) => Register::Result(port),
            _ => return Err(error!(offset, "only a temporary or a result can be written")),
        };
        let is_mask = |picks: &[usize]| !picks.is_empty() && picks.is_sorted_by(|a, b| a < b);
        let components =
            if self.scanner.eat(".") { self.components("a write mask", is_mask)? } else { vec![0, 1, 2, 3] };
        Ok(Destination { register, components })
    }

    pub(super) fn store(&mut self, destination: &Destination, values: Vector) {
        let zero = self.b.float(0.0);
        let one = self.b.float(1.0);
        let vector = match destination.register {
            Register::Temporary(index) => {
                self.fresh.insert(index);
                &mut self.temporaries[index]
            }
            // Only the third component of result.depth means anything.
            Register::Result(Port::FragDepth) if !destination.components.contains(&2) => return,
            Register::Result(port) => self.results.entry(port).or_insert([zero, zero, zero, one]),
        };
        destination.components.iter().for_each(|&component| vector[component] = values[component]);
    }

    /// `name.x`, of the address register.
    pub(super) fn address_component(&mut self) -> Result<()> {
        let offset = self.scanner.offset();
        require!(matches!(self.symbol()?, Symbol::Address), offset, "this is not an address register");
        self.item(&["x"]).map(drop)
    }

    /// A scalar source has its component four times.
    pub(super) fn source(&mut self, is_scalar: bool) -> Result<Vector> {
        let is_negated = self.scanner.sign();
        let vector = self.source_register()?;
        let picks = if is_scalar {
            self.scanner.expect(".")?;
            self.components("one component", |picks| picks.len() == 1)?
        } else if self.scanner.eat(".") {
            self.components("a swizzle of one or four components", |picks| matches!(picks.len(), 1 | 4))?
        } else {
            vec![0, 1, 2, 3]
        };
        Ok([0, 1, 2, 3].map(|index| self.signed(is_negated, vector[picks[index % picks.len()]])))
    }

    fn signed(&mut self, is_negated: bool, value: Value) -> Value {
        if is_negated { self.b.negate(value) } else { value }
    }

    /// The source of SWZ.
    pub(super) fn extended_swizzle(&mut self) -> Result<Vector> {
        let vector = self.source_register()?;
        let mut alphabets = self.alphabets().to_vec();
        let mut result = vector;
        for component in &mut result {
            self.scanner.expect(",")?;
            let is_negated = self.scanner.sign();
            let value = self.scanner.read("0, 1 or a component", |token| match token {
                "0" => Some(self.b.float(0.0)),
                "1" => Some(self.b.float(1.0)),
                _ => {
                    alphabets.retain(|names| token.len() == 1 && names.contains(token));
                    Some(vector[alphabets.first()?.find(token)?])
                }
            })?;
            *component = self.signed(is_negated, value);
        }
        Ok(result)
    }

    fn source_register(&mut self) -> Result<Vector> {
        let offset = self.scanner.offset();
        if self.scanner.peek() == self.input_word() {
            return self.attribute_binding();
        }
        if self.at_parameter_binding() {
            return Ok(self.parameter_binding(false)?[0]);
        }
        require!(self.scanner.peek() != "result", offset, "a result cannot be read");
        match self.symbol()? {
            Symbol::Value(vector) => Ok(vector),
            Symbol::Temporary(index) => Ok(self.temporaries[index]),
            Symbol::Array(array) => {
                self.scanner.expect("[")?;
                let element = if self.scanner.at_number() || !self.is_vertex() {
                    let vectors = &self.arrays[array].vectors;
                    vectors[self.scanner.integer_below(vectors.len())?]
                } else {
                    self.relative_element(array)?
                };
                self.scanner.expect("]").and(Ok(element))
            }
            Symbol::Address | Symbol::Result(_) => {
                Err(error!(offset, "a result or an address register cannot be read"))
            }
        }
    }

    /// Outside the array it is zero.
    fn relative_element(&mut self, array: usize) -> Result<Vector> {
        if !std::mem::replace(&mut self.arrays[array].is_addressed, true) {
            let mut states = self.arrays[array].vectors.iter().filter(|vector| self.b.as_constant(vector[0]).is_none());
            let are_new = states.all(|&vector| self.addressed_states.insert(vector));
            require!(are_new, self.scanner.offset(), "a parameter is bound twice in arrays with relative addressing");
        }
        self.address_component()?;
        let mut displacement = 0;
        if matches!(self.scanner.peek(), "+" | "-") {
            let sign = if self.scanner.sign() { -1 } else { 1 };
            displacement = sign * self.scanner.integer_below(Usage::LIMIT.parameters)? as i32;
        }
        let displacement = self.b.int(displacement);
        let zero = self.b.float(0.0);
        let index = self.b.apply(Arithmetic::IntAdd, &[self.address, displacement]);
        let rows: Vec<Value> = self.arrays[array].vectors.iter().flatten().copied().chain([zero; 4]).collect();
        let picked = self.b.pick(index, &rows, 4);
        Ok(std::array::from_fn(|component| picked[component]))
    }
}
