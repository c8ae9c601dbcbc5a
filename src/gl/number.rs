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
    ($($float:ty),*) => {$(
        impl Number for $float {
            const IS_FLOAT: bool = true;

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
                self as f32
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

floats!(f32, f64);
integers!(i8, u8, i16, u16, i32, u32, i64, u64);

/// Looked up, so that glColor4ub does not depend on the floating-point environment.
static UNIT_BYTES: [f32; 256] = {
    let (mut table, mut byte) = ([0.0; 256], 0);
    while byte < 256 {
        table[byte] = byte as f32 / 255.0;
        byte += 1;
    }
    table
};

/// Clamps to [0, 1]. NaN and -0 become 0.
pub fn clamp_unit(value: f32) -> f32 {
    if value > 0.0 { value.min(1.0) } else { 0.0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn integer_ranges_map_to_the_unit_range_and_back() {
        assert_eq!([i8::MIN.normalized(), i8::MAX.normalized(), 0i8.normalized()], [-1.0, 1.0, 1.0 / 255.0]);
        assert_eq!([u8::MAX.normalized(), u32::MAX.normalized(), i32::MIN.normalized()], [1.0, 1.0, -1.0]);
        assert_eq!([-1.0, 0.0, 1.0, 2.0].map(i32::from_normalized), [i32::MIN, 0, i32::MAX, i32::MAX]);
    }
}
