//! Clears a tile, or copies it from another image. A tile that has stayed clear since the last time is left alone.

use patina_image::{Image, Layout, TileNote};
use patina_simd::{F32x8, I32x8, Isa};

use crate::fragment::{Pixels, Wide, encode_color};
use crate::record::Fill;
use crate::scene::{Bins, Bounds, MAX_DEPTH, TILE_HEIGHT, TILE_WIDTH, depth_units};
use crate::{Attachment, Clear, Target};

#[inline(always)]
pub(super) fn fill<S: Isa>(target: &Target, fill: &Fill, tile: [i32; 2]) {
    match fill {
        Fill::Clear(clear) => clear_tile::<S>(target, clear, tile),
        Fill::Copy(source) => copy_tile(target, source, tile),
    }
}

/// Call it before drawing in a tile, with the bits of a colour and of a depth and stencil pixel that may change.
pub(super) fn note_drawing(target: &Target, tile: [i32; 2], [color_bits, other_bits]: [i32; 2]) {
    let colors = target.colors.iter().map(|(_, color)| (color, color_bits));
    for (attachment, bits) in colors.chain(target.depth.iter().chain(&target.stencil).map(|other| (other, other_bits)))
    {
        if let Some(note) = (bits != 0).then(|| note_of(attachment, tile)).flatten() {
            note.forget(bits as u32);
        }
    }
}

/// What is known of a tile, if the attachment is the whole image and has pixels of one word.
fn note_of(Attachment { image, origin, .. }: &Attachment, [x, y]: [i32; 2]) -> Option<TileNote<'_>> {
    let columns = image.width().div_ceil(TILE_WIDTH as usize);
    let count = columns * image.height().div_ceil(TILE_HEIGHT as usize);
    let is_plain = image.layers() == 1 && *origin == [0, 0] && image.layout().pixel_bytes() == 4;
    is_plain.then(|| image.usage().tile_note(y as usize * columns + x as usize, count))?
}

#[inline(always)]
fn clear_tile<S: Isa>(target: &Target, clear: &Clear, tile: [i32; 2]) {
    let bounds = Bounds::within(target, clear.scissor).intersect(Bins::pixels_of(tile));
    for (output, attachment) in &target.colors {
        if let Some(color) = clear.color.filter(|_| clear.only_output.is_none_or(|only| only == *output)) {
            let color = Wide::<S>([
                F32x8::splat(color[0]),
                F32x8::splat(color[1]),
                F32x8::splat(color[2]),
                F32x8::splat(color[3]),
            ]);
            let (words, mask) = encode_color(target, attachment, color, clear.color_mask, clear.index_mask);
            let value =
                [words[0].to_array()[0], words[1].to_array()[0], words[2].to_array()[0], words[3].to_array()[0]];
            fill_masked::<S>(target, attachment, bounds, value, mask);
        }
    }
    let value = clear.depth.map_or(0, depth_units) | i32::from(clear.stencil.unwrap_or(0)) << 24;
    let mut depth_mask = if clear.depth.is_some() { MAX_DEPTH } else { 0 };
    let mut stencil_mask = if clear.stencil.is_some() { i32::from(clear.stencil_mask) << 24 } else { 0 };
    if target.depth == target.stencil {
        depth_mask |= std::mem::take(&mut stencil_mask);
    }
    for (attachment, mask) in [(&target.depth, depth_mask), (&target.stencil, stencil_mask)] {
        if let Some(attachment) = attachment {
            fill_masked::<S>(target, attachment, bounds, [value; 4], [mask; 4]);
        }
    }
}

/// Sets the bits of `mask` in each pixel. A pixel takes as many of the four words as it needs.
#[inline(always)]
fn fill_masked<S: Isa>(target: &Target, attachment: &Attachment, bounds: Bounds, value: [i32; 4], mask: [i32; 4]) {
    let words = attachment.image.layout().pixel_bytes() / 4;
    let repeated = |of: [i32; 4]| std::array::from_fn::<i32, 8, _>(|n| of[n & (words - 1)]);
    let (mut value, mut mask) = (repeated(value), repeated(mask));
    if mask == [0; 8] || bounds.is_empty() {
        return;
    }
    let note = note_of(attachment, Bins::tiles_of(bounds).low);
    if let Some([known, bits]) = note.as_ref().map(|note| note.get().map(|word| word as i32)) {
        if mask[0] & (!known | (bits ^ value[0])) == 0 {
            return;
        }
        // Writing the known bits again may spare reading the pixels.
        (value, mask) = ([bits ^ ((bits ^ value[0]) & mask[0]); 8], [mask[0] | known; 8]);
    }
    let (values, masks, is_whole) = (I32x8::<S>::from_array(value), I32x8::<S>::from_array(mask), mask == [-1; 8]);
    let (mut any, mut any_in_rest) = (I32x8::<S>::splat(0), 0);
    for sample in 0..target.samples() {
        let pixels = Pixels::of(attachment, sample);
        for y in bounds.low[1]..bounds.high[1] {
            let start = pixels.address([bounds.low[0], y], 4 * words).cast::<i32>();
            // SAFETY: `bounds` lies inside the target, and this thread has the tile to itself.
            let row = unsafe { std::slice::from_raw_parts_mut(start, bounds.size(0) as usize * words) };
            let (groups, rest) = row.as_chunks_mut::<8>();
            if is_whole {
                groups.fill(value);
            } else {
                for group in groups {
                    any = any | I32x8::from_array(*group);
                    *group = I32x8::from_array(*group).replace_bits(masks, values).to_array();
                }
            }
            for (n, word) in rest.iter_mut().enumerate() {
                any_in_rest |= *word;
                *word ^= (*word ^ value[n]) & mask[n];
            }
        }
    }
    match note {
        // The bits that were kept are known too if they were all zero, as a stencil buffer that nobody uses is.
        Some(note) if is_whole_tile(&attachment.image, bounds) => {
            let zeros = !any.to_array().iter().fold(any_in_rest, |all, lane| all | lane);
            note.set((value[0] & mask[0]) as u32, (mask[0] | zeros) as u32)
        }
        Some(note) => note.forget(((note.get()[1] as i32 ^ value[0]) & mask[0]) as u32),
        None => {}
    }
}

fn is_whole_tile(image: &Image, bounds: Bounds) -> bool {
    let whole = Bounds { low: [0, 0], high: [image.width() as i32, image.height() as i32] };
    bounds == Bins::pixels_of(Bins::tiles_of(bounds).low).intersect(whole)
}

fn copy_tile(target: &Target, source: &Attachment, tile: [i32; 2]) {
    let bounds = Bounds::within(target, None).intersect(Bins::pixels_of(tile));
    let bytes = Layout::pixel_bytes(source.image.layout());
    for (_, attachment) in &target.colors {
        if let Some(note) = note_of(attachment, tile) {
            note.forget(u32::MAX);
        }
        for sample in 0..target.samples() {
            let (from, to) = (Pixels::of(source, sample), Pixels::of(attachment, sample));
            for y in bounds.low[1]..bounds.high[1] {
                let (start, length) = ([bounds.low[0], y], bounds.size(0).max(0) as usize * bytes);
                // SAFETY: `Renderer::copy` checked that the images are alike, and `bounds` lies inside them.
                unsafe { std::ptr::copy(from.address(start, bytes), to.address(start, bytes), length) };
            }
        }
    }
}
