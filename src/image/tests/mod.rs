//! Holds every short cut to the general path, and the general path to values worked out from the specification.

mod compression;
mod numbers;

use patina_simd::Level;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::encoding::{Encoding, ReadBack};
use super::row::RowConverter;
use super::*;

const COLOR_BASES: [BaseFormat; 8] = {
    use BaseFormat::*;
    [Alpha, Luminance, LuminanceAlpha, Intensity, Red, Rg, Rgb, Rgba]
};

/// Every client format that has a short cut to `BGRA8`.
fn fast_client_formats() -> Vec<ClientFormat> {
    use Channels::*;
    let bytes = [Red, Green, Blue, Alpha, Rg, Rgb, Bgr, Rgba, Bgra, Abgr, Argb, Luminance, LuminanceAlpha];
    let mut formats: Vec<_> = bytes.map(|channels| ClientFormat { channels, element: Element::U8 }).into();
    for widths in [[5, 6, 5, 0], [4; 4], [5, 5, 5, 1], [8; 4]] {
        for &channels in if widths[3] == 0 { &[Rgb][..] } else { &[Rgba, Bgra, Abgr] } {
            let packed = |reversed| ClientFormat { channels, element: Element::Packed(Packing { widths, reversed }) };
            formats.extend([false, true].map(packed));
        }
    }
    formats
}

fn noise(seed: u32, length: usize) -> Vec<u8> {
    let mut state = seed | 1;
    let mut next = move || {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        (state >> 24) as u8
    };
    (0..length).map(|_| next()).collect()
}

/// An image of noise, expanded as its format requires.
fn noisy_image(format: Format, [width, height, layers]: [usize; 3], seed: u32) -> Image {
    let image = Image::new(format.layout, width, height, layers).unwrap();
    let client = ClientFormat { channels: Channels::Rgba, element: Element::U8 };
    let layout = ClientLayout::tight(client, [width, height, layers]).unwrap();
    let bytes = noise(seed, layout.extent());
    for layer in 0..layers {
        let mut destination = Destination::plane(&PlaneRef::layer(&image, format, layer));
        convert(&Source::client(&bytes, &layout, layer), None, &mut destination).unwrap();
    }
    image
}

fn bytes_of(image: &Image) -> Vec<u8> {
    (0..image.height()).flat_map(|y| image.read().row(y, 0).to_vec()).collect()
}

fn colors_of(image: &Image, format: Format) -> Vec<Rgba> {
    let plane = PlaneRef::whole(image, format);
    Source::plane(&plane, plane.bounds()).to_colors(None).unwrap()
}

fn image_of(colors: &[Rgba], size: [usize; 2], format: Format) -> Image {
    let image = Image::blank(format, [size[0], size[1], 1], 1).unwrap();
    let source = Source::colors(colors, size).unwrap();
    convert(&source, None, &mut Destination::plane(&PlaneRef::whole(&image, format))).unwrap();
    image
}

/// Runs `check` with the general converter, and with the fast one at each instruction set; all must return the same.
fn assert_same(from: Encoding, to: Encoding, read_back: ReadBack, check: impl Fn(&RowConverter) -> Vec<u8>) {
    let expected = check(&RowConverter { from, to, read_back, shortcut: None });
    for level in [Level::BASELINE, Level::best()] {
        level.choose();
        assert_eq!(check(&RowConverter::new(from, to, read_back, false)), expected, "{level:?}");
    }
}

prop_compose! {
    fn client_layouts()(
        format in select(fast_client_formats()),
        (width, height) in (1..150usize, 1..4usize),
        alignment in select(&[1u32, 2, 4, 8][..]),
        (spare, skip_pixels, skip_rows) in (0..9u32, 0..5u32, 0..3u32),
        swap_bytes in any::<bool>(),
    ) -> ClientLayout {
        let row_length = if spare == 0 { 0 } else { width as u32 + spare };
        let store = PixelStore { swap_bytes, row_length, skip_pixels, skip_rows, alignment, ..PixelStore::TIGHT };
        ClientLayout::new(format, &store, [width, height, 1]).unwrap()
    }
}

fn byte_formats() -> impl Strategy<Value = Format> {
    select(&COLOR_BASES[..]).prop_map(|base| Format::new(base, Precision::Unorm8))
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: RngSeed::Fixed(3),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn fast_uploads_match_general_ones(layout in client_layouts(), format in byte_formats(), x in 0..5usize, seed: u32) {
        let [width, height, _] = layout.size;
        let bytes = noise(seed, layout.extent());
        let from = Encoding::Client(layout);
        let to = Encoding::Stored(format);
        let is_rare = layout.swap_bytes || layout.format.element.bytes() == 2 && format.layout != Layout::BGRA8;
        prop_assert!(is_rare || RowConverter::new(from, to, ReadBack::default(), false).shortcut.is_some());
        assert_same(from, to, ReadBack::default(), |converter| {
            let image = noisy_image(format, [width + 8, height, 1], 1);
            for y in 0..height {
                converter.run((&bytes[layout.row(y, 0)], 0), None, (image.write().row_mut(y, 0), x), width);
            }
            bytes_of(&image)
        });
    }

    #[test]
    fn fast_reads_match_general_ones(
        layout in client_layouts(), format in byte_formats(), x in 0..5usize, as_query: bool, sum_luminance: bool, seed: u32
    ) {
        let [width, height, _] = layout.size;
        let image = noisy_image(format, [width + x, height, 1], seed);
        let read_back = ReadBack { as_query, sum_luminance, clamp: true };
        assert_same(Encoding::Stored(format), Encoding::Client(layout), read_back, |converter| {
            let mut bytes = noise(1, layout.extent());
            for y in 0..height {
                converter.run((image.read().row(y, 0), x), None, (&mut bytes[layout.row(y, 0)], 0), width);
            }
            bytes
        });
    }

    #[test]
    fn fast_copies_match_general_ones(
        (from, to) in prop_oneof![
            (byte_formats(), byte_formats()),
            (select(&[Format::DEPTH, Format::DEPTH_STENCIL][..]), select(&[Format::DEPTH, Format::DEPTH_STENCIL][..])),
        ],
        width in 1..150usize, from_x in 0..5usize, to_x in 0..5usize, seed: u32
    ) {
        let source = noisy_image(Format::RGBA8, [width + from_x, 1, 1], seed);
        assert_same(Encoding::Stored(from), Encoding::Stored(to), ReadBack::default(), |converter| {
            let image = noisy_image(Format::RGBA8, [width + 8, 1, 1], 1);
            converter.run((source.read().row(0, 0), from_x), None, (image.write().row_mut(0, 0), to_x), width);
            bytes_of(&image)
        });
    }

    #[test]
    fn plain_copies_match_general_conversions(
        (precision, element) in select(&[(Precision::Unorm16, Element::U16), (Precision::Half, Element::F16), (Precision::Float, Element::F32)][..]),
        (base, channels) in select(&[(BaseFormat::Red, Channels::Red), (BaseFormat::Rg, Channels::Rg), (BaseFormat::Rgb, Channels::Bgr), (BaseFormat::Rgba, Channels::Rgba), (BaseFormat::LuminanceAlpha, Channels::Red)][..]),
        width in 1..150usize, seed: u32,
    ) {
        let format = Format::new(base, precision);
        let layout = ClientLayout::tight(ClientFormat { channels, element }, [width, 1, 1]).unwrap();
        // Without this bit no float is NaN, whose bits only a copy keeps.
        let bytes: Vec<u8> = noise(seed, layout.extent()).into_iter().map(|byte| byte & !0x40).collect();
        let client = Encoding::Client(layout);
        let stored = Encoding::Stored(format);
        prop_assert!(RowConverter::new(client, stored, ReadBack::default(), false).shortcut.is_some());
        assert_same(client, stored, ReadBack::default(), |converter| {
            let image = Image::new(format.layout, width, 1, 1).unwrap();
            converter.run((&bytes, 0), None, (image.write().row_mut(0, 0), 0), width);
            bytes_of(&image)
        });
    }

    #[test]
    fn fast_depth_reads_match_general_ones(width in 1..150usize, seed: u32) {
        let image = noisy_image(Format::RGBA8, [width, 1, 1], seed);
        let layout = ClientLayout::tight(ClientFormat { channels: Channels::Depth, element: Element::F32 }, [width, 1, 1]).unwrap();
        assert_same(Encoding::Stored(Format::DEPTH_STENCIL), Encoding::Client(layout), ReadBack::default(), |converter| {
            let mut bytes = vec![0; layout.extent()];
            converter.run((image.read().row(0, 0), 0), None, (&mut bytes, 0), width);
            bytes
        });
    }

    #[test]
    fn blits_of_bytes_are_within_rounding_of_those_of_floats(from in (1..20usize, 1..9usize), to in (1..40usize, 1..9usize), seed: u32) {
        let source = noisy_image(Format::RGBA8, [from.0, from.1, 1], seed);
        let stretch = |from: usize, to: usize| Stretch { from: [from as f64, 0.0], to: [0.0, to as f64] };
        let clip = Area::sized([to.0, to.1]);
        let blit = Blit { x: stretch(from.0, to.0), y: stretch(from.1, to.1), clip, linear: true, parts: Parts::default() };
        let [bytes, floats] = [Format::RGBA8, Format::RGBA_FLOAT].map(|format| {
            let image = Image::new(format.layout, to.0, to.1, 1).unwrap();
            blit.run(&PlaneRef::whole(&source, Format::RGBA8), &PlaneRef::whole(&image, format)).unwrap();
            colors_of(&image, format)
        });
        prop_assert!(bytes.as_flattened().iter().zip(floats.as_flattened()).all(|(a, b)| (a - b).abs() < 1.1 / 255.0));
    }

    #[test]
    fn compacting_keeps_the_pixels(layout in client_layouts(), seed: u32) {
        let bytes = noise(seed, layout.extent());
        let (compact, kept) = layout.compact(&bytes).unwrap();
        prop_assert_eq!(Source::client(&kept, &compact, 0).to_colors(None), Source::client(&bytes, &layout, 0).to_colors(None));
    }

    #[test]
    fn fast_mipmaps_are_within_rounding_of_general_ones(width in 0..6u32, height in 0..4u32, seed: u32) {
        let source = noisy_image(Format::RGBA8, [1 << width, 1 << height, 1], seed);
        let [fast, general] = [reduce, mipmap::reduce_general].map(|reduce| {
            let level = Image::new(Layout::BGRA8, 1 << width.saturating_sub(1), 1 << height.saturating_sub(1), 1).unwrap();
            reduce(&source, &level, Format::RGBA8, [0; 3]).unwrap();
            bytes_of(&level)
        });
        prop_assert!(fast.iter().zip(general).all(|(fast, general)| fast.abs_diff(general) <= 1));
    }
}

#[test]
fn every_value_of_every_16_bit_type_widens_to_the_nearest_byte() {
    let bytes: Vec<u8> = (0..=u16::MAX).flat_map(u16::to_ne_bytes).collect();
    for format in fast_client_formats().into_iter().filter(|format| format.element.bytes() == 2) {
        let layout = ClientLayout::tight(format, [1 << 16, 1, 1]).unwrap();
        assert_same(Encoding::Client(layout), Encoding::Stored(Format::RGBA8), ReadBack::default(), |converter| {
            let image = Image::new(Layout::BGRA8, 1 << 16, 1, 1).unwrap();
            converter.run((&bytes, 0), None, (image.write().row_mut(0, 0), 0), 1 << 16);
            bytes_of(&image)
        });
    }
}

#[test]
fn aligned_bytes_hold_a_copy_and_then_zeros() {
    for length in [0, 1, 63, 1000] {
        let bytes = noise(3, length);
        let memory = AlignedBytes::copy_of(&bytes, 70).unwrap();
        assert!(memory.start().addr().get().is_multiple_of(AlignedBytes::ALIGNMENT));
        // SAFETY: nothing else has the bytes, which `ExternalMemory` promises to be initialised.
        assert_eq!(unsafe { memory.bytes().as_ref() }, [bytes, vec![0; 70]].concat());
    }
    assert!(AlignedBytes::zeroed_with_alignment(1, 4096).unwrap().start().addr().get().is_multiple_of(4096));
    assert!(AlignedBytes::zeroed(usize::MAX - 8).is_err());
    assert!(AlignedBytes::copy_of(&[1], usize::MAX).is_err());
}

#[test]
fn the_extent_ends_at_the_last_pixel() {
    let rgb = ClientFormat { channels: Channels::Rgb, element: Element::U8 };
    assert_eq!(ClientLayout::new(rgb, &PixelStore::default(), [3, 2, 1]).unwrap().extent(), 12 + 9);
    let store = PixelStore { skip_pixels: 7, skip_rows: 1, ..PixelStore::default() };
    assert_eq!(ClientLayout::new(ClientFormat::BITMAP, &store, [2, 1, 1]).unwrap().extent(), 4 + 2);
    assert_eq!(ClientLayout::tight(ClientFormat::RGBA_FLOAT, [i32::MAX as usize; 3]), Err(OutOfMemory));
}

#[test]
fn a_mipmap_border_comes_from_the_border() {
    let greys = [1.0, 0.0, 0.5, 0.25, 0.75, 0.125].map(|grey| [grey; 4]);
    let level = Image::new(Layout::RGBA_FLOAT, 4, 1, 1).unwrap();
    reduce(&image_of(&greys, [6, 1], Format::RGBA_FLOAT), &level, Format::RGBA_FLOAT, [1, 0, 0]).unwrap();
    assert_eq!(colors_of(&level, Format::RGBA_FLOAT), [1.0, 0.25, 0.5, 0.125].map(|grey| [grey; 4]));
}

#[test]
fn resolving_averages_the_samples() {
    let samples = Image::with_samples(Layout::BGRA8, [37, 1, 1], 4).unwrap();
    samples.copy_from(&noisy_image(Format::RGBA8, [37, 1, 4], 9));
    let resolved = Image::new(Layout::BGRA8, 37, 1, 1).unwrap();
    resolve(&samples, &resolved);
    let sum = |byte: usize| (0..4).map(|layer| u32::from(samples.read().row(0, layer)[byte])).sum::<u32>();
    assert_eq!(bytes_of(&resolved), (0..37 * 4).map(|byte| ((sum(byte) + 2) / 4) as u8).collect::<Vec<_>>());
}
