//! What makes a fragment count for less, or not at all: stipples, antialiasing, and what its alpha decides.

use patina_image::Format;
use patina_simd::{F32x8, I32x8, Isa, Lanes};

use super::{Batch, Drawing, Registers, rectangle};
use crate::color::{ColorRegister, Narrow, Shade};
use crate::plan::Style;
use crate::primitive::Class;
use crate::range_test::RangeTest;
use crate::{Compare, LineStipple, SAMPLES};

#[inline(always)]
pub(super) fn refine<S: Isa>(drawing: &Drawing, batch: &mut Batch, registers: &mut Registers) {
    let raster = drawing.states.raster;
    match (drawing.class, &raster.polygons.stipple, raster.lines.stipple) {
        (Class::Pixels, ..) => rectangle::load_masks_and_depths::<S>(drawing, batch, &mut registers.depth),
        (Class::Triangle, Some(pattern), _) => stipple_polygons(pattern, batch),
        (Class::Line, _, Some(stipple)) => stipple_lines::<S>(stipple, batch),
        _ => {}
    }
    if !drawing.fades {
        return;
    }
    for block in batch.all() {
        let face = batch.face(block);
        let [dx, dy] = face.offsets::<S>(batch.corner(block));
        let fade = match drawing.class {
            Class::Point if drawing.style == Style::Multisampled => F32x8::splat(face.point_fade),
            Class::Point => {
                let rim = F32x8::splat(face.point_size / 2.0 + 0.5) - (dx * dx + dy * dy).sqrt();
                rim.saturate() * face.point_size.min(1.0)
            }
            // The overlap of the line's rectangle with a pixel that is turned the same way.
            Class::Line => {
                let line = &face.line;
                let [x, y] = face.line.direction;
                overlap(dx * y - dy * x, line.width) * overlap(dx * x + dy * y - line.length / 2.0, line.length)
            }
            _ => I32x8::from_array(batch.sixteenths(block).map(i32::from)).to_f32() * (1.0 / 16.0),
        };
        batch.coverage[block] &= F32x8::splat(0.0).less(fade).sign_bits() as u8;
        registers.fade.set(block, fade);
    }
}

/// How much of a unit interval at `distance` from the middle of one of `size` lies inside that.
#[inline(always)]
fn overlap<S: Isa>(distance: F32x8<S>, size: f32) -> F32x8<S> {
    (F32x8::splat(size / 2.0 + 0.5) - distance.abs()).clamp(0.0, if size < 1.0 { size } else { 1.0 })
}

fn stipple_polygons(pattern: &[u32; 32], batch: &mut Batch) {
    for block in batch.all() {
        let [x, y] = batch.corner(block);
        let row = |y: i32| (pattern[y as usize % 32] >> (x % 32)) as u8 & 0xf;
        batch.coverage[block] &= row(y) | row(y + 1) << 4;
    }
}

#[inline(always)]
fn stipple_lines<S: Isa>(stipple: LineStipple, batch: &mut Batch) {
    for block in batch.all() {
        let face = batch.face(block);
        let [dx, dy] = face.offsets::<S>(batch.corner(block));
        let counter = dx * face.line.direction[0] + dy * face.line.direction[1] + face.line.counter;
        let index = (counter / f32::from(stipple.factor)).floor().round() & 15;
        // The float with this exponent is the bit to test.
        let bit = F32x8::from_bits((index + 127) << 23).round();
        batch.coverage[block] &= (bit & i32::from(stipple.pattern)).non_zero().sign_bits() as u8;
    }
}

/// Scales alpha by coverage, or puts the coverage in the low bits of a colour index (2.1 §3.12).
#[inline(always)]
pub(super) fn apply_fade<S: Isa, C: Shade<S>>(
    drawing: &Drawing,
    batch: &Batch,
    fade: &Lanes,
    colors: &mut ColorRegister,
) {
    for block in batch.all() {
        let color = C::load(colors, block);
        let fade = fade.get::<S>(block);
        if !C::IS_NARROW && drawing.states.target.color_index {
            colors[0].set(block, ((color.channels()[0].round() & !15) | (fade * 15.0).round()).to_f32());
        } else {
            color.with_alpha(color.times(C::gray(fade))).store(colors, block);
        }
    }
}

/// GL_SAMPLE_ALPHA_TO_COVERAGE (2.1 §4.1.3).
#[inline(always)]
pub(super) fn cover_by_alpha<S: Isa, C: Shade<S>>(batch: &mut Batch, colors: &ColorRegister) {
    for block in batch.all() {
        let alpha = C::load(colors, block).channels()[3];
        for sample in 0..SAMPLES {
            let threshold = (sample as f32 + 0.5) / SAMPLES as f32;
            batch.samples[block][sample] &= F32x8::splat(threshold).less(alpha).sign_bits() as u8;
        }
    }
}

/// GL_SAMPLE_ALPHA_TO_ONE, for one output that is not an integer.
#[inline(always)]
pub(super) fn make_opaque<S: Isa, C: Shade<S>>(batch: &Batch, colors: &mut ColorRegister) {
    for block in batch.all() {
        C::load(colors, block).with_alpha(C::splat([1.0; 4])).store(colors, block);
    }
}

/// Alpha and the reference are compared as the colour buffer would hold them (2.1 §4.1.4).
#[inline(always)]
pub(super) fn test_alpha<S: Isa, C: Shade<S>>(drawing: &Drawing, batch: &mut Batch, colors: &ColorRegister) {
    let test = drawing.states.output.alpha_test.filter(|&(test, _)| test != Compare::Always);
    let (Some((compare, reference)), true) = (test, drawing.plan.has_alpha_fraction) else { return };
    if C::IS_NARROW {
        let test = RangeTest::new(compare);
        let reference = Narrow::<S>::splat([reference; 4]).to_bytes().shr_unsigned(24);
        for block in batch.all() {
            let alpha = Narrow::<S>::load(colors, block).to_bytes().shr_unsigned(24);
            batch.coverage[block] &= !test.fails(alpha, reference).sign_bits() as u8;
        }
        return;
    }
    let format = drawing.states.target.colors.first().map_or(Format::RGBA8, |(_, color)| color.format);
    let scale = format.layout.field(0).full_scale();
    let reference = as_compared(F32x8::<S>::splat(reference), drawing.plan.clamps_color, scale);
    // The number of a comparison has a bit for each of less, equal and greater.
    let [if_less, if_equal, if_greater] = [1, 2, 4].map(|bit| -i32::from(compare as u8 & bit != 0));
    for block in batch.all() {
        let alpha = as_compared(colors[3].get::<S>(block), drawing.plan.clamps_color, scale);
        let passes = (alpha.less(reference) & if_less)
            | (alpha.equal(reference) & if_equal)
            | (reference.less(alpha) & if_greater);
        batch.coverage[block] &= passes.sign_bits() as u8;
    }
}

/// `scale` is the integer that stands for one, in a fixed-point buffer.
#[inline(always)]
fn as_compared<S: Isa>(alpha: F32x8<S>, clamps: bool, scale: Option<f32>) -> F32x8<S> {
    let alpha = if clamps { alpha.saturate() } else { alpha };
    if let Some(scale) = scale { (alpha * scale + 0.5).floor() } else { alpha }
}
