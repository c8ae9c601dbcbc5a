//! What operators, constructors and built-in functions compute. Constant expressions and running shaders share it.

use super::builtin::{Body, BuiltIn};
use super::operand::Operand;
use super::types::{Shape, Type};
use crate::Scalar;
use crate::ir::{Arithmetic, Builder, Value};

#[derive(Clone, Copy, Debug)]
pub enum Operation {
    Construct,
    Negate,
    Not,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    BitAnd,
    BitOr,
    BitXor,
    ShiftLeft,
    ShiftRight,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
    Call(BuiltIn),
}

impl Operation {
    /// Whether constant arguments make a constant expression. In GLSL 1.10 no function `has_constant_calls`.
    pub fn folds(self, has_constant_calls: bool) -> bool {
        match self {
            Operation::Call(BuiltIn::Texture(_) | BuiltIn::Function(Body::Unfolded(_))) => false,
            Operation::Call(_) => has_constant_calls,
            _ => true,
        }
    }

    pub fn apply(self, b: &mut Builder, args: &[Operand], result: &Type) -> Vec<Value> {
        let components = 0..result.components();
        match (self, args) {
            (Operation::Construct, _) => construct(b, args, result),
            (Operation::Call(BuiltIn::Function(body)), _) => body.apply(b, args, result),
            (Operation::Call(BuiltIn::Texture(function)), _) => function.apply(b, args)[components].to_vec(),
            (Operation::Multiply, [left, right]) if is_matrix_product(left.shape(), right.shape()) => {
                matrix_product(b, left, right)
            }
            (Operation::Equal | Operation::NotEqual, [left, right]) => {
                let mut all = b.bool(true);
                for (&left, &right) in left.values.iter().zip(&right.values) {
                    let same = b.equal(left, right);
                    all = b.and(all, same);
                }
                vec![if matches!(self, Operation::Equal) { all } else { b.not(all) }]
            }
            (_, [first, ..]) => {
                components.map(|i| self.on_scalars(b, first.at(i), args[args.len() - 1].at(i))).collect()
            }
            (_, []) => Vec::new(),
        }
    }

    /// A unary operator ignores `y`.
    fn on_scalars(self, b: &mut Builder, x: Value, y: Value) -> Value {
        use Arithmetic::*;
        let floats = b.type_of(x) == Scalar::Float;
        let mut by_type = |float, int| b.apply(if floats { float } else { int }, &[x, y]);
        match self {
            Operation::Add => by_type(Add, IntAdd),
            Operation::Subtract => by_type(Subtract, IntSubtract),
            Operation::Multiply => by_type(Multiply, IntMultiply),
            Operation::Divide => b.quotient(x, y),
            Operation::Less => b.less(x, y),
            Operation::LessOrEqual => b.less_or_equal(x, y),
            Operation::Remainder => b.remainder(x, y),
            Operation::BitAnd => b.and(x, y),
            Operation::BitOr => b.or(x, y),
            Operation::BitXor => b.apply(Xor, &[x, y]),
            Operation::ShiftLeft => b.apply(ShiftLeft, &[x, y]),
            Operation::ShiftRight => b.shift_right(x, y),
            Operation::Greater => Operation::Less.on_scalars(b, y, x),
            Operation::GreaterOrEqual => Operation::LessOrEqual.on_scalars(b, y, x),
            Operation::Equal => b.equal(x, y),
            Operation::NotEqual => b.not_equal(x, y),
            Operation::Not => b.not(x),
            Operation::Negate => b.negate(x),
            Operation::Construct | Operation::Call(_) => x,
        }
    }
}

pub fn is_matrix_product(left: Shape, right: Shape) -> bool {
    (left.is_matrix() || right.is_matrix()) && left.rows > 1 && right.rows > 1
}

fn matrix_product(b: &mut Builder, left: &Operand, right: &Operand) -> Vec<Value> {
    let inner = usize::from(right.shape().rows);
    let rows = left.values.len() / inner;
    let mut product = Vec::new();
    for column in right.values.chunks(inner) {
        for row in 0..rows {
            let row: Vec<Value> = left.values[row..].iter().step_by(rows).copied().collect();
            product.push(b.dot(&row, column));
        }
    }
    product
}

fn construct(b: &mut Builder, args: &[Operand], result: &Type) -> Vec<Value> {
    let all = args.iter().flat_map(|arg| arg.values.iter().copied());
    let Some(shape) = result.shape() else { return all.collect() };
    let components = 0..shape.components();
    let rows = usize::from(shape.rows);
    let values: Vec<Value> = match args {
        [only] if shape.is_matrix() && (only.values.len() == 1 || only.shape().is_matrix()) => {
            let from = only.shape();
            let element = |index: usize| match (index / rows, index % rows) {
                (column, row) if !from.is_matrix() && column == row => only.values[0],
                (column, row) if from.is_matrix() && column < from.columns.into() && row < from.rows.into() => {
                    only.values[column * usize::from(from.rows) + row]
                }
                (column, row) => b.float(if column == row { 1.0 } else { 0.0 }),
            };
            components.map(element).collect()
        }
        [only] => components.map(|index| only.at(index)).collect(),
        _ => all.take(components.len()).collect(),
    };
    values.into_iter().map(|value| b.convert(value, shape.scalar)).collect()
}
