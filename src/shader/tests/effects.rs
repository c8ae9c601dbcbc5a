//! Tables, uniform blocks, local arrays, lookups and emitted vertices.

use patina_shader::ir::{Arithmetic, Builder, LodSource, Lookup, Op, Table};
use patina_shader::{Access, Emitter, Lod, Machine, Outputs, Resources, SampleRequest, Sampler, Samplers, Scalar};
use patina_shader::{SamplerKind, Uniforms, Unit};
use patina_simd::{BLOCKS, Lanes};

use super::built::{Words, bind, compile, finish, input, load, outputs, run, signal};
use super::{EchoTextures, counting_state, shade};

fn by_lane(word: impl Fn(u32) -> u32) -> Words {
    std::array::from_fn(|lane| word(lane as u32))
}

#[test]
fn a_block_is_read_anew_in_each_run_and_is_zero_past_its_end() {
    let mut b = Builder::default();
    let block = b.table(Table::Block(5));
    let varying = input(&mut b, 0, Scalar::Uint);
    let zero = b.uint(0);
    let first = b.load(block, zero, 0, Scalar::Uint);
    let doubled = b.apply(Arithmetic::IntAdd, &[first, first]);
    let loads =
        [(varying, 0), (varying, 3), (first, 1)].map(|(index, offset)| b.load(block, index, offset, Scalar::Uint));
    let bound = bind(finish(b, &[&loads[..], &[doubled]].concat()));
    assert_eq!(bound.blocks(), [5]);

    let indices = by_lane(|lane| if lane < 100 { lane } else { u32::MAX - (lane - 100) });
    let mut machine = Machine::default();
    for start in [7, 20] {
        let word = |address: u32| if address < 50 { start + address } else { 0 };
        // One byte before the block spoils its alignment, and two after it are less than a word.
        let bytes: Vec<u8> =
            [9].into_iter().chain((0..50).map(word).flat_map(u32::to_ne_bytes)).chain([9; 2]).collect();
        let expected = [
            indices.map(word),
            indices.map(|index| word(index.saturating_add(3))),
            [word(start + 1); _],
            [2 * start; _],
        ];
        assert_eq!(run(&mut machine, &bound, &[indices], &[&bytes[1..]]), expected);
    }
    assert_eq!(run(&mut machine, &bound, &[indices], &[]), [[0; _]; 4]);
}

#[test]
fn each_binding_keeps_the_uniform_array_that_it_saw() {
    let mut b = Builder::default();
    let table = b.table(Table::Uniforms { start: 10, length: 1000 });
    let index = input(&mut b, 0, Scalar::Uint);
    let loads = [0, 1, 2, 3].map(|offset| b.load(table, index, offset, Scalar::Uint));
    let stage = compile(finish(b, &loads));

    let mut uniforms = Uniforms::new((0..1020).collect());
    let mut history = Vec::new();
    for (address, count) in [(0, 1), (266, 1), (10, 1000), (1009, 1), (520, 4), (1010, 10)] {
        assert!(uniforms.set(address, &vec![5000 + address as u32; count]));
        history.push((stage.bind(&mut uniforms, counting_state), uniforms[10..1010].to_vec()));
    }
    assert!(history[4].0 == history[5].0 && history[3].0 != history[4].0);
    for (bound, words) in history {
        for start in (0..1024).step_by(128) {
            let word = |offset| by_lane(|lane| words.get((start + lane + offset) as usize).copied().unwrap_or(0));
            assert_eq!(
                run(&mut Machine::default(), &bound, &[by_lane(|lane| start + lane)], &[]),
                [0, 1, 2, 3].map(word)
            );
        }
    }
}

#[test]
fn a_large_array_starts_as_zero_each_time_and_ignores_stores_out_of_range() {
    let source = "float sum(float a[1000], int i) { a[i] += 1.0; return a[i] + a[999]; }
        void main() {
            vec4 r = vec4(0.0);
            for (int n = 0; n < int(v.w); n++) {
                float a[1000];
                r.x += a[int(v.x)];
                a[int(v.x)] = 5.0;
                if (v.y > 0.0) a[999] = v.y;
                r.y += sum(a, int(v.x));
                r.z += a[int(v.x)];
            }
            gl_FragColor = r;
        }";
    let inputs = [[3.0, 0.0, 0.0, 2.0], [500.0, 2.0, 0.0, 3.0], [1000.0, 2.0, 0.0, 1.0], [-1.0, 0.0, 0.0, 1.0]];
    let expected = [[0.0, 12.0, 10.0, 0.0], [0.0, 24.0, 15.0, 0.0], [0.0, 4.0, 2.0, 0.0], [0.0; 4]];
    assert_eq!(shade(source, &inputs), expected.map(Some));
}

/// For each lane, its first output at each vertex, and `None` at the end of each primitive.
struct Strips(Vec<Vec<Option<u32>>>);

impl Strips {
    fn add(&mut self, lanes: u128, item: impl Fn(usize) -> Option<u32>) {
        self.0
            .iter_mut()
            .enumerate()
            .filter(|(lane, _)| lanes >> lane & 1 == 1)
            .for_each(|(lane, s)| s.push(item(lane)));
    }
}

impl Emitter for Strips {
    fn emit_vertex(&mut self, lanes: u128, outputs: Outputs) {
        self.add(lanes, |lane| Some(outputs.get(0).0[lane].to_bits()));
    }

    fn end_primitive(&mut self, lanes: u128) {
        self.add(lanes, |_| None);
    }
}

#[test]
fn each_lane_emits_its_own_vertices_in_order() {
    let mut b = Builder::default();
    let count = b.vertex_input(signal(0), 2, Scalar::Uint);
    let [zero, one] = [b.uint(0), b.uint(1)];
    let active = b.active();
    b.begin_loop();
    let counter = b.phi(zero);
    let goes_on = b.less(counter, count);
    b.leave_unless(goes_on, active);
    b.emit_vertex(&[count, counter]);
    let is_second = b.equal(counter, one);
    b.begin_guard(is_second);
    b.end_primitive();
    b.end_region();
    let next = b.apply(Arithmetic::IntAdd, &[counter, one]);
    b.set_next(counter, next);
    b.end_region();
    let mut program = finish(b, &[]);
    program.place_emitted(&[(signal(7), 1)]);
    let bound = bind(program);
    assert_eq!((bound.input_vertex(0), bound.outputs()), (2, &[signal(7)][..]));

    let mut machine = Machine::default();
    let mut strips = Strips(vec![Vec::new(); 24]);
    load(&mut machine, &bound, &[by_lane(|lane| lane % 4)]);
    machine.run(&mut [0xff, 0xff, 0x0f], Resources { emitter: Some(&mut strips), ..Resources::new(&mut EchoTextures) });
    let by_count = [&[][..], &[Some(0)], &[Some(0), Some(1), None], &[Some(0), Some(1), None, Some(2)]];
    for (lane, strip) in strips.0.iter().enumerate() {
        assert_eq!(strip, by_count[if lane < 20 { lane % 4 } else { 0 }], "lane {lane}");
    }
}

/// Keeps the first lane of each argument of the latest request, with its channels and blocks.
#[derive(Default)]
struct Spy(Vec<f32>, u8, u32);

impl Samplers for Spy {
    fn sample(&mut self, request: &SampleRequest, _: &mut [Lanes; 4]) {
        assert_eq!((request.access, request.offset), (Access::Filter, [1, -2, 0]));
        let Lod::Gradient { x, y } = request.lod else { panic!("the gradients are missing") };
        let arguments = [&request.coordinates[..2], &[request.layer, request.reference.unwrap()], &x[..2], &y[..2]];
        *self = Spy(arguments.concat().iter().map(|lanes| lanes.0[8]).collect(), request.channels, request.blocks);
    }
}

#[test]
fn a_lookup_asks_only_for_the_channels_and_blocks_that_it_needs() {
    let mut b = Builder::default();
    let condition = input(&mut b, 0, Scalar::Bool);
    let arguments: Vec<_> = (0..8).map(|number| b.float(number as f32)).collect();
    let sampler = Sampler { unit: Unit::Fixed(0), target: SamplerKind::TwoDArray, shadow: true, texel: Scalar::Float };
    b.begin_guard(condition);
    let texel = b.sample(Lookup { offset: [1, -2, 0], ..Lookup::filtered(sampler, LodSource::Gradient) }, &arguments);
    b.end_region();
    let result = b.select(condition, texel[1], arguments[0]);
    let bound = bind(finish(b, &[result]));

    let mut machine = Machine::default();
    let mut spy = Spy::default();
    load(&mut machine, &bound, &[by_lane(|lane| if [9, 40, 255].contains(&lane) { !0 } else { 0 })]);
    let mut coverage = [u8::MAX; BLOCKS];
    coverage[5] = 0;
    machine.run(&mut coverage, Resources::new(&mut spy));
    assert_eq!((&spy.0[..], spy.1, spy.2), (&[0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0][..], 0b10, 1 << 1 | 1 << 31));
}

#[test]
fn a_lane_is_live_if_its_square_has_a_covered_pixel() {
    let mut b = Builder::default();
    let live = b.active();
    let value = input(&mut b, 0, Scalar::Float);
    let change = b.derivative(Op::DerivativeX, value);
    let bound = bind(finish(b, &[live, change]));
    let mut machine = Machine::default();
    for first in (0..=u8::MAX).step_by(BLOCKS) {
        let coverage: [u8; BLOCKS] = std::array::from_fn(|block| first + block as u8);
        load(&mut machine, &bound, &[[0; _]]);
        machine.run(&mut coverage.clone(), Resources::new(&mut EchoTextures));
        let square = |lane: u32| if lane % 4 < 2 { 0x33 } else { 0xcc };
        let expected = by_lane(|lane| if coverage[lane as usize / 8] & square(lane) != 0 { !0 } else { 0 });
        assert_eq!(outputs(&machine, &bound)[0], expected);
    }
}
