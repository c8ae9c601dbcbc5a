//! Shades the vertices of a piece, a batch at a time, and leaves a record for each.
//!
//! A batch is fetched into registers, goes through `fixed` or a `program`, and is then `project`ed. Lanes past the last
//! vertex repeat it, so no loop needs a mask. A vertex's values never depend on the others in its batch.

mod coordinates;
mod fetch;
mod fixed;
mod geometry;
mod lighting;
mod matrices;
mod needs;
mod program;
mod project;
mod table;
mod vector;

use bytemuck::Zeroable;
pub use fetch::{Constants, Inputs, Memory, Numbers};
pub use geometry::{Emitted, MAX_CORNERS, Primitives, run_geometry};
pub use matrices::Matrices;
pub use needs::{MATERIAL_ATTRIBUTES, demands, traits};
use patina_shader::{Machine, Port, attribute};
use patina_simd::{I32x8, Isa, LANES, Lanes, Level, VectorCode, dispatch};
use program::Outputs;
pub use project::{Outcode, Projection, is_outside_view};
pub use table::{Address, Table, Tabled};

use super::plan::{PORTS, Varyings, register_of};
use super::record::{MAX_VERTICES, States};
use super::sparse_box::SparseBox;
use super::{Fallible, Grow, MAX_CLIP_PLANES, PolygonMode, Shader};
use crate::color::{Narrow, Shade};

/// Four components of a batch.
type Register = [Lanes; 4];

const BATCHES: usize = MAX_VERTICES / LANES;

#[derive(Zeroable)]
struct Registers {
    outputs: [Register; PORTS],
    eye: Register,
    normal: Register,
    scratch: Register,
    materials: [Register; 6],
    sampler: crate::sample::SamplerWorkspace,
}

impl Registers {
    #[inline(always)]
    fn output(&mut self, port: Port) -> &mut Register {
        &mut self.outputs[register_of(port).unwrap_or_default()]
    }
}

/// What decides how a batch is clipped.
#[derive(Zeroable)]
struct ClipInputs {
    position: Register,
    /// Only with user clip planes: what they are applied to.
    vertex: Register,
    /// Only those that are enabled.
    distances: [Lanes; MAX_CLIP_PLANES],
}

/// What clipping needs to know of the piece that was shaded last.
#[derive(Zeroable)]
pub struct Shaded {
    outcodes: [Lanes; BATCHES],
    clip: [ClipInputs; BATCHES],
    /// Only with unfilled polygons.
    edge_flags: [Lanes; BATCHES],
}

impl Shaded {
    #[inline(always)]
    pub fn outcodes(&self) -> &[u32] {
        bytemuck::cast_slice(&self.outcodes)
    }

    pub fn clip(&self, vertex: usize) -> [f32; 4] {
        self.clip[vertex / LANES].position.each_ref().map(|lanes| lanes.0[vertex % LANES])
    }

    pub fn clip_vertex(&self, vertex: usize) -> [f32; 4] {
        self.clip[vertex / LANES].vertex.each_ref().map(|lanes| lanes.0[vertex % LANES])
    }

    pub fn clip_distance(&self, vertex: usize, plane: usize) -> f32 {
        self.clip[vertex / LANES].distances[plane].0[vertex % LANES]
    }

    pub fn edge_flag(&self, vertex: usize) -> bool {
        self.edge_flags[vertex / LANES].0[vertex % LANES] != 0.0
    }
}

pub struct VertexWorkspace {
    registers: SparseBox<Registers>,
    pub shaded: SparseBox<Shaded>,
    machine: Machine,
}

impl VertexWorkspace {
    pub fn new() -> Fallible<VertexWorkspace> {
        Ok(VertexWorkspace {
            registers: SparseBox::zeroed()?,
            shaded: SparseBox::zeroed()?,
            machine: Machine::default(),
        })
    }
}

/// One piece with all that decides its vertices.
#[derive(Clone, Copy)]
pub struct Stage<'a> {
    pub states: States<'a>,
    pub matrices: &'a Matrices<'a>,
    pub projection: &'a Projection,
    pub varyings: &'a Varyings,
    pub inputs: &'a Inputs<'a>,
}

/// Consecutive vertices of a piece. The last block is filled up with copies of the last vertex.
#[derive(Clone, Copy)]
struct Batch {
    first: usize,
    blocks: usize,
}

impl Batch {
    #[inline(always)]
    fn nth(index: usize, vertex_count: usize) -> Batch {
        Batch { first: index * LANES, blocks: (vertex_count - index * LANES).min(LANES).div_ceil(8) }
    }
}

/// Runs a vertex shader, and keeps all its outputs.
pub fn shade_into_table(
    inputs: &Inputs,
    shader: &Shader,
    workspace: &mut VertexWorkspace,
    table: &mut Table,
) -> Fallible {
    table.reshape(inputs.vertex_count.div_ceil(LANES), shader.stage.outputs().len())?;
    dispatch(Level::current(), Tabling { inputs, shader, workspace, table });
    Ok(())
}

struct Tabling<'a> {
    inputs: &'a Inputs<'a>,
    shader: &'a Shader,
    workspace: &'a mut VertexWorkspace,
    table: &'a mut Table,
}

impl VectorCode for Tabling<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Isa>(self) {
        let Tabling { inputs, shader, workspace: VertexWorkspace { registers, machine, .. }, table } = self;
        for row in 0..inputs.vertex_count.div_ceil(LANES) {
            let batch = Batch::nth(row, inputs.vertex_count);
            program::run::<S>(inputs, shader, batch, machine, registers);
            for (output, cell) in table.row_mut(row).iter_mut().enumerate() {
                cell.copy_from::<S>(batch.blocks, machine.output(output));
            }
        }
    }
}

/// Appends a record for each vertex of the piece, or for each of those that a shader has left in a table. Gives the
/// outcode bits that any vertex has, and those that all have.
pub fn shade(
    stage: &Stage,
    tabled: Option<Tabled>,
    workspace: &mut VertexWorkspace,
    records: &mut Vec<u32>,
) -> Fallible<[u32; 2]> {
    let count = tabled.map_or(stage.inputs.vertex_count, |tabled| tabled.vertices.len());
    records.make_room(count.next_multiple_of(8) * stage.varyings.stride())?;
    Ok(dispatch(Level::current(), Shading { stage, tabled, count, workspace, records }))
}

struct Shading<'a> {
    stage: &'a Stage<'a>,
    tabled: Option<Tabled<'a>>,
    count: usize,
    workspace: &'a mut VertexWorkspace,
    records: &'a mut Vec<u32>,
}

impl VectorCode for Shading<'_> {
    type Output = [u32; 2];

    #[inline(always)]
    fn run<S: Isa>(self) -> [u32; 2] {
        let Shading { stage, tabled, count, workspace: VertexWorkspace { registers, shaded, machine }, records } = self;
        let registers: &mut Registers = registers;
        let shaded: &mut Shaded = shaded;
        let vertex = stage.states.vertex;
        // A geometry shader's strips have no edge flags.
        let needs_edge_flags = stage.states.raster.polygons.mode != [PolygonMode::Fill; 2] && vertex.geometry.is_none();
        let mut any = I32x8::<S>::splat(0);
        let mut all = I32x8::<S>::splat(-1);
        for index in 0..count.div_ceil(LANES) {
            let batch = Batch::nth(index, count);
            let clip = &mut shaded.clip[index];
            match &vertex.shader {
                Some(shader) => patina_simd::outline!(S, {
                    if tabled.is_none() {
                        program::run::<S>(stage.inputs, shader, batch, machine, registers);
                    }
                    let outputs = tabled.map_or(Outputs::InMachine(machine, shader.stage.outputs()), Outputs::InTable);
                    program::take_outputs::<S>(stage, outputs, batch, registers, clip)
                }),
                None => fixed::run::<S>(stage, batch, registers, [&mut clip.position, &mut clip.vertex]),
            }
            let outcodes = &mut shaded.outcodes[index];
            project::project::<S>(stage, batch, clip, registers, outcodes);
            for block in 0..batch.blocks {
                any = any | outcodes.get_bits(block);
                all = all & outcodes.get_bits(block);
            }
            if needs_edge_flags {
                fetch::fetch::<S>(stage.inputs, attribute::EDGE_FLAG, batch, &mut registers.scratch);
                shaded.edge_flags[index].copy_from::<S>(batch.blocks, &registers.scratch[0]);
            }
            finish_colors::<S>(stage, batch, registers);
            append_records::<S>(stage.varyings, (count - batch.first).min(LANES), registers, records);
        }
        let any = any.to_array();
        let all = all.to_array();
        (0..8).fold([0, u32::MAX], |[or, and], lane| [or | any[lane] as u32, and & all[lane] as u32])
    }
}

/// Clamps the colours (2.1 §2.14.6), and packs them if the fragments want that.
#[inline(always)]
fn finish_colors<S: Isa>(stage: &Stage, batch: Batch, registers: &mut Registers) {
    for port in [Port::Color, Port::SecondaryColor, Port::BackColor, Port::BackSecondaryColor] {
        if !stage.varyings.has(port) || stage.states.target.color_index {
            continue;
        }
        let register = registers.output(port);
        for block in 0..batch.blocks {
            let mut color = vector::load::<S, 4>(register, block);
            if matches!(port, Port::SecondaryColor | Port::BackSecondaryColor) && stage.states.shading.shader.is_none()
            {
                // The colour sum leaves alpha alone.
                color[3] = patina_simd::F32x8::splat(0.0);
            }
            if stage.varyings.is_narrow {
                Narrow::from_channels(color).store(register, block);
            } else {
                let is_clamped = !stage.states.vertex.has_unclamped_colors;
                for channel in 0..4 {
                    register[channel].set(block, if is_clamped { color[channel].saturate() } else { color[channel] });
                }
            }
        }
    }
}

/// Turns the output registers into `count` records, for which there is room up to a whole block.
#[inline(always)]
fn append_records<S: Isa>(varyings: &Varyings, count: usize, registers: &Registers, records: &mut Vec<u32>) {
    let stride = varyings.stride();
    let components = registers.outputs.as_flattened();
    let room = records.spare_capacity_mut()[..count.next_multiple_of(8) * stride].as_mut_ptr();
    for word in (0..stride).step_by(4) {
        let sources: [&Lanes; 4] = std::array::from_fn(|n| &components[usize::from(varyings.sources[word + n])]);
        for block in 0..count.div_ceil(8) {
            let [a, b, c, d] = sources;
            let items =
                I32x8::<S>::to_items([a.get_bits(block), b.get_bits(block), c.get_bits(block), d.get_bits(block)]);
            for lane in 0..8 {
                // SAFETY: these four words lie inside `room`.
                unsafe { room.add((8 * block + lane) * stride + word).cast::<[i32; 4]>().write(items[lane]) };
            }
        }
    }
    // SAFETY: the loops wrote every word of these records.
    unsafe { records.set_len(records.len() + count * stride) };
}
