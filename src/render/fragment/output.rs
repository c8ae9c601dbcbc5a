//! Writes fragments to a colour buffer. Blocks go in order, because those of one batch may overlap.

use patina_image::{BaseFormat, Layout, linear_to_srgb};
use patina_simd::outline;
use patina_simd::{F32x8, I32x8, Isa};

use super::blend::{self, Operands};
use super::{Batch, ColorRegister, Drawing, Narrow, Pixels, Shade, Wide, decode_words};
use crate::plan::COMMON_BLENDS;
use crate::sample::decode_srgb;
use crate::{Attachment, Target};

#[inline(always)]
pub(super) fn write<S: Isa, C: Shade<S>>(
    drawing: &Drawing,
    batch: &Batch,
    colors: &ColorRegister,
    to: &Attachment,
    pixels: Pixels,
) {
    if C::IS_NARROW {
        outline!(S, write_narrow::<S>(drawing, batch, colors, to, pixels))
    } else {
        write_wide::<S>(drawing, batch, colors, to, pixels)
    }
}

fn byte_mask([red, green, blue, alpha]: [bool; 4]) -> i32 {
    i32::from_le_bytes([blue, green, red, alpha].map(|is_open| if is_open { 0xff } else { 0 }))
}

/// The attachment is 8-bit RGB or RGBA.
#[inline(always)]
fn write_narrow<S: Isa>(drawing: &Drawing, batch: &Batch, colors: &ColorRegister, to: &Attachment, pixels: Pixels) {
    let (output, narrow, blocks) = (drawing.states.output, drawing.plan.narrow_output, batch.blocks_in::<S>(pixels));
    let opaque = if to.base == BaseFormat::Rgb { byte_mask([false, false, false, true]) } else { 0 };
    let constant = Narrow::<S>::constant(&narrow.constant);
    let coverage = &batch.coverage;
    macro_rules! each_block {
        (|$operands:ident, $stored:ident| $bytes:expr) => {
            for block in batch.all() {
                let pixels = blocks.get(block);
                // SAFETY: a batch's blocks are this thread's to draw, and the pixels have four bytes.
                let stored = unsafe { pixels.load::<S>([0, 0]) };
                let $stored = if narrow.common.is_some() { stored } else { stored | opaque };
                let $operands = Operands {
                    source: Narrow::load(colors, block),
                    destination: Narrow::from_bytes($stored),
                    constant,
                };
                // SAFETY: as above.
                unsafe {
                    pixels.store([0, 0], stored.replace(I32x8::from_sign_bits(coverage[block].into()), $bytes | opaque))
                };
            }
        };
    }
    macro_rules! choose_loop {
        ($($index:literal)*) => {
            match (narrow.common, byte_mask(output.color_mask)) {
                $((Some($index), _) => each_block!(|operands, stored| blend::apply(COMMON_BLENDS[$index], operands).to_bytes()),)*
                (_, mask) => each_block!(|operands, stored| stored.replace_bits(I32x8::splat(mask), match (output.logic_op, &output.blend) {
                    (Some(table), _) => blend::logic_op(table, operands.source.to_bytes(), stored),
                    (None, Some(blend)) => blend::blend(blend, operands).to_bytes(),
                    (None, None) => operands.source.to_bytes(),
                })),
            }
        };
    }
    choose_loop!(0 1 2 3 4 5 6 7)
}

#[inline(always)]
fn write_wide<S: Isa>(drawing: &Drawing, batch: &Batch, colors: &ColorRegister, to: &Attachment, pixels: Pixels) {
    let (target, output) = (drawing.states.target, drawing.states.output);
    let layout = to.image.layout();
    let (count, is_float) = (layout.pixel_bytes() / 4, layout == Layout::RgbaF32);
    for block in batch.all() {
        let corner = batch.corner(block);
        // SAFETY: a batch's blocks are this thread's to draw, and `count` is the size of the pixels.
        let mut stored = unsafe { pixels.load_words::<S>(corner, count) };
        let mut color = Wide::<S>::load(colors, block);
        if let Some(blend) = output.blend.as_ref().filter(|_| output.logic_op.is_none() && !target.color_index) {
            let mut destination = to.base.expand(decode_words(layout, stored), F32x8::splat(0.0), F32x8::splat(1.0));
            if to.srgb {
                destination = decode_srgb(destination);
            }
            let (mut source, mut constant) = (color, Wide::splat(blend.constant));
            if !is_float {
                (source, constant) = (source.saturate(), constant.saturate());
            }
            color = blend::blend(blend, Operands { source, destination: Wide(destination), constant });
        }
        let (mut words, mask) = encode_color(target, to, color, output.color_mask, output.index_mask);
        let covered = I32x8::from_sign_bits(batch.coverage[block].into());
        for n in 0..4 {
            if let Some(table) = output.logic_op.filter(|_| !is_float) {
                words[n] = blend::logic_op(table, words[n], stored[n]);
            }
            stored[n] = stored[n].replace_bits(covered & mask[n], words[n]);
        }
        // SAFETY: as above.
        unsafe { pixels.store_words(corner, count, stored) };
    }
}

/// The words that stand for colours in an attachment, and the bits of each that the masks let through.
#[inline(always)]
pub fn encode_color<S: Isa>(
    target: &Target,
    to: &Attachment,
    color: Wide<S>,
    color_mask: [bool; 4],
    index_mask: u8,
) -> ([I32x8<S>; 4], [i32; 4]) {
    if target.color_index {
        return ([(color.0[0].round() & 0xff) << 16; 4], [i32::from(index_mask) << 16; 4]);
    }
    let mut channels = to.base.expand(color.0, F32x8::splat(0.0), F32x8::splat(1.0));
    let open = to.base.expand(color_mask, true, true);
    let mut words = [I32x8::splat(0); 4];
    let layout = to.image.layout();
    for n in 0..4 {
        if to.srgb && n < 3 {
            channels[n] = F32x8::from_array(channels[n].to_array().map(linear_to_srgb));
        } else if to.half_float {
            channels[n] = F32x8::from_array(channels[n].to_array().map(|value| half::f16::from_f32(value).to_f32()));
        }
        words[n] = match layout {
            Layout::RgbaF32 => channels[n].to_bits(),
            Layout::Rgba16 => (channels[n].saturate() * 65535.0).round(),
            _ => (channels[n].saturate() * 255.0).round(),
        };
    }
    let ([red, green, blue, alpha], mask) = (words, open.map(|is_open| -i32::from(is_open)));
    match layout {
        Layout::RgbaF32 => (words, mask),
        Layout::Rgba16 => {
            let halves = |low: i32, high: i32| (low & 0xffff) | high << 16;
            (
                [red | green << 16, blue | alpha << 16, red, red],
                [halves(mask[0], mask[1]), halves(mask[2], mask[3]), 0, 0],
            )
        }
        _ => ([blue | green << 8 | red << 16 | alpha << 24; 4], [byte_mask(open); 4]),
    }
}
