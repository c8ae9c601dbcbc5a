//! The functions that pack a vector into one word and back. The first component has the lowest bits.

use crate::Scalar;
use crate::glsl::operand::Operand;
use crate::ir::{Arithmetic, Builder, Value};

/// The largest unsigned number in a field of a word that has `count` of them.
fn field_mask(count: usize) -> u32 {
    (1 << (32 / count)) - 1
}

fn pack(b: &mut Builder, vector: &[Value], field: impl Fn(&mut Builder, Value) -> Value) -> Vec<Value> {
    let mask = b.uint(field_mask(vector.len()));
    let mut word = b.uint(0);
    for (index, &component) in vector.iter().enumerate() {
        let bits = field(b, component);
        let bits = b.and(bits, mask);
        let shift = b.uint((32 / vector.len() * index) as u32);
        let placed = b.apply(Arithmetic::ShiftLeft, &[bits, shift]);
        word = b.or(word, placed);
    }
    vec![word]
}

/// Each field as an `Int`, with its sign extended if the word is taken as one.
fn fields(b: &mut Builder, word: Value, taken_as: Scalar, count: usize) -> Vec<Value> {
    let word = b.convert(word, taken_as);
    let width = 32 / count as u32;
    let field = |index: u32| {
        let above = b.uint(32 - width * (index + 1));
        let at_top = b.apply(Arithmetic::ShiftLeft, &[word, above]);
        let below = b.uint(32 - width);
        let field = b.shift_right(at_top, below);
        b.convert(field, Scalar::Int)
    };
    (0..count as u32).map(field).collect()
}

fn quantize(b: &mut Builder, x: Value, lowest: f32, scale: u32) -> Value {
    let low = b.float(lowest);
    let high = b.float(1.0);
    let clamped = b.clamp(x, low, high);
    let scaled = b.scale(clamped, scale as f32);
    let rounded = b.apply(Arithmetic::RoundEven, &[scaled]);
    let whole = b.convert(rounded, Scalar::Int);
    b.convert(whole, Scalar::Uint)
}

fn fraction(b: &mut Builder, field: Value, scale: u32) -> Value {
    let number = b.convert(field, Scalar::Float);
    let scale = b.float(scale as f32);
    b.div(number, scale)
}

pub fn pack_unsigned(b: &mut Builder, args: &[Operand], _: usize) -> Vec<Value> {
    let vector = &args[0].values;
    pack(b, vector, |b, x| quantize(b, x, 0.0, field_mask(vector.len())))
}

pub fn pack_signed(b: &mut Builder, args: &[Operand], _: usize) -> Vec<Value> {
    let vector = &args[0].values;
    pack(b, vector, |b, x| quantize(b, x, -1.0, field_mask(vector.len()) / 2))
}

pub fn pack_halves(b: &mut Builder, args: &[Operand], _: usize) -> Vec<Value> {
    pack(b, &args[0].values, Builder::to_half)
}

pub fn unpack_unsigned(b: &mut Builder, args: &[Operand], size: usize) -> Vec<Value> {
    let fields = fields(b, args[0].values[0], Scalar::Uint, size);
    fields.into_iter().map(|field| fraction(b, field, field_mask(size))).collect()
}

pub fn unpack_signed(b: &mut Builder, args: &[Operand], size: usize) -> Vec<Value> {
    let fields = fields(b, args[0].values[0], Scalar::Int, size);
    let lowest = b.float(-1.0);
    let component = |field| {
        let fraction = fraction(b, field, field_mask(size) / 2);
        b.max(fraction, lowest)
    };
    fields.into_iter().map(component).collect()
}

pub fn unpack_halves(b: &mut Builder, args: &[Operand], size: usize) -> Vec<Value> {
    let fields = fields(b, args[0].values[0], Scalar::Uint, size);
    let component = |field| {
        let half = b.convert(field, Scalar::Uint);
        b.from_half(half)
    };
    fields.into_iter().map(component).collect()
}
