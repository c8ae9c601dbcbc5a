//! Holds the vector conversions of each kind of number to the specification's formulas, in double precision.

use patina_simd::{F32x8, I32x8, Isa, VectorCode, dispatch};

use super::*;

/// What the values become in a format, which is the same at every instruction set.
fn through(format: Format, values: &[f32]) -> Vec<f32> {
    let colors: Vec<Rgba> = values.iter().map(|&value| [value; 4]).collect();
    let [baseline, best] = [Level::BASELINE, Level::best()].map(|level| {
        level.choose();
        let image = image_of(&colors, [colors.len(), 1], format);
        colors_of(&image, format).iter().map(|color| color[0].to_bits()).collect::<Vec<_>>()
    });
    assert!(baseline == best, "{format:?}");
    best.into_iter().map(f32::from_bits).collect()
}

fn linear_of(encoded: f64) -> f64 {
    if encoded <= 0.04045 { encoded / 12.92 } else { ((encoded + 0.055) / 1.055).powf(2.4) }
}

fn encoded_of(linear: f64) -> f64 {
    if linear < 0.003_130_8 { 12.92 * linear } else { 1.055 * linear.powf(1.0 / 2.4) - 0.055 }
}

#[test]
fn srgb_follows_its_curve() {
    struct Check;
    impl VectorCode for Check {
        type Output = ();

        #[inline(always)]
        fn run<S: Isa>(self) {
            for code in 0..=255 {
                let exact = linear_of(f64::from(code) / 255.0);
                let decoded = srgb::decode::<S>(I32x8::splat(code));
                let rough = f64::from(srgb::decode_roughly::<S>(I32x8::splat(code)).to_array()[0]);
                assert!((f64::from(decoded.to_array()[0]) - exact).abs() < 1e-6, "{code}");
                assert!((rough - exact).abs() <= (0.002 * exact).min(1e-4), "{code}");
                assert_eq!(srgb::encode(decoded).to_array()[0], code);
            }
            for linear in (0..=100_000).map(|step| step as f32 / 100_000.0) {
                let code = srgb::encode::<S>(F32x8::splat(linear)).to_array()[0];
                assert!((f64::from(code) - 255.0 * encoded_of(linear.into())).abs() <= 0.501, "{linear}");
            }
        }
    }
    dispatch(Level::BASELINE, Check);
    dispatch(Level::best(), Check);
}

#[test]
fn fixed_point_numbers_are_the_nearest_steps() {
    use Precision::*;
    let values: Vec<f32> = (-1200..=1200).map(|step| step as f32 / 1001.0).collect();
    for (precision, low, steps) in [
        (Unorm8, 0.0, 255.0),
        (Unorm10, 0.0, 1023.0),
        (Unorm16, 0.0, 65535.0),
        (Snorm8, -1.0, 127.0),
        (Snorm16, -1.0, 32767.0),
    ] {
        for (&value, found) in values.iter().zip(through(Format::new(BaseFormat::Rgba, precision), &values)) {
            let found = f64::from(found) * steps;
            let is_step = (found - found.round()).abs() < 0.01;
            assert!(
                is_step && (found - f64::from(value).clamp(low, 1.0) * steps).abs() < 0.51,
                "{precision:?} {value}"
            );
        }
    }
}

/// Floats of every exponent that the small formats have, and of some beyond.
fn spread_of_floats() -> Vec<f32> {
    (96 << 23..146 << 23).step_by(9973).map(f32::from_bits).collect()
}

#[test]
fn halves_round_to_nearest_even() {
    let mut values: Vec<f32> = spread_of_floats().iter().flat_map(|&value| [value, -value]).collect();
    values.extend((0..=0x7c00).map(|bits| half::f16::from_bits(bits).to_f32()));
    // Exactly between two halves.
    values.extend((0..64).map(|step| 1.0 + step as f32 / 2048.0));
    for (&value, found) in values.iter().zip(through(Format::new(BaseFormat::Rgba, Precision::Half), &values)) {
        assert_eq!(found.to_bits(), half::f16::from_f32_const(value).to_f32().to_bits(), "{value}");
    }
    assert!(through(Format::new(BaseFormat::Rgba, Precision::Half), &[f32::NAN])[0].is_nan());
}

#[test]
fn packed_floats_are_the_nearest_that_they_can_hold() {
    let values = spread_of_floats();
    // The bits after a mantissa's first, the least exponent with all of them, and the greatest number.
    for (precision, bits, least_exponent, greatest) in
        [(Precision::SmallFloat, 6, -14, 65024.0), (Precision::SharedExponent, 8, -16, 65408.0)]
    {
        let format = Format::new(BaseFormat::Rgb, precision);
        for (&value, found) in values.iter().zip(through(format, &values)) {
            let value = f64::from(value).min(greatest);
            let step = 2f64.powi((value.log2().floor() as i32).max(least_exponent) - bits);
            assert!((f64::from(found) - value).abs() <= step / 2.0, "{precision:?} {value} {found}");
        }
        assert_eq!(through(format, &[-1.0, f32::NEG_INFINITY]), [0.0; 2]);
    }
    let specials = through(Format::new(BaseFormat::Rgb, Precision::SmallFloat), &[f32::INFINITY, f32::NAN]);
    assert!(specials[0] == f32::INFINITY && specials[1].is_nan());
}
