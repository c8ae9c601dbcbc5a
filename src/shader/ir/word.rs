//! The primitives that all arithmetic is made of: about one machine instruction each.
//!
//! An operation is written once, over `Word`. On vectors that computes it, and on a `Traced` it tells the code
//! generator which primitives to emit, so the two cannot differ. Where processors disagree, x86 defines the result.

use patina_simd::{F32x8, I32x8, Isa, Level, VectorCode, dispatch};

/// A word, or a constant that stands for one.
pub trait IntoWord<W>: Copy {
    /// `peer` is any other word of the same computation.
    fn beside(self, peer: W) -> W;
}

impl<W: Word> IntoWord<W> for W {
    #[inline(always)]
    fn beside(self, _: W) -> W {
        self
    }
}

impl<W: Word> IntoWord<W> for f32 {
    #[inline(always)]
    fn beside(self, peer: W) -> W {
        peer.constant(self.to_bits())
    }
}

impl<W: Word> IntoWord<W> for i32 {
    #[inline(always)]
    fn beside(self, peer: W) -> W {
        peer.constant(self as u32)
    }
}

/// A word that is not known yet, whose operations are written down.
pub trait Traced: Copy {
    fn constant(self, bits: u32) -> Self;
    fn record(primitive: Primitive, args: &[Self]) -> Self;
}

/// Makes a `Word` of a `Traced` one.
#[derive(Clone, Copy)]
pub struct Tracing<T>(pub T);

/// Eight words. Floats, integers and masks all travel in it by their bits.
#[derive(Clone, Copy)]
pub struct WordVector<S>(pub I32x8<S>);

impl<S: Isa> WordVector<S> {
    #[inline(always)]
    fn f(self) -> F32x8<S> {
        F32x8::from_bits(self.0)
    }

    /// Flipping the top bit turns the unsigned order into the signed one, and back.
    #[inline(always)]
    fn flipped(self) -> I32x8<S> {
        self.0 ^ i32::MIN
    }

    #[inline(always)]
    fn shifted(self, counts: Self, shift: impl Fn(i32, u32) -> i32) -> I32x8<S> {
        let mut lanes = self.0.to_array();
        for (lane, count) in lanes.iter_mut().zip(counts.0.to_array()) {
            *lane = shift(*lane, count as u32);
        }
        I32x8::from_array(lanes)
    }
}

macro_rules! primitives {
    ($($(#[$doc:meta])* $name:ident $method:ident($first:ident $(, $other:ident)*) = $body:expr;)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Primitive {
            $($(#[$doc])* $name,)+
        }

        pub trait Word: Copy {
            fn constant(self, bits: u32) -> Self;
            $(fn $method(self $(, $other: impl IntoWord<Self>)*) -> Self;)+

            // Shifts by a constant, which SSE2 has though it lacks the others.
            fn shift_left_by(self, count: i32) -> Self {
                self.shift_left(count)
            }
            fn shift_right_by(self, count: i32) -> Self {
                self.shift_right(count)
            }
            fn uint_shift_right_by(self, count: i32) -> Self {
                self.uint_shift_right(count)
            }
        }

        impl<S: Isa> Word for WordVector<S> {
            #[inline(always)]
            fn constant(self, bits: u32) -> Self {
                WordVector(I32x8::splat(bits as i32))
            }

            $(#[inline(always)]
            fn $method(self $(, $other: impl IntoWord<Self>)*) -> Self {
                let $first = self;
                $(let $other = $other.beside(self);)*
                WordVector($body)
            })+

            #[inline(always)]
            fn shift_left_by(self, count: i32) -> Self {
                WordVector(self.0 << count)
            }
            #[inline(always)]
            fn shift_right_by(self, count: i32) -> Self {
                WordVector(self.0 >> count)
            }
            #[inline(always)]
            fn uint_shift_right_by(self, count: i32) -> Self {
                WordVector(self.0.shr_unsigned(count))
            }
        }

        impl<T: Traced> Word for Tracing<T> {
            fn constant(self, bits: u32) -> Self {
                Tracing(self.0.constant(bits))
            }

            $(fn $method(self $(, $other: impl IntoWord<Self>)*) -> Self {
                Tracing(T::record(Primitive::$name, &[self.0 $(, $other.beside(self).0)*]))
            })+
        }

        impl VectorCode for Evaluation {
            type Output = u32;

            fn run<S: Isa>(self) -> u32 {
                let args = self.1.map(|bits| WordVector(I32x8::<S>::splat(bits as i32)));
                let result = match self.0 {
                    $(Primitive::$name => {
                        let [$first, $($other,)* ..] = args;
                        $first.$method($($other),*)
                    })+
                };
                result.0.to_array()[0] as u32
            }
        }
    };
}

primitives! {
    Add add(a, b) = (a.f() + b.f()).to_bits();
    Subtract sub(a, b) = (a.f() - b.f()).to_bits();
    Multiply mul(a, b) = (a.f() * b.f()).to_bits();
    Divide div(a, b) = (a.f() / b.f()).to_bits();
    Sqrt sqrt(a) = a.f().sqrt().to_bits();
    Floor floor(a) = a.f().floor().to_bits();
    /// `a < b ? a : b`, so `b` if either is NaN.
    Lesser lesser(a, b) = a.f().min(b.f()).to_bits();
    /// `a > b ? a : b`.
    Greater greater(a, b) = a.f().max(b.f()).to_bits();
    IsLess is_less(a, b) = a.f().less(b.f());
    IsLessOrEqual is_less_or_equal(a, b) = a.f().less_or_equal(b.f());
    IsEqual is_equal(a, b) = a.f().equal(b.f());

    IntToFloat int_to_float(a) = a.0.to_f32().to_bits();
    /// Towards zero. `i32::MIN` for NaN and whatever does not fit.
    FloatToInt float_to_int(a) = F32x8::from_bits(a.f().abs().floor().to_bits() | (a.0 & i32::MIN)).round();

    IntAdd int_add(a, b) = a.0 + b.0;
    IntSubtract int_sub(a, b) = a.0 - b.0;
    IntMultiply int_mul(a, b) = a.0 * b.0;
    IntMin int_min(a, b) = a.0.min(b.0);
    IntMax int_max(a, b) = a.0.max(b.0);
    UintMin uint_min(a, b) = a.flipped().min(b.flipped()) ^ i32::MIN;
    UintMax uint_max(a, b) = a.flipped().max(b.flipped()) ^ i32::MIN;
    IntIsGreater int_is_greater(a, b) = a.0.greater(b.0);
    IntIsEqual int_is_equal(a, b) = a.0.equal(b.0);

    And and(a, b) = a.0 & b.0;
    Or or(a, b) = a.0 | b.0;
    Xor xor(a, b) = a.0 ^ b.0;
    /// `!a & b`.
    NotAnd not_and(a, b) = b.0.and_not(a.0);
    /// The mask has all of its bits set, or none.
    Select select(mask, yes, no) = no.0.replace(mask.0, yes.0);
    /// The count of every shift is below 32.
    ShiftLeft shift_left(a, count) = a.shifted(count, i32::wrapping_shl);
    ShiftRight shift_right(a, count) = a.shifted(count, i32::wrapping_shr);
    UintShiftRight uint_shift_right(a, count) = a.shifted(count, |a, count| (a as u32).wrapping_shr(count) as i32);
}

/// A primitive and its arguments. Folding uses the vector code too, so that it cannot give other bits.
struct Evaluation(Primitive, [u32; 3]);

impl Primitive {
    /// Surplus arguments are ignored.
    pub fn evaluate(self, args: [u32; 3]) -> u32 {
        dispatch(Level::BASELINE, Evaluation(self, args))
    }
}

/// A single word, for folding constants.
#[derive(Clone, Copy)]
pub struct Known(pub u32);

impl Traced for Known {
    fn constant(self, bits: u32) -> Known {
        Known(bits)
    }

    fn record(primitive: Primitive, args: &[Known]) -> Known {
        Known(primitive.evaluate(std::array::from_fn(|index| args.get(index).map_or(0, |arg| arg.0))))
    }
}
