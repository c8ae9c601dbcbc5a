//! Stages that are made with the IR's builder, for what no front end needs to be involved in.

use std::sync::Arc;

use patina_shader::ir::{Builder, Program, Value};
use patina_shader::{Bound, Machine, Port, Resources, Scalar, Signal, Stage, Uniforms};
use patina_simd::{BLOCKS, LANES};

use super::{EchoTextures, counting_state};

pub type Words = [u32; LANES];

/// The nth of a row of signals.
pub fn signal(number: usize) -> Signal {
    Signal { port: Port::Generic((number / 4) as u8), component: (number % 4) as u8 }
}

pub fn input(b: &mut Builder, number: usize, ty: Scalar) -> Value {
    b.vertex_input(signal(number), 0, ty)
}

pub fn finish(b: Builder, outputs: &[Value]) -> Program {
    b.finish(outputs.iter().enumerate().map(|(number, &value)| (signal(number), value)).collect(), None)
}

pub fn compile(program: Program) -> Arc<Stage> {
    Arc::new(Stage::compile(&program.optimized()).unwrap())
}

pub fn bind(program: Program) -> Bound {
    compile(program).bind(&mut Uniforms::default(), counting_state)
}

/// Loads the stage, with `inputs[n]` as the input `signal(n)`.
pub fn load(machine: &mut Machine, bound: &Bound, inputs: &[Words]) {
    machine.load(bound);
    for (index, wanted) in bound.inputs().iter().enumerate() {
        let number = (0..inputs.len()).find(|&number| signal(number) == *wanted).unwrap();
        *machine.input_mut(index) = bytemuck::cast(inputs[number]);
    }
}

pub fn outputs(machine: &Machine, bound: &Bound) -> Vec<Words> {
    (0..bound.outputs().len()).map(|index| bytemuck::cast(*machine.output(index))).collect()
}

/// The outputs of a full batch.
pub fn run(machine: &mut Machine, bound: &Bound, inputs: &[Words], blocks: &[&[u8]]) -> Vec<Words> {
    load(machine, bound, inputs);
    machine.run(&mut [u8::MAX; BLOCKS], Resources { samplers: &mut EchoTextures, blocks, emitter: None });
    outputs(machine, bound)
}
