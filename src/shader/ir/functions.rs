//! Short names for operations, and the mathematics that both languages build from them.

use std::f32::consts::{FRAC_PI_2, PI};

use super::{Arithmetic, Builder, Value};
use crate::{MatrixName, Port, Signal, State, attribute};

macro_rules! shorthands {
    ($($name:ident($($arg:ident),+) = $op:ident;)+) => {
        impl Builder {
            $(pub fn $name(&mut self, $($arg: Value),+) -> Value {
                self.apply(Arithmetic::$op, &[$($arg),+])
            })+
        }
    };
}

shorthands! {
    floor(a) = Floor;
    sqrt(a) = Sqrt;
    exp2(a) = Exp2;
    log2(a) = Log2;
    not(a) = Not;
    add(a, b) = Add;
    sub(a, b) = Subtract;
    mul(a, b) = Multiply;
    div(a, b) = Divide;
    and(a, b) = And;
    or(a, b) = Or;
    select(condition, yes, no) = Select;
}

/// atan(x) / x for |x| ≤ 1, in powers of x² (Abramowitz and Stegun 4.4.49).
const ARC_TANGENT: [f32; 9] = [
    1.0,
    -0.333_331_45,
    0.199_935_51,
    -0.142_089,
    0.106_562_64,
    -0.075_289_64,
    0.042_909_615,
    -0.016_165_737,
    0.002_866_225_7,
];

impl Builder {
    pub fn scale(&mut self, a: Value, factor: f32) -> Value {
        let factor = self.float(factor);
        self.mul(a, factor)
    }

    pub fn offset(&mut self, a: Value, addend: f32) -> Value {
        let addend = self.float(addend);
        self.add(a, addend)
    }

    /// `minuend - a`.
    pub fn subtract_from(&mut self, minuend: f32, a: Value) -> Value {
        let minuend = self.float(minuend);
        self.sub(minuend, a)
    }

    pub fn reciprocal(&mut self, a: Value) -> Value {
        let one = self.float(1.0);
        self.div(one, a)
    }

    pub fn is_negative(&mut self, a: Value) -> Value {
        let zero = self.float(0.0);
        self.less(a, zero)
    }

    pub fn is_positive(&mut self, a: Value) -> Value {
        let zero = self.float(0.0);
        self.less(zero, a)
    }

    pub fn clamp(&mut self, a: Value, low: Value, high: Value) -> Value {
        let raised = self.max(a, low);
        self.min(raised, high)
    }

    pub fn saturate(&mut self, a: Value) -> Value {
        let zero = self.float(0.0);
        let one = self.float(1.0);
        self.clamp(a, zero, one)
    }

    /// Exact at both ends.
    pub fn mix(&mut self, from: Value, to: Value, weight: Value) -> Value {
        let rest = self.subtract_from(1.0, weight);
        self.dot(&[from, to], &[rest, weight])
    }

    /// Sums from the left, as fixed-function transformation does.
    pub fn dot(&mut self, a: &[Value], b: &[Value]) -> Value {
        let first = self.mul(a[0], b[0]);
        a.iter().zip(b).skip(1).fold(first, |sum, (&a, &b)| {
            let product = self.mul(a, b);
            self.add(sum, product)
        })
    }

    pub fn cross(&mut self, a: &[Value], b: &[Value]) -> [Value; 3] {
        [(1, 2), (2, 0), (0, 1)].map(|(i, j)| {
            let plus = self.mul(a[i], b[j]);
            let minus = self.mul(b[i], a[j]);
            self.sub(plus, minus)
        })
    }

    /// The angle of the point (x, y), in [-π, π].
    pub fn arc_tangent(&mut self, y: Value, x: Value) -> Value {
        let rise = self.abs(y);
        let run = self.abs(x);
        let tiny = self.float(f32::MIN_POSITIVE);
        let smaller = self.min(rise, run);
        let larger = self.max(rise, run);
        let larger = self.max(larger, tiny);
        let slope = self.div(smaller, larger);
        let square = self.mul(slope, slope);
        let zero = self.float(0.0);
        let series = ARC_TANGENT.iter().rev().fold(zero, |sum, &coefficient| {
            let product = self.mul(sum, square);
            self.offset(product, coefficient)
        });
        let octant = self.mul(series, slope);
        let mirrors = [(self.less(run, rise), FRAC_PI_2), (self.is_negative(x), PI), (self.is_negative(y), 0.0)];
        mirrors.into_iter().fold(octant, |angle, (condition, axis)| {
            let mirrored = self.subtract_from(axis, angle);
            self.select(condition, mirrored, angle)
        })
    }

    /// The vertex's position times a matrix, as fixed function computes it, to the bit.
    pub fn transformed_position(&mut self, matrix: MatrixName) -> [Value; 4] {
        let vertex =
            [0, 1, 2, 3].map(|component| self.input(Signal { port: Port::Attribute(attribute::POSITION), component }));
        [0, 1, 2, 3].map(|row| {
            let row = [0, 4, 8, 12].map(|column| self.state(State::Matrix(matrix), column + row));
            self.dot(&row, &vertex)
        })
    }
}
