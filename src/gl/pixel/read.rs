//! glReadPixels (2.1 §4.3.2).

use patina_image::{Destination, Group, Rgba, convert};

use super::{DownloadPointer, area};
use crate::gl::prelude::*;
use crate::gl::state::clamping::is_fixed_point;

impl Context {
    pub fn read_rectangle(
        &mut self,
        rectangle: [GLint; 4],
        [format, kind]: [GLenum; 2],
        memory: &mut dyn DownloadPointer,
    ) -> GlResult {
        let area = area(rectangle)?;
        let names = [format, kind];
        let format = self.client_format(format, kind)?;
        let group = format.channels.group();
        let planes = self.read_planes(group)?;
        if self.has(ES) {
            self.check_es_read(names, planes.format())?;
        }
        let size = if group == Group::Color { self.transfer(2).output_size(area.size()) } else { area.size() };
        let layout = self.pack_layout(format, &size)?;
        self.download(memory, &layout, &mut |gl, bytes| {
            planes.read(area, false, &mut |source| {
                let clamps = gl.state.color.clamps_reads.applies(is_fixed_point(planes.format()));
                let mut destination = Destination::client(bytes, &layout, 0).for_read_pixels(clamps);
                Ok(convert(source, Some(&mut gl.transfer(2)), &mut destination)?)
            })
        })
    }

    /// The read buffer's colours before any transfer, for a table or filter whose size has been checked.
    pub(super) fn read_colors(&mut self, rectangle: [GLint; 4]) -> GlResult<Vec<Rgba>> {
        require!(!self.is_color_index(), invalid_operation, "the read buffer holds colour indices");
        let mut colors = Vec::new();
        self.read_planes(Group::Color)?.read(area(rectangle)?, false, &mut |source| {
            colors = source.to_colors(None)?;
            Ok(())
        })?;
        Ok(colors)
    }
}
