//! Blocks whose texels do not lie side by side in one image: at the end of a row that repeats, on several faces of a
//! cube, or across its edges. Their texels are copied into pairs, so that the same filters serve them.

use bytemuck::Zeroable;
use patina_simd::{F32x8, I32x8, Isa, LANES, Lanes};

use super::locate::{Footprints, Level};
use super::{Lookup, MipImage, each};
use crate::sample::cube::{FACES, cross_edge};

/// The size of the largest texel. Every copy takes this much, so that one loop serves all sizes.
const TEXEL_BYTES: usize = 16;
const PAIR_BYTES: usize = 2 * TEXEL_BYTES;

/// A pair of texels for each row of each lane.
#[derive(Zeroable)]
#[repr(align(32))]
pub(super) struct Staging([[u8; PAIR_BYTES]; 4 * LANES]);

/// The blocks in which a linear filter reaches beyond the face.
#[inline(always)]
pub(super) fn find_crossings<S: Isa>(lookup: &Lookup, image: &MipImage, blocks: u32) -> u32 {
    let last_centre = F32x8::<S>::splat(0.5 - 0.5 / image.size[0] as f32);
    let mut crossing = 0;
    for block in each(blocks) {
        let [s, t] = [lookup.coordinates[0].get::<S>(block) - 0.5, lookup.coordinates[1].get(block) - 0.5];
        crossing |= u32::from(last_centre.less(s.abs().max(t.abs())).any()) << block;
    }
    crossing
}

/// One corner of the footprint of eight pixels.
struct Corner<S> {
    row: usize,
    side: usize,
    faces: I32x8<S>,
    /// Within the image.
    offsets: I32x8<S>,
}

impl Staging {
    #[inline(always)]
    pub fn origin(&self) -> *const u8 {
        self.0.as_ptr().cast()
    }

    /// Copies the texels of a corner. Those on the left must go first, as a copy spills over what follows it.
    #[inline(always)]
    fn copy<S: Isa>(&mut self, image: &MipImage, bytes: usize, block: usize, corner: Corner<S>) {
        let faces = corner.faces.to_array();
        let offsets = corner.offsets.to_array();
        let pairs = &mut self.0[corner.row * LANES + 8 * block..][..8];
        for lane in 0..8 {
            let origin = image.origins[(faces[lane] as usize).min(FACES - 1)];
            // SAFETY: the offset is inside the image or its apron, whose memory can be read for a vector's length past any texel.
            let texel =
                unsafe { origin.offset(offsets[lane] as isize * bytes as isize).cast::<[u8; TEXEL_BYTES]>().read() };
            pairs[lane][corner.side * bytes.min(TEXEL_BYTES)..][..TEXEL_BYTES].copy_from_slice(&texel);
        }
    }

    /// Where a block's pairs are, in texels of so many bytes.
    #[inline(always)]
    fn offsets<S: Isa>(bytes: usize, row: usize, block: usize) -> I32x8<S> {
        let pairs = I32x8::from_array([0, 1, 2, 3, 4, 5, 6, 7]) + (row * LANES + 8 * block) as i32;
        pairs << (PAIR_BYTES.ilog2() - bytes.ilog2()) as i32
    }

    /// Changes the blocks' rows from offsets in the image to offsets here.
    #[inline(always)]
    pub fn copy_scattered<S: Isa>(&mut self, lookup: &Lookup, level: Level, blocks: u32, footprints: &mut Footprints) {
        let bytes = lookup.prepared.texel_bytes;
        let rows = if level.is_linear { 1 << (level.image.axes - 1) } else { 1 };
        for block in each(blocks) {
            let faces = lookup.faces.unwrap_or(&Lanes::ZERO).get_bits::<S>(block);
            let step = if level.has_seam { footprints.right_steps.get_bits(block) } else { I32x8::splat(1) };
            for row in 0..rows {
                let left = footprints.rows[row].get_bits::<S>(block);
                self.copy(level.image, bytes, block, Corner { row, side: 0, faces, offsets: left });
                if level.is_linear {
                    self.copy(level.image, bytes, block, Corner { row, side: 1, faces, offsets: left + step });
                }
                footprints.rows[row].set_bits(block, Self::offsets::<S>(bytes, row, block));
            }
        }
    }

    /// Takes texels beyond a face's edge from its neighbour, and sets the blocks' weights and rows to match.
    #[inline(always)]
    pub fn copy_crossing<S: Isa>(
        &mut self,
        lookup: &Lookup,
        image: &MipImage,
        blocks: u32,
        footprints: &mut Footprints,
    ) {
        let bytes = lookup.prepared.texel_bytes;
        let size = image.size[0] as f32;
        for block in each(blocks) {
            let own_faces = lookup.faces.unwrap_or(&Lanes::ZERO).get_bits::<S>(block);
            let start = lookup.layers.unwrap_or(&Lanes::ZERO).get_bits::<S>(block) * image.layer_stride;
            let mut low = [F32x8::<S>::splat(0.0); 2];
            for axis in 0..2 {
                let position = lookup.coordinates[axis].get::<S>(block).saturate() * size - 0.5;
                low[axis] = position.floor();
                footprints.weights[axis].set(block, position - low[axis]);
            }
            for row in 0..2 {
                for side in 0..2 {
                    let (faces, [x, y]) = cross_edge(own_faces, [low[0] + side as f32, low[1] + row as f32], size);
                    let offsets = start + y.round() * image.strides[1] + x.round();
                    self.copy(image, bytes, block, Corner { row, side, faces, offsets });
                }
                footprints.rows[row].set_bits(block, Self::offsets::<S>(bytes, row, block));
            }
        }
    }
}
