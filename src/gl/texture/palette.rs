//! Paletted textures (EXT_paletted_texture). They are sampled from images of colours, remade when a palette changes.

use std::sync::Arc;

use bytemuck::cast_slice_mut;
use once_cell::sync::Lazy;
use patina_image::Format;

use super::Target;
use super::level::Level;
use super::object::{Contents, ImageIndex};
use crate::gl::pixel::Palette;
use crate::gl::prelude::*;
use crate::gl::try_vec;

fn or_empty(palette: &Option<Arc<Palette>>) -> Arc<Palette> {
    static EMPTY: Lazy<Arc<Palette>> = Lazy::new(Arc::default);
    palette.as_ref().unwrap_or(&EMPTY).clone()
}

impl Level {
    /// Row by row, without the bits that the format lacks.
    pub(super) fn indices(&self) -> impl Iterator<Item = u16> {
        let mask = ((1u32 << self.shape.internal.index_bits()) - 1) as u16;
        self.encoded.as_chunks().0.iter().map(move |&bytes| u16::from_ne_bytes(bytes) & mask)
    }
}

/// The entries as `BGRA8` pixels. An empty palette has one, which is white.
fn palette_pixels(palette: &Palette) -> GlResult<Vec<u32>> {
    let entries = if palette.entries.is_empty() { &[[1.0; 4]][..] } else { &palette.entries };
    let mut pixels = try_vec(entries.len())?;
    pixels
        .extend(entries.iter().map(|&[r, g, b, a]| u32::from_be_bytes([a, r, g, b].map(|c| (c * 255.0 + 0.5) as u8))));
    Ok(pixels)
}

impl Context {
    /// That of the texture bound to a target, or the shared one.
    pub(in crate::gl) fn palette(&self, target: Option<Target>) -> Arc<Palette> {
        match target {
            Some(target) => or_empty(&self.textures.bound(target).contents.lock().palette),
            None => or_empty(&self.textures.shared_palette),
        }
    }

    pub(in crate::gl) fn set_palette(&mut self, target: Option<Target>, palette: Arc<Palette>) {
        match target {
            Some(target) => self.textures.bound(target).contents.lock().palette = Some(palette),
            None => self.textures.shared_palette = Some(palette),
        }
        self.dirty |= Dirty::TEXTURES;
        self.announce_change();
    }

    pub(super) fn palette_in_force(&self, contents: &Contents) -> Arc<Palette> {
        or_empty(if self.textures.uses_shared_palette { &self.textures.shared_palette } else { &contents.palette })
    }

    /// Brings the colours of an image up to date, if it is paletted.
    pub(super) fn apply_palette(&mut self, contents: &mut Contents, index: ImageIndex) -> GlResult {
        let Some(level) =
            contents.image(index.level, index.face).filter(|level| level.shape.internal.index_bits() != 0)
        else {
            return Ok(());
        };
        let palette = self.palette_in_force(contents);
        if level.colored_with.as_ref().is_some_and(|used| Arc::ptr_eq(used, &palette)) {
            return Ok(());
        }
        let pixels = palette_pixels(&palette)?;
        let level = self.writable(contents, index, true)?;
        level.colored_with = Some(palette);
        let [_, height, depth] = level.shape.size;
        let mut indices = level.indices();
        let mut writer = level.image.write();
        for row in 0..height * depth {
            for (texel, index) in
                cast_slice_mut(writer.row_mut(row % height, row / height)).iter_mut().zip(&mut indices)
            {
                // A palette's width is a power of two, and indices past it wrap.
                *texel = pixels[usize::from(index) & (pixels.len() - 1)];
            }
        }
        Ok(())
    }

    /// What the texels of an image are, once any palette has been applied.
    pub(super) fn sampled_format(&self, contents: &Contents, level: &Level) -> Format {
        let format = level.shape.internal.format;
        if level.shape.internal.index_bits() == 0 {
            return format;
        }
        Format { layout: format.layout, ..self.palette_in_force(contents).internal.format }
    }
}
