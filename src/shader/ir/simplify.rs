//! Algebraic identities. They change no finite result, though `x * 0` forgets that `x` might be infinite.

use super::{Arithmetic, Builder, Op, Scalar, TRUE, Value};

const ONE: u32 = 1f32.to_bits();
const MINUS_ONE: u32 = (-1f32).to_bits();
const MINUS_ZERO: u32 = (-0f32).to_bits();
/// Powers up to this are cheaper as products.
const LARGEST_EXPANDED_POWER: f32 = 128.0;

impl Builder {
    /// The arguments of `value`, if `op` made it.
    #[inline]
    fn made_by<const N: usize>(&self, op: Arithmetic, value: Value) -> Option<[Value; N]> {
        let instruction = self.instruction(value);
        if matches!(instruction.op, Op::Arithmetic(own) if own == op) {
            instruction.args[..].try_into().ok()
        } else {
            None
        }
    }

    pub(super) fn simplify(&mut self, op: Arithmetic, args: &[Value]) -> Option<Value> {
        match *args {
            [a] => self.simplify_unary(op, a),
            [a, b] if op.commutes() => self.simplify_binary(op, a, b).or_else(|| self.simplify_binary(op, b, a)),
            [a, b] => self.simplify_binary(op, a, b),
            [condition, yes, no] => self.simplify_select(condition, yes, no),
            _ => None,
        }
    }

    fn simplify_unary(&mut self, op: Arithmetic, a: Value) -> Option<Value> {
        use Arithmetic::*;
        match op {
            Negate | Not => self.made_by(op, a).map(|[inner]| inner),
            Abs | Floor => self.made_by::<1>(op, a).map(|_| a),
            _ => None,
        }
    }

    fn simplify_binary(&mut self, op: Arithmetic, a: Value, b: Value) -> Option<Value> {
        use Arithmetic::*;
        match (op, self.as_constant(b)) {
            (Add | Subtract, Some(0 | MINUS_ZERO))
            | (Multiply | Divide, Some(ONE))
            | (IntAdd | IntSubtract | Or | Xor | ShiftLeft | ShiftRight | UintShiftRight, Some(0))
            | (IntMultiply | IntDivide | UintDivide, Some(1))
            | (And, Some(TRUE)) => Some(a),
            (Multiply | IntMultiply | And, Some(0)) | (Or, Some(TRUE)) => Some(b),
            (Multiply, Some(MINUS_ONE)) => Some(self.apply(Negate, &[a])),
            (And | Or | Min | Max, _) if a == b => Some(a),
            (And | Or, _) if self.made_by(Not, a) == Some([b]) => {
                Some(self.constant(self.type_of(a), if op == Or { TRUE } else { 0 }))
            }
            (And, _) if self.made_by::<2>(Or, a).is_some_and(|terms| terms.contains(&b)) => Some(b),
            (Divide, Some(bits)) if is_power_of_two(f32::from_bits(bits)) => {
                Some(self.scale(a, 1.0 / f32::from_bits(bits)))
            }
            (Modulo, Some(bits)) if is_power_of_two(f32::from_bits(bits)) => {
                let quotient = self.div(a, b);
                let whole = self.floor(quotient);
                let multiple = self.mul(whole, b);
                Some(self.sub(a, multiple))
            }
            (IntMultiply, Some(bits)) if bits.is_power_of_two() => Some(self.with_constant(ShiftLeft, a, bits.ilog2())),
            (UintDivide, Some(bits)) if bits.is_power_of_two() => {
                Some(self.with_constant(UintShiftRight, a, bits.ilog2()))
            }
            (IntDivide, Some(bits @ ..0x8000_0000)) if bits.is_power_of_two() => {
                // A shift rounds down, so a negative dividend is raised first.
                let sign = self.with_constant(ShiftRight, a, 31);
                let bias = self.with_constant(And, sign, bits - 1);
                let raised = self.apply(IntAdd, &[a, bias]);
                Some(self.with_constant(ShiftRight, raised, bits.ilog2()))
            }
            (Power, Some(bits)) => self.small_power(a, f32::from_bits(bits)),
            (Add, _) => self.made_by(Negate, b).map(|[b]| self.sub(a, b)),
            (Subtract, _) => self.made_by(Negate, b).map(|[b]| self.add(a, b)),
            _ => None,
        }
    }

    fn small_power(&mut self, base: Value, exponent: f32) -> Option<Value> {
        let whole = exponent as u32;
        if !(1.0..=LARGEST_EXPANDED_POWER).contains(&exponent) || whole as f32 != exponent {
            return None;
        }
        // High powers of small numbers would pass through denormals, which some processors are very slow at.
        // So a base whose power would be below 2⁻¹⁰⁰ counts as zero.
        let base = if whole > 4 { self.flush_below(base, libm::exp2f(-100.0 / exponent)) } else { base };
        let mut result = base;
        for bit in (0..whole.ilog2()).rev() {
            result = self.mul(result, result);
            if whole >> bit & 1 == 1 {
                result = self.mul(result, base);
            }
        }
        Some(result)
    }

    fn flush_below(&mut self, value: Value, threshold: f32) -> Value {
        let threshold = self.float(threshold);
        let zero = self.float(0.0);
        let size = self.apply(Arithmetic::Abs, &[value]);
        let tiny = self.apply(Arithmetic::Less, &[size, threshold]);
        self.select(tiny, zero, value)
    }

    fn simplify_select(&mut self, condition: Value, yes: Value, no: Value) -> Option<Value> {
        use Arithmetic::{Not, Select};
        if let Some(condition) = self.as_bool(condition) {
            return Some(if condition { yes } else { no });
        }
        if yes == no {
            return Some(yes);
        }
        if let Some([opposite]) = self.made_by(Not, condition) {
            return Some(self.select(opposite, no, yes));
        }
        if self.instruction(yes).ty == Scalar::Bool {
            if self.as_bool(yes) == Some(true) || yes == condition {
                return Some(self.or(condition, no));
            }
            if self.as_bool(no) == Some(false) || no == condition {
                return Some(self.and(condition, yes));
            }
        }
        match (self.made_by(Select, yes), self.made_by(Select, no)) {
            (Some([inner, yes, _]), _) if inner == condition => Some(self.select(condition, yes, no)),
            (_, Some([inner, _, no])) if inner == condition => Some(self.select(condition, yes, no)),
            (Some([inner, yes, same]), _) if same == no => {
                let both = self.and(condition, inner);
                Some(self.intern(Op::Arithmetic(Select), self.instruction(yes).ty, &[both, yes, no]))
            }
            _ => None,
        }
    }
}

/// Whether the reciprocal is exact.
fn is_power_of_two(value: f32) -> bool {
    // Shifting out the sign and the exponent leaves the mantissa.
    value.is_normal() && (1.0 / value).is_normal() && value.to_bits() << 9 == 0
}
