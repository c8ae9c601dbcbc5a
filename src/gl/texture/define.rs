//! glTexImage and glCompressedTexImage (2.1 §3.8.1, §3.8.3, §3.8.11).

use patina_image::{ClientFormat, Codec, Element, Group, Source};
use patina_render::CUBE_FACES;

use super::level::Level;
use super::object::{Contents, ImageIndex};
use super::shape::Shape;
use super::target::{MAX_ARRAY_LAYERS, PROXIES};
use super::{ImageTarget, MAX_SOURCE_SIZE, Target};
use crate::gl::pixel::{InternalFormat, Upload, UploadPointer, length};
use crate::gl::prelude::*;

/// The arguments that say which image to make, and its shape.
#[derive(Clone, Copy, Debug)]
pub struct Definition {
    pub(super) target: GLenum,
    pub(super) level: GLint,
    pub internal: GLenum,
    pub(super) size: [GLsizei; 3],
    pub(super) dimensions: usize,
    pub(super) border: GLint,
}

/// The values, padded to three.
pub(super) fn padded(values: &[GLint], padding: GLint) -> [GLint; 3] {
    std::array::from_fn(|axis| values.get(axis).copied().unwrap_or(padding))
}

pub(super) fn lengths([width, height, depth]: [GLsizei; 3]) -> GlResult<[usize; 3]> {
    Ok([length(width)?, length(height)?, length(depth)?])
}

impl Definition {
    /// `size` has a length for each dimension.
    pub fn new(target: GLenum, level: GLint, internal: GLenum, size: &[GLsizei], border: GLint) -> Definition {
        Definition { target, level, internal, size: padded(size, 1), dimensions: size.len(), border }
    }

    pub fn lengths(&self) -> &[GLsizei] {
        &self.size[..self.dimensions]
    }

    pub fn is_proxy(&self) -> bool {
        PROXIES.iter().any(|row| row.0 == self.target)
    }
}

/// A `Definition` whose target, level, border and sizes are well formed.
pub(super) struct CheckedDefinition {
    pub images: ImageTarget,
    pub level: usize,
    pub size: [usize; 3],
    border: usize,
}

impl CheckedDefinition {
    /// Checks that the target can have the format.
    pub fn shape(&self, internal: &'static InternalFormat, size: [usize; 3]) -> GlResult<Shape> {
        check_format_of_target(self.images.target, internal)?;
        require!(internal.codec().is_none() || self.border == 0, invalid_operation, "a compressed image has no border");
        Ok(Shape::new(self.images.target, internal, size, self.border))
    }
}

pub(super) fn check_format_of_target(target: Target, internal: &InternalFormat) -> GlResult {
    let mismatch = format_args!("{} cannot have the format {}", target.name(), Enum(internal.name));
    match (internal.codec(), target) {
        (None, _) | (_, Target::TwoD | Target::Cube | Target::Detail | Target::TwoDArray | Target::CubeArray) => {}
        (Some(Codec::Bptc | Codec::BptcFloat { .. }), Target::ThreeD) => {}
        // The extension for S3TC names another error than the versions that took in the later formats.
        (Some(_), Target::ThreeD) if !internal.is_s3tc() => return Err(invalid_operation!("{mismatch}")),
        _ => return Err(invalid_enum!("{mismatch}")),
    }
    require!(internal.index_bits() == 0 || target != Target::Rectangle, invalid_enum, "{mismatch}");
    require!(!internal.format.group().has_depth() || target != Target::ThreeD, invalid_operation, "{mismatch}");
    Ok(())
}

/// Checks that pixels of this format can become texels of that one.
pub(super) fn check_conversion(format: ClientFormat, internal: &InternalFormat) -> GlResult {
    let given = format.channels.group();
    let name = Enum(internal.name);
    let has_depth = internal.format.group().has_depth();
    require!(given != Group::Stencil || has_depth, invalid_enum, "a texture cannot hold stencil indices");
    require!(given.has_depth() == has_depth, invalid_operation, "only one of the pixels and {name} holds depths");
    let holds_integers = internal.format.group() == Group::Integer;
    let is_alike = (given == Group::Integer) == holds_integers;
    require!(is_alike, invalid_operation, "only one of the pixels and {name} holds integers");
    check_compressible(internal)?;
    if internal.index_bits() != 0 {
        require!(given == Group::Index, invalid_operation, "{name} takes only GL_COLOR_INDEX pixels");
        let is_integer = !format.element.is_float() && format.element != Element::Bit;
        require!(is_integer, invalid_enum, "{name} takes only integer types");
    }
    Ok(())
}

pub(super) fn check_compressible(internal: &InternalFormat) -> GlResult {
    let name = Enum(internal.name);
    require!(internal.codec().is_none_or(Codec::encodes), invalid_operation, "{name} takes only compressed blocks");
    Ok(())
}

/// The program's blocks, once their length has been checked; none for a null pointer.
pub(super) fn checked_blocks<'u>(
    codec: Codec,
    size: [usize; 3],
    given: GLsizei,
    blocks: &'u Upload,
) -> GlResult<Option<&'u [u8]>> {
    let expected = codec.image_bytes(size);
    require!(u64::try_from(given) == Ok(expected), invalid_value, "the image takes {expected} bytes, not {given}");
    Ok(blocks.data()?.map(|(_, bytes)| &bytes[..expected as usize]))
}

impl Contents {
    pub(super) fn check_mutable(&self) -> GlResult {
        require!(self.immutable_levels.is_none(), invalid_operation, "the texture's storage is immutable");
        Ok(())
    }
}

impl Context {
    pub(super) fn check_definition(&self, definition: &Definition) -> GlResult<CheckedDefinition> {
        let images = self.image_target(definition.target)?.of_dimensions(definition.dimensions)?;
        let target = images.target;
        let border = definition.border;
        let level = target.level(definition.level)?;
        let has_border = border == 1 && target.has_mipmaps() && self.has(COMPATIBILITY);
        require!(border == 0 || has_border, invalid_value, "{} cannot have a border of {border}", target.name());
        Ok(CheckedDefinition { images, level, size: lengths(definition.size)?, border: has_border.into() })
    }

    /// Checks that the context can have such an image.
    pub(super) fn check_size(&self, target: Target, level: usize, shape: &Shape) -> GlResult {
        let any_size = self.has(V2_0 | ES2_0 | ARB_TEXTURE_NON_POWER_OF_TWO) || target == Target::Rectangle;
        let limit = target.max_size() >> level;
        for (axis, inner) in shape.inner_size().into_iter().enumerate().take(shape.axes) {
            let size = shape.size[axis];
            require!(size >= 2 * shape.border[axis], invalid_value, "the size {size} has no room for a border");
            require!(inner <= limit, invalid_value, "the size {size} is too large for level {level}");
            let is_allowed = any_size || inner == 0 || inner.is_power_of_two();
            require!(is_allowed, invalid_value, "the size {size} is not a power of two plus twice the border");
        }
        if target.is_array() {
            let layers = shape.size[shape.axes];
            require!(layers <= MAX_ARRAY_LAYERS, invalid_value, "an array cannot have {layers} layers");
        }
        let [width, height, depth] = shape.size;
        require!(
            !target.kind().is_cube() || width == height,
            invalid_value,
            "a face of {width}×{height} is not square"
        );
        let has_whole_cubes = target != Target::CubeArray || depth.is_multiple_of(CUBE_FACES);
        require!(has_whole_cubes, invalid_value, "{depth} layers are not whole cubes");
        shape.internal.check_memory(shape.size, shape.samples)
    }

    fn define_proxy(&mut self, CheckedDefinition { images, level, .. }: CheckedDefinition, shape: Shape) -> GlResult {
        let fits = self.check_size(images.target, level, &shape).is_ok();
        self.textures.proxies.insert((images.target, level), fits.then_some(shape));
        Ok(())
    }

    /// The format of pixels for a texture image.
    pub(super) fn texel_format(&self, format: ClientFormat) -> GlResult<ClientFormat> {
        let has_depth = format.channels.group().has_depth();
        require!(!has_depth || self.has(V1_4 | ES2_0), invalid_enum, "depth textures came with OpenGL 1.4");
        Ok(format)
    }

    /// The size that pixels have after the transfer, on their way to this format.
    pub(super) fn transferred_size(
        &mut self,
        size: [usize; 3],
        internal: &InternalFormat,
        dimensions: usize,
    ) -> [usize; 3] {
        if !internal.holds_colors() {
            return size;
        }
        let [width, height] = self.transfer(dimensions).output_size([size[0], size[1]]);
        [width, height, size[2]]
    }

    /// Whether the histogram or the minmax table swallows pixels on their way to this format.
    pub(super) fn discards_texels(&mut self, internal: &InternalFormat) -> bool {
        internal.holds_colors() && self.transfer(0).discards()
    }

    /// Defines an image of the bound texture, and has `fill` write it. `overwrites` says that it writes every texel.
    pub(super) fn define_level(
        &mut self,
        checked: &CheckedDefinition,
        shape: Shape,
        overwrites: bool,
        fill: &mut dyn FnMut(&mut Context, &mut Level) -> GlResult,
    ) -> GlResult {
        let texture = self.textures.bound(checked.images.target).clone();
        let mut contents = texture.contents.lock();
        let index = ImageIndex { level: checked.level, face: checked.images.face };
        contents.check_mutable()?;
        let discards = self.discards_texels(shape.internal);
        let level = if discards && contents.image(index.level, index.face).is_some_and(|old| old.shape == shape) {
            self.writable(&mut contents, index, false)?
        } else {
            self.reshape(&mut contents, index, shape, overwrites && !discards)?
        };
        if let Err(error) = fill(self, level) {
            // Recycled memory must not show.
            *contents.slot(index.level, index.face) = None;
            self.texture_changed(&mut contents);
            return Err(error);
        }
        self.update_mipmaps(&mut contents, index)
    }

    pub fn define_image(&mut self, definition: &Definition, pixels: &Upload) -> GlResult {
        let checked = self.check_definition(definition)?;
        if self.has(ES) {
            self.check_es_format_name(definition.internal)?;
        }
        let format = self.texel_format(pixels.format()?)?;
        // EXT_paletted_texture lets a proxy ask which paletted format is best.
        let asks = checked.images.is_proxy && definition.internal == GL_COLOR_INDEX;
        let name = match definition.internal {
            name if self.has(ES) => self.es_texture_format(name, pixels.names)?,
            _ if asks => GL_COLOR_INDEX8_EXT,
            name => name,
        };
        let mut internal = InternalFormat::for_texture(self, name)
            .ok_or_else(|| invalid_value!("{} is not an internal format", Enum(name)))?;
        if checked.images.target == Target::ThreeD && !self.has(ES) {
            internal = internal.for_volume();
        }
        let dimensions = definition.dimensions;
        let shape = checked.shape(internal, self.transferred_size(checked.size, internal, dimensions))?;
        check_conversion(format, internal)?;
        // Up to 2.1, the reference pages have this rule for glTexImage2D and not for copies, nor for depth with stencil.
        let is_depth_cube = checked.images.target == Target::Cube && internal.format.group() == Group::Depth;
        require!(
            !is_depth_cube || self.has(V3_0 | ES3_0 | EXT_GPU_SHADER4),
            invalid_operation,
            "a cube map cannot have the format {}",
            Enum(name)
        );
        if checked.images.is_proxy {
            return self.define_proxy(checked, shape);
        }
        self.check_size(checked.images.target, checked.level, &shape)?;
        let data = pixels.data()?;
        let lacks_stencil = internal.format.group().has_stencil() && !format.channels.group().has_stencil();
        self.define_level(&checked, shape, data.is_some() && !lacks_stencil, &mut |gl, level| {
            let Some((layout, bytes)) = data else { return Ok(()) };
            for layer in 0..shape.size[2] {
                gl.store_texels(level, [0, 0, layer], &Source::client(bytes, layout, layer), dimensions)?;
            }
            Ok(())
        })
    }

    pub(super) fn compressed_format(&self, name: GLenum) -> GlResult<(&'static InternalFormat, Codec)> {
        let found = InternalFormat::find(self, name).and_then(|internal| Some((internal, internal.codec()?)));
        found.ok_or_else(|| invalid_enum!("{} is not a specific compressed format", Enum(name)))
    }

    /// Compressed data, of which nothing is read unless `length` is right for the format and the size.
    pub fn upload_blocks<'a>(
        &mut self,
        internal: GLenum,
        size: &[GLsizei],
        length: GLsizei,
        pointer: &dyn UploadPointer<'a>,
    ) -> Upload<'a> {
        let size = padded(size, 1).map(|side| (side as usize).min(MAX_SOURCE_SIZE));
        let expected = self.compressed_format(internal).map(|(_, codec)| codec.image_bytes(size));
        let is_right = expected.is_ok_and(|expected| u64::try_from(length) == Ok(expected));
        self.upload_array(Element::U8, if is_right { length } else { 0 }, pointer)
    }

    pub fn define_compressed_image(&mut self, definition: &Definition, length: GLsizei, blocks: &Upload) -> GlResult {
        let checked = self.check_definition(definition)?;
        let (internal, codec) = self.compressed_format(definition.internal)?;
        let shape = checked.shape(internal, checked.size)?;
        if checked.images.is_proxy {
            return self.define_proxy(checked, shape);
        }
        self.check_size(checked.images.target, checked.level, &shape)?;
        let blocks = checked_blocks(codec, shape.size, length, blocks)?;
        let layer_bytes = codec.image_bytes([shape.size[0], shape.size[1], 1]) as usize;
        self.define_level(&checked, shape, blocks.is_some(), &mut |_, level| {
            for (layer, blocks) in blocks.unwrap_or_default().chunks(layer_bytes.max(1)).enumerate() {
                level.write_blocks(shape.area(), layer, blocks, true)?;
            }
            Ok(())
        })
    }
}
