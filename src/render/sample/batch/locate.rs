//! Turns coordinates into the offsets and weights of texels, along one axis of one level.
//!
//! Every offset lies inside the image, whatever the coordinates. Where the wrap mode asks for the border colour, the
//! edge texel stands in, and `inside` says how much of the result is not border. Filters are linear in their texels, so
//! the border can be mixed in afterwards, for any format.

use bytemuck::Zeroable;
use patina_simd::{F32x8, I32x8, Isa, Lanes};

use super::{Lookup, MipImage, each};
use crate::Wrap;
use crate::sample::{NUDGE, fold};

#[derive(Zeroable)]
pub(super) struct Neighbours {
    /// In texels from the image's origin. A nearest filter has only the first.
    pub offsets: [Lanes; 2],
    /// That of the second.
    pub weight: Lanes,
}

#[derive(Zeroable)]
pub(super) struct Located {
    pub axes: [Neighbours; 3],
    /// Set only if `has_border`.
    pub inside: Lanes,
    pub has_border: bool,
    /// The blocks in which the two neighbours across a row may not lie side by side in memory.
    pub seams: u32,
    folded: Lanes,
}

#[inline(always)]
pub(super) fn locate<S: Isa>(lookup: &Lookup, image: &MipImage, is_linear: bool, blocks: u32, located: &mut Located) {
    located.has_border = false;
    located.seams = 0;
    for axis in 0..lookup.texture.kind.axes().min(3) {
        let wrap = lookup.wrap[axis];
        let size = image.size[axis];
        let scale = if lookup.counts_texels { 1.0 } else { size as f32 };
        let mut coordinates = lookup.coordinates[axis];
        if lookup.offset[axis] != 0 || !matches!(wrap, Wrap::Repeat | Wrap::ClampToEdge | Wrap::ClampToBorder) {
            let shift = f32::from(lookup.offset[axis]) / scale;
            for block in each(blocks) {
                located.folded.set(block, fold::<S>(wrap, coordinates.get(block) + shift, size as f32, scale));
            }
            coordinates = &located.folded;
        }
        let along = Axis { coordinates, size, scale, stride: image.strides[axis], blocks };
        let to = &mut located.axes[axis];
        match (is_linear, wrap) {
            (true, Wrap::Repeat) => along.linear_repeating::<S>(to),
            (true, _) => along.linear_clamped::<S>(to),
            (false, _) => along.nearest::<S>(wrap == Wrap::Repeat, to),
        }
        if axis == 0 && is_linear && wrap == Wrap::Repeat && !image.has_wrapped_apron {
            for block in each(blocks) {
                let is_last = to.offsets[0].get_bits::<S>(block).equal(I32x8::splat(size - 1));
                located.seams |= u32::from(is_last.any()) << block;
            }
        }
        if wrap.reaches_border(is_linear) {
            along.find_share_inside::<S>(is_linear, !located.has_border, &mut located.inside);
            located.has_border = true;
        }
    }
}

#[derive(Clone, Copy)]
struct Axis<'a> {
    coordinates: &'a Lanes,
    size: i32,
    /// The texels in a unit of the coordinates.
    scale: f32,
    stride: i32,
    blocks: u32,
}

impl Axis<'_> {
    #[inline(always)]
    fn store<S: Isa>(self, texels: [I32x8<S>; 2], weight: F32x8<S>, block: usize, to: &mut Neighbours) {
        for side in 0..2 {
            to.offsets[side].set_bits(block, if self.stride == 1 { texels[side] } else { texels[side] * self.stride });
        }
        to.weight.set(block, weight);
    }

    #[inline(always)]
    fn linear_repeating<S: Isa>(self, to: &mut Neighbours) {
        for block in each(self.blocks) {
            // The maximum only catches NaN.
            let position = (self.coordinates.get::<S>(block).fract() * self.size as f32 - 0.5).max(F32x8::splat(-0.5));
            let floor = position.floor();
            let (low, high) = (floor.round(), floor.round() + 1);
            let texels = [low + ((low >> 31) & self.size), high & I32x8::splat(self.size).greater(high)];
            self.store(texels, position - floor, block, to);
        }
    }

    /// At the last texel the weight is zero, so what follows it in memory does not matter as long as it is finite.
    #[inline(always)]
    fn linear_clamped<S: Isa>(self, to: &mut Neighbours) {
        for block in each(self.blocks) {
            let position = (self.coordinates.get::<S>(block) * self.scale - 0.5).clamp(0.0, self.size as f32 - 1.0);
            let floor = position.floor();
            let texels = [floor.round(), (floor.round() + 1).min(I32x8::splat(self.size - 1))];
            self.store(texels, position - floor, block, to);
        }
    }

    #[inline(always)]
    fn nearest<S: Isa>(self, repeats: bool, to: &mut Neighbours) {
        for block in each(self.blocks) {
            let coordinates = self.coordinates.get::<S>(block);
            let position = if repeats { coordinates.fract() } else { coordinates } * self.scale + NUDGE;
            let mut texel = position.clamp(0.0, self.size as f32).floor().round();
            if repeats {
                texel = texel & I32x8::splat(self.size).greater(texel);
            }
            to.offsets[0].set_bits(block, texel.min(I32x8::splat(self.size - 1)) * self.stride);
        }
    }

    /// Multiplies `inside` by this axis's share, unless it is the first to have a border.
    #[inline(always)]
    fn find_share_inside<S: Isa>(self, is_linear: bool, is_first: bool, inside: &mut Lanes) {
        let size = F32x8::<S>::splat(self.size as f32);
        for block in each(self.blocks) {
            let position = self.coordinates.get::<S>(block) * self.scale;
            let share = if is_linear {
                (position.min(size - position) + 0.5).saturate()
            } else {
                let nudged = position + NUDGE;
                F32x8::splat(1.0).masked(F32x8::splat(0.0).less_or_equal(nudged) & nudged.less(size))
            };
            inside.set(block, if is_first { share } else { share * inside.get(block) });
        }
    }
}
