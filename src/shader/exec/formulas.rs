//! The formulas that have loops. `V` is a register and `U` a scalar.
//!
//! A loop of one operation spends its time loading and storing, so common trees of operations get one loop. It rounds
//! exactly as the separate operations would. To add one, add its line.

use std::sync::OnceLock;

use patina_simd::{Isa, Kernel, Level, dispatch};
use rustc_hash::FxHashMap;

use super::kernel::{Apply, Loop, Uniform, Varying, once, over_lanes};
use crate::ir::{Arithmetic, operations};

#[derive(Clone, Copy)]
pub enum Pattern {
    Varying,
    Uniform,
    Apply(Arithmetic, &'static [Pattern]),
}

impl Pattern {
    fn operations(self) -> usize {
        match self {
            Pattern::Apply(_, args) => 1 + args.iter().map(|arg| arg.operations()).sum::<usize>(),
            _ => 0,
        }
    }
}

macro_rules! term {
    (V) => { Varying };
    (U) => { Uniform };
    (($op:ident $($arg:tt)+)) => { Apply<operations::$op, $(term!($arg)),+> };
}

macro_rules! pattern {
    (V) => { Pattern::Varying };
    (U) => { Pattern::Uniform };
    (($op:ident $($arg:tt)+)) => { Pattern::Apply(Arithmetic::$op, &[$(pattern!($arg)),+]) };
}

macro_rules! loops {
    ($driver:ident: $($formula:tt)+) => {
        vec![$((pattern!($formula), $driver::<S, term!($formula)> as Loop)),+]
    };
}

/// Every mixture of registers and scalars that the operations can meet.
macro_rules! single_operations {
    (unary: $($unary:ident)+; commuting: $($commuting:ident)+; ordered: $($ordered:ident)+;) => {
        [
            loops!(once: $(($unary U))+ $(($commuting U U))+ $(($ordered U U))+ (Select U U U)),
            loops!(over_lanes: $(($unary V))+ $(($commuting V V) ($commuting V U))+),
            loops!(over_lanes: $(($ordered V V) ($ordered V U) ($ordered U V))+),
            loops!(over_lanes: (Select V V V) (Select V V U) (Select V U V) (Select V U U)),
            loops!(over_lanes: (Select U V V) (Select U V U) (Select U U V)),
        ]
        .concat()
    };
}

fn single<S: Isa>() -> Vec<(Pattern, Loop)> {
    single_operations! {
        unary: Negate Abs Floor Fraction Square Sqrt InverseSqrt Exp2 Log2 Sine Cosine ToFloat ToInt Not;
        commuting: Add Multiply Min Max Equal IntAdd IntMultiply IntEqual And Or;
        ordered: Subtract Divide Modulo Power Step Less LessOrEqual IntSubtract IntDivide IntLess IntLessOrEqual;
    }
}

fn fused<S: Isa>() -> Vec<(Pattern, Loop)> {
    loops! { over_lanes:
        // Rows of matrices, and filters.
        (Add (Multiply V U) (Multiply V U))
        (Add (Add (Multiply V U) (Multiply V U)) U)
        (Add (Add (Multiply V U) (Multiply V U)) (Multiply V U))
        (Add (Add (Add (Multiply V U) (Multiply V U)) (Multiply V U)) U)
        (Add (Add (Add (Multiply V U) (Multiply V U)) (Multiply V U)) (Multiply V U))
        (Add (Add (Multiply V U) V) (Multiply V U))
        (Add (Add (Multiply V U) U) (Multiply V U))
        // Dot and cross products, lengths and mixtures.
        (Add (Multiply V V) (Multiply V V))
        (Add (Multiply V V) (Multiply V U))
        (Subtract (Multiply V V) (Multiply V V))
        (Add (Add (Multiply V V) (Multiply V V)) (Multiply V V))
        (Add (Add (Add (Multiply V V) (Multiply V V)) (Multiply V V)) (Multiply V V))
        (Max (Add (Add (Multiply V V) (Multiply V V)) (Multiply V V)) U)
        (Max (Add (Add (Multiply V U) (Multiply V U)) (Multiply V U)) U)
        (Add (Square V) (Square V))
        (Add (Add (Square V) (Square V)) (Square V))
        (InverseSqrt (Add (Add (Square V) (Square V)) (Square V)))
        // Two operations.
        (Add (Multiply V V) V) (Add (Multiply V V) U) (Add (Multiply V U) V) (Add (Multiply V U) U)
        (Subtract (Multiply V V) V) (Subtract (Multiply V U) V) (Subtract (Multiply V U) U)
        (Subtract V (Multiply V V)) (Subtract V (Multiply V U)) (Subtract U (Multiply V V)) (Subtract U (Multiply V U))
        (Multiply (Multiply V V) V) (Multiply (Multiply V V) U) (Multiply (Multiply V U) V) (Multiply (Multiply V U) U)
        (Multiply (Add V V) V) (Multiply (Add V V) U) (Multiply (Add V U) V) (Multiply (Add V U) U)
        (Multiply (Subtract V V) V) (Multiply (Subtract V U) U) (Multiply (Subtract U V) V) (Multiply (Negate V) V)
        (Add (Add V V) V) (Add (Add V V) U) (Add (Square V) V) (Subtract U (Square V)) (Subtract U (Divide V V))
        (Fraction (Multiply V U)) (Floor (Multiply V U)) (Subtract (Abs V) U) (Exp2 (Multiply V U))
        (Min (Max V U) U) (Min (Max (Add V V) U) U) (Min (Max (Multiply V V) U) U)
        // Polynomials and whole powers.
        (Multiply (Add (Multiply V U) U) V)
        (Add (Multiply (Add (Multiply V V) U) V) U)
        (Square (Square V)) (Square (Square (Square V)))
        (Multiply (Square V) V) (Multiply (Square (Square V)) V) (Multiply (Square (Square (Square V))) V)
        (Select (Less (Abs V) U) U V)
        // Conditions, and variables that a loop's finished lanes keep.
        (Select (Less V V) V V) (Select (Less V U) V V) (Select (Less U V) V V) (Select (LessOrEqual U V) V V)
        (Select V (Add V V) V) (Select V (Add V U) V) (Select V (IntAdd V U) V)
        (And (Not V) V) (And (Not V) U) (Or (Not V) V)
    }
}

pub struct Formulas {
    /// By outermost operation, with the most operations first.
    by_operation: FxHashMap<Arithmetic, Vec<(Pattern, Loop)>>,
    pub copy_register: Loop,
    pub broadcast: Loop,
    pub copy_scalar: Loop,
}

impl Formulas {
    pub fn get() -> &'static Formulas {
        static BY_LEVEL: [OnceLock<Formulas>; 2] = [const { OnceLock::new() }; 2];
        let level = Level::current();
        BY_LEVEL[usize::from(level.has_avx2())].get_or_init(|| dispatch(level, Tabulate))
    }

    pub fn with_outermost(&self, op: Arithmetic) -> &[(Pattern, Loop)] {
        &self.by_operation[&op]
    }
}

struct Tabulate;

impl Kernel for Tabulate {
    type Output = Formulas;

    fn run<S: Isa>(self) -> Formulas {
        let mut all = [single::<S>(), fused::<S>()].concat();
        all.sort_by_key(|(pattern, _)| std::cmp::Reverse(pattern.operations()));
        let mut by_operation: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for formula in all {
            if let Pattern::Apply(op, _) = formula.0 {
                by_operation.entry(op).or_default().push(formula);
            }
        }
        Formulas {
            by_operation,
            copy_register: over_lanes::<S, Varying>,
            broadcast: over_lanes::<S, Uniform>,
            copy_scalar: once::<S, Uniform>,
        }
    }
}
