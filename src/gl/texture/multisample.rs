//! Multisample textures (3.3 §3.9.6, ARB_texture_storage_multisample). Any count of samples gives `SAMPLES`.

#![expect(clippy::too_many_arguments, reason = "the commands have them")]

use patina_image::Group;
use patina_render::SAMPLES;

use super::Target;
use super::define::{lengths, padded};
use super::level::Level;
use super::shape::Shape;
use crate::gl::prelude::*;

/// The arguments of the six commands.
struct MultisampleDefinition<'a> {
    which: Which,
    samples: GLsizei,
    internal: GLenum,
    size: &'a [GLsizei],
    has_fixed_samples: bool,
}

impl Context {
    pub fn tex_image_2d_multisample(
        &mut self,
        target: GLenum,
        samples: GLsizei,
        internal: GLenum,
        width: GLsizei,
        height: GLsizei,
        has_fixed_samples: bool,
    ) -> GlResult {
        let size = &[width, height];
        self.define_samples(
            &MultisampleDefinition { which: Which::Bound(target), samples, internal, size, has_fixed_samples },
            false,
        )
    }

    pub fn tex_image_3d_multisample(
        &mut self,
        target: GLenum,
        samples: GLsizei,
        internal: GLenum,
        width: GLsizei,
        height: GLsizei,
        layers: GLsizei,
        has_fixed_samples: bool,
    ) -> GlResult {
        let size = &[width, height, layers];
        self.define_samples(
            &MultisampleDefinition { which: Which::Bound(target), samples, internal, size, has_fixed_samples },
            false,
        )
    }

    pub fn tex_storage_2d_multisample(
        &mut self,
        target: GLenum,
        samples: GLsizei,
        internal: GLenum,
        width: GLsizei,
        height: GLsizei,
        has_fixed_samples: bool,
    ) -> GlResult {
        let size = &[width, height];
        self.define_samples(
            &MultisampleDefinition { which: Which::Bound(target), samples, internal, size, has_fixed_samples },
            true,
        )
    }

    pub fn tex_storage_3d_multisample(
        &mut self,
        target: GLenum,
        samples: GLsizei,
        internal: GLenum,
        width: GLsizei,
        height: GLsizei,
        layers: GLsizei,
        has_fixed_samples: bool,
    ) -> GlResult {
        let size = &[width, height, layers];
        self.define_samples(
            &MultisampleDefinition { which: Which::Bound(target), samples, internal, size, has_fixed_samples },
            true,
        )
    }

    pub fn texture_storage_2d_multisample(
        &mut self,
        texture: GLuint,
        samples: GLsizei,
        internal: GLenum,
        width: GLsizei,
        height: GLsizei,
        has_fixed_samples: bool,
    ) -> GlResult {
        let size = &[width, height];
        self.define_samples(
            &MultisampleDefinition { which: Which::Named(texture), samples, internal, size, has_fixed_samples },
            true,
        )
    }

    pub fn texture_storage_3d_multisample(
        &mut self,
        texture: GLuint,
        samples: GLsizei,
        internal: GLenum,
        width: GLsizei,
        height: GLsizei,
        layers: GLsizei,
        has_fixed_samples: bool,
    ) -> GlResult {
        let size = &[width, height, layers];
        self.define_samples(
            &MultisampleDefinition { which: Which::Named(texture), samples, internal, size, has_fixed_samples },
            true,
        )
    }

    fn define_samples(&mut self, definition: &MultisampleDefinition, is_immutable: bool) -> GlResult {
        let MultisampleDefinition { which, samples, size, has_fixed_samples, .. } = *definition;
        let (texture, images) = self.texture_face(which)?;
        let target = images.target;
        if target != if size.len() == 2 { Target::Multisample } else { Target::MultisampleArray } {
            return Err(which.unsuitable(target));
        }
        require!(samples > 0, invalid_value, "an image cannot have {samples} samples");
        let internal = self.renderable_format(definition.internal)?;
        let suits = internal.format.group() != Group::Stencil && (internal.has_size() || !is_immutable);
        require!(suits, invalid_enum, "this texture cannot have the format {}", Enum(internal.name));
        let size = lengths(padded(size, 1))?;
        require!(!is_immutable || !size.contains(&0), invalid_value, "a size is below 1");
        let shape = Shape { samples: SAMPLES, has_fixed_samples, ..Shape::new(target, internal, size, 0) };
        let is_few_enough = samples as usize <= SAMPLES;
        if images.is_proxy {
            let fits = is_few_enough && self.check_size(target, 0, &shape).is_ok();
            self.textures.proxies.insert((target, 0), fits.then_some(shape));
            return Ok(());
        }
        require!(is_few_enough, invalid_operation, "an image cannot have {samples} samples");
        require!(!is_immutable || texture.name != 0, invalid_operation, "the default texture cannot be immutable");
        self.check_size(target, 0, &shape)?;
        let mut contents = texture.contents.lock();
        contents.check_mutable()?;
        contents.images = vec![Some(Level::blank(shape)?)];
        contents.immutable_levels = is_immutable.then_some(1);
        self.texture_changed(&mut contents);
        Ok(())
    }
}
