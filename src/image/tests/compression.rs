//! Holds the vector decoder of S3TC and RGTC to another implementation, and the encoders to what they were given.

use super::*;

fn decoded(codec: Codec, format: Format, size: [usize; 2], blocks: &[u8]) -> Vec<Rgba> {
    let [baseline, best] = [Level::BASELINE, Level::best()].map(|level| {
        level.choose();
        let image = Image::new(format.layout, size[0], size[1], 1).unwrap();
        image.decode_later(codec, blocks.to_vec().into());
        colors_of(&image, format)
    });
    assert_eq!(baseline, best);
    best
}

#[test]
fn s3tc_and_rgtc_decode_as_another_library_has_them() {
    const SIZE: [usize; 2] = [70, 41];
    let unsigned = |channels| Codec::Rgtc { channels, signed: false };
    for (codec, base, reference) in [
        (Codec::Dxt1Alpha, BaseFormat::Rgba, texpresso::Format::Bc1),
        (Codec::Dxt3, BaseFormat::Rgba, texpresso::Format::Bc2),
        (Codec::Dxt5, BaseFormat::Rgba, texpresso::Format::Bc3),
        (unsigned(1), BaseFormat::Red, texpresso::Format::Bc4),
        (unsigned(2), BaseFormat::Rg, texpresso::Format::Bc5),
    ] {
        let blocks = noise(5, codec.image_bytes([SIZE[0], SIZE[1], 1]) as usize);
        let mut expected = vec![0; 4 * SIZE[0] * SIZE[1]];
        reference.decompress(&blocks, SIZE[0], SIZE[1], &mut expected);
        let found = decoded(codec, Format::new(base, Precision::Unorm8), SIZE, &blocks);
        for (texel, (found, expected)) in found.iter().zip(expected.chunks(4)).enumerate() {
            // The specifications give real numbers, which the other library rounds down.
            let is_near = |channel: usize| (found[channel] * 255.0 - f32::from(expected[channel])).abs() < 1.01;
            assert!((0..base.count()).all(is_near), "{codec:?} {texel}: {found:?} {expected:?}");
        }
    }
}

#[test]
fn threads_that_want_a_pending_image_all_see_it_whole() {
    const SIZE: [usize; 2] = [256, 256];
    let blocks = noise(7, Codec::Dxt5.image_bytes([SIZE[0], SIZE[1], 1]) as usize);
    let image = Image::new(Layout::BGRA8, SIZE[0], SIZE[1], 1).unwrap();
    Codec::Dxt5.decode(&blocks, &image, Area::sized(SIZE), 0);
    let expected = bytes_of(&image);
    for _ in 0..20 {
        Surface::whole(&image, Format::RGBA8).blank();
        image.decode_later(Codec::Dxt5, blocks.clone().into());
        std::thread::scope(|scope| {
            for _ in 0..3 {
                scope.spawn(|| assert!(bytes_of(&image) == expected));
            }
        });
    }
}

#[test]
fn bptc_keeps_a_ramp() {
    let half = Format::new(BaseFormat::Rgb, Precision::Half);
    for (codec, format) in [
        (Codec::Bptc, Format::RGBA8),
        (Codec::BptcFloat { signed: false }, half),
        (Codec::BptcFloat { signed: true }, half),
    ] {
        let colors: Vec<Rgba> =
            (0..16).map(|step| [0.5 + step as f32 / 40.0, 0.9 - step as f32 / 50.0, 0.6, 1.0]).collect();
        let image = image_of(&colors, [4, 4], format);
        codec.encode(&mut [0; 16], &image, format, Area::sized([4, 4]), 0);
        let found = colors_of(&image, format);
        let is_near = found.as_flattened().iter().zip(colors.as_flattened()).all(|(a, b)| (a - b).abs() < 0.03);
        assert!(is_near, "{codec:?}: {found:?}");
    }
}

#[test]
fn each_codec_keeps_a_block_of_two_colors() {
    let rgtc = |channels, signed| Codec::Rgtc { channels, signed };
    for (codec, base, precision, low) in [
        (Codec::Dxt1, BaseFormat::Rgb, Precision::Unorm8, 0.0),
        (Codec::Dxt3, BaseFormat::Rgba, Precision::Unorm8, 0.0),
        (Codec::Dxt5, BaseFormat::Rgba, Precision::Unorm8, 0.0),
        (rgtc(1, false), BaseFormat::Red, Precision::Unorm8, 0.2),
        (rgtc(2, true), BaseFormat::Rg, Precision::Snorm8, -1.0),
    ] {
        let format = Format::new(base, precision);
        let colors: Vec<Rgba> =
            (0..30).map(|i| if i % 3 == 0 { [1.0, low, 1.0, 1.0] } else { [low, 1.0, low, low] }).collect();
        let image = image_of(&colors, [6, 5], format);
        let before = colors_of(&image, format);
        codec.encode(&mut vec![0; codec.image_bytes([6, 5, 1]) as usize], &image, format, Area::sized([6, 5]), 0);
        assert_eq!(colors_of(&image, format), before, "{codec:?}");
    }
}
