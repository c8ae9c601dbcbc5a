//! Convolution filters (2.1 §3.6.3, §6.1.8).

use patina_image::{BorderMode, Filter, FilterKind, Rgba, try_filled};

use super::client_format::colors_only;
use super::color_table::queried;
use super::{DownloadPointer, InternalFormat, Upload, length};
use crate::gl::prelude::*;

const FILTERS: &[Named<FilterKind>] = &[
    (GL_CONVOLUTION_1D, FilterKind::OneD, EXT_CONVOLUTION),
    (GL_CONVOLUTION_2D, FilterKind::TwoD, EXT_CONVOLUTION),
    (GL_SEPARABLE_2D, FilterKind::Separable, EXT_CONVOLUTION),
];

const BORDER_MODES: &[Named<BorderMode>] = &[
    (GL_REDUCE, BorderMode::Reduce, EXT_CONVOLUTION),
    (GL_CONSTANT_BORDER, BorderMode::Constant, ARB_IMAGING),
    (GL_REPLICATE_BORDER, BorderMode::Replicate, ARB_IMAGING),
];

/// The values that glConvolutionParameter*v reads for a name.
pub fn convolution_value_count(name: GLenum) -> usize {
    match name {
        GL_CONVOLUTION_BORDER_COLOR | GL_CONVOLUTION_FILTER_SCALE | GL_CONVOLUTION_FILTER_BIAS => 4,
        _ => 1,
    }
}

/// A null pointer gives zeros.
fn unpack_weights(pixels: &Upload, count: usize) -> GlResult<Vec<Rgba>> {
    colors_only(pixels.format()?)?;
    Ok(pixels.source()?.map_or_else(|| try_filled([0.0; 4], count), |source| source.to_colors(None))?)
}

impl Context {
    /// Checks a command that takes only the target of `kind`, and stores the weights that `fetch` gives for the size.
    fn define_filter(
        &mut self,
        kind: FilterKind,
        [target, internal]: [GLenum; 2],
        [width, height]: [GLsizei; 2],
        fetch: impl FnOnce(&mut Context, [usize; 2]) -> GlResult<Vec<Rgba>>,
    ) -> GlResult {
        let expected = name_of(FILTERS, kind);
        require!(target == expected, invalid_enum, "the target {} is not {}", Enum(target), Enum(expected));
        let internal = InternalFormat::for_table(self, internal)?;
        let size = [length(width)?, length(height)?];
        let base = internal.format.base;
        require!(size[0].max(size[1]) <= Filter::MAX_SIZE, invalid_value, "a filter of {width}×{height} is too large");
        let mut weights = fetch(self, size)?;
        self.pixels.modes.filter_loading[kind as usize].apply(&mut weights);
        weights.iter_mut().for_each(|weight| *weight = base.expand(*weight, 0.0, 1.0));
        self.pixels.formats.filters[kind as usize] = internal;
        self.pixels.tables.filters[kind as usize] = Filter { base, size, weights };
        Ok(())
    }

    /// `names` are the target and the internal format.
    pub fn load_filter(
        &mut self,
        kind: FilterKind,
        names: [GLenum; 2],
        size: [GLsizei; 2],
        pixels: &Upload,
    ) -> GlResult {
        self.define_filter(kind, names, size, |_, [width, height]| unpack_weights(pixels, width * height))
    }

    pub fn load_separable_filter(&mut self, names: [GLenum; 2], size: [GLsizei; 2], lines: &[Upload; 2]) -> GlResult {
        self.define_filter(FilterKind::Separable, names, size, |_, [width, height]| {
            Ok([unpack_weights(&lines[0], width)?, unpack_weights(&lines[1], height)?].concat())
        })
    }

    pub fn copy_convolution_filter_1d(
        &mut self,
        target: GLenum,
        internal: GLenum,
        x: i32,
        y: i32,
        width: i32,
    ) -> GlResult {
        self.define_filter(FilterKind::OneD, [target, internal], [width, 1], |gl, _| gl.read_colors([x, y, width, 1]))
    }

    pub fn copy_convolution_filter_2d(
        &mut self,
        target: GLenum,
        internal: GLenum,
        x: GLint,
        y: GLint,
        width: GLsizei,
        height: GLsizei,
    ) -> GlResult {
        let rectangle = [x, y, width, height];
        self.define_filter(FilterKind::TwoD, [target, internal], [width, height], |gl, _| gl.read_colors(rectangle))
    }

    pub fn download_filter(
        &mut self,
        target: GLenum,
        [format, kind]: [GLenum; 2],
        memory: &mut dyn DownloadPointer,
    ) -> GlResult {
        let filter = &self.pixels.tables.filters[self.look_up(&FILTERS[..2], target, "a 1D or 2D filter")? as usize];
        let weights = queried(filter.base, &filter.weights)?;
        let size = filter.size;
        self.download_colors(memory, self.color_format(format, kind)?, &weights, size)
    }

    pub fn download_separable_filter(
        &mut self,
        target: GLenum,
        [format, kind]: [GLenum; 2],
        [row, column]: [&mut dyn DownloadPointer; 2],
    ) -> GlResult {
        let filter = &self.pixels.tables.filters[self.look_up(&FILTERS[2..], target, "GL_SEPARABLE_2D")? as usize];
        let weights = queried(filter.base, &filter.weights)?;
        let [width, height] = filter.size;
        let format = self.color_format(format, kind)?;
        self.download_colors(row, format, &weights[..width], [width, 1])?;
        self.download_colors(column, format, &weights[width..], [height, 1])
    }

    pub fn convolution_parameter<T: Number>(&mut self, target: GLenum, name: GLenum, value: T) -> GlResult {
        require!(convolution_value_count(name) == 1, invalid_enum, "{} has several values", Enum(name));
        self.set_convolution_parameter(target, name, [value; 4])
    }

    pub fn set_convolution_parameter<T: Number>(&mut self, target: GLenum, name: GLenum, values: [T; 4]) -> GlResult {
        let index = self.look_up(FILTERS, target, "a convolution filter")? as usize;
        match name {
            GL_CONVOLUTION_BORDER_MODE => {
                let mode = self.look_up(BORDER_MODES, values[0].to_enum(), "a border mode")?;
                self.pixels.modes.transfer.borders[index].mode = mode;
            }
            GL_CONVOLUTION_BORDER_COLOR => self.pixels.modes.transfer.borders[index].color = values.map(T::normalized),
            GL_CONVOLUTION_FILTER_SCALE => self.pixels.modes.filter_loading[index].scale = values.map(T::to_f32),
            GL_CONVOLUTION_FILTER_BIAS => self.pixels.modes.filter_loading[index].bias = values.map(T::to_f32),
            _ => return Err(invalid_enum!("{} is not a convolution parameter", Enum(name))),
        }
        Ok(())
    }

    pub fn convolution_value(&self, target: GLenum, name: GLenum) -> GlResult<Value> {
        let index = self.look_up(FILTERS, target, "a convolution filter")? as usize;
        let pixels = &self.pixels;
        Ok(match name {
            GL_CONVOLUTION_BORDER_MODE => name_of(BORDER_MODES, pixels.modes.transfer.borders[index].mode).into(),
            GL_CONVOLUTION_BORDER_COLOR => Value::normalized(pixels.modes.transfer.borders[index].color),
            GL_CONVOLUTION_FILTER_SCALE => pixels.modes.filter_loading[index].scale.into(),
            GL_CONVOLUTION_FILTER_BIAS => pixels.modes.filter_loading[index].bias.into(),
            GL_CONVOLUTION_FORMAT => pixels.formats.filters[index].name.into(),
            GL_CONVOLUTION_WIDTH => pixels.tables.filters[index].size[0].into(),
            GL_CONVOLUTION_HEIGHT => pixels.tables.filters[index].size[1].into(),
            GL_MAX_CONVOLUTION_WIDTH | GL_MAX_CONVOLUTION_HEIGHT => Filter::MAX_SIZE.into(),
            _ => return Err(invalid_enum!("{} is not a convolution parameter", Enum(name))),
        })
    }
}
