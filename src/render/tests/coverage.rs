//! Which pixels a primitive covers, and the tests on them.

use proptest::prelude::*;

use super::*;

/// Several tiles each way. Powers of two keep window coordinates exact.
const SIZE: [usize; 2] = [256, 64];
const ONE_STEP: Color = [1.0 / 255.0; 4];

/// A canvas whose red counts the fragments of each pixel.
fn counting_canvas() -> Canvas {
    let mut canvas = Canvas::new(Layout::BGRA8, SIZE[0], SIZE[1]);
    let add = BlendFunction { equation: BlendEquation::Add, source: BlendFactor::One, destination: BlendFactor::One };
    let blend = Some(Blend { color: add, alpha: add });
    canvas.renderer.set_output(OutputState { blends: [blend; _], ..OutputState::default() });
    canvas
}

fn counts(canvas: &mut Canvas) -> Vec<u8> {
    canvas.colors().iter().map(|color| color[0] as u8).collect()
}

/// From window coordinates in 256ths of a pixel.
fn at([x, y]: [i64; 2]) -> Vertex {
    [[x as f32 / (128 * SIZE[0]) as f32 - 1.0, y as f32 / (128 * SIZE[1]) as f32 - 1.0, 0.0, 1.0], ONE_STEP, [0.0; 4]]
}

fn centres() -> impl Iterator<Item = [i64; 2]> {
    (0..SIZE[0] * SIZE[1]).map(|n| [n % SIZE[0], n / SIZE[0]].map(|pixel| 256 * pixel as i64 + 128))
}

/// Often on centres and corners, where ties arise.
fn coordinate(reach: i64) -> impl Strategy<Value = i64> {
    prop_oneof![-256 * reach..256 * reach, (-2 * reach..2 * reach).prop_map(|halves| 128 * halves)]
}

fn triangle() -> impl Strategy<Value = [[i64; 2]; 3]> {
    (prop_oneof![Just(3), Just(20), Just(70), Just(1500)], 0..SIZE[0] as i64, 0..SIZE[1] as i64).prop_flat_map(
        |(reach, x, y)| {
            proptest::array::uniform3(
                (coordinate(reach), coordinate(reach)).prop_map(move |(dx, dy)| [256 * x + dx, 256 * y + dy]),
            )
        },
    )
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_triangle_covers_the_centres_inside_it_and_on_its_left_and_bottom(corners in triangle()) {
        let mut canvas = counting_canvas();
        canvas.draw(Topology::Triangles, &corners.map(at));
        // Moving a centre right by a hair, and up by less, settles ties.
        let side = |from: [i64; 2], to: [i64; 2], [x, y]: [i64; 2]| {
            let dx = to[0] - from[0];
            let dy = to[1] - from[1];
            (dx * (y - from[1]) - dy * (x - from[0]), -dy, dx).cmp(&(0, 0, 0))
        };
        let [a, b, c] = corners;
        let is_inside = |centre| side(a, b, centre).is_ne() && side(a, b, centre) == side(b, c, centre) && side(b, c, centre) == side(c, a, centre);
        prop_assert!(counts(&mut canvas) == centres().map(|centre| u8::from(is_inside(centre))).collect::<Vec<_>>());
    }

    #[test]
    fn a_clipped_fan_covers_each_pixel_once(
        hub in (-0.9f32..0.9, -0.9f32..0.9),
        rim in proptest::array::uniform8((0.0f32..0.7, 1.0f32..20.0, 0.1f32..50.0)),
    ) {
        let vertex = |x: f32, y: f32, w: f32| [[x * w, y * w, 0.0, w], ONE_STEP, [0.0; 4]];
        let spoke = |n: usize| {
            let (turn, power, w) = rim[n % 8];
            let angle = (n % 8) as f32 * std::f32::consts::FRAC_PI_4 + turn;
            let length = 3.0 + power.exp2();
            vertex(hub.0 + angle.cos() * length, hub.1 + angle.sin() * length, w)
        };
        let mut canvas = counting_canvas();
        canvas.draw(Topology::TriangleFan, &[vertex(hub.0, hub.1, 1.0)].into_iter().chain((0..=8).map(spoke)).collect::<Vec<_>>());
        prop_assert!(counts(&mut canvas).iter().all(|&count| count == 1));
    }

    #[test]
    fn a_line_covers_the_pixels_whose_diamonds_it_leaves(
        ends in proptest::array::uniform2((600..256 * SIZE[0] as i64 - 600, 600..256 * SIZE[1] as i64 - 600)),
    ) {
        // An odd x and an even y keep the ends off the diamonds' outlines.
        let [from, to] = ends.map(|(x, y)| [x | 1, y & !1]);
        let mut canvas = counting_canvas();
        canvas.draw(Topology::Lines, &[at(from), at(to)]);
        let distance = |centre: [i64; 2], t: f64| (0..2).map(|n| ((from[n] - centre[n]) as f64 + (to[n] - from[n]) as f64 * t).abs()).sum::<f64>();
        for (centre, count) in centres().zip(counts(&mut canvas)) {
            let crossings = [0, 1].map(|n| ((centre[n] - from[n]) as f64 / (to[n] - from[n]) as f64).clamp(0.0, 1.0));
            let nearest = distance(centre, crossings[0]).min(distance(centre, crossings[1]));
            if (nearest - 128.0).abs() > 1e-6 {
                prop_assert_eq!(count, u8::from(nearest < 128.0 && distance(centre, 1.0) > 128.0), "at {:?}", centre);
            }
        }
    }

    /// Both short and long ones, which are set up in different ways (3.3 §3.5.2).
    #[test]
    fn a_wide_line_is_a_thin_one_repeated([from, to, _] in triangle(), width in 2..6i64) {
        let is_inside = |[x, y]: [i64; 2]| (768..256 * SIZE[0] as i64 - 768).contains(&x) && (768..256 * SIZE[1] as i64 - 768).contains(&y);
        let to = [to[0].clamp(768, 256 * SIZE[0] as i64 - 769), to[1].clamp(768, 256 * SIZE[1] as i64 - 769)];
        let from = if is_inside(from) { from } else { [1000, 1000] };
        let minor = usize::from((to[1] - from[1]).abs() <= (to[0] - from[0]).abs());
        let mut thin = counting_canvas();
        for row in 0..width {
            let moved = |mut end: [i64; 2]| {
                end[minor] += 256 * row - 128 * (width - 1);
                at(end)
            };
            thin.draw(Topology::Lines, &[moved(from), moved(to)]);
        }
        let mut wide = counting_canvas();
        let viewport = Rect { x: 0, y: 0, width: SIZE[0] as i32, height: SIZE[1] as i32 };
        let lines = LineState { width: width as f32, ..LineState::default() };
        wide.renderer.set_raster(RasterState { viewport, lines, ..RasterState::default() });
        wide.draw(Topology::Lines, &[at(from), at(to)]);
        prop_assert!(counts(&mut wide) == counts(&mut thin));
    }
}

const COMPARISONS: [(Compare, [bool; 3]); 8] = [
    (Compare::Never, [false, false, false]),
    (Compare::Less, [true, false, false]),
    (Compare::Equal, [false, true, false]),
    (Compare::LessOrEqual, [true, true, false]),
    (Compare::Greater, [false, false, true]),
    (Compare::NotEqual, [true, false, true]),
    (Compare::GreaterOrEqual, [false, true, true]),
    (Compare::Always, [true, true, true]),
];

/// The colour and the depth and stencil word of one pixel, after one white fragment at window depth `z`.
fn one_fragment(output: OutputState, stored: u32, z: f32) -> (bool, u32) {
    let mut canvas = Canvas::new(Layout::BGRA8, 1, 1);
    canvas.depth.write().row_mut(0, 0).copy_from_slice(&stored.to_ne_bytes());
    canvas.renderer.set_output(output);
    let corner = |x: f32, y: f32| [[x, y, 2.0 * z - 1.0, 1.0], [1.0; 4], [0.0; 4]];
    canvas.draw(Topology::Triangles, &[corner(-1.0, -1.0), corner(3.0, -1.0), corner(-1.0, 3.0)]);
    (canvas.colors()[0][0] == 255.0, canvas.read(&canvas.depth.clone())[0])
}

#[test]
fn the_depth_test_is_the_same_before_and_after_shading() {
    for (compare, passes) in COMPARISONS {
        for ((z, units), passes) in [(0.0, 0), (0.25, 0x40_0000), (1.0, 0xff_ffff)].into_iter().zip(passes) {
            for alpha_test in [None, Some((Compare::Greater, 0.5))] {
                let output = OutputState { depth_test: Some(compare), alpha_test, ..OutputState::default() };
                let expected = 0x5a00_0000 | if passes { units } else { 0x40_0000 };
                assert_eq!(one_fragment(output, 0x5a40_0000, z), (passes, expected), "{compare:?} at {z}");
            }
        }
    }
}

#[test]
fn each_stencil_operation_applies_to_its_outcome_within_the_mask() {
    use StencilOp::*;
    let results = [
        (Keep, [0, 255]),
        (Zero, [0, 0]),
        (Replace, [7, 7]),
        (Increment, [1, 255]),
        (Decrement, [0, 254]),
        (Invert, [255, 0]),
        (IncrementWrap, [1, 0]),
        (DecrementWrap, [255, 254]),
    ];
    let keep = StencilFace {
        compare: Compare::Always,
        reference: 7,
        value_mask: 255,
        write_mask: 0xfb,
        fail: Keep,
        depth_fail: Keep,
        pass: Keep,
    };
    for (op, results) in results {
        let outcomes = [
            (StencilFace { pass: op, ..keep }, Compare::Always, true),
            (StencilFace { depth_fail: op, pass: Invert, ..keep }, Compare::Never, false),
            (StencilFace { compare: Compare::Never, fail: op, depth_fail: Invert, ..keep }, Compare::Never, false),
        ];
        for (face, depth_test, is_drawn) in outcomes {
            for (stored, result) in [0, 255].into_iter().zip(results) {
                let output =
                    OutputState { stencil: Some([face; 2]), depth_test: Some(depth_test), ..OutputState::default() };
                let expected = (result & 0xfb | stored & 4) << 24;
                assert_eq!(one_fragment(output, stored << 24, 0.0), (is_drawn, expected), "{face:?} on {stored}");
            }
        }
    }
}
