//! glClearBufferData and glClearBufferSubData (GL_ARB_clear_buffer_object).

use patina_image::{BaseFormat, ClientFormat, ClientLayout, Destination, Format, Group, Source, convert};

use super::Buffer;
use crate::gl::pixel::{UploadPointer, natural_client_format};
use crate::gl::prelude::*;

/// The largest texel of a buffer texture.
const MAX_TEXEL_BYTES: usize = 16;

impl Context {
    /// `part` is an offset and a size. `value` is one pixel in the program's memory, which no pixel mode or buffer
    /// affects; or null, for zeros.
    pub fn clear_part_of_buffer(
        &mut self,
        buffer: &Buffer,
        internal: GLenum,
        part: Option<[isize; 2]>,
        [format, kind]: [GLenum; 2],
        value: &dyn UploadPointer,
    ) -> GlResult {
        let stored = self.texel_in_buffer(self.buffer_format(internal)?.format)?;
        let given = self.client_format(format, kind).ok();
        let given = given.filter(|given| matches!(given.channels.group(), Group::Color | Group::Integer));
        let given = given.ok_or_else(|| invalid_value!("{} and {} are not a colour", Enum(format), Enum(kind)))?;
        let is_alike = given.channels.group() == stored.channels.group();
        require!(is_alike, invalid_operation, "only one of {} and {} is of integers", Enum(internal), Enum(format));

        let from = ClientLayout::tight(given, [1; 3])?;
        let to = ClientLayout::tight(stored, [1; 3])?;
        let texel = &mut [0; MAX_TEXEL_BYTES][..to.extent()];
        if value.address() != 0 {
            convert(
                &Source::client(value.bytes(from.extent())?, &from, 0),
                None,
                &mut Destination::client(texel, &to, 0),
            )?;
        }
        let [offset, size] = part.unwrap_or([0, buffer.size() as isize]);
        self.fill_buffer(buffer, offset, size, texel)
    }

    /// How a buffer texture of this format lays out a texel.
    fn texel_in_buffer(&self, format: Format) -> GlResult<ClientFormat> {
        let [natural, kind] = natural_client_format(format);
        let [of_colors, of_integers] = match format.base {
            BaseFormat::Alpha => [GL_ALPHA, GL_ALPHA_INTEGER],
            BaseFormat::Luminance | BaseFormat::Intensity => [GL_RED, GL_RED_INTEGER],
            BaseFormat::LuminanceAlpha => [GL_LUMINANCE_ALPHA, GL_LUMINANCE_ALPHA_INTEGER_EXT],
            BaseFormat::Rgb => [GL_RGB, GL_RGB_INTEGER],
            _ => [natural; 2],
        };
        self.client_format(if format.group() == Group::Integer { of_integers } else { of_colors }, kind)
    }
}
