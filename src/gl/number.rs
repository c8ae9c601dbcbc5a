//! The numeric types that commands come in, and the conversions between them (2.1 table 2.9 and §6.1.2).

use bytemuck::Pod;

use super::types::GLenum;

pub trait Number: Pod + Default + Send + Sync + std::fmt::Display {
    const IS_FLOAT: bool;

    fn to_f64(self) -> f64;
    fn to_f32(self) -> f32;
    /// As a colour or normal component: the range of an integer type maps to [0, 1] or [-1, 1].
    fn normalized(self) -> f32;
    /// Rounds and saturates, as queries do.
    fn from_f64(value: f64) -> Self;
    /// The inverse of `normalized`, as queries return colours, normals and depths.
    fn from_normalized(value: f64) -> Self;

    /// Rounds and saturates.
    fn to_i32(self) -> i32 {
        i32::from_f64(self.to_f64())
    }

    fn to_enum(self) -> GLenum {
        self.to_i32() as GLenum
    }

    fn to_bool(self) -> bool {
        self.to_f64() != 0.0
    }
}

macro_rules! floats {
    ($($float:ty => $narrow:expr),*) => {$(
        impl Number for $float {
            const IS_FLOAT: bool = true;

            #[inline(always)]
            fn to_f64(self) -> f64 {
                self as f64
            }

            #[inline(always)]
            fn to_f32(self) -> f32 {
                $narrow(self)
            }

            #[inline(always)]
            fn normalized(self) -> f32 {
                $narrow(self)
            }

            fn from_f64(value: f64) -> Self {
                value as $float
            }

            fn from_normalized(value: f64) -> Self {
                value as $float
            }
        }
    )*};
}

macro_rules! integers {
    ($($integer:ty),*) => {$(
        impl Number for $integer {
            const IS_FLOAT: bool = false;

            #[inline(always)]
            fn to_f64(self) -> f64 {
                self as f64
            }

            #[inline(always)]
            fn to_f32(self) -> f32 {
                self as f32
            }

            #[inline(always)]
            fn normalized(self) -> f32 {
                match (Self::MIN, Self::BITS) {
                    (0, 8) => UNIT_BYTES[self as usize],
                    (0, _) => (self as f64 / Self::MAX as f64) as f32,
                    _ => ((2.0 * self as f64 + 1.0) / (2.0 * Self::MAX as f64 + 1.0)) as f32,
                }
            }

            #[inline(always)]
            fn to_i32(self) -> i32 {
                i128::from(self).clamp(i32::MIN.into(), i32::MAX.into()) as i32
            }

            fn from_f64(value: f64) -> Self {
                libm::round(value) as $integer
            }

            fn from_normalized(value: f64) -> Self {
                // Even 64-bit queries use the range of a GLint. Truncating keeps zero at zero.
                let largest = (Self::MAX as f64).min(if Self::MIN == 0 { u32::MAX.into() } else { i32::MAX.into() });
                let value = value.clamp(-1.0, 1.0);
                if Self::MIN == 0 { Self::from_f64(value * largest) } else { (value * (largest + 0.5) - 0.5) as $integer }
            }
        }
    )*};
}

floats!(f32 => std::convert::identity, f64 => narrow);
integers!(i8, u8, i16, u16, i32, u32, i64, u64);

/// Rounds to nearest with integer instructions, so that glVertex3d does not depend on the floating-point environment.
/// What would be a denormal becomes zero.
#[inline(always)]
fn narrow(value: f64) -> f32 {
    const DROPPED_BITS: u32 = f64::MANTISSA_DIGITS - f32::MANTISSA_DIGITS;
    const BIAS_DIFFERENCE: u64 = ((f64::MAX_EXP - f32::MAX_EXP) as u64) << (f32::MANTISSA_DIGITS - 1);
    const SMALLEST: u64 = f32::MIN_POSITIVE.to_bits() as u64 + BIAS_DIFFERENCE;
    const LARGEST: u64 = f32::MAX.to_bits() as u64 + BIAS_DIFFERENCE;
    let sign = (value.to_bits() >> 63) as u32;
    let magnitude = value.to_bits() << 1 >> 1;
    // Adding just under a half, and one more if the last bit that stays is set, takes a tie to even.
    let rounded = (magnitude + (1 << (DROPPED_BITS - 1)) - 1 + (magnitude >> DROPPED_BITS & 1)) >> DROPPED_BITS;
    let bits = match rounded {
        ..SMALLEST => 0,
        SMALLEST..=LARGEST => (rounded - BIAS_DIFFERENCE) as u32,
        _ if magnitude > f64::INFINITY.to_bits() => f32::NAN.to_bits(),
        _ => f32::INFINITY.to_bits(),
    };
    f32::from_bits(sign << 31 | bits)
}

/// Looked up, so that glColor4ub does not depend on the floating-point environment.
static UNIT_BYTES: [f32; 256] = {
    let mut table = [0.0; 256];
    let mut byte = 0;
    while byte < 256 {
        table[byte] = byte as f32 / 255.0;
        byte += 1;
    }
    table
};

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn narrowing_rounds_as_the_processor_does() {
        let mut random = fastrand::Rng::with_seed(1);
        let ties = [1.0 + 0.5f64.powi(24), 1.0 + 3.0 * 0.5f64.powi(24), f64::from(f32::MAX) + 2f64.powi(103)];
        let others = [0.0, -0.0, f64::MAX, f64::NEG_INFINITY]
            .into_iter()
            .chain((0..100_000).map(|_| f64::from_bits(random.u64(..))));
        for value in others.chain(ties).filter(|&value| !value.is_nan() && !(value as f32).is_subnormal()) {
            assert_eq!(narrow(value).to_bits(), (value as f32).to_bits(), "{value}");
        }
        assert!(narrow(f64::NAN).is_nan() && narrow(1e-40) == 0.0);
    }

    #[test]
    fn integer_ranges_map_to_the_unit_range_and_back() {
        assert_eq!([i8::MIN.normalized(), i8::MAX.normalized(), 0i8.normalized()], [-1.0, 1.0, 1.0 / 255.0]);
        assert_eq!([u8::MAX.normalized(), u32::MAX.normalized(), i32::MIN.normalized()], [1.0, 1.0, -1.0]);
        assert_eq!([-1.0, 0.0, 1.0, 2.0].map(i32::from_normalized), [i32::MIN, 0, i32::MAX, i32::MAX]);
    }
}
