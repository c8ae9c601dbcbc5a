//! noise1 to noise4, as gradient noise on the integer lattice (GLSL 1.20 §8.9).

use crate::glsl::operand::Operand;
use crate::ir::{Arithmetic, Builder, Value};

/// The lattice repeats with this period, 17². Its hashes stay below 2²⁴, where floats are exact.
const PERIOD: f32 = 289.0;
/// Sets the components apart, and keeps whole-number arguments off the lattice, where the noise is zero.
const SHIFTS: [f32; 4] = [0.31, 19.67, 47.43, 101.79];

pub fn noise(b: &mut Builder, args: &[Operand], size: usize) -> Vec<Value> {
    let point = &args[0].values;
    let component = |&shift: &f32| {
        let shifted: Vec<Value> = point.iter().map(|&x| b.offset(x, shift)).collect();
        let seed = b.float(0.0);
        let value = blend(b, &shifted, seed, &[]);
        // Each axis adds at most 1/2; the cases where all do are rare enough to clamp.
        let scaled = b.scale(value, 2.0 / libm::sqrtf(point.len() as f32));
        let low = b.float(-1.0);
        let high = b.float(1.0);
        b.clamp(scaled, low, high)
    };
    SHIFTS[..size].iter().map(component).collect()
}

/// Interpolates along the remaining `axes`. The earlier ones chose a corner with this hash, at these `distances`.
fn blend(b: &mut Builder, axes: &[Value], hash: Value, distances: &[Value]) -> Value {
    let Some((&x, axes)) = axes.split_first() else { return slope(b, hash, distances) };
    let cell = b.floor(x);
    let fraction = b.apply(Arithmetic::Fraction, &[x]);
    let cell = wrap(b, cell);
    let [low, high] = [0.0, 1.0].map(|corner| {
        let sum = b.add(hash, cell);
        let distance = b.offset(fraction, -corner);
        let sum = b.offset(sum, corner);
        let hash = permute(b, sum);
        blend(b, axes, hash, &[distances, &[distance]].concat())
    });
    let square = b.mul(fraction, fraction);
    let twice = b.scale(fraction, 2.0);
    let factor = b.subtract_from(3.0, twice);
    let weight = b.mul(square, factor);
    b.mix(low, high, weight)
}

/// The value at `distances` of a plane through the corner, whose gradient the hash picks.
fn slope(b: &mut Builder, mut hash: Value, distances: &[Value]) -> Value {
    let component = |_| {
        hash = permute(b, hash);
        let scaled = b.scale(hash, 2.0 / (PERIOD - 1.0));
        b.offset(scaled, -1.0)
    };
    let gradient: Vec<Value> = distances.iter().map(component).collect();
    b.dot(&gradient, distances)
}

fn wrap(b: &mut Builder, x: Value) -> Value {
    let period = b.float(PERIOD);
    b.apply(Arithmetic::Modulo, &[x, period])
}

/// (34x + 10)x, which permutes the integers modulo 17².
fn permute(b: &mut Builder, x: Value) -> Value {
    let scaled = b.scale(x, 34.0);
    let factor = b.offset(scaled, 10.0);
    let product = b.mul(factor, x);
    wrap(b, product)
}
