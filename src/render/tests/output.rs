//! Holds the loops for common blends, formats and depth buffers to the specification's formulas.

use patina_image::{PlaneRef, Precision};
use proptest::array::uniform4;
use proptest::prelude::*;
use proptest::sample::select;

use super::*;

/// A whole batch of blocks, and some more.
const SIZE: [usize; 2] = [72, 6];

fn canvas(color: Format, depth: Precision, samples: usize) -> Canvas {
    let [width, height] = SIZE;
    let mut canvas = Canvas::new(color.layout, width, height);
    let image = |layout| Arc::new(Image::with_samples(layout, [width, height, 1], samples).unwrap());
    canvas.color = image(color.layout);
    canvas.depth = image(Layout::new(depth, 1));
    let colors = vec![(0, Attachment { format: color, ..Attachment::whole(canvas.color.clone(), color.base) })];
    let depth = Some(Attachment::whole(canvas.depth.clone(), BaseFormat::Depth));
    canvas.renderer.set_target(RenderTarget {
        width,
        height,
        colors,
        depth,
        multisampled: samples > 1,
        ..RenderTarget::default()
    });
    canvas
}

/// Covers the columns from `left` up to `right`.
fn strip([left, right]: [usize; 2], z: f32, color: Color) -> [Vertex; 4] {
    let x = |column: usize| 2.0 * column as f32 / SIZE[0] as f32 - 1.0;
    [[left, 0], [right, 0], [right, 1], [left, 1]].map(|[at, y]| [[x(at), 2.0 * y as f32 - 1.0, z, 1.0], color, color])
}

fn read_colors(canvas: &mut Canvas, format: Format, sample: usize) -> Vec<Color> {
    canvas.renderer.finish();
    let one = Image::new(format.layout, SIZE[0], SIZE[1], 1).unwrap();
    (0..SIZE[1]).for_each(|y| one.write().row_mut(y, 0).copy_from_slice(canvas.color.read().row(y, sample)));
    let plane = PlaneRef::layer(&one, format, 0);
    patina_image::Source::plane(&plane, plane.bounds()).to_colors(None).unwrap()
}

/// Table 4.2 of 3.3.
fn factor(factor: BlendFactor, source: Color, destination: Color, channel: usize) -> f32 {
    match factor {
        BlendFactor::Zero => 0.0,
        BlendFactor::One => 1.0,
        BlendFactor::SourceColor => source[channel],
        BlendFactor::SourceAlpha => source[3],
        BlendFactor::OneMinusSourceAlpha => 1.0 - source[3],
        BlendFactor::DestinationColor => destination[channel],
        other => panic!("{other:?} is in no common blend"),
    }
}

fn formats() -> Vec<Format> {
    use {BaseFormat::*, Precision::*};
    let plain = [Red, Rg, Rgb, Rgba].map(|base| [Unorm8, Unorm16, Half, Float].map(|kind| Format::new(base, kind)));
    [plain.as_flattened(), &[Format::new(Rgb, SmallFloat)]].concat()
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn common_blends_follow_their_factors(
        blend in select(&COMMON_BLENDS[..]), format in select(formats()), samples in select(&[1, SAMPLES][..]),
        source in uniform4(0.0..0.5f32), cleared in uniform4(0.0..0.5f32), right in select(&[13, SIZE[0]][..]),
    ) {
        let mut canvas = canvas(format, Precision::Depth24, samples);
        canvas.renderer.clear(&Clear { color: Some(cleared), color_masks: [[true; 4]; _], ..Clear::default() });
        let destination = read_colors(&mut canvas, format, 0)[0];
        canvas.renderer.set_output(OutputState { blends: [Some(blend); _], ..OutputState::default() });
        canvas.draw(Topology::Quads, &strip([0, right], 0.0, source));
        let blended = std::array::from_fn(|channel| {
            let function = if channel < 3 { blend.color } else { blend.alpha };
            source[channel] * factor(function.source, source, destination, channel)
                + destination[channel] * factor(function.destination, source, destination, channel)
        });
        let blended = format.base.expand(blended, 0.0, 1.0);
        // A little over half a step, of five bits of mantissa or of a byte.
        let tolerance = if format.precision() == Precision::SmallFloat { 1.0 / 127.0 } else { 0.6 / 255.0 };
        for (index, color) in read_colors(&mut canvas, format, samples - 1).into_iter().enumerate() {
            let expected = if index % SIZE[0] < right { blended } else { destination };
            prop_assert!((0..4).all(|n| (color[n] - expected[n]).abs() <= tolerance), "{color:?}, not {expected:?}");
        }
    }

    /// The alpha test moves the writing of depth after shading, and drops the strips whose alpha is zero.
    #[test]
    fn the_nearest_strip_shows_wherever_depth_is_tested(
        depth in select(&[Precision::Unorm16, Precision::Depth24, Precision::Float, Precision::DepthFloatStencil][..]),
        samples in select(&[1, SAMPLES][..]), compare in select(&[Compare::Less, Compare::LessOrEqual][..]), tests_alpha: bool,
        strips in proptest::collection::vec((0..SIZE[0], 1..40usize, 0..8u8, any::<bool>()), 1..60),
    ) {
        let mut canvas = canvas(Format::RGBA8, depth, samples);
        canvas.renderer.clear(&Clear { depth: Some(1.0), ..Clear::default() });
        let counter = Counter::default();
        let alpha_test = tests_alpha.then_some((Compare::Greater, 0.5));
        let output = OutputState { depth_test: Some(compare), alpha_test, counter: Some(counter.clone()), ..OutputState::default() };
        canvas.renderer.set_output(output);
        let mut vertices = Vec::new();
        let mut nearest = [(u8::MAX, 0.0); SIZE[0]];
        let mut passed = 0;
        for (number, &(left, width, z, is_opaque)) in strips.iter().enumerate() {
            let right = (left + width).min(SIZE[0]);
            let red = (number + 1) as f32 / 255.0;
            vertices.extend(strip([left, right], f32::from(z) / 10.0, [red, 0.0, 0.0, f32::from(is_opaque)]));
            for column in nearest[left..right].iter_mut().filter(|_| is_opaque || !tests_alpha) {
                if z < column.0 || (z == column.0 && compare == Compare::LessOrEqual) {
                    *column = (z, red);
                    passed += SIZE[1] * samples;
                }
            }
        }
        canvas.draw(Topology::Quads, &vertices);
        for sample in 0..samples {
            for (index, color) in read_colors(&mut canvas, Format::RGBA8, sample).into_iter().enumerate() {
                prop_assert!((color[0] - nearest[index % SIZE[0]].1).abs() < 1e-4);
            }
        }
        prop_assert_eq!(counter.0.load(std::sync::atomic::Ordering::Relaxed), passed as u64);
    }
}
