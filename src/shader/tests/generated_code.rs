//! Fuzzes the code generator: random programs of every operation must give the interpreter's bits.
//!
//! They are built as IR, so that they can have what a front end seldom makes: dozens of live values, `Phi`s that swap,
//! loops that never end, and kernels that are cut at any point.

use patina_shader::ir::Arithmetic::{self, *};
use patina_shader::ir::{ArrayId, Builder, LodSource, Lookup, Op, Table, TableId, Value};
use patina_shader::{Machine, Resources, SampleRequest, Sampler, SamplerKind, Samplers, Scalar, Uniforms, Unit};
use patina_simd::{BLOCKS, LANES, Lanes, Level};
use proptest::prelude::*;

use super::built::{Words, compile, finish, input, load, outputs};
use super::{counting_state, seeded};

const TYPES: [Scalar; 3] = [Scalar::Float, Scalar::Int, Scalar::Bool];
const INPUTS: usize = 8;
const UNIFORMS: u32 = 40;
const ARRAY_WORDS: u32 = 12;

/// By the type of their result, with the type of their operands and how many they take.
const OPERATIONS: [&[(Scalar, usize, &[Arithmetic])]; 3] = [
    &[
        (Scalar::Float, 2, &[Add, Subtract, Multiply]),
        (Scalar::Float, 2, &[Add, Multiply, Divide, Min, Max, Modulo, Power, Step]),
        (Scalar::Float, 1, &[Negate, Abs, Floor, Truncate, RoundEven, Fraction]),
        (Scalar::Float, 1, &[Sqrt, InverseSqrt, Exp2, Log2, Sine, Cosine]),
        (Scalar::Int, 1, &[ToFloat, UintToFloat]),
    ],
    &[
        (Scalar::Int, 2, &[IntAdd, IntSubtract, IntMultiply, And, Or, Xor]),
        (Scalar::Int, 2, &[IntMin, IntMax, UintMin, UintMax, IntDivide, UintDivide]),
        (Scalar::Int, 2, &[ShiftLeft, ShiftRight, UintShiftRight]),
        (Scalar::Int, 1, &[Not]),
        (Scalar::Float, 1, &[ToInt, ToUint]),
    ],
    &[
        (Scalar::Float, 2, &[Less, LessOrEqual, Equal]),
        (Scalar::Int, 2, &[IntLess, IntLessOrEqual, UintLess, UintLessOrEqual, IntEqual]),
        (Scalar::Bool, 2, &[And, Or, Xor]),
        (Scalar::Bool, 1, &[Not]),
    ],
];

struct Generator {
    random: fastrand::Rng,
    b: Builder,
    /// The current value of each variable. Variable n has the type `TYPES[n % 3]`.
    variables: Vec<Value>,
    table: TableId,
    array: ArrayId,
    /// The percentage of statements that need a step of their own.
    steps: u32,
    statements_left: usize,
}

/// Mostly small numbers, so that comparisons go both ways and indices hit.
fn constant(random: &mut fastrand::Rng, ty: Scalar) -> u32 {
    let rare = [f32::NAN, f32::INFINITY, -0.0, 3e9, -3e9, 1e-40];
    match (ty, random.u8(..12)) {
        (Scalar::Bool, _) => !0 * u32::from(random.bool()),
        (Scalar::Float, 0) => rare[random.usize(..rare.len())].to_bits(),
        (Scalar::Float, _) => (random.i32(-40..40) as f32 / 8.0).to_bits(),
        (_, 0) => random.u32(..),
        _ => random.i32(-2..14) as u32,
    }
}

impl Generator {
    fn operand(&mut self, ty: Scalar) -> Value {
        let kind = TYPES.iter().position(|&each| each == ty).unwrap();
        match self.random.u8(..10) {
            0 => self.b.constant(ty, constant(&mut self.random, ty)),
            1 => self.b.intern(Op::Uniform(3 * self.random.u32(..UNIFORMS / 3) + kind as u32), ty, &[]),
            _ => self.variables[3 * self.random.usize(..self.variables.len() / 3) + kind],
        }
    }

    fn expression(&mut self, kind: usize) -> Value {
        let ty = TYPES[kind];
        match self.random.u8(..12) {
            0 => self.operand(ty),
            1 | 2 => {
                let args = [Scalar::Bool, ty, ty].map(|ty| self.operand(ty));
                self.b.apply(Select, &args)
            }
            _ => {
                let (operand_type, arity, operations) = *self.random.choice(OPERATIONS[kind]).unwrap();
                let args: Vec<Value> = (0..arity).map(|_| self.operand(operand_type)).collect();
                let result = self.b.apply(*self.random.choice(operations).unwrap(), &args);
                if ty == Scalar::Int { self.b.reinterpret(result, ty) } else { result }
            }
        }
    }

    fn step(&mut self) {
        let float = 3 * self.random.usize(..self.variables.len() / 3);
        let index = self.operand(Scalar::Int);
        let offset = self.random.u32(..4);
        match self.random.u8(..4) {
            0 => self.variables[float + 1] = self.b.load(self.table, index, offset, Scalar::Int),
            1 => self.variables[float] = self.b.load_local(self.array, index, offset, Scalar::Float),
            2 => {
                let mask = self.operand(Scalar::Bool);
                self.b.store_local(self.array, index, offset, self.variables[float], mask);
            }
            _ => {
                let sampler =
                    Sampler { unit: Unit::Fixed(0), target: SamplerKind::OneD, shadow: false, texel: Scalar::Float };
                let args = [Scalar::Float; 2].map(|ty| self.operand(ty));
                self.variables[float] =
                    self.b.sample(Lookup::filtered(sampler, LodSource::Explicit), &args)[offset as usize];
            }
        }
    }

    fn statements(&mut self, depth: usize) {
        let longest = if depth == 0 { usize::MAX } else { self.random.usize(1..24) };
        for _ in 0..longest {
            let Some(left) = self.statements_left.checked_sub(1) else { return };
            self.statements_left = left;
            let variable = self.random.usize(..self.variables.len());
            match self.random.u32(..100) {
                percent if percent < self.steps => self.step(),
                90..95 if depth < 4 => self.branch(depth),
                95..99 if depth < 3 => self.repeat(depth),
                // Only where all lanes run do neighbours have defined values.
                99 if depth == 0 => {
                    let op = if self.random.bool() { Op::DerivativeX } else { Op::DerivativeY };
                    let value = self.operand(Scalar::Float);
                    self.variables[variable / 3 * 3] = self.b.derivative(op, value);
                }
                85..90 => {
                    let other = self.random.usize(..self.variables.len() / 3) * 3 + variable % 3;
                    self.variables.swap(variable, other);
                }
                _ => self.variables[variable] = self.expression(variable % 3),
            }
        }
    }

    fn branch(&mut self, depth: usize) {
        let condition = self.expression(2);
        let before = self.variables.clone();
        self.b.begin_guard(condition);
        self.statements(depth + 1);
        self.b.end_region();
        for (variable, before) in self.variables.iter_mut().zip(before) {
            *variable = self.b.select(condition, *variable, before);
        }
    }

    fn repeat(&mut self, depth: usize) {
        let limit = self.operand(Scalar::Int);
        let [zero, one, three] = [0, 1, 3].map(|number| self.b.int(number));
        let limit = self.b.and(limit, three);
        let active = self.b.active();
        let always = self.b.bool(true);
        self.b.begin_loop();
        let [counter, running] = [zero, always].map(|first| self.b.phi(first));
        let phis: Vec<Value> = self.variables.iter().map(|&variable| self.b.phi(variable)).collect();
        self.variables.clone_from(&phis);
        self.b.confine(running);
        if self.random.u8(..4) == 0 {
            self.statements(depth + 1);
        }
        let at_exit: Vec<Value> =
            self.variables.iter().zip(&phis).map(|(&new, &phi)| self.b.select(running, new, phi)).collect();
        let mut goes_on = self.b.less(counter, limit);
        if self.random.bool() {
            let also = self.operand(Scalar::Bool);
            goes_on = self.b.and(goes_on, also);
        }
        goes_on = self.b.and(goes_on, running);
        self.b.leave_unless(goes_on, active);

        self.statements(depth + 1);
        for ((&phi, &advanced), &kept) in phis.iter().zip(&self.variables).zip(&at_exit) {
            let next = self.b.select(goes_on, advanced, kept);
            self.b.set_next(phi, next);
        }
        let next = self.b.apply(IntAdd, &[counter, one]);
        self.b.set_next(counter, next);
        self.b.set_next(running, goes_on);
        self.b.end_region();
        self.variables = at_exit;
    }
}

/// Gives (s, the level, s, the level), and leaves rubbish wherever it may.
struct CarelessTextures(f32);

impl Samplers for CarelessTextures {
    fn sample(&mut self, request: &SampleRequest, rgba: &mut [Lanes; 4]) {
        let patina_shader::Lod::Explicit(level) = request.lod else { panic!("the level is missing") };
        for (channel, result) in rgba.iter_mut().enumerate() {
            let source = if channel % 2 == 0 { request.coordinates[0] } else { level };
            let is_wanted = |lane: usize| {
                request.channels >> channel & request.blocks.to_le_bytes()[lane / 64] >> (lane / 8 % 8) & 1 == 1
            };
            result.0 = std::array::from_fn(|lane| if is_wanted(lane) { source.0[lane] } else { self.0 });
        }
    }
}

fn check(seed: u64) -> Result<(), TestCaseError> {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut b = Builder::default();
    let table = b.table(Table::Uniforms { start: 0, length: UNIFORMS });
    let array = b.local_array(ARRAY_WORDS as usize);
    b.clear_local(array);
    // Those that start as constants let whole loops and guards be the same in all lanes.
    let first_value = |number: usize| match TYPES[number % 3] {
        ty if number < INPUTS => input(&mut b, number, ty),
        ty => b.constant(ty, constant(&mut fastrand::Rng::with_seed(seed ^ number as u64), ty)),
    };
    let variables: Vec<Value> = (0..3 * random.usize(1..16)).map(first_value).collect();
    let steps = *random.choice(&[0, 0, 2, 15]).unwrap();
    let statements_left = 1 << random.u32(2..10);
    let mut generator = Generator { random: random.fork(), b, variables, table, array, steps, statements_left };
    generator.statements(0);
    let stage = compile(finish(generator.b, &generator.variables));

    let words = (0..UNIFORMS as usize).map(|word| constant(&mut random, TYPES[word % 3])).collect();
    let bound = stage.bind(&mut Uniforms::new(words), counting_state);
    // With long runs of equal lanes, whole blocks and groups skip guards and leave loops.
    let run_length = *random.choice(&[1, 8, 24]).unwrap();
    let lanes = |number: usize| -> Words {
        let values: Vec<u32> = (0..LANES).map(|_| constant(&mut random, TYPES[number % 3])).collect();
        std::array::from_fn(|lane| values[lane / run_length])
    };
    let inputs: Vec<Words> = (0..INPUTS).map(lanes).collect();
    let coverage: Vec<u8> = (0..random.usize(1..=BLOCKS)).map(|_| [0, 0x33, 0xff, 0xff][random.usize(..4)]).collect();

    let [native, interpreted] =
        [(Machine::default(), 1.5), (Machine::interpreting(), f32::NAN)].map(|(mut machine, rubbish)| {
            load(&mut machine, &bound, &inputs);
            machine.run(&mut coverage.clone(), Resources::new(&mut CarelessTextures(rubbish)));
            outputs(&machine, &bound)
        });
    for (number, (native, interpreted)) in native.iter().zip(&interpreted).enumerate() {
        for lane in (0..8 * coverage.len()).filter(|lane| coverage[lane / 8] >> (lane % 8) & 1 == 1) {
            let both = [native[lane], interpreted[lane]];
            let are_nan = number % 3 == 0 && both.iter().all(|&bits| f32::from_bits(bits).is_nan());
            prop_assert!(both[0] == both[1] || are_nan, "output {} in lane {} is {:x?}", number, lane, both);
        }
    }
    Ok(())
}

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_iters: 0, ..seeded(3000) })]

    #[test]
    fn generated_code_gives_the_interpreters_bits(seed in any::<u64>()) {
        check(seed)?;
    }
}

#[test]
fn code_is_generated_where_the_processor_has_a_target() {
    let mut b = Builder::default();
    let angle = input(&mut b, 0, Scalar::Float);
    let sine = b.apply(Sine, &[angle]);
    let has_target = cfg!(target_arch = "aarch64") || (cfg!(target_arch = "x86_64") && Level::best().has_avx2());
    assert_eq!(compile(finish(b, &[sine])).has_native_code(), has_target);
}

/// Each group of lanes has a budget of its own, which the loops in kernels and those among the steps share.
#[test]
fn endless_loops_end_with_the_same_values() {
    let source = "uniform float table[64];
        void main() {
            vec4 sum = v;
            for (float n = 0.0; n < v.x; n++) sum.y += 1.0;
            while (sum.z >= 0.0) { sum.z += 1.0 + table[int(sum.z)]; for (int i = 0; i < int(v.w); i++) sum.w += 1.0; }
            gl_FragColor = sum;
        }";
    let inputs: Vec<[f32; 4]> = (0..48).map(|lane| [[1e9, 131_000.0, 0.0][lane / 16], 0.0, 0.0, 1023.0]).collect();
    let results = super::shade(source, &inputs);
    let sums: Vec<[f32; 4]> = results.into_iter().flatten().step_by(16).collect();
    assert_eq!(sums[0], [1e9, 131_072.0, 0.0, 1023.0]);
    assert_eq!(sums[1], [131_000.0, 131_000.0, 1.0, 1023.0 + 71.0]);
    assert_eq!(sums[2], [0.0, 0.0, 128.0, 1023.0 * 129.0]);
}

#[test]
fn a_shader_with_more_code_than_the_limit_is_partly_interpreted() {
    // Each round is over 1,000 bytes of code, and the limit is 8 MiB.
    const ROUNDS: u32 = 12_000;
    let mut b = Builder::default();
    let divisor = input(&mut b, 0, Scalar::Uint);
    let mut sum = b.uint(u32::MAX);
    for _ in 0..ROUNDS {
        let quotient = b.quotient(sum, divisor);
        let divisor = b.apply(IntAdd, &[divisor, quotient]);
        let quotient = b.quotient(sum, divisor);
        sum = b.apply(IntSubtract, &[sum, quotient]);
    }
    let divisors: Words = std::array::from_fn(|lane| 3 + 1000 * lane as u32);
    let expected = divisors.map(|divisor| (0..ROUNDS).fold(u32::MAX, |sum, _| sum - sum / (divisor + sum / divisor)));
    let bound = super::built::bind(finish(b, &[sum]));
    assert_eq!(super::built::run(&mut Machine::default(), &bound, &[divisors], &[]), [expected]);
}
