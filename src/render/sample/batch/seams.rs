//! Blocks whose texels do not lie side by side in one image: at the end of a row that repeats, on several faces of a
//! cube, or across its edges. Their texels are copied into pairs, so that the same filters serve them.

use std::ops::Range;

use bytemuck::Zeroable;
use patina_simd::{BLOCKS, F32x8, I32x8, Isa, LANES, Lanes};

use super::locate::{Footprints, LevelView};
use super::surroundings::Strip;
use super::{Lookup, MipImage, each};
use crate::sample::cube::FACES;

/// The size of the largest texel. Every copy takes this much, so that one loop serves all sizes.
const TEXEL_BYTES: usize = 16;
const PAIR_BYTES: usize = 2 * TEXEL_BYTES;
const EACH_LANE: [i32; 8] = [0, 1, 2, 3, 4, 5, 6, 7];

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

#[inline(always)]
fn is_same<S: Isa>(values: I32x8<S>) -> I32x8<S> {
    values.equal(I32x8::splat(values.to_array()[0]))
}

impl Staging {
    #[inline(always)]
    pub fn origin(&self) -> *const u8 {
        self.0.as_ptr().cast()
    }

    /// Fills some pairs, one for each lane. The left texel goes first, as a copy spills over what follows it.
    ///
    /// # Safety
    /// `pair` gives texels of an image, which can be read for a vector's length past any of them.
    #[inline(always)]
    unsafe fn copy(&mut self, bytes: usize, pairs: Range<usize>, pair: impl Fn(usize) -> [*const u8; 2]) {
        for (lane, staged) in self.0[pairs].iter_mut().enumerate() {
            for (side, texel) in pair(lane).into_iter().enumerate() {
                // SAFETY: the caller vouches for the texel.
                let texel = unsafe { texel.cast::<[u8; TEXEL_BYTES]>().read() };
                staged[side * bytes.min(TEXEL_BYTES)..][..TEXEL_BYTES].copy_from_slice(&texel);
            }
        }
    }

    /// Where the pairs from `first` on are, in texels of so many bytes.
    #[inline(always)]
    fn offsets<S: Isa>(bytes: usize, first: usize, lanes: I32x8<S>) -> I32x8<S> {
        (lanes + first as i32) << (PAIR_BYTES.ilog2() - bytes.ilog2()) as i32
    }

    /// Changes the blocks' rows from offsets in the image to offsets here.
    #[inline(always)]
    pub fn copy_scattered<S: Isa>(&mut self, lookup: &Lookup, level: LevelView, blocks: u32, to: &mut Footprints) {
        let bytes = lookup.prepared.texel_bytes;
        for block in each(blocks) {
            let faces = &lookup.faces.unwrap_or(&Lanes::ZERO).integers()[block % BLOCKS];
            let steps = if level.has_seam { to.right_steps.integers()[block % BLOCKS] } else { [1; 8] };
            for row in 0..level.rows() {
                let first = row * LANES + 8 * block;
                let offsets = &to.rows[row].integers()[block % BLOCKS];
                let pair = |lane: usize| {
                    let origin = level.image.origins[(faces[lane] as usize).min(FACES - 1)];
                    let left = origin.wrapping_offset(offsets[lane] as isize * bytes as isize);
                    [left, left.wrapping_offset(steps[lane] as isize * bytes as isize)]
                };
                // SAFETY: `locate` keeps the left texel inside the image, and the right one inside its apron at most.
                unsafe { self.copy(bytes, first..first + 8, pair) };
                to.rows[row].set_bits(block, Self::offsets::<S>(bytes, first, I32x8::from_array(EACH_LANE)));
            }
        }
    }

    /// Takes texels beyond a face's edge from its neighbour, and sets the blocks' weights and rows to match. Beyond a
    /// corner, the one beyond the left or right edge stands in.
    #[inline(always)]
    pub fn copy_crossing<S: Isa>(&mut self, lookup: &Lookup, image: &MipImage, blocks: u32, to: &mut Footprints) {
        let Some(strips) = image.surroundings.as_deref().map(|faces| faces.as_flattened()) else { return };
        let bytes = lookup.prepared.texel_bytes;
        let last = image.size[0] - 1;
        for block in each(blocks) {
            let own_stretch = lookup.faces.unwrap_or(&Lanes::ZERO).get_bits::<S>(block) * 5;
            let layers = lookup.layers.unwrap_or(&Lanes::ZERO).get_bits::<S>(block);
            let starts = (layers * image.layer_stride).to_array();
            let mut low = [own_stretch; 2];
            for axis in 0..2 {
                let position = lookup.coordinates[axis].get::<S>(block).saturate() * image.size[0] as f32 - 0.5;
                low[axis] = position.floor().round();
                to.weights[axis].set(block, position.fract());
            }
            // Only the lower neighbour can lie before the face, and only the higher one after it.
            let beyond = [I32x8::splat(-1), I32x8::splat(last + 1)];
            // Crossings are common only in small levels, where a whole block mostly has the same four texels.
            let is_shared = is_same(own_stretch) & is_same(layers) & is_same(low[0]) & is_same(low[1]);
            let count = if is_shared.sign_bits() == 0xff { 1 } else { 8 };
            let lanes = I32x8::from_array(EACH_LANE) & (count as i32 - 1);
            for row in 0..2 {
                let first = row * LANES + 8 * block;
                let y = low[1] + row as i32;
                let inner_y = y.clamp(0, last);
                let mut numbers = [[0; 8]; 2];
                let mut along = [[0; 8]; 2];
                for side in 0..2 {
                    let x = low[0] + side as i32;
                    let is_beside = x.equal(beyond[side]);
                    let is_over = y.equal(beyond[row]);
                    let edge = (is_over & (3 + row as i32)).replace(is_beside, I32x8::splat(1 + side as i32));
                    numbers[side] = (own_stretch + edge).to_array();
                    along[side] =
                        (x + (inner_y * image.strides[1]).and_not(is_over)).replace(is_beside, inner_y).to_array();
                }
                // Loading the lanes one by one is quicker than taking them out of registers.
                let (numbers, along, starts) = std::hint::black_box((&numbers, &along, &starts));
                let texel = |side: usize, lane: usize| {
                    let Strip { start, step } = strips[numbers[side][lane] as usize];
                    start.wrapping_offset(along[side][lane] as isize * step + starts[lane] as isize * bytes as isize)
                };
                // SAFETY: each texel is inside its own face, or within the length of an edge.
                unsafe { self.copy(bytes, first..first + count, |lane| [texel(0, lane), texel(1, lane)]) };
                to.rows[row].set_bits(block, Self::offsets::<S>(bytes, first, lanes));
            }
        }
    }
}
