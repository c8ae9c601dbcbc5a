//! The built-in functions of matrices, whose components are in column-major order.

use crate::glsl::operand::Operand;
use crate::ir::{Builder, Value};

pub fn outer_product(b: &mut Builder, args: &[Operand], size: usize) -> Vec<Value> {
    let column = &args[0].values;
    let row = &args[1].values;
    (0..size).map(|index| b.mul(column[index % column.len()], row[index / column.len()])).collect()
}

pub fn transpose(_: &mut Builder, args: &[Operand], size: usize) -> Vec<Value> {
    let rows = usize::from(args[0].shape().rows);
    let columns = size / rows;
    (0..size).map(|index| args[0].values[index % columns * rows + index / columns]).collect()
}

pub fn determinant(b: &mut Builder, args: &[Operand], _: usize) -> Vec<Value> {
    vec![expand(b, &args[0].values)]
}

/// The transposed cofactors over the determinant. The builder shares the minors that they have in common.
pub fn inverse(b: &mut Builder, args: &[Operand], size: usize) -> Vec<Value> {
    let matrix = &args[0].values;
    let side = size.isqrt();
    let determinant = expand(b, matrix);
    let scale = b.reciprocal(determinant);
    let element = |index: usize| {
        let cofactor = cofactor(b, matrix, index % side, index / side);
        b.mul(cofactor, scale)
    };
    (0..size).map(element).collect()
}

/// The determinant, by expansion along the first column.
fn expand(b: &mut Builder, matrix: &[Value]) -> Value {
    if let [only] = *matrix {
        return only;
    }
    let side = matrix.len().isqrt();
    let cofactors: Vec<Value> = (0..side).map(|row| cofactor(b, matrix, 0, row)).collect();
    b.dot(&matrix[..side], &cofactors)
}

fn cofactor(b: &mut Builder, matrix: &[Value], column: usize, row: usize) -> Value {
    let side = matrix.len().isqrt();
    let others = (0..matrix.len()).filter(|index| index / side != column && index % side != row);
    let minor = expand(b, &others.map(|index| matrix[index]).collect::<Vec<_>>());
    if (column + row).is_multiple_of(2) { minor } else { b.negate(minor) }
}
