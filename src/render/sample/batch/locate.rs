//! Turns coordinates into the offsets and weights of texels within one level.
//!
//! Every offset lies inside the image, whatever the coordinates. Where the wrap mode asks for the border colour, the
//! edge texel stands in, and `inside` says how much of the result is not border. Filters are linear in their texels, so
//! the border can be mixed in afterwards, for any format.

use bytemuck::Zeroable;
use patina_simd::{BLOCKS, F32x8, I32x8, Isa, Lanes, outline};

use super::{Lookup, MipImage, each};
use crate::Wrap;
use crate::blocks::BlockRange;
use crate::sample::{NUDGE, fold};

/// A position this near to a texel's centre counts as on it, in texels. Interpolation is about that exact, so a picture
/// that is drawn at its own size keeps its values, and needs no mixing.
const SNAP: f32 = 1.0 / 1024.0;

/// Where each pixel's texels are.
#[derive(Zeroable)]
pub(super) struct Footprints {
    /// The offset of the left texel from the image's origin: in the lower and the upper row of the front slice, and
    /// then in those of the back slice. Each axis after the first doubles the rows in use. A nearest filter has one,
    /// and so has a level with fixed steps.
    pub rows: [Lanes; 4],
    /// That of the second texel along each axis.
    pub weights: [Lanes; 3],
    /// From a left texel to its right neighbour, in blocks at a seam.
    pub right_steps: Lanes,
}

#[derive(Zeroable)]
pub(super) struct Folded {
    coordinates: [Lanes; 3],
    /// Set only in blocks that reach the border.
    pub inside: Lanes,
}

/// Sets of blocks.
#[derive(Clone, Copy, Default)]
pub(super) struct Findings {
    /// Those with any weight that is not zero.
    pub mixed: u32,
    /// Those in which the two neighbours across a row may not lie side by side in memory.
    pub at_seam: u32,
    pub at_border: u32,
}

/// One level, as a lookup sees it.
#[derive(Clone, Copy)]
pub(super) struct LevelView<'a> {
    pub image: &'a MipImage,
    pub is_linear: bool,
    /// Whether rows repeat, and the texel after a row's last is no copy of its first.
    pub has_seam: bool,
}

impl LevelView<'_> {
    /// Those in use of `Footprints::rows`.
    #[inline(always)]
    pub fn rows(&self) -> usize {
        if self.is_linear { 1 << (self.image.axes - 1) } else { 1 }
    }
}

/// Coordinates that need nothing more than repeating, or clamping to the edge.
struct Plain<'a> {
    coordinates: [&'a Lanes; 3],
    offset: [i8; 3],
    wrap: [Wrap; 3],
}

#[inline(always)]
pub(super) fn locate<S: Isa>(
    lookup: &Lookup,
    level: LevelView,
    blocks: u32,
    folded: &mut Folded,
    to: &mut Footprints,
) -> Findings {
    let mut plain = Plain { coordinates: lookup.coordinates, offset: lookup.offset, wrap: lookup.wrapping.modes };
    let mut at_border = 0;
    if lookup.wrapping.folds {
        at_border = outline!(S, fold_all::<S>(lookup, level, blocks, folded));
        plain.coordinates = folded.coordinates.each_ref();
        plain.offset = [0; 3];
    }
    macro_rules! with_constants {
        ($($axes:literal $repeats:literal,)*) => {
            match (level.image.axes, lookup.wrapping.repeats) {
                _ if level.is_linear && level.image.has_fixed_steps => linear::<S, 3, false, true>(&plain, level, blocks, to),
                $(($axes, $repeats) if level.is_linear => linear::<S, $axes, $repeats, false>(&plain, level, blocks, to),)*
                $(($axes, $repeats) => nearest::<S, $axes, $repeats>(&plain, level.image, blocks, &mut to.rows[0]),)*
                _ => unreachable!("a texture has from one to three axes"),
            }
        };
    }
    let findings = with_constants!(1 false, 1 true, 2 false, 2 true, 3 false, 3 true,);
    if let Some(layers) = lookup.layers {
        for row in &mut to.rows[..level.rows()] {
            for block in BlockRange::around(blocks) {
                row.set_bits(block, row.get_bits::<S>(block) + layers.get_bits(block) * level.image.layer_stride);
            }
        }
    }
    Findings { at_border, ..findings }
}

/// Applies the offsets and any mirroring. Returns the blocks that reach the border.
#[inline(always)]
fn fold_all<S: Isa>(lookup: &Lookup, level: LevelView, blocks: u32, to: &mut Folded) -> u32 {
    let mut at_border = 0;
    let mut has_border = false;
    for axis in 0..lookup.texture.kind.axes().min(3) {
        let wrap = lookup.wrapping.modes[axis];
        let size = level.image.size[axis] as f32;
        let scale = level.image.scale[axis];
        let shift = f32::from(lookup.offset[axis]) * level.image.texel_size[axis];
        for block in each(blocks) {
            to.coordinates[axis].set(block, fold::<S>(wrap, lookup.coordinates[axis].get(block) + shift, size, scale));
        }
        if wrap.reaches_border(level.is_linear) {
            for block in each(blocks) {
                let share = share_inside::<S>(to.coordinates[axis].get(block) * scale, size, level.is_linear);
                to.inside.set(block, if has_border { share * to.inside.get(block) } else { share });
                at_border |= u32::from(share.less(F32x8::splat(1.0)).any()) << block;
            }
            has_border = true;
        }
    }
    at_border
}

/// How much of a filter at `position` lies within `size` texels.
#[inline(always)]
fn share_inside<S: Isa>(position: F32x8<S>, size: f32, is_linear: bool) -> F32x8<S> {
    let size = F32x8::splat(size);
    if is_linear {
        return (position.min(size - position) + 0.5).saturate();
    }
    let nudged = position + NUDGE;
    F32x8::splat(1.0).masked(F32x8::splat(0.0).less_or_equal(nudged) & nudged.less(size))
}

/// Goes from a coordinate to a position in texels.
#[derive(Clone, Copy)]
struct Axis {
    scale: f32,
    /// What is added to a position, in texels and in units of the coordinate.
    bias: f32,
    shift: f32,
    /// All bits if it repeats.
    repeats: i32,
    last: i32,
    stride: i32,
}

impl Axis {
    #[inline(always)]
    fn all<const AXES: usize>(plain: &Plain, image: &MipImage, bias: f32) -> [Axis; AXES] {
        let mut axes = [Axis { scale: 0.0, bias: 0.0, shift: 0.0, repeats: 0, last: 0, stride: 0 }; AXES];
        for n in 0..AXES {
            let bias = f32::from(plain.offset[n]) + bias;
            axes[n] = Axis {
                scale: image.scale[n],
                bias,
                shift: bias * image.texel_size[n],
                repeats: -i32::from(plain.wrap[n] == Wrap::Repeat),
                last: image.size[n] - 1,
                stride: image.strides[n],
            };
        }
        axes
    }

    /// It is not yet clamped. Without `REPEATS`, no axis of the texture repeats.
    #[inline(always)]
    fn position<S: Isa, const REPEATS: bool>(&self, coordinate: F32x8<S>) -> F32x8<S> {
        if !REPEATS {
            return coordinate * self.scale + self.bias;
        }
        let shifted = coordinate + self.shift;
        (shifted - shifted.floor().masked(I32x8::splat(self.repeats))) * self.scale
    }
}

#[inline(always)]
fn nearest<S: Isa, const AXES: usize, const REPEATS: bool>(
    plain: &Plain,
    image: &MipImage,
    blocks: u32,
    offsets: &mut Lanes,
) -> Findings {
    // Rounding half a texel less gives the floor. The excess keeps a texel's edge from being a tie at any size.
    const TO_FLOOR: f32 = 1.01 * NUDGE - 0.5;
    let coordinates = plain.coordinates;
    macro_rules! each_block {
        ($bias:expr, |$axis:ident, $coordinate:ident| $texel:expr) => {{
            let axes = Axis::all::<AXES>(plain, image, $bias);
            for block in BlockRange::around(blocks) {
                let mut offset = I32x8::splat(0);
                for n in 0..AXES {
                    let $axis = &axes[n];
                    let $coordinate = coordinates[n].get::<S>(block);
                    offset = offset + if n == 0 { $texel } else { $texel * $axis.stride };
                }
                offsets.set_bits(block, offset);
            }
        }};
    }
    if !REPEATS {
        each_block!(TO_FLOOR, |axis, at| axis.position::<S, false>(at).clamp(0.0, axis.last as f32).round());
    } else if (0..AXES).all(|n| plain.wrap[n] == Wrap::Repeat && image.size[n].count_ones() == 1) {
        // Powers of two repeat by a mask. A position that overflows has no fraction of the image left, and gives zero.
        each_block!(TO_FLOOR, |axis, at| axis.position::<S, false>(at).round() & axis.last);
    } else {
        // The nudge comes before the repetition too, so that the end of the image becomes its start.
        each_block!(NUDGE, |axis, at| (axis.position::<S, true>(at) + TO_FLOOR).clamp(0.0, axis.last as f32).round());
    }
    Findings::default()
}

/// At the last texel of a clamped row the weight is zero, so what follows it in memory need only be finite.
#[inline(always)]
fn linear<S: Isa, const AXES: usize, const REPEATS: bool, const FIXED_STEPS: bool>(
    plain: &Plain,
    level: LevelView,
    blocks: u32,
    to: &mut Footprints,
) -> Findings {
    let axes = Axis::all::<AXES>(plain, level.image, SNAP - 0.5);
    let coordinates = plain.coordinates;
    let mut limits = [0.0; AXES];
    for n in 0..AXES {
        let end = (axes[n].last + 1) as f32;
        limits[n] = if REPEATS && axes[n].repeats != 0 { f32::from_bits(end.to_bits() - 1) } else { end - 1.0 };
    }
    if FIXED_STEPS {
        limits[AXES - 1] += SNAP;
    }
    // For each block, a bit for each lane. A store is cheaper in this loop than setting the block's own bit.
    let mut mixed = [0; BLOCKS];
    let mut at_seam = [0; BLOCKS];
    for block in BlockRange::around(blocks) {
        let mut rows = [I32x8::<S>::splat(0); 4];
        let mut is_mixed = I32x8::splat(0);
        for n in 0..AXES {
            let Axis { last, stride, repeats, .. } = axes[n];
            let position = axes[n].position::<S, REPEATS>(coordinates[n].get(block)).clamp(0.0, limits[n]);
            let mut floor = position.floor();
            // A row's apron can be read, but no slice follows the last. So that one is reached with a weight of one.
            if FIXED_STEPS && n == AXES - 1 {
                floor = floor.min(F32x8::splat((last - 1) as f32));
            }
            let weight = position - floor - SNAP;
            let is_between = F32x8::splat(SNAP).less(weight);
            to.weights[n].set(block, weight.masked(is_between));
            is_mixed = is_mixed | is_between;

            let low = floor.round();
            let is_last = low.equal(I32x8::splat(last));
            // From the last texel, the step goes back to the first or stays.
            let step = I32x8::splat(stride)
                .replace(is_last, I32x8::splat(if REPEATS { (-last * stride) & repeats } else { 0 }));
            if n == 0 {
                rows[0] = rows[0] + low;
                if REPEATS && level.has_seam {
                    to.right_steps.set_bits(block, step);
                    at_seam[block] = is_last.sign_bits();
                }
            }
            for row in 0..n {
                rows[row] = rows[row] + low * stride;
                rows[row + n] = rows[row] + step;
            }
        }
        for row in 0..if FIXED_STEPS { 1 } else { 1 << (AXES - 1) } {
            to.rows[row].set_bits(block, rows[row]);
        }
        mixed[block] = is_mixed.sign_bits();
    }
    let at_seam = if REPEATS && level.has_seam { blocks_with_any::<S>(&at_seam) & blocks } else { 0 };
    Findings { mixed: blocks_with_any::<S>(&mixed) & blocks, at_seam, at_border: 0 }
}

#[inline(always)]
fn blocks_with_any<S: Isa>(lanes: &[u32; BLOCKS]) -> u32 {
    let mut blocks = 0;
    for (group, &eight) in lanes.as_chunks::<8>().0.iter().enumerate() {
        blocks |= I32x8::<S>::from_array(bytemuck::cast(eight)).non_zero().sign_bits() << (8 * group);
    }
    blocks
}
