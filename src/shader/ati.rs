//! ATI_fragment_shader. A program gives it by calls and not as text, so this is only its meaning, in the IR.
//!
//! The caller has applied the extension's rules, and every index is within the limits here. Where the extension leaves
//! a register undefined it starts as zero and keeps its value from pass to pass.

use std::sync::Arc;

pub use crate::arb::fog::FogMode;
use crate::budget::on_own_stack;
use crate::ir::{Builder, LodSource, Lookup, Value};
use crate::{Port, Sampler, SamplerKind, Scalar, Signal, Stage, State, Unit};

pub const REGISTERS: usize = 6;
pub const CONSTANTS: usize = 8;
pub const MAX_PASSES: usize = 2;
pub const MAX_PAIRS_PER_PASS: usize = 8;

const ALPHA: usize = 3;

type Vector = [Value; 4];

#[derive(Clone, Default)]
pub struct Shader {
    pub passes: Vec<Pass>,
    /// Those that it has in place of the global ones.
    pub constants: [Option<[f32; 4]>; CONSTANTS],
}

#[derive(Clone, Default)]
pub struct Pass {
    /// By register. They all read the registers as the pass before left them.
    pub routes: [Option<Route>; REGISTERS],
    pub pairs: Vec<Pair>,
}

/// What a register has at the start of a pass.
#[derive(Clone, Copy)]
pub struct Route {
    pub from: Coordinates,
    /// Whether the third coordinate is q, and not r.
    pub takes_q: bool,
    /// Whether the others are divided by it.
    pub is_projective: bool,
    /// Whether the coordinates look up the texture of the register's own unit.
    pub samples: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Coordinates {
    Interpolated(u8),
    Register(usize),
}

/// Both instructions read their arguments before either writes.
#[derive(Clone, Default)]
pub struct Pair {
    pub color: Option<Instruction>,
    /// A dot product here takes the result of the same one in `color`.
    pub alpha: Option<Instruction>,
}

#[derive(Clone)]
pub struct Instruction {
    pub operation: Operation,
    /// As many as the operation takes.
    pub arguments: Vec<Argument>,
    pub register: usize,
    /// The channels that it writes.
    pub mask: [bool; 4],
    pub scale: f32,
    pub saturates: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Operation {
    Move,
    Add,
    Multiply,
    Subtract,
    MultiplyAdd,
    Interpolate,
    IfAboveHalf,
    IfNotNegative,
    Dot2Add,
    Dot3,
    Dot4,
}

impl Operation {
    pub fn is_dot_product(self) -> bool {
        matches!(self, Operation::Dot2Add | Operation::Dot3 | Operation::Dot4)
    }
}

/// The changes apply in the order of the fields.
#[derive(Clone, Copy)]
pub struct Argument {
    pub source: Source,
    /// The channel that stands for all four.
    pub replicated: Option<usize>,
    pub is_complemented: bool,
    pub is_biased: bool,
    pub is_doubled: bool,
    pub is_negated: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Source {
    Register(usize),
    Constant(usize),
    Zero,
    One,
    Primary,
    Secondary,
}

/// The state that is compiled into a shader.
#[derive(Clone, Copy, PartialEq)]
pub struct Surroundings {
    /// The enabled target of each register's unit. A unit with none gives opaque black.
    pub targets: [Option<SamplerKind>; REGISTERS],
    pub fog: Option<FogMode>,
}

impl Shader {
    /// None if memory ran out.
    pub fn compile(&self, surroundings: Surroundings) -> Option<Arc<Stage>> {
        let compiled = on_own_stack(|| {
            let mut b = Builder::default();
            let registers = [[b.float(0.0); 4]; REGISTERS];
            let mut lowering = Lowering { shader: self, surroundings, b, registers };
            self.passes.iter().for_each(|pass| lowering.pass(pass));
            let Lowering { mut b, registers: [color, ..], .. } = lowering;
            let color = surroundings.fog.map_or(color, |fog| fog.apply(&mut b, color));
            let outputs =
                (0..).zip(color).map(|(component, value)| (Signal { port: Port::FragColor, component }, value));
            Stage::compile(&b.finish(outputs.collect(), None).optimized())
        });
        compiled.ok().map(Arc::new)
    }
}

struct Lowering<'a> {
    shader: &'a Shader,
    surroundings: Surroundings,
    b: Builder,
    registers: [Vector; REGISTERS],
}

impl Lowering<'_> {
    fn pass(&mut self, pass: &Pass) {
        self.registers = std::array::from_fn(|register| match pass.routes[register] {
            Some(route) => self.route(route, register),
            None => self.registers[register],
        });
        pass.pairs.iter().for_each(|pair| self.pair(pair));
    }

    fn input(&mut self, port: Port) -> Vector {
        [0, 1, 2, 3].map(|component| self.b.input(Signal { port, component }))
    }

    fn route(&mut self, route: Route, register: usize) -> Vector {
        let [s, t, r, q] = match route.from {
            Coordinates::Interpolated(unit) => self.input(Port::TexCoord(unit)),
            Coordinates::Register(other) => self.registers[other],
        };
        let b = &mut self.b;
        let one = b.float(1.0);
        let third = if route.takes_q { q } else { r };
        let point = if route.is_projective { [s, t, one].map(|value| b.div(value, third)) } else { [s, t, third] };
        if !route.samples {
            return [point[0], point[1], point[2], one];
        }
        let Some(target) = self.surroundings.targets[register] else {
            return [0.0, 0.0, 0.0, 1.0].map(|value| b.float(value));
        };
        let sampler = Sampler { unit: Unit::Fixed(register as u8), target, shadow: false, texel: Scalar::Float };
        b.sample(Lookup::filtered(sampler, LodSource::Implicit), &point[..target.dimensions()])
    }

    fn pair(&mut self, Pair { color, alpha }: &Pair) {
        let of_color = color.as_ref().map(|color| self.compute(color));
        let of_alpha = alpha
            .as_ref()
            .and_then(|alpha| if alpha.operation.is_dot_product() { of_color } else { Some(self.compute(alpha)) });
        for (instruction, result) in [color.as_ref().zip(of_color), alpha.as_ref().zip(of_alpha)].into_iter().flatten()
        {
            for channel in (0..4).filter(|&channel| instruction.mask[channel]) {
                let scaled = self.b.scale(result[channel], instruction.scale);
                let value = if instruction.saturates { self.b.saturate(scaled) } else { scaled };
                self.registers[instruction.register][channel] = value;
            }
        }
    }

    /// All four channels. The optimiser drops those that are not written.
    fn compute(&mut self, instruction: &Instruction) -> Vector {
        let a: Vec<_> = instruction.arguments.iter().map(|&argument| self.argument(argument)).collect();
        let b = &mut self.b;
        std::array::from_fn(|n| match instruction.operation {
            Operation::Move => a[0][n],
            Operation::Add => b.add(a[0][n], a[1][n]),
            Operation::Multiply => b.mul(a[0][n], a[1][n]),
            Operation::Subtract => b.sub(a[0][n], a[1][n]),
            Operation::MultiplyAdd => {
                let product = b.mul(a[0][n], a[1][n]);
                b.add(product, a[2][n])
            }
            Operation::Interpolate => b.mix(a[2][n], a[1][n], a[0][n]),
            Operation::IfAboveHalf => {
                let excess = b.offset(a[2][n], -0.5);
                let is_above = b.is_positive(excess);
                b.select(is_above, a[0][n], a[1][n])
            }
            Operation::IfNotNegative => {
                let is_negative = b.is_negative(a[2][n]);
                b.select(is_negative, a[1][n], a[0][n])
            }
            Operation::Dot2Add => {
                let product = b.dot(&a[0][..2], &a[1][..2]);
                b.add(product, a[2][2])
            }
            Operation::Dot3 => b.dot(&a[0][..ALPHA], &a[1][..ALPHA]),
            Operation::Dot4 => b.dot(&a[0], &a[1]),
        })
    }

    fn source(&mut self, source: Source) -> Vector {
        match source {
            Source::Register(register) => self.registers[register],
            Source::Constant(index) => match self.shader.constants[index] {
                Some(own) => own.map(|value| self.b.float(value)),
                None => [0, 1, 2, 3].map(|component| self.b.state(State::FragmentConstant(index as u8), component)),
            },
            Source::Zero => [self.b.float(0.0); 4],
            Source::One => [self.b.float(1.0); 4],
            Source::Primary => self.input(Port::Color),
            Source::Secondary => self.input(Port::SecondaryColor),
        }
    }

    fn argument(&mut self, argument: Argument) -> Vector {
        let vector = self.source(argument.source);
        let vector = argument.replicated.map_or(vector, |channel| [vector[channel]; 4]);
        let b = &mut self.b;
        vector.map(|mut value| {
            if argument.is_complemented {
                value = b.subtract_from(1.0, value);
            }
            if argument.is_biased {
                value = b.offset(value, -0.5);
            }
            if argument.is_doubled {
                value = b.scale(value, 2.0);
            }
            if argument.is_negated { b.scale(value, -1.0) } else { value }
        })
    }
}
