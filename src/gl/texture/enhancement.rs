//! The magnifying filters of SGIS_detail_texture and SGIS_sharpen_texture. Each adds something to the linear filter,
//! weighted by a function of the level of detail.

use std::sync::Arc;

use patina_render::{Detail, DetailKind};

use super::object::{Contents, ImageIndex};
use super::parameters::Weights;
use super::sampler_state::{Enhancement, Method};
use super::{Target, Texture};
use crate::gl::prelude::*;
use crate::gl::try_copy;

impl Method {
    fn suits(self, target: Target) -> bool {
        match self {
            Method::Detail => target == Target::TwoD,
            Method::Sharpen => matches!(target, Target::OneD | Target::TwoD | Target::ThreeD),
        }
    }
}

impl Context {
    fn enhanced_texture(&self, method: Method, target: GLenum) -> GlResult<Arc<Texture>> {
        let texture = self.texture(Which::Bound(target))?;
        require!(method.suits(texture.target), invalid_enum, "{} has no such function", Enum(target));
        Ok(texture)
    }

    pub fn set_weights(&mut self, method: Method, target: GLenum, count: GLsizei, points: &[[f32; 2]]) -> GlResult {
        let texture = self.enhanced_texture(method, target)?;
        require!(count >= 0, invalid_value, "the count {count} is negative");
        let mut contents = texture.contents.lock();
        contents.parameters.weights[method as usize] = Weights(Some(Arc::new(try_copy(points)?)));
        self.texture_changed(&mut contents);
        Ok(())
    }

    pub fn weights(&self, method: Method, target: GLenum) -> GlResult<Vec<[f32; 2]>> {
        try_copy(self.enhanced_texture(method, target)?.contents.lock().parameters.weights[method as usize].points())
    }

    /// What the renderer adds to a complete texture. Without a fitting second image, the filter is plainly linear.
    pub(super) fn detail(
        &mut self,
        contents: &mut Contents,
        unit: usize,
        how: Enhancement,
    ) -> GlResult<Option<Detail>> {
        let base = contents.base_level();
        let shape = contents.image(base, 0).map(|level| level.shape).filter(|_| how.method.suits(contents.target));
        let Some(shape) = shape else { return Ok(None) };
        let image = match how.method {
            Method::Detail => {
                let object = self.textures.bound_to(unit, Target::Detail).clone();
                let mut tiles = object.contents.lock();
                self.apply_palette(&mut tiles, ImageIndex::FIRST)?;
                let level = tiles.image(0, 0).filter(|level| level.shape.internal == shape.internal);
                level.filter(|level| !level.shape.is_empty()).map(|level| level.image.clone())
            }
            Method::Sharpen => {
                self.apply_palette(contents, ImageIndex { level: base + 1, face: 0 })?;
                let level = contents.image(base + 1, 0).filter(|level| level.shape == shape.halved(1));
                level.map(|level| level.image.clone())
            }
        };
        let parameters = &contents.parameters;
        let kind = match how.method {
            Method::Detail => {
                DetailKind::Tiles { level: parameters.detail_level, modulates: parameters.detail_modulates }
            }
            Method::Sharpen => DetailKind::Sharpening,
        };
        let mut function = try_copy(parameters.weights[how.method as usize].points())?;
        function.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]));
        let Enhancement { affects_color, affects_alpha, .. } = how;
        Ok(image.map(|image| Detail { image, kind, affects_color, affects_alpha, function }))
    }
}
