//! Holds the vector decoders to other implementations, and the encoders to what they were given.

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

/// Random blocks have every mode, in every lane.
#[test]
fn etc2_decodes_as_another_library_has_it() {
    const SIZE: [usize; 2] = [4 * 4001, 4];
    type Reference = fn(&[u8], &mut [u32]);
    let references: [(Codec, Reference); 3] = [
        (Codec::Etc2, texture2ddecoder::decode_etc2_rgb_block),
        (Codec::Etc2PunchThrough, texture2ddecoder::decode_etc2_rgba1_block),
        (Codec::Etc2Alpha, texture2ddecoder::decode_etc2_rgba8_block),
    ];
    for (codec, reference) in references {
        let blocks = noise(9, codec.image_bytes([SIZE[0], SIZE[1], 1]) as usize);
        let found = decoded(codec, Format::RGBA8, SIZE, &blocks);
        for (column, block) in blocks.chunks(codec.block_bytes()).enumerate() {
            let mut words = [0; 16];
            reference(block, &mut words);
            for (index, word) in words.into_iter().enumerate() {
                // The other library leaves a transparent texel its colour, where the specification has black.
                let is_hole = codec == Codec::Etc2PunchThrough && word >> 24 == 0;
                let [blue, green, red, alpha] = if is_hole { [0; 4] } else { word.to_le_bytes() };
                let expected = [red, green, blue, alpha].map(|byte| f32::from(byte) / 255.0);
                assert_eq!(found[index / 4 * SIZE[0] + 4 * column + index % 4], expected, "{codec:?} {block:02x?}");
            }
        }
    }
}

/// ES 3.0 §C.1.5 and §C.1.7, with table 13, whose modifiers are -1, -2, -3, -10, 0, 1, 2 and 9.
#[test]
fn eac_gives_eleven_bits() {
    let cases = [
        (false, 103u8, 2u8, [812, 796, 780, 668, 828, 844, 860, 972]),
        (false, 103, 0, [827, 826, 825, 818, 828, 829, 830, 837]),
        (false, 250, 15, [1884, 1764, 1644, 804, 2004, 2047, 2047, 2047]),
        (true, 60, 2, [464, 448, 432, 320, 480, 496, 512, 624]),
        (true, -128i8 as u8, 1, [-1023, -1023, -1023, -1023, -1016, -1008, -1000, -944]),
    ];
    // The codes run from 0 to 7, twice.
    let codes = [0x05, 0x39, 0x77, 0x05, 0x39, 0x77];
    for (signed, base, multiplier, values) in cases {
        let block = [&[base, multiplier << 4 | 13][..], &codes].concat();
        let format = Format::new(BaseFormat::Rg, if signed { Precision::Snorm16 } else { Precision::Unorm16 });
        let found = decoded(Codec::Eac { channels: 2, signed }, format, [4, 4], &block.repeat(2));
        for (index, texel) in found.into_iter().enumerate() {
            let expected = values[(index % 4 * 4 + index / 4) % 8] as f32 / if signed { 1023.0 } else { 2047.0 };
            assert!(texel[..2].iter().all(|value| (value - expected).abs() < 4e-5), "{block:?} {index}: {texel:?}");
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
        PlaneRef::whole(&image, Format::RGBA8).blank();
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

/// Every mode occurs among random blocks, the reserved ones too.
#[test]
fn any_block_of_bptc_decodes_to_finite_texels() {
    const SIZE: [usize; 2] = [510, 253];
    let half = Format::new(BaseFormat::Rgb, Precision::Half);
    for (codec, format) in [(Codec::Bptc, Format::RGBA8), (Codec::BptcFloat { signed: false }, half)] {
        let blocks = noise(11, codec.image_bytes([SIZE[0], SIZE[1], 1]) as usize);
        let texels = decoded(codec, format, SIZE, &blocks);
        assert!(texels.as_flattened().iter().all(|value| value.is_finite()), "{codec:?}");
    }
}
