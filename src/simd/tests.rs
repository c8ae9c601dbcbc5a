//! Holds every instruction set to the portable definition, and the elementary functions to libm.

use bytemuck::cast;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::isa::with_binary_operations;
use super::pair::{Baseline, Pair};
use super::portable::Portable;
use super::*;

type Words = [i32; 8];

struct EveryOperation(Words, Words);

impl VectorCode for EveryOperation {
    type Output = Vec<(&'static str, Words)>;

    #[inline(always)]
    fn run<S: Isa>(self) -> Self::Output {
        let (a, b): (S, S) = (cast(self.0), cast(self.1));
        let mut results: Vec<(&str, S)> = Vec::new();
        macro_rules! binary {
            ($($name:ident)*) => { $(results.push((stringify!($name), a.$name(b)));)* };
        }
        macro_rules! other {
            ($($name:ident($($argument:expr),*))*) => { $(results.push((stringify!($name), a.$name($($argument),*)));)* };
        }
        with_binary_operations!(binary);
        other! {
            sqrt_f32() floor_f32() round_to_i32() i32_to_f32() shl_i32(3) shr_u32(5) shr_i32(7) shl_i16(2) shr_u16(9)
            spread_low_i16() spread_high_i16() spread_low_u8() spread_high_u8() f16_to_f32() f32_to_f16()
        }
        results.push(("select", a.shr_i32(31).select(a, b)));
        results.push(("from_f16", S::from_f16(a.low_shorts())));
        results.push(("sign_bits", S::splat(a.sign_bits() as i32)));
        let weight = a.and(S::splat(0xff)).min_i32(S::splat(128));
        results.extend(["even mix", "odd mix"].into_iter().zip(S::mix_texel_pairs([a, b], weight)));
        let without_nan_payload = |name: &str, word: i32| {
            if name.ends_with("_f32") && f32::from_bits(word as u32).is_nan() { -1 } else { word }
        };
        results.into_iter().map(|(name, r)| (name, cast::<S, Words>(r).map(|w| without_nan_payload(name, w)))).collect()
    }
}

fn word() -> impl Strategy<Value = i32> {
    let special = [0.0, -0.0, 0.5, -0.5, 1.5, 2.5, 8_388_607.5, 2_147_483_648.0, f32::INFINITY, f32::NAN, 1e-40];
    prop_oneof![
        any::<i32>(),
        (-300f32..300.0).prop_map(|x| x.to_bits() as i32),
        proptest::sample::select(special.map(|x| x.to_bits() as i32).to_vec()),
    ]
}

#[test]
fn the_sign_of_a_nan_does_not_reach_a_logarithm() {
    let [positive, negative] = [f32::NAN, -f32::NAN].map(F32x8::<Baseline>::splat);
    assert_eq!(positive.rough_log2().to_array(), negative.rough_log2().to_array());
    assert_eq!(positive.log2().to_array(), negative.log2().to_array());
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::with_cases(2000) })]

    #[test]
    fn instruction_sets_agree(a in proptest::array::uniform8(word()), b in proptest::array::uniform8(word())) {
        // `mul_q15` is never given two `i16::MIN`.
        let b = cast(cast::<Words, [i16; 16]>(b).map(|half| half.max(-i16::MAX)));
        let expected = EveryOperation(a, b).run::<Pair<Portable>>();
        for level in [Level::BASELINE, Level::best()] {
            for (got, expected) in dispatch(level, EveryOperation(a, b)).iter().zip(&expected) {
                prop_assert_eq!(got, expected, "{}", level.name());
            }
        }
    }

    #[test]
    fn the_rough_functions_keep_their_bounds(power in -100f32..0.0) {
        let value = F32x8::<Baseline>::splat(power).rough_exp2().to_array()[0];
        prop_assert!((f64::from(value) / libm::exp2(power.into()) - 1.0).abs() < 2e-4);
        let logarithm = F32x8::<Baseline>::splat(value).rough_log2().to_array()[0];
        prop_assert!((f64::from(logarithm) - libm::log2(value.into())).abs() < 0.008);
    }

    #[test]
    fn exp2_and_log2_are_accurate(power in -100f32..100.0) {
        let value = F32x8::<Baseline>::splat(power).exp2().to_array()[0];
        prop_assert!((f64::from(value) / libm::exp2(power.into()) - 1.0).abs() < 3e-7);
        let logarithm = F32x8::<Baseline>::splat(value).log2().to_array()[0];
        prop_assert!((f64::from(logarithm) - libm::log2(value.into())).abs() < 2e-7 * f64::from(power.abs().max(1.0)));
    }
}
