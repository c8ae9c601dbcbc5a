//! Tests that compile shaders and run them on the executor, with no context and no renderer.

mod assembly;
mod built;
mod built_ins;
mod diagnostics;
mod effects;
mod generated_code;
mod language;
mod mutations;
mod operations;
mod promises;
mod random_programs;

use std::sync::Arc;

use patina_simd::{LANES, Lanes};

use patina_shader::glsl::{self, Language, LinkOptions, Linked};
use patina_shader::{
    Access, Bound, Lod, Machine, Port, Resources, SampleRequest, Samplers, Signal, Stage, StageKind, State, StateValue,
    Uniforms,
};

/// Every texture gives (s, t, r, the sampler's index). Its width is 64 halved for each level, and its height that index.
struct EchoTextures;

impl Samplers for EchoTextures {
    fn sample(&mut self, request: &SampleRequest, rgba: &mut [Lanes; 4]) {
        let [s, t, r] = request.coordinates;
        if let (Access::Size, Lod::Explicit(levels)) = (request.access, request.lod) {
            rgba[0] = Lanes(levels.0.map(|level| f32::from_bits(64u32.unbounded_shr(level.to_bits()))));
            rgba[1] = Lanes([f32::from_bits(request.sampler as u32); LANES]);
            return;
        }
        *rgba = [*s, *t, *r, Lanes([request.sampler as f32; LANES])];
    }
}

/// Component n of any state is n.
fn counting_state(_: State) -> StateValue {
    std::array::from_fn(|index| index as f32)
}

/// The information log of whichever step fails.
fn build(sources: &[(StageKind, &[u8])]) -> Result<Linked, String> {
    let shaders: Result<Vec<_>, _> =
        sources.iter().map(|&(kind, source)| glsl::compile(source, kind, &Language::LATEST)).collect();
    let linked = shaders.and_then(|shaders| glsl::link(&shaders.iter().collect::<Vec<_>>(), &LinkOptions::default()));
    linked.map_err(|diagnostic| diagnostic.to_string())
}

fn build_fragment(source: &str) -> Result<Linked, String> {
    build(&[(StageKind::Fragment, source.as_bytes())])
}

/// Gives each lane its input in every input port, and returns its value of `port`, or none if it was discarded.
/// Generated code and the interpreter must agree on it.
fn run(stage: &Arc<Stage>, uniforms: &[u32], inputs: &[[f32; 4]], port: Port) -> Vec<Option<[f32; 4]>> {
    let bound = stage.bind(&mut Uniforms::new(uniforms.to_vec()), counting_state);
    let [native, interpreted] =
        [Machine::default(), Machine::interpreting()].map(|each| run_on(each, &bound, inputs, port));
    // Unlike `==`, this tells the zeros apart and takes every NaN as the same.
    assert_eq!(format!("{native:?}"), format!("{interpreted:?}"), "generated code differs from the interpreter");
    native
}

fn run_on(mut machine: Machine, bound: &Bound, inputs: &[[f32; 4]], port: Port) -> Vec<Option<[f32; 4]>> {
    machine.load(bound);
    for (index, signal) in bound.inputs().iter().enumerate() {
        for (lane, input) in machine.input_mut(index).0.iter_mut().zip(inputs) {
            *lane = input[usize::from(signal.component)];
        }
    }
    let mut coverage: Vec<u8> = inputs.chunks(8).map(|block| u8::MAX >> (8 - block.len())).collect();
    machine.run(&mut coverage, Resources::new(&mut EchoTextures));
    let output = |component| bound.outputs().iter().position(|&signal| signal == Signal { port, component });
    let value = |lane: usize| {
        [0, 1, 2, 3].map(|component| output(component).map_or(0.0, |index| machine.output(index).0[lane]))
    };
    (0..inputs.len()).map(|lane| (coverage[lane / 8] >> (lane % 8) & 1 == 1).then(|| value(lane))).collect()
}

/// Runs a GLSL 1.20 fragment shader, in which `v` is the input.
fn shade(source: &str, inputs: &[[f32; 4]]) -> Vec<Option<[f32; 4]>> {
    shade_in(120, source, inputs)
}

fn shade_in(version: u32, source: &str, inputs: &[[f32; 4]]) -> Vec<Option<[f32; 4]>> {
    let source = format!("#version {version}\n#define v gl_TexCoord[0]\n{source}");
    let linked = build_fragment(&source).unwrap_or_else(|log| panic!("{log}{source}"));
    run(linked.stages.code[1].as_ref().unwrap(), &linked.initial_words, inputs, Port::FragColor)
}

/// Cases are the same in every run.
fn seeded(cases: u32) -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    let cases = std::env::var("PROPTEST_CASES").ok().and_then(|cases| cases.parse().ok()).unwrap_or(cases);
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
