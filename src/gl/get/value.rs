//! The answer to a query, before its conversion to the type asked for (2.1 §6.1.2).

use smallvec::SmallVec;

use crate::gl::Number;

/// Made with `from` out of a boolean, integer, enumerant or float, or an array of them.
#[derive(Clone, Debug, PartialEq)]
pub struct Value {
    numbers: SmallVec<[f64; 16]>,
    kind: Kind,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Plain,
    Normalized,
    /// A `u32`, whose bits a GLint returns unchanged.
    Bits,
}

impl Value {
    pub fn list<T: Number>(numbers: impl IntoIterator<Item = T>) -> Value {
        Value { numbers: numbers.into_iter().map(T::to_f64).collect(), kind: Kind::Plain }
    }

    /// A colour, normal or depth: [-1, 1] maps to the whole range of an integer.
    pub fn normalized(value: impl Into<Value>) -> Value {
        Value { kind: Kind::Normalized, ..value.into() }
    }

    pub fn numbers<T: Number>(&self) -> impl Iterator<Item = T> {
        self.numbers.iter().map(|&number| match self.kind {
            Kind::Normalized => T::from_normalized(number),
            Kind::Bits if !T::IS_FLOAT && size_of::<T>() == 4 => bytemuck::cast(number as u32),
            _ => T::from_f64(number),
        })
    }

    pub fn booleans(&self) -> impl Iterator<Item = u8> {
        self.numbers.iter().map(|&number| u8::from(number != 0.0))
    }
}

macro_rules! conversions {
    ($($source:ty => $kind:ident, $convert:expr;)*) => {$(
        impl From<&[$source]> for Value {
            fn from(numbers: &[$source]) -> Value {
                Value { numbers: numbers.iter().copied().map($convert).collect(), kind: Kind::$kind }
            }
        }

        impl<const N: usize> From<[$source; N]> for Value {
            fn from(numbers: [$source; N]) -> Value {
                Value::from(&numbers[..])
            }
        }

        impl From<$source> for Value {
            fn from(number: $source) -> Value {
                Value::from(&[number][..])
            }
        }
    )*};
}

conversions! {
    bool => Plain, f64::from;
    u8 => Plain, f64::from;
    u16 => Plain, f64::from;
    i32 => Plain, f64::from;
    u32 => Bits, f64::from;
    i64 => Plain, Number::to_f64;
    u64 => Plain, Number::to_f64;
    usize => Plain, |number| number as f64;
    f32 => Plain, f64::from;
    f64 => Plain, f64::from;
}
