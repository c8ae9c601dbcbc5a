//! Samples one level: finds where each block's texels lie in memory, and has them taken or mixed.

use bytemuck::Zeroable;
use patina_simd::{BLOCKS, F32x8, I32x8, Isa, Lanes, outline};

use super::linear::{self, Texels};
use super::locate::{Folded, Footprints, LevelView, locate};
use super::seams::{self, Staging};
use super::{Lookup, comparable, each, nearest};
use crate::Wrap;
use crate::color::ColorRegister;
use crate::sample::cube::FACES;

#[derive(Zeroable)]
pub(super) struct SliceWorkspace {
    pub footprints: Footprints,
    pub filter: linear::FilterWorkspace,
    folded: Folded,
    staging: Staging,
}

#[inline(always)]
pub(super) fn sample<S: Isa>(
    lookup: &Lookup,
    level: usize,
    is_linear: bool,
    blocks: u32,
    workspace: &mut SliceWorkspace,
    to: &mut ColorRegister,
) {
    outline!(S, {
        let SliceWorkspace { footprints, filter, folded, staging } = workspace;
        let image = lookup.level(level);
        let has_seam = is_linear && lookup.wrapping.modes[0] == Wrap::Repeat && !lookup.has_wrapped_apron(level);
        let level = LevelView { image, is_linear, has_seam };
        let findings = locate::<S>(lookup, level, blocks, folded, footprints);
        let mut mixed = findings.mixed;

        // The blocks of each face, and then those whose texels are copied together first.
        let mut sources = [0; FACES + 1];
        let mut source_count = 1;
        sources[0] = blocks;
        if lookup.faces.is_some() || findings.at_seam != 0 {
            let crosses = is_linear && lookup.texture.is_seamless_cube();
            let crossing = if crosses { seams::find_crossings::<S>(lookup, image, blocks) } else { 0 };
            sources = sort_by_face::<S>(lookup.faces, blocks & !crossing, findings.at_seam);
            if sources[FACES] | crossing != 0 {
                outline!(S, {
                    staging.copy_scattered::<S>(lookup, level, sources[FACES], footprints);
                    staging.copy_crossing::<S>(lookup, image, crossing, footprints);
                });
            }
            sources[FACES] |= crossing;
            mixed |= crossing;
            source_count = FACES + 1;
        }

        for source in 0..source_count {
            let origin = if source == FACES { staging.origin() } else { image.origins[source] };
            let blocks = sources[source];
            // SAFETY: `locate` keeps every offset inside the image, and staging inside its own memory. Both can be
            // read for a vector's length past any texel.
            unsafe {
                if blocks & !mixed != 0 {
                    nearest::take::<S>(
                        lookup,
                        origin,
                        &footprints.rows[0],
                        blocks & !mixed,
                        &mut filter.corners.0[0],
                        to,
                    );
                }
                if blocks & mixed != 0 {
                    let texels = Texels { origin, footprints, image, blocks: blocks & mixed };
                    linear::mix::<S>(lookup, texels, filter, to);
                }
            }
        }
        if findings.at_border != 0 {
            outline!(S, mix_in_border::<S>(lookup, is_linear, findings.at_border, &folded.inside, to));
        }
    })
}

/// The blocks that lie wholly on each face, and then those that span faces or are at a seam.
#[inline(always)]
fn sort_by_face<S: Isa>(faces: Option<&Lanes>, blocks: u32, at_seam: u32) -> [u32; FACES + 1] {
    let mut sorted = [0; FACES + 1];
    sorted[FACES] = blocks & at_seam;
    let Some(faces) = faces else {
        sorted[0] = blocks & !at_seam;
        return sorted;
    };
    for block in each(blocks & !at_seam) {
        let first = faces.integers()[block % BLOCKS][0];
        let is_whole = faces.get_bits::<S>(block).equal(I32x8::splat(first)).sign_bits() == 0xff;
        sorted[if is_whole { (first as usize).min(FACES - 1) } else { FACES }] |= 1 << block;
    }
    sorted
}

#[inline(always)]
fn mix_in_border<S: Isa>(lookup: &Lookup, is_linear: bool, blocks: u32, inside: &Lanes, to: &mut ColorRegister) {
    for channel in lookup.channels() {
        let color = F32x8::<S>::splat(lookup.prepared.border[channel]);
        let depth = comparable(lookup.prepared.fields[0], color);
        for block in each(blocks) {
            let border = match &lookup.comparison {
                Some(comparison) => comparison.apply(depth, block),
                None => color,
            };
            let texels = to[channel].get::<S>(block);
            let share = inside.get::<S>(block);
            // The two ends must be exact, and integers have only those.
            let mixed = if is_linear { border.lerp(texels, share) } else { border };
            let mixed = mixed.replace(share.equal(F32x8::splat(0.0)), border);
            to[channel].set(block, mixed.replace(share.equal(F32x8::splat(1.0)), texels));
        }
    }
}
