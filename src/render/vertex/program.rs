//! The programmable vertex stage.

use patina_shader::{Machine, Port, Resources};
use patina_simd::{BLOCKS, Isa};

use super::fetch::fetch;
use super::{Batch, Register, Registers, Stage, vector};
use crate::plan::register_of;
use crate::sample::ShaderSamplers;
use crate::{Bits, Shader, inverse};

const UNWRITTEN: [f32; 4] = [0.0, 0.0, 0.0, 1.0];

#[inline(always)]
pub(super) fn run<S: Isa>(
    stage: &Stage,
    shader: &Shader,
    batch: Batch,
    machine: &mut Machine,
    registers: &mut Registers,
    [clip, clip_vertex]: [&mut Register; 2],
) {
    machine.load(&shader.stage);
    let mut fetched = None;
    for (index, signal) in shader.stage.inputs().iter().enumerate() {
        let Port::Attribute(attribute) = signal.port else { continue };
        if fetched.replace(attribute) != Some(attribute) {
            fetch::<S>(stage.inputs, attribute, batch, &mut registers.scratch);
        }
        machine.input_mut(index).copy_from::<S>(batch.blocks, &registers.scratch[usize::from(signal.component % 4)]);
    }
    let mut samplers = ShaderSamplers::<S>::general(&shader.textures);
    machine.run(&mut [u8::MAX; BLOCKS][..batch.blocks], Resources::new(&mut samplers));

    let mut written = [0u8; 64];
    for (index, signal) in shader.stage.outputs().iter().enumerate() {
        let (Some(register), component) = (register_of(signal.port), usize::from(signal.component % 4)) else {
            continue;
        };
        written[register] |= 1 << component;
        let to = match signal.port {
            Port::Position => &mut *clip,
            Port::ClipVertex => &mut *clip_vertex,
            _ if stage.varyings.has(signal.port) => &mut registers.outputs[register],
            _ => continue,
        };
        to[component].copy_from::<S>(batch.blocks, machine.output(index));
    }
    let written_of = |port: Port| written[register_of(port).unwrap_or_default()];
    fill_unwritten::<S>(clip, written_of(Port::Position), batch);
    for register in Bits(stage.varyings.registers) {
        fill_unwritten::<S>(&mut registers.outputs[register], written[register], batch);
    }
    if stage.varyings.has(Port::PointSize) && written_of(Port::PointSize) == 0 {
        registers.output(Port::PointSize)[0].fill::<S>(batch.blocks, stage.states.raster.points.size);
    }
    if !stage.states.vertex.clip_planes.is_empty() && written_of(Port::ClipVertex) == 0 {
        let to_eye = inverse(*stage.matrices.projection);
        for block in 0..batch.blocks {
            vector::store(clip_vertex, block, vector::transform::<S>(&to_eye, vector::load(clip, block)));
        }
    }
}

#[inline(always)]
fn fill_unwritten<S: Isa>(register: &mut Register, written: u8, batch: Batch) {
    for component in Bits(u64::from(!written & 0xf)) {
        register[component].fill::<S>(batch.blocks, UNWRITTEN[component]);
    }
}
