//! Shades the vertices of a piece, a batch at a time, and leaves a record for each.

mod coordinates;
mod fetch;
mod fixed;
mod lighting;
mod matrices;
mod needs;
mod program;
mod project;
mod vector;

use bytemuck::Zeroable;
pub use fetch::Inputs;
pub use matrices::Matrices;
pub use needs::{MATERIAL_ATTRIBUTES, traits, wanted_attributes};
use patina_image::OutOfMemory;
use patina_shader::{Machine, Port, attribute};
use patina_simd::{I32x8, Isa, Kernel, LANES, Lanes, Level, dispatch};
pub use project::{Outcode, Projection, is_outside_view};

use super::fragment::{Narrow, Shade};
use super::plan::{PORTS, Varyings, register_of};
use super::record::{MAX_VERTICES, States};
use super::{Fallible, Grow, PolygonMode};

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
}

impl Registers {
    #[inline(always)]
    fn output(&mut self, port: Port) -> &mut Register {
        &mut self.outputs[register_of(port).unwrap_or_default()]
    }
}

/// What clipping needs to know of the piece that was shaded last.
#[derive(Zeroable)]
pub struct Shaded {
    outcodes: [Lanes; BATCHES],
    clip: [Register; BATCHES],
    /// Only with user clip planes: what they are applied to.
    clip_vertex: [Register; BATCHES],
    /// Only with unfilled polygons.
    edge_flags: [Lanes; BATCHES],
}

impl Shaded {
    #[inline(always)]
    pub fn outcodes(&self) -> &[u32] {
        bytemuck::cast_slice(&self.outcodes)
    }

    pub fn clip(&self, vertex: usize) -> [f32; 4] {
        self.clip[vertex / LANES].each_ref().map(|lanes| lanes.0[vertex % LANES])
    }

    pub fn clip_vertex(&self, vertex: usize) -> [f32; 4] {
        self.clip_vertex[vertex / LANES].each_ref().map(|lanes| lanes.0[vertex % LANES])
    }

    pub fn edge_flag(&self, vertex: usize) -> bool {
        self.edge_flags[vertex / LANES].0[vertex % LANES] != 0.0
    }
}

pub struct Workspace {
    registers: Box<Registers>,
    pub shaded: Box<Shaded>,
    machine: Machine,
}

impl Workspace {
    pub fn new() -> Fallible<Workspace> {
        Ok(Workspace {
            registers: bytemuck::try_zeroed_box().map_err(|()| OutOfMemory)?,
            shaded: bytemuck::try_zeroed_box().map_err(|()| OutOfMemory)?,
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

/// Appends a record for each vertex. Gives the outcode bits that any vertex has, and those that all have.
pub fn shade(stage: &Stage, workspace: &mut Workspace, records: &mut Vec<u32>) -> Fallible<[u32; 2]> {
    records.make_room(stage.inputs.vertex_count.next_multiple_of(8) * stage.varyings.stride())?;
    Ok(dispatch(Level::current(), Shading { stage, workspace, records }))
}

struct Shading<'a> {
    stage: &'a Stage<'a>,
    workspace: &'a mut Workspace,
    records: &'a mut Vec<u32>,
}

impl Kernel for Shading<'_> {
    type Output = [u32; 2];

    #[inline(always)]
    fn run<S: Isa>(self) -> [u32; 2] {
        let Shading { stage, workspace: Workspace { registers, shaded, machine }, records } = self;
        let (count, vertex) = (stage.inputs.vertex_count, stage.states.vertex);
        let (mut any, mut all) = (I32x8::<S>::splat(0), I32x8::<S>::splat(-1));
        for index in 0..count.div_ceil(LANES) {
            let batch = Batch { first: index * LANES, blocks: (count - index * LANES).min(LANES).div_ceil(8) };
            let (clip, clip_vertex) = (&mut shaded.clip[index], &mut shaded.clip_vertex[index]);
            match &vertex.shader {
                Some(shader) => {
                    patina_simd::outline!(
                        S,
                        program::run::<S>(stage, shader, batch, machine, registers, [clip, clip_vertex])
                    )
                }
                None => fixed::run::<S>(stage, batch, registers, [clip, clip_vertex]),
            }
            let outcodes = &mut shaded.outcodes[index];
            project::project::<S>(stage, batch, [clip, clip_vertex], registers, outcodes);
            for block in 0..batch.blocks {
                (any, all) = (any | outcodes.get_bits(block), all & outcodes.get_bits(block));
            }
            if stage.states.raster.polygons.mode != [PolygonMode::Fill; 2] {
                fetch::fetch::<S>(stage.inputs, attribute::EDGE_FLAG, batch, &mut registers.scratch);
                shaded.edge_flags[index].copy_from::<S>(batch.blocks, &registers.scratch[0]);
            }
            finish_colors::<S>(stage, batch, registers);
            append_records::<S>(stage.varyings, (count - batch.first).min(LANES), registers, records);
        }
        let (any, all) = (any.to_array(), all.to_array());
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
                for channel in 0..4 {
                    register[channel].set(block, color[channel].saturate());
                }
            }
        }
    }
}

/// Turns the output registers into `count` records, for which there is room up to a whole block.
#[inline(always)]
fn append_records<S: Isa>(varyings: &Varyings, count: usize, registers: &Registers, records: &mut Vec<u32>) {
    let (stride, components) = (varyings.stride(), registers.outputs.as_flattened());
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
