//! Clears a tile, or copies it from another image. A tile that has stayed clear since the last time is left alone.
//!
//! That is known from the tile's note, which says which bits all its pixels share. Whatever changes pixels must first make
//! the note forget the bits that it may change: `note_drawing` here, and the image itself for any other writer.

use patina_image::{Image, Layout, Parts, TileNote, Words, store_words};
use patina_simd::{F32x8, I32x8, Isa, outline};

use crate::bounds::Bounds;
use crate::color::{Shade, Wide};
use crate::fragment::{Pixels, encode_color, encode_depth};
use crate::plan::open_bits;
use crate::record::Fill;
use crate::scene::{Bins, TILE_HEIGHT, TILE_WIDTH};
use crate::{Attachment, Clear, MAX_DRAW_BUFFERS, RenderTarget};

#[inline(always)]
pub(super) fn fill<S: Isa>(target: &RenderTarget, fill: &Fill, tile: [i32; 2]) {
    match fill {
        Fill::Clear(clear) => clear_tile::<S>(target, clear, tile),
        Fill::Copy(source) => copy_tile(target, source, tile),
    }
}

/// Call it before drawing in a tile, with the bits of a colour and of a depth and stencil pixel that may change.
pub(super) fn note_drawing(target: &RenderTarget, layer: usize, tile: [i32; 2], [color_bits, other_bits]: [i32; 2]) {
    let colors = target.colors.iter().map(|(_, color)| (color, color_bits));
    for (attachment, bits) in colors.chain(target.depth.iter().chain(&target.stencil).map(|other| (other, other_bits)))
    {
        if let Some(note) = (bits != 0).then(|| note_of(attachment, layer, tile)).flatten() {
            note.forget(bits as u32);
        }
    }
}

/// What is known of a tile, if the layer is a whole image and has pixels of one word.
fn note_of(attachment: &Attachment, layer: usize, [x, y]: [i32; 2]) -> Option<TileNote<'_>> {
    let (image, _, origin) = attachment.locate(layer);
    let columns = image.width().div_ceil(TILE_WIDTH as usize);
    let count = columns * image.height().div_ceil(TILE_HEIGHT as usize);
    if image.slices() > 1 || image.layout().pixel_bytes() != 4 {
        return None;
    }
    if origin != [0, 0] {
        // These tiles are not the image's own, so nothing is known of those any more.
        image.usage().forget_notes();
        return None;
    }
    image.usage().tile_note(y as usize * columns + x as usize, count)
}

#[inline(always)]
fn clear_tile<S: Isa>(target: &RenderTarget, clear: &Clear, tile: [i32; 2]) {
    let bounds = Bounds::within(target, clear.scissor).intersect(Bins::pixels_of(tile));
    for (output, attachment) in &target.colors {
        if let Some(color) = clear.color.filter(|_| clear.only_output.is_none_or(|only| only == *output)) {
            let format = attachment.format;
            let mask = open_bits(format, clear.color_masks[usize::from(*output) % MAX_DRAW_BUFFERS], clear.index_mask);
            fill_layers::<S>(target, attachment, bounds, encode_color(format, Wide::<S>::splat(color)), mask);
        }
    }
    let both = Parts { depth: clear.depth.is_some(), stencil: clear.stencil.map_or(0, |_| clear.stencil_mask) };
    let is_one = matches!((&target.depth, &target.stencil), (Some(depth), Some(stencil)) if depth.is_same_as(stencil));
    let parts = match is_one {
        true => [both, Parts::default()],
        false => [Parts { stencil: 0, ..both }, Parts { depth: false, ..both }],
    };
    for (attachment, parts) in [&target.depth, &target.stencil].into_iter().zip(parts) {
        let Some(attachment) = attachment else { continue };
        let layout = attachment.format.layout;
        let mut words = [I32x8::<S>::splat(0); 4];
        words[0] = encode_depth(layout, F32x8::splat(clear.depth.unwrap_or(0.0)));
        if parts.stencil != 0 {
            words[layout.words() - 1] =
                words[layout.words() - 1] | i32::from(clear.stencil.unwrap_or(0)) << Layout::STENCIL_SHIFT;
        }
        fill_layers::<S>(target, attachment, bounds, words, parts.bits(layout));
    }
}

/// A vector of memory full of one pixel.
#[inline(always)]
fn pattern<S: Isa>(layout: Layout, words: Words<S>) -> [i32; 8] {
    let bytes = layout.pixel_bytes();
    let mut memory = [[0; 8]; 4];
    let start = memory.as_mut_ptr().cast::<u8>();
    // SAFETY: the memory has room for eight of the largest pixels.
    unsafe { store_words([start, start.add(4 * bytes)], bytes, words) };
    // Eight pixels of one or two bytes fill only its start.
    if bytes < 4 { [memory[0][0]; 8] } else { memory[0] }
}

#[inline(always)]
fn fill_layers<S: Isa>(
    target: &RenderTarget,
    attachment: &Attachment,
    bounds: Bounds,
    words: Words<S>,
    mask: [i32; 4],
) {
    if mask == [0; 4] || bounds.is_empty() {
        return;
    }
    let layout = attachment.format.layout;
    let value = pattern(layout, words);
    let mask = pattern::<S>(
        layout,
        [I32x8::splat(mask[0]), I32x8::splat(mask[1]), I32x8::splat(mask[2]), I32x8::splat(mask[3])],
    );
    for layer in 0..if target.layers == 0 { 1 } else { attachment.layers() } {
        outline!(S, fill_masked::<S>(target, attachment, layer, bounds, value, mask));
    }
}

/// Sets the bits of the pattern `mask` to those of the pattern `value`.
#[inline(always)]
fn fill_masked<S: Isa>(
    target: &RenderTarget,
    attachment: &Attachment,
    layer: usize,
    bounds: Bounds,
    mut value: [i32; 8],
    mut mask: [i32; 8],
) {
    let bytes = attachment.format.layout.pixel_bytes();
    let note = note_of(attachment, layer, Bins::tiles_of(bounds).low);
    if let Some([known, bits]) = note.as_ref().map(|note| note.get().map(|word| word as i32)) {
        if mask[0] & (!known | (bits ^ value[0])) == 0 {
            return;
        }
        // Writing the known bits again may spare reading the pixels.
        value = [bits ^ ((bits ^ value[0]) & mask[0]); 8];
        mask = [mask[0] | known; 8];
    }
    let is_unmasked = mask == [-1; 8];
    // With `&` and `|`, valgrind sees that a clear defines pixels that the program's own buffer left undefined.
    let set_bits = I32x8::<S>::from_array(value) & I32x8::from_array(mask);
    let kept_bits = !I32x8::<S>::from_array(mask);
    let [set_bytes, kept_bytes]: [[u8; 32]; 2] = bytemuck::cast([set_bits.to_array(), kept_bits.to_array()]);
    // The bits that were set in any pixel.
    let mut any = I32x8::<S>::splat(0);
    let mut any_in_rest = [0u8; 4];
    for sample in 0..target.samples() {
        let pixels = Pixels::of(attachment, layer, sample);
        for y in bounds.low[1]..bounds.high[1] {
            let start = pixels.address([bounds.low[0], y], bytes);
            // SAFETY: `bounds` lies inside the target, and this thread has the tile to itself.
            let row = unsafe { std::slice::from_raw_parts_mut(start, bounds.size(0) as usize * bytes) };
            let (vectors, rest) = row.as_chunks_mut::<32>();
            if is_unmasked {
                vectors.fill(set_bytes);
            } else {
                for vector in vectors {
                    let old = I32x8::<S>::from_array(bytemuck::cast(*vector));
                    any = any | old;
                    *vector = bytemuck::cast(((old & kept_bits) | set_bits).to_array());
                }
            }
            for (n, byte) in rest.iter_mut().enumerate() {
                any_in_rest[n % 4] |= *byte;
                *byte = (*byte & kept_bytes[n]) | set_bytes[n];
            }
        }
    }
    match note {
        // The bits that were kept are known too if they were all zero, as a stencil buffer that nobody uses is.
        Some(note) if is_whole_tile(&attachment.image, bounds) => {
            let zeros = !any.to_array().iter().fold(i32::from_ne_bytes(any_in_rest), |all, lane| all | lane);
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

fn copy_tile(target: &RenderTarget, source: &Attachment, tile: [i32; 2]) {
    let bounds = Bounds::within(target, None).intersect(Bins::pixels_of(tile));
    let bytes = source.format.layout.pixel_bytes();
    for (_, attachment) in &target.colors {
        if let Some(note) = note_of(attachment, 0, tile) {
            note.forget(u32::MAX);
        }
        for sample in 0..target.samples() {
            let from = Pixels::of(source, 0, sample);
            let to = Pixels::of(attachment, 0, sample);
            for y in bounds.low[1]..bounds.high[1] {
                let start = [bounds.low[0], y];
                let length = bounds.size(0).max(0) as usize * bytes;
                // SAFETY: `Renderer::copy` checked that the images are alike, and `bounds` lies inside them.
                unsafe { std::ptr::copy(from.address(start, bytes), to.address(start, bytes), length) };
            }
        }
    }
}
