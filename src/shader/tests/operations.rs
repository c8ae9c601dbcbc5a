//! The operations on integers and on the bits of floats, against Rust's own.

use half::f16;
use patina_shader::ir::Arithmetic::*;
use patina_shader::ir::{Builder, Value};
use patina_shader::{Machine, Scalar};
use patina_simd::LANES;
use proptest::prelude::*;

use super::built::{Words, bind, finish, input, run};
use super::seeded;

type Build = fn(&mut Builder, Value, Value) -> Value;
type Definition = fn(u32, u32) -> u32;

fn truth(holds: bool) -> u32 {
    if holds { !0 } else { 0 }
}

fn float(bits: u32) -> f32 {
    f32::from_bits(bits)
}

/// Every NaN counts as the same.
fn bits(value: f32) -> u32 {
    if value.is_nan() { f32::NAN.to_bits() } else { value.to_bits() }
}

const CASES: &[(&str, Scalar, Build, Definition)] = &[
    ("uint /", Scalar::Uint, Builder::quotient, |a, b| a.checked_div(b).unwrap_or(0)),
    ("uint %", Scalar::Uint, Builder::remainder, |a, b| a.checked_rem(b).unwrap_or(a)),
    ("int /", Scalar::Int, Builder::quotient, |a, b| if b == 0 { 0 } else { (a as i32).wrapping_div(b as i32) as u32 }),
    (
        "int %",
        Scalar::Int,
        Builder::remainder,
        |a, b| if b == 0 { a } else { (a as i32).wrapping_rem(b as i32) as u32 },
    ),
    ("*", Scalar::Int, |ir, a, b| ir.apply(IntMultiply, &[a, b]), u32::wrapping_mul),
    ("uint <", Scalar::Uint, Builder::less, |a, b| truth(a < b)),
    ("uint <=", Scalar::Uint, Builder::less_or_equal, |a, b| truth(a <= b)),
    ("int <", Scalar::Int, Builder::less, |a, b| truth((a as i32) < b as i32)),
    ("int <=", Scalar::Int, Builder::less_or_equal, |a, b| truth(a as i32 <= b as i32)),
    ("uint min", Scalar::Uint, Builder::min, u32::min),
    ("uint max", Scalar::Uint, Builder::max, u32::max),
    ("int min", Scalar::Int, Builder::min, |a, b| (a as i32).min(b as i32) as u32),
    ("int max", Scalar::Int, Builder::max, |a, b| (a as i32).max(b as i32) as u32),
    ("int abs", Scalar::Int, |ir, a, _| ir.abs(a), |a, _| (a as i32).unsigned_abs()),
    ("int sign", Scalar::Int, |ir, a, _| ir.sign(a), |a, _| (a as i32).signum() as u32),
    ("^", Scalar::Int, |ir, a, b| ir.apply(Xor, &[a, b]), |a, b| a ^ b),
    ("<<", Scalar::Int, |ir, a, b| ir.apply(ShiftLeft, &[a, b]), u32::wrapping_shl),
    ("uint >>", Scalar::Uint, Builder::shift_right, u32::wrapping_shr),
    ("int >>", Scalar::Int, Builder::shift_right, |a, b| (a as i32).wrapping_shr(b) as u32),
    ("float(uint)", Scalar::Uint, |ir, a, _| ir.convert(a, Scalar::Float), |a, _| bits(a as f32)),
    ("float(int)", Scalar::Int, |ir, a, _| ir.convert(a, Scalar::Float), |a, _| bits(a as i32 as f32)),
    (
        "int(float)",
        Scalar::Float,
        |ir, a, _| ir.convert(a, Scalar::Int),
        |a, _| if float(a).abs() < 2f32.powi(31) { float(a) as i32 as u32 } else { 1 << 31 },
    ),
    (
        "uint(float)",
        Scalar::Uint,
        |ir, a, _| {
            let whole = ir.convert(a, Scalar::Float);
            ir.convert(whole, Scalar::Uint)
        },
        |a, _| a as f32 as u64 as u32,
    ),
    ("trunc", Scalar::Float, |ir, a, _| ir.apply(Truncate, &[a]), |a, _| bits(float(a).trunc())),
    ("roundEven", Scalar::Float, |ir, a, _| ir.apply(RoundEven, &[a]), |a, _| bits(float(a).round_ties_even())),
    ("isnan", Scalar::Float, |ir, a, _| ir.is_nan(a), |a, _| truth(float(a).is_nan())),
    ("isinf", Scalar::Float, |ir, a, _| ir.is_infinite(a), |a, _| truth(float(a).is_infinite())),
    ("to half", Scalar::Float, |ir, a, _| ir.to_half(a), |a, _| f16::from_f32(float(bits(float(a)))).to_bits().into()),
    ("from half", Scalar::Uint, |ir, a, _| ir.from_half(a), |a, _| bits(f16::from_bits(a as u16).to_f32())),
];

/// Numbers of every size, with the edges of both integers and floats among them.
pub fn word() -> impl Strategy<Value = u32> {
    let special = [0.0, -0.0, f32::INFINITY, f32::NEG_INFINITY, f32::NAN, 65520.0, 2f32.powi(31), 2f32.powi(-25)];
    prop_oneof![
        (any::<u32>(), 0..32).prop_map(|(word, shift)| word >> shift),
        (any::<i32>(), 0..32).prop_map(|(word, shift)| (word >> shift) as u32),
        (0..32u32, -1..=1i32).prop_map(|(shift, nudge)| (1u32 << shift).wrapping_add_signed(nudge)),
        (-5000..5000i32, -26..8).prop_map(|(whole, exponent)| (whole as f32 * 2f32.powi(exponent)).to_bits()),
        prop::sample::select(special.map(f32::to_bits).to_vec()),
    ]
}

pub fn words() -> impl Strategy<Value = Words> {
    prop::collection::vec(word(), LANES).prop_map(|words| words.try_into().unwrap())
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn operations_agree_with_their_definitions(a in words(), b in words(), interprets in any::<bool>()) {
        let mut machine = if interprets { Machine::interpreting() } else { Machine::default() };
        for &(name, ty, build, definition) in CASES {
            // A constant operand takes other paths, and two are folded.
            let mut ir = Builder::default();
            let variables = [0, 1].map(|number| input(&mut ir, number, ty));
            let constants = [a[0], b[0]].map(|word| ir.constant(ty, word));
            let pairs = [variables, [variables[0], constants[1]], constants];
            let results = pairs.map(|[a, b]| build(&mut ir, a, b));
            let is_float = ir.type_of(results[0]) == Scalar::Float;
            let outputs = run(&mut machine, &bind(finish(ir, &results)), &[a, b], &[]);
            for lane in 0..LANES {
                for (output, (a, b)) in outputs.iter().zip([(a[lane], b[lane]), (a[lane], b[0]), (a[0], b[0])]) {
                    let actual = if is_float { bits(float(output[lane])) } else { output[lane] };
                    prop_assert_eq!(actual, definition(a, b), "{} of {:#x} and {:#x}", name, a, b);
                }
            }
        }
    }
}
