//! Formats that keep 4×4 texels in a block: S3TC, RGTC, BPTC, ETC2 and EAC.
//!
//! A compressed texture keeps its blocks, in rows and then in layers, and is sampled from an image decoded from them.
//! That decoding is put off until the image is first used, so an upload is a copy and an unused level costs nothing.

mod bptc;
mod etc;
mod lanes;
mod s3tc;

use std::ops::Range;
use std::sync::Arc;

use lanes::{STRIP_BLOCKS, Strip};
use patina_simd::{I32x8, Isa, Level, VectorCode, dispatch};

use super::codec::stored;
use super::storage::RowSource;
use super::{Area, Format, Image, ImageWriter, Rgba};

/// Each decodes to the layout named here.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Codec {
    /// `BGRA8`, as are all that follow without a remark.
    Dxt1,
    Dxt1Alpha,
    Dxt3,
    Dxt5,
    /// One or two channels of 8 bits.
    Rgtc {
        channels: usize,
        signed: bool,
    },
    Bptc,
    /// `RGBA_HALF`.
    BptcFloat {
        signed: bool,
    },
    Etc2,
    Etc2PunchThrough,
    Etc2Alpha,
    /// One or two channels of 16 bits.
    Eac {
        channels: usize,
        signed: bool,
    },
}

/// The texels of a block, row by row.
type BlockTexels = [Rgba; 16];

impl Codec {
    pub fn block_bytes(self) -> usize {
        match self {
            Codec::Dxt1 | Codec::Dxt1Alpha | Codec::Etc2 | Codec::Etc2PunchThrough => 8,
            Codec::Dxt3 | Codec::Dxt5 | Codec::Bptc | Codec::BptcFloat { .. } | Codec::Etc2Alpha => 16,
            Codec::Rgtc { channels, .. } | Codec::Eac { channels, .. } => 8 * channels,
        }
    }

    /// The bytes in a row of blocks.
    pub fn row_bytes(self, width: usize) -> usize {
        width.div_ceil(4) * self.block_bytes()
    }

    pub fn image_bytes(self, [width, height, layers]: [usize; 3]) -> u64 {
        width.div_ceil(4) as u64 * height.div_ceil(4) as u64 * layers as u64 * self.block_bytes() as u64
    }

    /// Whether texels can be compressed. ETC2 and EAC come only as blocks.
    pub fn encodes(self) -> bool {
        !self.is_etc()
    }

    #[inline(always)]
    fn is_etc(self) -> bool {
        matches!(self, Codec::Etc2 | Codec::Etc2PunchThrough | Codec::Etc2Alpha | Codec::Eac { .. })
    }

    /// Where some columns of one row of blocks lie among those of an image of this size.
    pub fn place(self, [width, height]: [usize; 2], columns: Range<usize>, row: usize, layer: usize) -> Range<usize> {
        let start = (layer * height.div_ceil(4) + row) * self.row_bytes(width);
        start + columns.start * self.block_bytes()..start + columns.end * self.block_bytes()
    }

    /// Sets the texels of the blocks that `area` touches in one layer. `blocks` are those of the whole image.
    pub fn decode(self, blocks: &[u8], image: &Image, area: Area, layer: usize) {
        let mut writer = image.write();
        for row in blocks_of(area.rows()) {
            self.decode_row(blocks, &mut writer, blocks_of(area.columns()), row, layer);
        }
    }

    fn decode_row(self, blocks: &[u8], writer: &mut ImageWriter, columns: Range<usize>, row: usize, layer: usize) {
        let image = writer.image();
        let pixel_bytes = image.layout().pixel_bytes();
        let blocks = &blocks[self.place([image.width(), image.height()], columns.clone(), row, layer)];
        let mut strip: Strip = [[0; _]; 4];
        for (column, blocks) in columns.step_by(STRIP_BLOCKS).zip(blocks.chunks(STRIP_BLOCKS * self.block_bytes())) {
            self.decode_strip(blocks, pixel_bytes, &mut strip);
            let width = (4 * blocks.len() / self.block_bytes()).min(image.width() - 4 * column);
            for (y, texels) in (4 * row..image.height()).zip(&strip) {
                let to = &mut writer.row_mut(y, layer)[4 * column * pixel_bytes..];
                to[..width * pixel_bytes].copy_from_slice(&texels[..width * pixel_bytes]);
            }
        }
    }

    fn decode_strip(self, blocks: &[u8], pixel_bytes: usize, strip: &mut Strip) {
        if !matches!(self, Codec::Bptc | Codec::BptcFloat { .. }) {
            return dispatch(Level::current(), DecodeInLanes { codec: self, blocks, pixel_bytes, strip });
        }
        let row_bytes = 4 * pixel_bytes;
        for (column, block) in blocks.chunks(self.block_bytes()).enumerate() {
            let mut texels = [0; 16 * 8];
            bptc::decode(self, block, &mut texels);
            for (row, texels) in strip.iter_mut().zip(texels.chunks(row_bytes)) {
                row[column * row_bytes..][..row_bytes].copy_from_slice(texels);
            }
        }
    }

    /// Remakes the blocks that `area` touches in one layer from the image's texels, and then the texels from the blocks.
    pub fn encode(self, blocks: &mut [u8], image: &Image, format: Format, area: Area, layer: usize) {
        let size = [image.width(), image.height()];
        for row in blocks_of(area.rows()) {
            for column in blocks_of(area.columns()) {
                let texels = read_block(image, format, [4 * column, 4 * row], layer);
                let block = &mut blocks[self.place(size, column..column + 1, row, layer)];
                match self {
                    Codec::Bptc | Codec::BptcFloat { .. } => bptc::encode(self, &texels, block),
                    _ if self.encodes() => s3tc::encode(self, &texels, block),
                    _ => {}
                }
            }
        }
        self.decode(blocks, image, area, layer);
    }
}

/// Decodes a strip of any codec but BPTC.
struct DecodeInLanes<'a> {
    codec: Codec,
    blocks: &'a [u8],
    pixel_bytes: usize,
    strip: &'a mut Strip,
}

impl VectorCode for DecodeInLanes<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Isa>(self) {
        let DecodeInLanes { codec, blocks, pixel_bytes, strip } = self;
        let words = lanes::load_blocks::<S>(blocks, codec.block_bytes());
        let mut texels = [I32x8::splat(0); 16];
        if codec.is_etc() {
            etc::decode(codec, words, &mut texels);
        } else {
            s3tc::decode(codec, words, &mut texels);
        }
        lanes::store_texels(&texels, pixel_bytes, strip);
    }
}

/// The blocks of all the layers of an image. Each row of them is a part.
struct Compressed {
    codec: Codec,
    blocks: Arc<Vec<u8>>,
}

impl RowSource for Compressed {
    fn fill(&self, part: usize, writer: &mut ImageWriter) {
        let columns = writer.image().width().div_ceil(4);
        let rows = writer.image().height().div_ceil(4);
        self.codec.decode_row(&self.blocks, writer, 0..columns, part % rows, part / rows);
    }
}

impl Image {
    /// Makes the image what `blocks` decode to. They are the blocks of all its layers, and nothing is using it.
    pub fn decode_later(&self, codec: Codec, blocks: Arc<Vec<u8>>) {
        self.fill_later(Box::new(Compressed { codec, blocks }), self.height().div_ceil(4) * self.layers());
    }
}

/// The blocks that some rows or columns of an image touch.
fn blocks_of(pixels: Range<i64>) -> Range<usize> {
    pixels.start as usize / 4..(pixels.end as usize).div_ceil(4)
}

/// A block that overhangs the image repeats its edge.
fn read_block(image: &Image, format: Format, [x, y]: [usize; 2], layer: usize) -> BlockTexels {
    let reader = image.read();
    let width = (image.width() - x).min(4);
    let mut texels = [[0.0; 4]; 16];
    for (y, row) in (y..).zip(texels.chunks_mut(4)) {
        stored::decode_colors(
            format.without_srgb(),
            reader.row(y.min(image.height() - 1), layer),
            x,
            &mut row[..width],
        );
        let last = row[width - 1];
        row[width..].fill(last);
    }
    texels
}
