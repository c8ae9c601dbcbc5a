//! The programmable vertex stage, and the way from a shader's outputs to the fixed stages after it.

use patina_shader::{Emitter, Machine, Port, Resources, Signal};
use patina_simd::{BLOCKS, Isa, LANES, Lanes};

use super::fetch::fetch;
use super::{Batch, ClipInputs, Inputs, Register, Registers, Stage, Tabled, vector};
use crate::plan::{PORTS, register_of};
use crate::sample::{SamplerWorkspace, ShaderSamplers};
use crate::{Bits, Shader, inverse};

const UNWRITTEN: [f32; 4] = [0.0, 0.0, 0.0, 1.0];
const FIRST_DISTANCES: usize = register_of(Port::ClipDistance(0)).unwrap();

/// Runs a loaded vertex or geometry shader.
#[inline(always)]
pub(super) fn execute<S: Isa>(
    shader: &Shader,
    machine: &mut Machine,
    workspace: &mut SamplerWorkspace,
    coverage: &mut [u8],
    emitter: Option<&mut dyn Emitter>,
) {
    let mut samplers = ShaderSamplers::<S>::new(shader, workspace);
    shader.with_blocks(|blocks| {
        let emitter = emitter.map(|emitter| emitter as &mut dyn Emitter);
        machine.run(coverage, Resources { samplers: &mut samplers, blocks, emitter })
    });
}

/// Leaves the outputs in the machine.
#[inline(always)]
pub(super) fn run<S: Isa>(
    inputs: &Inputs,
    shader: &Shader,
    batch: Batch,
    machine: &mut Machine,
    Registers { scratch, sampler, .. }: &mut Registers,
) {
    machine.load(&shader.stage);
    let mut fetched = None;
    for (index, signal) in shader.stage.inputs().iter().enumerate() {
        let to = machine.input_mut(index);
        match signal.port {
            Port::Attribute(attribute) => {
                if fetched.replace(attribute) != Some(attribute) {
                    fetch::<S>(inputs, attribute, batch, scratch);
                }
                to.copy_from::<S>(batch.blocks, &scratch[usize::from(signal.component % 4)]);
            }
            Port::VertexId => inputs.load_numbers(inputs.vertex_ids, batch, to),
            Port::InstanceId => inputs.load_numbers(inputs.instance_ids, batch, to),
            _ => {}
        }
    }
    execute::<S>(shader, machine, sampler, &mut [u8::MAX; BLOCKS][..batch.blocks], None);
}

/// Where the outputs of the last shader before rasterisation are.
#[derive(Clone, Copy)]
pub(super) enum Outputs<'a> {
    InMachine(&'a Machine, &'a [Signal]),
    InTable(Tabled<'a>),
}

impl Outputs<'_> {
    #[inline(always)]
    fn signals(&self) -> &[Signal] {
        match self {
            Outputs::InMachine(_, signals) => signals,
            Outputs::InTable(tabled) => tabled.signals,
        }
    }

    #[inline(always)]
    fn load<S: Isa>(&self, index: usize, batch: Batch, to: &mut Lanes) {
        match self {
            Outputs::InMachine(machine, _) => to.copy_from::<S>(batch.blocks, machine.output(index)),
            Outputs::InTable(Tabled { table, vertices, .. }) => {
                table.gather(index, &vertices[batch.first..vertices.len().min(batch.first + LANES)], to)
            }
        }
    }
}

/// Puts the outputs that clipping and the fragments need where fixed-function processing would have left them.
#[inline(always)]
pub(super) fn take_outputs<S: Isa>(
    stage: &Stage,
    outputs: Outputs,
    batch: Batch,
    registers: &mut Registers,
    clip: &mut ClipInputs,
) {
    let vertex = stage.states.vertex;
    let distances = if vertex.clip_distances == 0 { 0 } else { 0b11 << FIRST_DISTANCES };
    let needed = stage.varyings.registers | distances;
    let mut written = [0u8; PORTS];
    for (index, signal) in outputs.signals().iter().enumerate() {
        let Some(register) = register_of(signal.port) else { continue };
        let component = usize::from(signal.component % 4);
        written[register] |= 1 << component;
        let to = match signal.port {
            Port::Position => &mut clip.position,
            Port::ClipVertex => &mut clip.vertex,
            _ if needed >> register & 1 != 0 => &mut registers.outputs[register],
            _ => continue,
        };
        outputs.load::<S>(index, batch, &mut to[component]);
    }
    let written_of = |port: Port| written[register_of(port).unwrap_or_default()];
    fill_unwritten::<S>(&mut clip.position, written_of(Port::Position), batch);
    for register in Bits(needed) {
        fill_unwritten::<S>(&mut registers.outputs[register], written[register], batch);
    }
    if stage.varyings.has(Port::PointSize) && written_of(Port::PointSize) == 0 {
        registers.output(Port::PointSize)[0].fill::<S>(batch.blocks, stage.states.raster.points.size);
    }
    for plane in Bits(vertex.clip_distances.into()) {
        clip.distances[plane].copy_from::<S>(batch.blocks, &registers.outputs[FIRST_DISTANCES + plane / 4][plane % 4]);
    }
    if !vertex.clip_planes.is_empty() && written_of(Port::ClipVertex) == 0 {
        let to_eye = inverse(*stage.matrices.projection);
        for block in 0..batch.blocks {
            vector::store(
                &mut clip.vertex,
                block,
                vector::transform::<S>(&to_eye, vector::load(&clip.position, block)),
            );
        }
    }
}

#[inline(always)]
fn fill_unwritten<S: Isa>(register: &mut Register, written: u8, batch: Batch) {
    for component in Bits(u64::from(!written & 0xf)) {
        register[component].fill::<S>(batch.blocks, UNWRITTEN[component]);
    }
}
