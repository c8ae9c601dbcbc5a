//! The conversion of one row from one encoding to another.
//!
//! The general path here defines every result: it decodes a chunk of pixels, applies the transfer and encodes them.
//! `shortcut` has the faster ways for when there is no transfer.

use bytemuck::{cast_slice, cast_slice_mut};

use super::codec::{CHUNK, client, stored};
use super::encoding::{Encoding, Input, Output, ReadBack};
use super::shortcut::Shortcut;
use super::{Group, Rgba, Transfer, clamp_unit};

pub struct RowConverter {
    pub from: Encoding,
    pub to: Encoding,
    pub read_back: ReadBack,
    pub shortcut: Option<Shortcut>,
}

impl RowConverter {
    /// Takes a short cut if there is one and `transfers` is false.
    pub fn new(from: Encoding, to: Encoding, read_back: ReadBack, transfers: bool) -> RowConverter {
        let shortcut = if transfers { None } else { Shortcut::choose(&from, &to, read_back) };
        RowConverter { from, to, read_back, shortcut }
    }

    #[inline]
    pub fn run(&self, input: Input, transfer: Option<&mut Transfer>, output: Output, count: usize) {
        match &self.shortcut {
            Some(shortcut) => shortcut.run(input, output, count),
            None => self.run_general(input, transfer, output, count),
        }
    }

    fn run_general(&self, (from, x): Input, mut transfer: Option<&mut Transfer>, (to, to_x): Output, count: usize) {
        let given = self.from.group();
        let wanted = self.to.group();
        for done in (0..count).step_by(CHUNK) {
            let input = (from, x + done);
            let to_x = to_x + done;
            let count = CHUNK.min(count - done);
            if wanted == Group::Color {
                self.colors(input, transfer.as_deref_mut(), (to, to_x), count);
            }
            if wanted == Group::Integer {
                self.integers(input, (to, to_x), count);
            }
            if wanted == Group::Index || wanted.has_stencil() && given.has_stencil() {
                self.indices(input, transfer.as_deref(), (to, to_x), count);
            }
            if wanted.has_depth() && given.has_depth() {
                self.depths(input, transfer.as_deref(), (to, to_x), count);
            }
        }
    }

    fn colors(&self, input: Input, transfer: Option<&mut Transfer>, output: Output, count: usize) {
        let colors = &mut [[0.0; 4]; CHUNK][..count];
        self.colors_before_convolution(input, transfer.as_deref(), colors);
        self.colors_after_convolution(colors, transfer, output);
    }

    /// Takes at most `CHUNK` pixels.
    pub fn colors_before_convolution(&self, (row, x): Input, transfer: Option<&Transfer>, colors: &mut [Rgba]) {
        if self.from.group() == Group::Index {
            let indices = &mut [0; CHUNK][..colors.len()];
            self.decode_indices((row, x), indices);
            if let Some(transfer) = transfer {
                transfer.indices_to_colors(indices, colors);
            }
            return;
        }
        match &self.from {
            Encoding::Client(layout) => client::decode_colors(layout, self.to.signed_scale(), row, x, colors),
            Encoding::Stored(format) => {
                stored::decode_colors(format.without_srgb(), row, x, colors);
                if self.read_back.as_query {
                    colors.iter_mut().for_each(|color| *color = format.base.queried(*color, 0.0, 1.0));
                }
            }
        }
        if let Some(transfer) = transfer {
            transfer.before_convolution(colors);
        }
    }

    /// Takes at most `CHUNK` pixels.
    pub fn colors_after_convolution(&self, colors: &mut [Rgba], transfer: Option<&mut Transfer>, (row, x): Output) {
        if let Some(transfer) = transfer {
            transfer.after_convolution(colors);
            if transfer.discards() {
                return;
            }
        }
        match &self.to {
            Encoding::Stored(format) => stored::encode_colors(format.without_srgb(), colors, row, x),
            Encoding::Client(layout) => {
                if self.read_back.sum_luminance && layout.format.channels.is_luminance() {
                    colors.iter_mut().for_each(|[r, g, b, _]| *r += *g + *b);
                }
                if self.read_back.clamp && !layout.format.element.clamps() {
                    colors.as_flattened_mut().iter_mut().for_each(|value| *value = clamp_unit(*value));
                }
                client::encode_colors(layout, self.from.signed_scale(), colors, row, x);
            }
        }
    }

    fn integers(&self, (from, from_x): Input, (row, x): Output, count: usize) {
        let pixels = &mut [[0u32; 4]; CHUNK][..count];
        match &self.from {
            Encoding::Client(layout) => client::decode_integers(layout, from, from_x, pixels),
            Encoding::Stored(format) => {
                stored::decode_colors(*format, from, from_x, cast_slice_mut(pixels));
                if self.read_back.as_query {
                    pixels.iter_mut().for_each(|pixel| *pixel = format.base.queried(*pixel, 0, 1));
                }
            }
        }
        // The encoders clamp to their own range, and take the bits as having their own signedness.
        let values = pixels.as_flattened_mut().iter_mut();
        match (self.from.has_signed_integers(), self.to.has_signed_integers()) {
            (true, false) => values.for_each(|value| *value = (*value as i32).max(0) as u32),
            (false, true) => values.for_each(|value| *value = (*value).min(i32::MAX as u32)),
            _ => {}
        }
        match &self.to {
            Encoding::Stored(format) => stored::encode_colors(*format, cast_slice(pixels), row, x),
            Encoding::Client(layout) => {
                if self.read_back.sum_luminance && layout.format.channels.is_luminance() {
                    pixels.iter_mut().for_each(|[r, g, b, _]| *r = r.wrapping_add(*g).wrapping_add(*b));
                }
                client::encode_integers(layout, pixels, row, x);
            }
        }
    }

    fn decode_indices(&self, (row, x): Input, indices: &mut [u32]) {
        match &self.from {
            Encoding::Client(layout) => client::decode_indices(layout, row, x, indices),
            Encoding::Stored(format) => stored::decode_indices(*format, row, x, indices),
        }
    }

    fn indices(&self, input: Input, transfer: Option<&Transfer>, (row, x): Output, count: usize) {
        let indices = &mut [0; CHUNK][..count];
        self.decode_indices(input, indices);
        if let Some(transfer) = transfer {
            transfer.indices(self.to.group(), indices);
        }
        match &self.to {
            Encoding::Client(layout) => client::encode_indices(layout, indices, row, x),
            Encoding::Stored(format) => stored::encode_indices(*format, indices, row, x),
        }
    }

    fn depths(&self, (from, from_x): Input, transfer: Option<&Transfer>, (row, x): Output, count: usize) {
        let depths = &mut [0.0; CHUNK][..count];
        match &self.from {
            Encoding::Client(layout) => client::decode_depths(layout, from, from_x, depths),
            Encoding::Stored(format) => stored::decode_depths(*format, from, from_x, depths),
        }
        if let Some(transfer) = transfer {
            transfer.depths(depths);
        }
        match &self.to {
            Encoding::Client(layout) => client::encode_depths(layout, depths, row, x),
            Encoding::Stored(format) => stored::encode_depths(*format, depths, row, x),
        }
    }
}
