//! A value of any type, as operators and built-in functions take it.

use super::types::{Shape, Type};
use crate::Scalar;
use crate::ir::Value;

pub struct Operand<'a> {
    pub ty: &'a Type,
    pub values: Vec<Value>,
}

impl Operand<'_> {
    /// A scalar stands for a vector of itself.
    pub fn at(&self, index: usize) -> Value {
        self.values[if self.values.len() == 1 { 0 } else { index }]
    }

    /// Meaningful only for scalars, vectors and matrices.
    pub fn shape(&self) -> Shape {
        self.ty.shape().unwrap_or(Shape { scalar: Scalar::Int, columns: 1, rows: 1 })
    }
}
