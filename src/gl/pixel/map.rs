//! glPixelMap and glGetPixelMap (2.1 §3.6.3).

use patina_image::{Element, PixelMap, clamp_unit};

use super::memory::array_layout;
use super::{DownloadPointer, Upload};
use crate::gl::prelude::*;
use crate::gl::try_vec;

pub const MAX_PIXEL_MAP_TABLE: usize = 1 << 16;

fn pixel_map(name: GLenum) -> GlResult<PixelMap> {
    let map = PixelMap::ALL.get(name.wrapping_sub(GL_PIXEL_MAP_I_TO_I) as usize);
    map.copied().ok_or_else(|| invalid_enum!("{} is not a pixel map", Enum(name)))
}

/// An element of the size and alignment of `T`.
fn element_like<T>() -> Element {
    if size_of::<T>() == 2 { Element::U16 } else { Element::U32 }
}

impl Context {
    /// The values of a glPixelMap, if `size` is one that a map can have.
    pub fn upload_pixel_map<'a, T>(&mut self, size: GLsizei, pointer: &dyn super::UploadPointer<'a>) -> Upload<'a> {
        self.upload_array(element_like::<T>(), if size as usize > MAX_PIXEL_MAP_TABLE { 0 } else { size }, pointer)
    }

    pub fn load_pixel_map<T: Number>(&mut self, name: GLenum, size: GLsizei, values: &Upload) -> GlResult {
        let map = pixel_map(name)?;
        let count = size as usize;
        require!((1..=MAX_PIXEL_MAP_TABLE).contains(&count), invalid_value, "a pixel map cannot have {size} entries");
        require!(count.is_power_of_two() || !map.takes_index(), invalid_value, "{size} is not a power of two");
        let Some((_, bytes)) = values.data()? else { return Ok(()) };
        let mut entries = try_vec(count)?;
        let values = bytes.chunks_exact(size_of::<T>()).take(count).map(bytemuck::pod_read_unaligned::<T>);
        entries.extend(values.map(|value| match map {
            PixelMap::IndexToIndex => value.to_f64(),
            PixelMap::StencilToStencil => libm::round(value.to_f64()),
            _ => clamp_unit(value.normalized()).into(),
        }));
        self.pixels.tables.maps.0[map as usize] = entries;
        Ok(())
    }

    pub fn download_pixel_map<T: Number>(&mut self, name: GLenum, memory: &mut dyn DownloadPointer) -> GlResult {
        let map = pixel_map(name)?;
        let layout = array_layout(element_like::<T>(), self.pixels.tables.maps.0[map as usize].len())?;
        self.download(memory, &layout, &mut |gl, bytes| {
            for (bytes, &entry) in bytes.chunks_exact_mut(size_of::<T>()).zip(&gl.pixels.tables.maps.0[map as usize]) {
                let value = if map.gives_index() { T::from_f64(entry) } else { T::from_normalized(entry) };
                bytes.copy_from_slice(bytemuck::bytes_of(&value));
            }
            Ok(())
        })
    }
}
