//! glBitmap and the polygon stipple (2.1 §3.7, §3.5.2).

use std::sync::Arc;

use patina_image::{
    Channels, ClientFormat, ClientLayout, Destination, Element, Format, Image, PlaneRef, Source, convert,
};
use patina_render::{PixelKind, PixelRectangle};

use super::{DownloadPointer, Upload, length};
use crate::gl::prelude::*;

/// A raster position that should be whole, but has come out of the transformations just below, still counts as whole.
const ROUNDING_SLACK: f32 = 1.0 / 8192.0;

/// The stipple pattern with a byte for each bit.
fn stipple_layout() -> GlResult<ClientLayout> {
    Ok(ClientLayout::tight(ClientFormat { channels: Channels::ColorIndex, element: Element::U8 }, [32, 32, 1])?)
}

/// The image that the renderer takes; none if nothing would be drawn.
fn mask_image([width, height]: [GLsizei; 2], bits: &Upload) -> GlResult<Option<Arc<Image>>> {
    let width = length(width)?;
    let height = length(height)?;
    let Some(source) = bits.source()?.filter(|_| width != 0 && height != 0) else { return Ok(None) };
    let image = Image::new(Format::INDEX8.layout, width, height, 1)?;
    convert(&source, None, &mut Destination::plane(&PlaneRef::whole(&image, Format::INDEX8)))?;
    Ok(Some(Arc::new(image)))
}

impl Context {
    /// Records or executes a glBitmap. A display list keeps the finished mask.
    pub fn list_bitmap(&mut self, size: [GLsizei; 2], origin: [f32; 2], step: [f32; 2], bits: &Upload) -> GlResult {
        let mask = mask_image(size, bits);
        self.listable(move |gl| gl.draw_bitmap(mask.clone()?, origin, step))
    }

    fn draw_bitmap(&mut self, mask: Option<Arc<Image>>, origin: [f32; 2], step: [f32; 2]) -> GlResult {
        self.prepare_draw()?;
        if !self.state.raster_position.valid {
            return Ok(());
        }
        if !self.capture_pixel_command(GL_BITMAP_TOKEN)
            && !self.is_drawing_discarded()
            && let Some(image) = mask
        {
            let mut raster = self.state.raster_position.vertex;
            for (position, origin) in raster.position.iter_mut().zip(origin) {
                *position = libm::floorf(*position - origin + ROUNDING_SLACK);
            }
            self.renderer.draw_pixels(PixelRectangle { image, kind: PixelKind::Mask, raster, zoom: [1.0; 2] });
        }
        self.state.raster_position.vertex.position.iter_mut().zip(step).for_each(|(position, step)| *position += step);
        Ok(())
    }

    pub fn load_polygon_stipple(&mut self, bits: &Upload) -> GlResult {
        let Some(source) = bits.source()? else { return Ok(()) };
        let mut pattern = [[0; 32]; 32];
        convert(&source, None, &mut Destination::client(pattern.as_flattened_mut(), &stipple_layout()?, 0))?;
        let words = pattern.map(|row| row.iter().rev().fold(0, |word, &bit| word << 1 | u32::from(bit)));
        self.state.polygon_stipple.0 = Arc::new(words);
        self.changed(Dirty::RASTER)
    }

    pub fn download_polygon_stipple(&mut self, memory: &mut dyn DownloadPointer) -> GlResult {
        let pattern =
            self.state.polygon_stipple.0.map(|word| std::array::from_fn::<_, 32, _>(|x| (word >> x) as u8 & 1));
        let source = Source::client(pattern.as_flattened(), &stipple_layout()?, 0);
        let layout = self.pack_layout(ClientFormat::BITMAP, &[32, 32])?;
        self.download(memory, &layout, &mut |_, bytes| {
            Ok(convert(&source, None, &mut Destination::client(bytes, &layout, 0))?)
        })
    }
}
