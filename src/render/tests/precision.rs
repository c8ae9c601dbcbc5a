//! Holds 16-bit colours to float ones, and the sampler of bytes to that of floats.

use proptest::array::{uniform2, uniform3, uniform4};
use proptest::prelude::*;
use proptest::sample::select;

use super::*;

const SIZE: usize = 24;

/// The same mipmapped noise in any layout.
fn texture(layout: Layout, kind: TextureKind, size: [usize; 2], base: BaseFormat, sampler: Sampler) -> BoundTexture {
    let (size, faces) = match kind {
        TextureKind::OneD => ([size[0], 1, 1], 1),
        TextureKind::ThreeD => ([size[0], size[1], 3], 1),
        TextureKind::Cube => ([size[0], size[0], 1], 6),
        _ => ([size[0], size[1], 1], 1),
    };
    let levels = if sampler.mipmap.is_some() { size.iter().max().unwrap().ilog2() + 1 } else { 1 };
    let mut noise = std::iter::successors(Some(1u32), |state| Some(state.wrapping_mul(747_796_405).wrapping_add(1)));
    let images = (0..levels * faces).map(|index| {
        let [width, height, layers] = size.map(|size| (size >> (index / faces)).max(1));
        let image = Image::new(layout, width, height, layers).unwrap();
        for row in 0..height * layers {
            for pixel in image.write().row_mut(row % height, row / height).chunks_mut(layout.pixel_bytes()) {
                let [r, g, b, a] = base.expand(std::array::from_fn(|_| (noise.next().unwrap() >> 24) as u8), 0, 255);
                pixel.copy_from_slice(&if layout == Layout::BGRA8 {
                    vec![b, g, r, a]
                } else {
                    vec![r, r, g, g, b, b, a, a]
                });
            }
        }
        Arc::new(image)
    });
    let images = images.collect();
    let swizzle = Swizzle::IDENTITY;
    let format = Format::of_layout(layout, base);
    let texture = Texture {
        kind,
        images,
        has_border: false,
        format,
        swizzle,
        sampler,
        detail: None,
        color_table: None,
        prepared: Default::default(),
    };
    BoundTexture { texture: Arc::new(texture), lod_bias: 0.0 }
}

/// A triangle over the whole canvas, with three colours and texture coordinates.
fn paint(
    target: Layout,
    shading: ShadingState,
    (blend, blend_color): (Option<Blend>, Color),
    corners: [(Color, [f32; 2]); 3],
) -> Vec<[f32; 4]> {
    let mut canvas = Canvas::new(target, SIZE, SIZE);
    canvas.renderer.clear(&Clear {
        color: Some([0.2, 0.4, 0.8, 0.6]),
        color_masks: [[true; 4]; _],
        ..Clear::default()
    });
    canvas.renderer.set_shading(shading);
    canvas.renderer.set_output(OutputState { blends: [blend; _], blend_color, ..OutputState::default() });
    let positions = [[-1.0, -1.0, 0.0, 1.0], [3.0, -1.0, 0.9, 1.0], [-1.0, 3.0, -0.5, 1.0]];
    canvas.draw(
        Topology::Triangles,
        &[0, 1, 2]
            .map(|n| [positions[n], corners[n].0, [corners[n].1[0], corners[n].1[1], corners[n].0[0] - 0.4, 1.0]]),
    );
    canvas.colors()
}

fn greatest_difference(a: &[[f32; 4]], b: &[[f32; 4]]) -> f32 {
    a.as_flattened().iter().zip(b.as_flattened()).map(|(a, b)| (a - b).abs()).fold(0.0, f32::max)
}

fn color() -> impl Strategy<Value = Color> {
    uniform4(prop_oneof![Just(0.0), Just(1.0), 0.0f32..1.0])
}

fn corners() -> impl Strategy<Value = [(Color, [f32; 2]); 3]> {
    prop_oneof![Just(0.3f32), Just(2.0), Just(12.0)].prop_flat_map(|reach| uniform3((color(), uniform2(-reach..reach))))
}

pub fn sampler() -> impl Strategy<Value = Sampler> {
    let filter = || select(&[Filter::Nearest, Filter::Linear][..]);
    let wrap = select(&[Wrap::Repeat, Wrap::MirroredRepeat, Wrap::Clamp, Wrap::ClampToEdge, Wrap::ClampToBorder][..]);
    let parts = (uniform3(wrap), filter(), filter(), proptest::option::of(filter()), select(&[1.0, 1.0, 4.0][..]));
    parts.prop_map(|(wrap, magnify, minify, mipmap, max_anisotropy)| Sampler {
        wrap,
        magnify,
        minify,
        mipmap,
        max_anisotropy,
        border_color: [1.0, 0.2, 0.0, 0.6],
        ..Sampler::default()
    })
}

fn function() -> impl Strategy<Value = TextureFunction> {
    use {CombineFunction as F, CombineSource as C, TextureFunction as T};
    let combiner = |functions: &'static [F]| {
        let argument =
            (select(&[C::Texture, C::Constant, C::Primary, C::Previous, C::Zero, C::One][..]), any::<[bool; 2]>());
        let arguments =
            uniform4(argument.prop_map(|(source, [alpha, one_minus])| CombineArgument { source, alpha, one_minus }));
        (select(functions), arguments, 0..3u8).prop_map(|(function, arguments, scale_shift)| Combiner {
            function,
            arguments,
            scale_shift,
        })
    };
    static FUNCTIONS: [F; 13] = [
        F::Replace,
        F::Modulate,
        F::Add,
        F::AddSigned,
        F::Interpolate,
        F::Subtract,
        F::ModulateAdd,
        F::ModulateAddSigned,
        F::ModulateSubtract,
        F::AddProducts,
        F::AddProductsSigned,
        F::Dot3Rgb,
        F::Dot3Rgba,
    ];
    prop_oneof![
        select(&[T::Replace, T::Modulate, T::Decal, T::Blend, T::Add][..]),
        (combiner(&FUNCTIONS), combiner(&FUNCTIONS[..11])).prop_map(|(color, alpha)| T::Combine { color, alpha }),
    ]
}

fn blend() -> impl Strategy<Value = (Option<Blend>, Color)> {
    use {BlendEquation::*, BlendFactor::*};
    let factors = [
        Zero,
        One,
        SourceColor,
        OneMinusSourceColor,
        SourceAlpha,
        OneMinusSourceAlpha,
        DestinationColor,
        OneMinusDestinationColor,
        DestinationAlpha,
        OneMinusDestinationAlpha,
        ConstantColor,
        OneMinusConstantColor,
        ConstantAlpha,
        OneMinusConstantAlpha,
        SourceAlphaSaturate,
    ];
    let parts = (select(&[Add, Subtract, ReverseSubtract, Min, Max][..]), uniform2(select(factors.to_vec())));
    let function = parts.prop_map(|(equation, [source, destination])| BlendFunction { equation, source, destination });
    let functions =
        prop_oneof![uniform2(function), select(&COMMON_BLENDS[..]).prop_map(|common| [common.color, common.alpha])];
    (proptest::option::of(functions.prop_map(|[color, alpha]| Blend { color, alpha })), color())
}

fn fog() -> impl Strategy<Value = Option<Fog>> {
    let modes =
        [FogMode::Linear { start: 0.1, end: 0.4 }, FogMode::Exp { density: 4.0 }, FogMode::Exp2 { density: 3.0 }];
    proptest::option::of((select(modes.to_vec()), color()).prop_map(|(mode, color)| Fog { mode, color }))
}

#[test]
fn every_srgb_code_is_decoded_within_a_quarter_of_a_step() {
    let image = Image::new(Layout::BGRA8, 256, 1, 1).unwrap();
    image.write().row_mut(0, 0).iter_mut().enumerate().for_each(|(byte, code)| *code = (byte / 4) as u8);
    let format = Format { srgb: true, ..Format::RGBA8 };
    let sampler = Sampler { minify: Filter::Linear, mipmap: None, ..Sampler::default() };
    let images = vec![Arc::new(image)];
    let texture = Texture {
        kind: TextureKind::TwoD,
        images,
        has_border: false,
        format,
        swizzle: Swizzle::IDENTITY,
        sampler,
        detail: None,
        prepared: Default::default(),
        color_table: None,
    };
    let texture = BoundTexture { texture: Arc::new(texture), lod_bias: 0.0 };
    let unit = TextureUnit { unit: 0, texture, function: TextureFunction::Replace, color: [0.0; 4] };
    let mut canvas = Canvas::new(Layout::RGBA16, 256, 1);
    canvas.renderer.set_shading(ShadingState { units: [unit].into_iter().collect(), ..ShadingState::default() });
    let vertex = |x: f32, y: f32| [[x, y, 0.0, 1.0], [1.0; 4], [(x + 1.0) / 2.0, 0.0, 0.0, 1.0]];
    canvas.draw(Topology::Triangles, &[vertex(-1.0, -1.0), vertex(3.0, -1.0), vertex(-1.0, 3.0)]);
    let colors = canvas.colors();
    for (code, color) in colors.iter().enumerate() {
        let encoded =
            |linear: f32| if linear < 0.003_130_8 { 12.92 * linear } else { 1.055 * linear.powf(1.0 / 2.4) - 0.055 };
        let is_near = color[..3].iter().all(|channel| (255.0 * encoded(channel / 255.0) - code as f32).abs() < 0.25);
        assert!(is_near && (color[3] - code as f32).abs() < 0.01, "{code}: {color:?}");
    }
    assert_eq!([colors[0], colors[255]], [[0.0; 4], [255.0; 4]]);
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn narrow_colors_are_wide_ones_rounded(
        corners in corners(), function in function(), color in color(), fog in fog(), blend in blend(),
        base in select(&[BaseFormat::Alpha, BaseFormat::LuminanceAlpha, BaseFormat::Intensity, BaseFormat::Rgb, BaseFormat::Rgba][..]),
    ) {
        let texture = texture(Layout::BGRA8, TextureKind::TwoD, [8, 8], base, Sampler::default());
        let shading = ShadingState { units: [TextureUnit { unit: 0, texture, function, color }].into_iter().collect(), fog, ..ShadingState::default() };
        let [narrow, wide] = [Layout::BGRA8, Layout::RGBA16].map(|target| paint(target, shading.clone(), blend, corners));
        prop_assert!(greatest_difference(&narrow, &wide) < 1.0);
    }

    #[test]
    fn the_sampler_of_bytes_agrees_with_that_of_floats(
        corners in corners(), mut sampler in sampler(), size in uniform2(1..20usize),
        kind in select(&[TextureKind::OneD, TextureKind::TwoD, TextureKind::TwoD, TextureKind::ThreeD, TextureKind::Cube][..]),
    ) {
        // On a cube the level of detail varies within a block, which the sampler of bytes does not follow.
        if kind == TextureKind::Cube {
            sampler.min_lod = 1.25;
            sampler.max_lod = 1.25;
            sampler.max_anisotropy = 1.0;
        }
        let [fast, general] = [Layout::BGRA8, Layout::RGBA16].map(|layout| {
            let texture = texture(layout, kind, size, BaseFormat::Rgba, sampler);
            let unit = TextureUnit { unit: 0, texture, function: TextureFunction::Replace, color: [0.0; 4] };
            paint(Layout::RGBA16, ShadingState { units: [unit].into_iter().collect(), ..ShadingState::default() }, (None, [0.0; 4]), corners)
        });
        // Weights have seven and eight bits, and the level of detail as many. A choice between two texels or levels
        // that is a near tie may go either way.
        let is_near = |(a, b): (&[f32; 4], &[f32; 4])| greatest_difference(&[*a], &[*b]) < 2.5;
        prop_assert!(fast.iter().zip(&general).filter(|&pair| !is_near(pair)).count() <= 2);
    }
}
