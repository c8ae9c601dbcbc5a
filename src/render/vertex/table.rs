//! A shader's outputs for many vertices, kept as it left them: for a geometry shader or transform feedback to read.

use patina_shader::Signal;
use patina_simd::{LANES, Lanes};

use crate::{Fallible, Grow};

/// Rows of `LANES` vertices, each with one `Lanes` for each output.
#[derive(Default)]
pub struct Table {
    cells: Vec<Lanes>,
    outputs: usize,
}

/// A vertex of a table: the index of the word that holds its first output.
pub type Address = u32;

impl Table {
    /// The contents are then undefined.
    pub fn reshape(&mut self, rows: usize, outputs: usize) -> Fallible {
        let length = (rows * outputs).max(self.cells.len());
        self.cells.make_room(length - self.cells.len())?;
        self.cells.resize(length, Lanes::ZERO);
        self.outputs = outputs;
        Ok(())
    }

    #[inline(always)]
    pub fn row_mut(&mut self, row: usize) -> &mut [Lanes] {
        &mut self.cells[row * self.outputs..][..self.outputs]
    }

    #[inline(always)]
    pub fn address(&self, row: usize, lane: usize) -> Address {
        (row * self.outputs * LANES + lane) as Address
    }

    /// For a table that was filled row after row.
    #[inline(always)]
    pub fn address_of_nth(&self, vertex: usize) -> Address {
        self.address(vertex / LANES, vertex % LANES)
    }

    /// One output's values, by address.
    #[inline(always)]
    pub fn column(&self, output: usize) -> &[f32] {
        bytemuck::cast_slice(&self.cells[output..])
    }

    /// Loads one output of at least one vertex. The last block is filled up with copies of the last.
    #[inline(never)]
    pub fn gather(&self, output: usize, vertices: &[Address], to: &mut Lanes) {
        let column = self.column(output);
        to.0.iter_mut().zip(vertices).for_each(|(value, &vertex)| *value = column[vertex as usize]);
        let last = to.0[vertices.len() - 1];
        to.0[vertices.len()..vertices.len().next_multiple_of(8)].fill(last);
    }
}

/// Some vertices that a shader has made already.
#[derive(Clone, Copy)]
pub struct Tabled<'a> {
    pub table: &'a Table,
    /// What the table's columns are.
    pub signals: &'a [Signal],
    pub vertices: &'a [Address],
}
