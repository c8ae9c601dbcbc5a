//! Takes fragments' values from a pixel rectangle (2.1 §3.6.5 and §3.7).

use patina_image::{Format, Layout};
use patina_simd::{I32x8, Isa, Lanes};

use super::{Batch, Drawing, Pixels};
use crate::blocks::{lane_x, lane_y};
use crate::color::{ColorRegister, Shade, Wide};
use crate::primitive::MAX_DEPTH;
use crate::sample::gather_words;
use crate::{PixelKind, PixelRectangle};

/// The source pixel of each lane of a block.
#[inline(always)]
fn source_words<S: Isa>(rectangle: &PixelRectangle, [x, y]: [i32; 2]) -> [I32x8<S>; 4] {
    let image = &*rectangle.image;
    let mut place = [lane_x::<S>() + x, lane_y::<S>() + y];
    if rectangle.zoom == [1.0; 2] && image.layout().pixel_bytes() == 4 {
        let start = |at: i32, axis: usize| {
            i64::from(at) + (0.5 - f64::from(rectangle.raster.position[axis])).floor() as i32 as i64
        };
        let x = start(x, 0);
        let y = start(y, 1);
        if x >= 0 && y >= 0 && x + 4 <= image.width() as i64 && y + 2 <= image.height() as i64 {
            // SAFETY: the whole block lies in the image, which nobody writes while it is queued.
            return [unsafe { Pixels::of_image(image).load([x as i32, y as i32]) }; 4];
        }
    }
    for (axis, size) in [image.width(), image.height()].into_iter().enumerate() {
        let source = (place[axis].to_f32() + 0.5 - rectangle.raster.position[axis]) / rectangle.zoom[axis];
        place[axis] = source.clamp(0.0, size as f32 - 1.0).floor().round();
    }
    // SAFETY: the place was clamped to the image, which is not empty since it covers a pixel.
    unsafe { gather_words(image, [place[0], place[1], I32x8::splat(0)]) }
}

/// Drops the fragments that a bitmap lacks, and finds each fragment's depth.
#[inline(always)]
pub(super) fn load_masks_and_depths<S: Isa>(drawing: &Drawing, batch: &mut Batch, depths: &mut Lanes) {
    for block in batch.all() {
        let face = batch.face(block);
        let corner = batch.corner(block);
        let rectangle = &drawing.rectangles[face.rectangle as usize];
        depths.set(block, face.depth.unrounded(face.offsets::<S>(corner)) / MAX_DEPTH as f32);
        match rectangle.kind {
            PixelKind::Color => {}
            PixelKind::Depth => depths.set_bits(block, source_words::<S>(rectangle, corner)[0]),
            PixelKind::Mask => {
                batch.coverage[block] &= source_words::<S>(rectangle, corner)[0].non_zero().sign_bits() as u8
            }
        }
    }
}

/// Replaces the raster colour where the rectangle has colours of its own.
#[inline(always)]
pub(super) fn load_colors<S: Isa, C: Shade<S>>(drawing: &Drawing, batch: &Batch, to: &mut ColorRegister) {
    let clamps = drawing.plan.clamps_color && !drawing.states.target.color_index;
    for block in batch.all() {
        let rectangle = &drawing.rectangles[batch.face(block).rectangle as usize];
        if rectangle.kind != PixelKind::Color {
            continue;
        }
        let words = source_words::<S>(rectangle, batch.corner(block));
        let layout = rectangle.image.layout();
        if C::IS_NARROW && layout == Layout::BGRA8 {
            crate::color::Narrow::from_bytes(words[0]).store(to, block);
        } else {
            let color = Wide(match layout {
                Layout::BGRA8 => Format::RGBA8.decode(words),
                _ => Format::RGBA_FLOAT.decode(words),
            });
            C::from_channels(if clamps { color.saturate().0 } else { color.0 }).store(to, block);
        }
    }
}
