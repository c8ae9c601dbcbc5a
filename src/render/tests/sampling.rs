//! Holds the batched samplers to the general one, for every format, kind of texture and way of choosing levels.

use patina_image::{Destination, PlaneRef, Precision, Source, convert};
use patina_shader::{Access, Lod, SampleRequest};
use patina_simd::{BLOCKS, LANES, Lanes, Level};
use proptest::array::uniform3;
use proptest::prelude::*;
use proptest::sample::select;

use super::*;

const ALL_BLOCKS: u32 = patina_simd::first_blocks(BLOCKS);

struct Noise(u32);

impl Noise {
    /// Within [0, 1).
    fn next(&mut self) -> f32 {
        self.0 = self.0.wrapping_mul(747_796_405).wrapping_add(2_891_336_453);
        (self.0 >> 8) as f32 / (1 << 24) as f32
    }

    fn lanes(&mut self, low: f32, high: f32) -> Lanes {
        Lanes(std::array::from_fn(|_| low + (high - low) * self.next()))
    }

    /// In each block, neighbouring lanes differ evenly by up to `step`, as those of a picture do.
    fn smooth_lanes(&mut self, reach: f32, step: f32) -> Lanes {
        let corners = self.lanes(-reach, reach).0;
        let [across, up] = [(); 2].map(|()| self.lanes(-step, step).0);
        let at = |block: usize, x: usize, y: usize| corners[block] + across[block] * x as f32 + up[block] * y as f32;
        Lanes(std::array::from_fn(|lane| at(lane / 8, lane % 4, lane / 4 % 2)))
    }
}

fn formats() -> Vec<Format> {
    use {BaseFormat::*, Precision::*};
    let mut formats = vec![
        Format::new(Rgba, Unorm10),
        Format::new(Rgb, SmallFloat),
        Format::new(Rgb, SharedExponent),
        Format::new(Rgba, Uint10),
    ];
    for base in [Alpha, Luminance, LuminanceAlpha, Intensity, Red, Rg, Rgb, Rgba] {
        let precisions = [Unorm8, Snorm8, Unorm16, Snorm16, Half, Float, Uint8, Sint8, Uint16, Sint16, Uint32, Sint32];
        formats.extend(precisions.map(|precision| Format::new(base, precision)));
        formats.push(Format { srgb: true, ..Format::new(base, Unorm8) });
    }
    formats
}

fn noisy_image(format: Format, size: [usize; 3], noise: &mut Noise) -> Arc<Image> {
    let image = Image::blank(format, size, 1).unwrap();
    for layer in 0..size[2] {
        if format.precision().is_integer() {
            (0..size[1]).for_each(|y| image.write().row_mut(y, layer).fill_with(|| (noise.next() * 256.0) as u8));
            continue;
        }
        let low = if format.precision().is_unorm() { 0.0 } else { -1.0 };
        let colors: Vec<Color> =
            (0..size[0] * size[1]).map(|_| [(); 4].map(|()| low + (1.0 - low) * noise.next())).collect();
        let source = Source::colors(&colors, [size[0], size[1]]).unwrap();
        convert(&source, None, &mut Destination::plane(&PlaneRef::layer(&image, format, layer))).unwrap();
    }
    Arc::new(image)
}

fn texture(format: Format, kind: TextureKind, mut size: [usize; 3], sampler: Sampler, noise: &mut Noise) -> Texture {
    match kind {
        TextureKind::OneD => size = [size[0], 1, 1],
        TextureKind::Cube => size = [size[0], size[0], 1],
        TextureKind::CubeArray => size = [size[0], size[0], 12],
        TextureKind::ThreeD | TextureKind::TwoDArray => {}
        _ => size[2] = 1,
    }
    let has_mipmaps = sampler.mipmap.is_some() && kind != TextureKind::Rectangle;
    let levels = if has_mipmaps { size[..kind.axes()].iter().max().unwrap().ilog2() as usize + 1 } else { 1 };
    let images = (0..levels * kind.images()).map(|index| {
        let halved =
            |axis: usize| if axis < kind.axes() { (size[axis] >> (index / kind.images())).max(1) } else { size[axis] };
        noisy_image(format, std::array::from_fn(halved), noise)
    });
    Texture {
        kind,
        images: images.collect(),
        has_border: false,
        format,
        swizzle: Swizzle::IDENTITY,
        sampler,
        detail: None,
        prepared: Default::default(),
        color_table: None,
    }
}

fn bind(texture: Texture) -> BoundTexture {
    BoundTexture { texture: Arc::new(texture), lod_bias: 0.0 }
}

fn kind() -> impl Strategy<Value = TextureKind> {
    use TextureKind::*;
    select(&[OneD, TwoD, TwoD, ThreeD, Cube, Rectangle, OneDArray, TwoDArray, CubeArray][..])
}

/// The lanes in which any channel differs by more than `tolerance`. With none, the bits must be the same.
fn differing_lanes(a: &[Lanes; 4], b: &[Lanes; 4], tolerance: Option<f32>) -> usize {
    let is_near = |a: f32, b: f32| tolerance.map_or(a.to_bits() == b.to_bits(), |tolerance| (a - b).abs() <= tolerance);
    (0..LANES).filter(|&lane| !(0..4).all(|channel| is_near(a[channel].0[lane], b[channel].0[lane]))).count()
}

/// What an error of 1/256 in the level of detail can make of texels within [-1, 1].
fn between_levels(sampler: &Sampler) -> f32 {
    if sampler.mipmap == Some(Filter::Linear) { 2.0 / 256.0 } else { 0.0 }
}

/// The batched result, which is the same at every instruction set.
fn sample_batch(bound: &BoundTexture, request: &SampleRequest) -> [Lanes; 4] {
    let [baseline, best] = [Level::BASELINE, Level::best()].map(|level| sample_alone(bound, request, false, level));
    assert_eq!(differing_lanes(&baseline, &best, None), 0, "the instruction sets differ");
    best
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn batches_agree_with_the_general_sampler(
        format in select(formats()), kind in kind(), size in uniform3(1..12usize), mut sampler in precision::sampler(),
        lod in 0..3, step in select(&[0.02f32, 0.3, 2.0][..]), offset in uniform3(prop_oneof![Just(0), -8..8i8]),
        mirrors_once: bool, has_apron: bool, seed: u32,
    ) {
        let noise = &mut Noise(seed);
        if mirrors_once {
            sampler.wrap[1] = Wrap::MirrorClampToEdge;
        }
        let is_integer = format.precision().is_integer();
        if is_integer {
            sampler = Sampler { wrap: sampler.wrap, mipmap: sampler.mipmap.and(Some(Filter::Nearest)), magnify: Filter::Nearest, ..Sampler::default() };
        }
        let mut texture = texture(format, kind, size, sampler, noise);
        if seed.is_multiple_of(4) {
            texture.swizzle = [Swizzle::Alpha, Swizzle::One, Swizzle::Red, Swizzle::Green];
        }
        if has_apron {
            texture.images.iter().for_each(|image| image.wrap_apron());
        }
        let reach = if kind == TextureKind::Rectangle { 14.0 } else { 1.6 };
        let coordinates = [(); 3].map(|()| noise.smooth_lanes(reach, step));
        let layer = noise.lanes(-1.0, 13.0);
        let levels = noise.lanes(-2.0, 4.0);
        let request = SampleRequest {
            layer: &layer,
            lod: [Lod::Implicit, Lod::Bias(&levels), Lod::Explicit(&levels)][lod as usize],
            offset: if kind.is_cube() { [0; 3] } else { offset },
            ..SampleRequest::plain(0, coordinates.each_ref(), ALL_BLOCKS)
        };
        let bound = bind(texture);
        let general = sample_alone(&bound, &request, true, Level::best());
        // Four bytes are mixed with seven bits of weight, and sRGB is decoded roughly before it is mixed.
        let within_level = if format.layout == Layout::BGRA8 || format.srgb { 1.2 / 255.0 } else { 1e-4 };
        let tolerance = within_level + between_levels(&sampler);
        // A choice between two texels or levels that is a near tie may go either way, for a whole block.
        let differing = differing_lanes(&sample_batch(&bound, &request), &general, (!is_integer).then_some(tolerance));
        prop_assert!(differing <= 8, "{differing} lanes differ");
    }

    #[test]
    fn comparisons_agree_with_the_general_sampler(
        precision in select(&[Precision::Unorm16, Precision::Depth24, Precision::Float, Precision::DepthFloatStencil][..]),
        compare in select(&[Compare::Less, Compare::GreaterOrEqual, Compare::NotEqual, Compare::Never][..]),
        kind in kind(), size in uniform3(1..12usize), sampler in precision::sampler(), seed: u32,
    ) {
        let noise = &mut Noise(seed);
        let sampler = Sampler { compare: Some(compare), border_color: [0.4; 4], ..sampler };
        let texture = texture(Format::new(BaseFormat::Luminance, precision), kind, size, sampler, noise);
        if precision.is_float() {
            // Depths are never negative.
            for image in &texture.images {
                for row in 0..image.height() * image.layers() {
                    let mut writer = image.write();
                    writer.row_mut(row % image.height(), row / image.height()).chunks_mut(4).for_each(|word| word[3] &= 0x7f);
                }
            }
        }
        let coordinates = [(); 3].map(|()| noise.smooth_lanes(1.6, 0.2));
        let reference = noise.lanes(-0.2, 1.2);
        let request = SampleRequest { reference: Some(&reference), ..SampleRequest::plain(0, coordinates.each_ref(), ALL_BLOCKS) };
        let bound = bind(texture);
        let general = sample_alone(&bound, &request, true, Level::best());
        prop_assert!(differing_lanes(&sample_batch(&bound, &request), &general, Some(1e-4 + between_levels(&sampler))) <= 8);
    }

    #[test]
    fn fetches_and_gathers_take_the_texels_that_a_nearest_filter_does(
        format in select(formats()), size in uniform3(2..12usize), channel in 0..4u8, seed: u32,
    ) {
        let noise = &mut Noise(seed);
        let sampler = Sampler { magnify: Filter::Nearest, mipmap: None, ..Sampler::default() };
        let bound = bind(texture(format, TextureKind::TwoDArray, size, sampler, noise));
        let texels = size.map(|size| Lanes(noise.lanes(0.0, size as f32).0.map(f32::floor)));
        let shifted = |shift: [f32; 2]| [0, 1].map(|axis| Lanes(texels[axis].0.map(|at| (at + shift[axis]) / size[axis] as f32)));
        let lookup = |access, is_general, [s, t]: [Lanes; 2]| {
            let request = SampleRequest { access, layer: &texels[2], ..SampleRequest::plain(0, [&s, &t, &t], ALL_BLOCKS) };
            sample_alone(&bound, &request, is_general, Level::best())
        };
        let nearest = |shift| lookup(Access::Filter, true, shifted(shift));
        let tolerance = (!format.precision().is_integer()).then_some(1e-6);

        let integers = texels.map(|lanes| Lanes(lanes.0.map(|at| f32::from_bits(at as u32))));
        let plain = SampleRequest::plain(0, integers.each_ref(), ALL_BLOCKS);
        let fetch = SampleRequest { access: Access::Fetch, layer: &integers[2], lod: Lod::Explicit(&Lanes::ZERO), ..plain };
        prop_assert_eq!(differing_lanes(&sample_batch(&bound, &fetch), &nearest([0.5; 2]), tolerance), 0);

        let corners = [[0.5, 1.5], [1.5, 1.5], [1.5, 0.5], [0.5, 0.5]].map(|shift| nearest(shift)[usize::from(channel)]);
        prop_assert_eq!(differing_lanes(&lookup(Access::Gather(channel), false, shifted([1.0; 2])), &corners, tolerance), 0);
    }

    #[test]
    fn a_seamless_cube_is_continuous_across_its_edges(size in 1..9usize, axis in 0..3usize, signs: [bool; 2], seed: u32) {
        let noise = &mut Noise(seed);
        let sampler = Sampler { minify: Filter::Linear, mipmap: None, is_seamless: true, ..Sampler::default() };
        let bound = bind(texture(Format::RGBA_FLOAT, TextureKind::Cube, [size; 3], sampler, noise));
        // Within half a texel of a corner, three faces meet, and the specification leaves the result open.
        let along = noise.lanes(1.0 / size as f32 - 1.0, 1.0 - 1.0 / size as f32);
        let [one_side, other_side] = [1.0 - 1e-5, 1.0 + 1e-5].map(|ratio: f32| {
            let mut direction = [along; 3];
            direction[(axis + 1) % 3] = Lanes([if signs[0] { 1.0 } else { -1.0 }; LANES]);
            direction[(axis + 2) % 3] = Lanes([if signs[1] { ratio } else { -ratio }; LANES]);
            sample_batch(&bound, &SampleRequest::plain(0, direction.each_ref(), ALL_BLOCKS))
        });
        prop_assert_eq!(differing_lanes(&one_side, &other_side, Some(1e-3)), 0);
    }

    #[test]
    fn any_bits_are_harmless_as_coordinates(
        format in select(formats()), kind in kind(), size in uniform3(1..12usize), sampler in precision::sampler(),
        is_seamless: bool, access in select(&[Access::Filter, Access::Filter, Access::Gather(1), Access::Fetch][..]), seed: u32,
    ) {
        const ODD: [f32; 8] = [f32::NAN, f32::INFINITY, f32::NEG_INFINITY, f32::MAX, f32::MIN, -0.0, 1.0, -1e-30];
        let noise = &mut Noise(seed);
        let bound = bind(texture(format, kind, size, Sampler { is_seamless, ..sampler }, noise));
        let [s, t, r, other] = [(); 4].map(|()| Lanes(noise.lanes(0.0, 8.0).0.map(|index| ODD[index as usize])));
        let lod = if seed.is_multiple_of(2) { Lod::Explicit(&other) } else { Lod::Implicit };
        let request = SampleRequest { access, layer: &other, lod, ..SampleRequest::plain(0, [&s, &t, &r], ALL_BLOCKS) };
        let result = sample_alone(&bound, &request, false, Level::best());
        // Texels lie within [-1, 1], and whatever surrounds an image would hardly do so.
        let is_texel = |value: &f32| value.is_nan() || value.abs() < 1.01;
        prop_assert!(format.precision().is_integer() || result.iter().all(|lanes| lanes.0.iter().all(is_texel)));
    }
}

proptest! {
    #![proptest_config(seeded(3000))]

    /// Without an apron, the texels of blocks at a repeating edge are copied together first.
    #[test]
    fn linear_filters_give_the_same_bits_with_and_without_an_apron(
        format in select(formats().into_iter().filter(|format| !format.precision().is_integer()).collect::<Vec<_>>()),
        kind in kind(), size in uniform3(select(&[1usize, 4, 8, 11, 16][..])),
        wrap in uniform3(select(&[Wrap::Repeat, Wrap::Repeat, Wrap::ClampToEdge, Wrap::ClampToBorder, Wrap::Clamp][..])),
        offset in uniform3(prop_oneof![Just(0), -2..2i8]), depth in 0..6usize, seed: u32,
    ) {
        let depth = [Precision::Unorm16, Precision::Depth24].get(depth);
        let format = depth.map_or(format, |&precision| Format::new(BaseFormat::Luminance, precision));
        let filter = Filter::Linear;
        let compare = depth.map(|_| Compare::LessOrEqual);
        let sampler = Sampler { wrap, magnify: filter, minify: filter, mipmap: None, compare, ..Sampler::default() };
        let noise = &mut Noise(seed);
        let bound = bind(texture(format, kind, size, sampler, noise));
        let reach = if kind == TextureKind::Rectangle { 14.0 } else { 1.2 };
        let coordinates = [(); 3].map(|()| noise.smooth_lanes(reach, 0.02));
        let layer = noise.lanes(-1.0, 13.0);
        let reference = noise.lanes(0.0, 1.0);
        let request = SampleRequest {
            layer: &layer,
            reference: Some(&reference),
            offset: if kind.is_cube() { [0; 3] } else { offset },
            ..SampleRequest::plain(0, coordinates.each_ref(), ALL_BLOCKS)
        };
        let without = sample_batch(&bound, &request);
        bound.texture.images.iter().for_each(|image| image.wrap_apron());
        prop_assert_eq!(differing_lanes(&sample_batch(&bound, &request), &without, None), 0);
        let tolerance = if format.layout == Layout::BGRA8 || format.srgb { 1.2 / 255.0 } else { 1e-4 };
        // A position within 1/1024 of a texel's centre counts as on it, and texels may differ by two.
        let snapped = differing_lanes(&without, &sample_alone(&bound, &request, true, Level::best()), Some(tolerance + 4.0 / 1024.0));
        prop_assert!(snapped <= 1);
        let general = sample_alone(&bound, &request, true, Level::best());
        prop_assert!(differing_lanes(&without, &general, Some(tolerance)) <= 8);
    }
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn a_picture_at_its_own_size_keeps_its_values(
        format in select(formats().into_iter().filter(|format| !format.precision().is_integer()).collect::<Vec<_>>()),
        wrap in select(&[Wrap::Repeat, Wrap::ClampToEdge][..]), error in -4e-4..4e-4f32, seed: u32,
    ) {
        let size = [4 * BLOCKS + 3, 5, 1];
        let [s, t] = [0, 1].map(|axis| {
            let texel = |lane: usize| [lane / 8 * 4 + lane % 4, lane / 4 % 2 + 2][axis] as f32;
            Lanes(std::array::from_fn(|lane| (texel(lane) + 0.5 + error) / size[axis] as f32))
        });
        let request = SampleRequest::plain(0, [&s, &t, &t], ALL_BLOCKS);
        let [linear, nearest] = [Filter::Linear, Filter::Nearest].map(|filter| {
            let sampler = Sampler { wrap: [wrap; 3], magnify: filter, minify: filter, mipmap: None, ..Sampler::default() };
            bind(texture(format, TextureKind::TwoD, size, sampler, &mut Noise(seed)))
        });
        let texels = sample_alone(&nearest, &request, true, Level::best());
        prop_assert_eq!(differing_lanes(&sample_batch(&linear, &request), &texels, Some(2e-7)), 0);
    }

    /// A batch whose pixels all have one level takes a short cut.
    #[test]
    fn a_level_gives_the_same_bits_whatever_the_other_blocks_have(
        format in select(formats()), size in uniform3(1..20usize), sampler in precision::sampler(),
        lod in -1.0..5.0f32, fetches: bool, seed: u32,
    ) {
        let noise = &mut Noise(seed);
        let bound = bind(texture(format, TextureKind::TwoD, size, sampler, noise));
        let fetches = fetches || format.precision().is_integer();
        let argument = |lanes: Lanes| if fetches { Lanes(lanes.0.map(|at| f32::from_bits(at as i32 as u32))) } else { lanes };
        let coordinates = [(); 3].map(|()| argument(noise.lanes(-1.5, 6.0)));
        let mut varied = noise.lanes(-1.0, 5.0);
        varied.0[..8].fill(lod);
        let [alike, varied] = [Lanes([lod; LANES]), varied].map(|levels| {
            let access = if fetches { Access::Fetch } else { Access::Filter };
            let plain = SampleRequest::plain(0, coordinates.each_ref(), ALL_BLOCKS);
            let result = sample_batch(&bound, &SampleRequest { access, lod: Lod::Explicit(&argument(levels)), ..plain });
            result.map(|lanes| lanes.integers()[0])
        });
        prop_assert_eq!(alike, varied);
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    /// These take one offset for each pixel, and reach the last slice in a way of their own.
    #[test]
    fn clamped_volumes_agree_with_the_general_sampler(
        precision in select(&[Precision::Unorm8, Precision::Unorm16][..]), size in uniform3(1..6usize), seed: u32,
    ) {
        let noise = &mut Noise(seed);
        let sampler = Sampler { wrap: [Wrap::ClampToEdge; 3], minify: Filter::Linear, mipmap: None, ..Sampler::default() };
        let bound = bind(texture(Format::new(BaseFormat::Red, precision), TextureKind::ThreeD, size, sampler, noise));
        let coordinates = [(); 3].map(|()| noise.lanes(-0.3, 1.3));
        let request = SampleRequest::plain(0, coordinates.each_ref(), ALL_BLOCKS);
        let general = sample_alone(&bound, &request, true, Level::best());
        prop_assert!(differing_lanes(&sample_batch(&bound, &request), &general, Some(1e-5)) <= 6);
    }

    /// A block whose pixels share their texels copies those only once.
    #[test]
    fn a_seamless_cube_gives_a_pixel_the_same_colour_whatever_its_neighbours(
        format in select(vec![Format::RGBA8, Format::RGBA_FLOAT]), size in 1..5usize, is_array: bool, seed: u32,
    ) {
        let noise = &mut Noise(seed);
        let sampler = Sampler { minify: Filter::Linear, mipmap: None, is_seamless: true, ..Sampler::default() };
        let kind = if is_array { TextureKind::CubeArray } else { TextureKind::Cube };
        let bound = bind(texture(format, kind, [size; 3], sampler, noise));
        let varied = [(); 4].map(|()| noise.lanes(-1.0, 1.0));
        let alike = varied.map(|lanes| Lanes(std::array::from_fn(|lane| lanes.0[lane / 8 * 8])));
        let [varied, alike] = [varied, alike].map(|[s, t, r, layer]| {
            sample_batch(&bound, &SampleRequest { layer: &layer, ..SampleRequest::plain(0, [&s, &t, &r], ALL_BLOCKS) })
        });
        for (varied, alike) in varied.iter().zip(&alike) {
            prop_assert!((0..LANES).all(|lane| (alike.0[lane] - varied.0[lane / 8 * 8]).abs() < 3e-3));
        }
    }
}
