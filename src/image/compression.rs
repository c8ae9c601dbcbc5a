//! S3TC and RGTC. A compressed texture is sampled from its decoded image, and keeps its blocks beside that.

use bytemuck::{cast_slice, cast_slice_mut};

use super::{Area, Image, Rgba};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Codec {
    Dxt1,
    Dxt1Alpha,
    Dxt3,
    Dxt5,
    /// One or two channels. Signed ones decode to `RgbaF32`, and everything else to `Bgra8`.
    Rgtc {
        channels: usize,
        signed: bool,
    },
}

/// The texels of a block in rows, as red, green, blue and alpha.
type Block<T> = [[T; 4]; 16];

impl Codec {
    pub fn block_bytes(self) -> usize {
        match self {
            Codec::Dxt1 | Codec::Dxt1Alpha => 8,
            Codec::Dxt3 | Codec::Dxt5 => 16,
            Codec::Rgtc { channels, .. } => 8 * channels,
        }
    }

    /// The bytes in a row of blocks.
    pub fn row_bytes(self, width: usize) -> usize {
        width.div_ceil(4) * self.block_bytes()
    }

    pub fn image_bytes(self, [width, height]: [usize; 2]) -> u64 {
        (width.div_ceil(4) as u64 * height.div_ceil(4) as u64) * self.block_bytes() as u64
    }

    fn s3tc(self) -> texpresso::Format {
        match self {
            Codec::Dxt3 => texpresso::Format::Bc2,
            Codec::Dxt5 => texpresso::Format::Bc3,
            _ => texpresso::Format::Bc1,
        }
    }

    /// The corner, and the place among the image's blocks, of each block that an area touches.
    fn blocks(self, image: &Image, area: Area) -> impl Iterator<Item = (usize, usize, std::ops::Range<usize>)> {
        let (row_bytes, bytes) = (self.row_bytes(image.width()), self.block_bytes());
        let (x, y) = (area.x as usize, area.y as usize);
        (y / 4..(y + area.height).div_ceil(4)).flat_map(move |row| {
            (x / 4..(x + area.width).div_ceil(4)).map(move |column| {
                let start = row * row_bytes + column * bytes;
                (4 * column, 4 * row, start..start + bytes)
            })
        })
    }

    /// Sets the texels of the blocks that `area` touches. `blocks` are those of the whole image.
    pub fn decode(self, blocks: &[u8], image: &Image, area: Area) {
        let mut writer = image.write();
        for (x, y, place) in self.blocks(image, area) {
            let rows = (y..image.height()).take(4);
            if let Codec::Rgtc { signed: true, .. } = self {
                let texels = decode_rgtc(&blocks[place], true).map(|texel| texel.map(|value| value / 127.0));
                for (y, texels) in rows.zip(texels.as_chunks::<4>().0) {
                    cast_slice_mut(writer.row_mut(y, 0))[x..].iter_mut().zip(texels).for_each(|(to, from)| *to = *from);
                }
            } else {
                let texels = self.decode_bytes(&blocks[place]).map(|[r, g, b, a]| u32::from_le_bytes([b, g, r, a]));
                for (y, texels) in rows.zip(texels.as_chunks::<4>().0) {
                    cast_slice_mut(writer.row_mut(y, 0))[x..].iter_mut().zip(texels).for_each(|(to, from)| *to = *from);
                }
            }
        }
    }

    fn decode_bytes(self, block: &[u8]) -> Block<u8> {
        match self {
            Codec::Rgtc { .. } => decode_rgtc(block, false).map(|texel| texel.map(|value| (value + 0.5) as u8)),
            Codec::Dxt1 => self.s3tc().decompress_block(block).map(|[r, g, b, _]| [r, g, b, 255]),
            _ => self.s3tc().decompress_block(block),
        }
    }

    /// Remakes the blocks that `area` touches from the image's texels, and then the texels from the blocks.
    pub fn encode(self, blocks: &mut [u8], image: &Image, area: Area) {
        let reader = image.read();
        for (x, y, place) in self.blocks(image, area) {
            // A block that overhangs the image repeats its edge.
            let texel =
                |i: usize| (reader.row((y + i / 4).min(image.height() - 1), 0), (x + i % 4).min(image.width() - 1));
            let bytes = |i| {
                let (row, x) = texel(i);
                let [b, g, r, a] = cast_slice::<u8, u32>(row)[x].to_le_bytes();
                [r, g, b, a]
            };
            let signed_bytes = |i| {
                let (row, x) = texel(i);
                cast_slice::<u8, Rgba>(row)[x].map(|value| libm::roundf(value * 127.0) as i32)
            };
            let block = &mut blocks[place];
            match self {
                Codec::Rgtc { signed: true, .. } => encode_rgtc(&std::array::from_fn(signed_bytes), block),
                Codec::Rgtc { .. } => encode_rgtc(&std::array::from_fn(|i| bytes(i).map(i32::from)), block),
                _ => {
                    let quickly = texpresso::Params { algorithm: texpresso::Algorithm::RangeFit, ..Default::default() };
                    self.s3tc().compress_block_masked(std::array::from_fn(bytes), 0xffff, quickly, block);
                }
            }
        }
        self.decode(blocks, image, area);
    }
}

/// Unrounded values, on a scale where one is 255, or 127 if signed.
fn decode_rgtc(block: &[u8], signed: bool) -> Block<f32> {
    let (least, one) = if signed { (-127.0, 127.0) } else { (0.0, 255.0) };
    let mut texels = [[0.0, 0.0, 0.0, one]; 16];
    for (channel, bytes) in block.as_chunks::<8>().0.iter().enumerate() {
        let ends = [bytes[0], bytes[1]].map(|byte| if signed { f32::from(byte as i8) } else { f32::from(byte) });
        let steps = if ends[0] > ends[1] { 7 } else { 5 };
        let [first, second] = ends.map(|end| end.max(least));
        let values: [f32; 8] = std::array::from_fn(|code| match code {
            0 => first,
            1 => second,
            _ if code <= steps => (first * (steps + 1 - code) as f32 + second * (code - 1) as f32) / steps as f32,
            6 => least,
            _ => one,
        });
        let codes = u64::from_le_bytes(*bytes) >> 16;
        texels.iter_mut().enumerate().for_each(|(i, texel)| texel[channel] = values[(codes >> (3 * i)) as usize & 7]);
    }
    texels
}

/// Spreads the eight values evenly from each channel's greatest to its least.
fn encode_rgtc(texels: &Block<i32>, block: &mut [u8]) {
    for (channel, bytes) in block.as_chunks_mut::<8>().0.iter_mut().enumerate() {
        let values = texels.map(|texel| texel[channel]);
        let (least, greatest) = values.iter().fold((i32::MAX, i32::MIN), |(low, high), &v| (low.min(v), high.max(v)));
        let range = (greatest - least).max(1);
        let codes = values.iter().rev().fold(0, |codes: u64, value| {
            let step = ((greatest - value) * 7 + range / 2) / range;
            codes << 3 | [0, 2, 3, 4, 5, 6, 7, 1][step as usize]
        });
        *bytes = (codes << 16).to_le_bytes();
        bytes[..2].copy_from_slice(&[greatest as u8, least as u8]);
    }
}
