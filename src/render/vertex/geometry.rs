//! Runs a geometry shader on a batch of primitives, one to a lane (3.3 §2.12).
//!
//! The nth vertex that a lane emits goes to row n of a table. Lanes mostly emit together, and a whole row is then one
//! copy. The table has a row for each of `max_vertices`, which bounds its memory.

use patina_shader::{EMITTING_LANES, Emitter, Machine, Outputs, Port, Signal};
use patina_simd::{Isa, Level, VectorCode, dispatch};

use super::{Address, Table, VertexWorkspace, program};
use crate::{Bits, Fallible, GeometryStage, Grow};

/// The most vertices in an input primitive.
pub const MAX_CORNERS: usize = 6;

/// A batch of input primitives.
pub struct Primitives<'a> {
    /// The vertex shader's outputs.
    pub table: &'a Table,
    pub signals: &'a [Signal],
    pub count: usize,
    /// For each corner, each primitive's vertex.
    pub corners: [[Address; EMITTING_LANES]; MAX_CORNERS],
    pub ids: [u32; EMITTING_LANES],
}

/// A bit for each lane.
#[derive(Clone, Copy, Default)]
struct Row {
    has_vertex: u128,
    starts_strip: u128,
}

/// What one batch has emitted.
#[derive(Default)]
pub struct Emitted {
    pub table: Table,
    rows: Vec<Row>,
    /// The lanes whose next vertex starts a strip.
    between_strips: u128,
    blocks: usize,
}

impl Emitted {
    /// One lane's vertices in order, each with whether it starts a strip.
    #[inline]
    pub fn vertices(&self, lane: usize) -> impl Iterator<Item = (Address, bool)> {
        let bit = 1 << lane;
        let rows = self.rows.iter().take_while(move |row| row.has_vertex & bit != 0).enumerate();
        rows.map(move |(index, row)| (self.table.address(index, lane), row.starts_strip & bit != 0))
    }
}

impl Emitter for Emitted {
    /// Vertices beyond the last row are dropped.
    fn emit_vertex(&mut self, mut lanes: u128, outputs: Outputs) {
        for (index, row) in self.rows.iter_mut().enumerate() {
            let arriving = lanes & !row.has_vertex;
            if arriving == 0 {
                continue;
            }
            for (output, cell) in self.table.row_mut(index).iter_mut().enumerate() {
                let values = &outputs.get(output).0;
                if row.has_vertex == 0 {
                    cell.0[..8 * self.blocks].copy_from_slice(&values[..8 * self.blocks]);
                } else {
                    let lanes = Bits(arriving as u64).chain(Bits((arriving >> 64) as u64).map(|lane| lane + 64));
                    lanes.for_each(|lane| cell.0[lane] = values[lane]);
                }
            }
            row.has_vertex |= arriving;
            row.starts_strip |= arriving & self.between_strips;
            self.between_strips &= !arriving;
            lanes &= !arriving;
            if lanes == 0 {
                break;
            }
        }
    }

    fn end_primitive(&mut self, lanes: u128) {
        self.between_strips |= lanes;
    }
}

pub fn run_geometry(
    geometry: &GeometryStage,
    primitives: &Primitives,
    workspace: &mut VertexWorkspace,
    emitted: &mut Emitted,
) -> Fallible {
    let stage = &geometry.shader.stage;
    let rows = geometry.layout.max_vertices;
    emitted.table.reshape(rows, stage.outputs().len())?;
    emitted.rows.clear();
    emitted.rows.make_room(rows)?;
    emitted.rows.resize(rows, Row::default());
    emitted.between_strips = u128::MAX;
    emitted.blocks = primitives.count.div_ceil(8);

    let machine = &mut workspace.machine;
    machine.load(stage);
    for (index, signal) in stage.inputs().iter().enumerate() {
        let to = machine.input_mut(index);
        let vertices = &primitives.corners[usize::from(stage.input_vertex(index)) % MAX_CORNERS][..primitives.count];
        match primitives.signals.iter().position(|output| output == signal) {
            _ if signal.port == Port::PrimitiveId => {
                to.0[..EMITTING_LANES].copy_from_slice(bytemuck::cast_slice(&primitives.ids))
            }
            Some(output) => primitives.table.gather(output, vertices, to),
            None => to.0.fill(0.0),
        }
    }
    let coverage = (u128::MAX >> (EMITTING_LANES - primitives.count)).to_le_bytes();
    dispatch(
        Level::current(),
        Running { geometry, machine, sampler: &mut workspace.registers.sampler, coverage, emitted },
    );
    Ok(())
}

struct Running<'a> {
    geometry: &'a GeometryStage,
    machine: &'a mut Machine,
    sampler: &'a mut crate::sample::SamplerWorkspace,
    coverage: [u8; EMITTING_LANES / 8],
    emitted: &'a mut Emitted,
}

impl VectorCode for Running<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Isa>(mut self) {
        let coverage = &mut self.coverage[..self.emitted.blocks];
        program::execute::<S>(&self.geometry.shader, self.machine, self.sampler, coverage, Some(self.emitted));
    }
}
