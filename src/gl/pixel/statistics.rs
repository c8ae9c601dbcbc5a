//! The histogram and the minmax table (2.1 §3.6.3, §6.1.9, §6.1.10).

use patina_image::{BaseFormat, Histogram, Minmax, Precision, encode_counts, try_filled};

use super::color_table::{queried, table_shape, table_width};
use super::{DownloadPointer, InternalFormat};
use crate::gl::prelude::*;
use crate::gl::try_copy;

fn check_target(target: GLenum, expected: GLenum) -> GlResult {
    require!(target == expected, invalid_enum, "the target {} is not {}", Enum(target), Enum(expected));
    Ok(())
}

impl Context {
    fn statistics_format(&self, name: GLenum) -> GlResult<&'static InternalFormat> {
        let internal = InternalFormat::for_table(self, name)?;
        require!(internal.format.base != BaseFormat::Intensity, invalid_enum, "this table cannot hold intensities");
        Ok(internal)
    }

    pub fn histogram(&mut self, target: GLenum, width: GLsizei, internal: GLenum, sink: bool) -> GlResult {
        if target == GL_PROXY_HISTOGRAM {
            let internal = self.statistics_format(internal)?;
            self.pixels.proxies.insert(target, table_width(width, true)?.map(|width| (internal, width)));
            return Ok(());
        }
        self.listable(move |gl| {
            check_target(target, GL_HISTOGRAM)?;
            let internal = gl.statistics_format(internal)?;
            let counts = try_filled([0; 4], table_width(width, false)?.unwrap_or_default())?;
            gl.pixels.formats.histogram = internal;
            gl.pixels.tables.histogram = Histogram { counts, sink };
            Ok(())
        })
    }

    pub fn reset_histogram(&mut self, target: GLenum) -> GlResult {
        check_target(target, GL_HISTOGRAM)?;
        self.pixels.tables.histogram.counts.fill([0; 4]);
        Ok(())
    }

    pub fn download_histogram(
        &mut self,
        target: GLenum,
        reset: bool,
        [format, kind]: [GLenum; 2],
        memory: &mut dyn DownloadPointer,
    ) -> GlResult {
        check_target(target, GL_HISTOGRAM)?;
        let mut counts = try_copy(&self.pixels.tables.histogram.counts)?;
        counts.iter_mut().for_each(|entry| *entry = self.pixels.formats.histogram.format.base.queried(*entry, 0, 0));
        let layout = self.pack_layout(self.color_format(format, kind)?, &[counts.len()])?;
        self.download(memory, &layout, &mut |_, bytes| {
            encode_counts(&layout, &counts, bytes);
            Ok(())
        })?;
        if reset { self.reset_histogram(target) } else { Ok(()) }
    }

    pub fn histogram_value(&self, target: GLenum, name: GLenum) -> GlResult<Value> {
        let histogram = &self.pixels.tables.histogram;
        let shape = match target {
            GL_PROXY_HISTOGRAM => self.proxy_table(target),
            _ => check_target(target, GL_HISTOGRAM)
                .map(|()| Some((self.pixels.formats.histogram, histogram.counts.len())))?,
        };
        // A count has as many bits as a float.
        let value = |index| table_shape(shape, Precision::Float, index);
        Ok(match name {
            GL_HISTOGRAM_FORMAT => value(0),
            GL_HISTOGRAM_WIDTH => value(1),
            GL_HISTOGRAM_RED_SIZE..=GL_HISTOGRAM_LUMINANCE_SIZE => value(2 + name - GL_HISTOGRAM_RED_SIZE),
            GL_HISTOGRAM_SINK if target == GL_HISTOGRAM => histogram.sink.into(),
            _ => return Err(invalid_enum!("{} has no parameter {}", Enum(target), Enum(name))),
        })
    }

    pub fn minmax(&mut self, target: GLenum, internal: GLenum, sink: bool) -> GlResult {
        check_target(target, GL_MINMAX)?;
        self.pixels.formats.minmax = self.statistics_format(internal)?;
        self.pixels.tables.minmax = Minmax { extremes: Minmax::RESET, sink };
        Ok(())
    }

    pub fn reset_minmax(&mut self, target: GLenum) -> GlResult {
        check_target(target, GL_MINMAX)?;
        self.pixels.tables.minmax.extremes = Minmax::RESET;
        Ok(())
    }

    pub fn download_minmax(
        &mut self,
        target: GLenum,
        reset: bool,
        [format, kind]: [GLenum; 2],
        memory: &mut dyn DownloadPointer,
    ) -> GlResult {
        check_target(target, GL_MINMAX)?;
        let extremes = queried(self.pixels.formats.minmax.format.base, &self.pixels.tables.minmax.extremes)?;
        self.download_colors(memory, self.color_format(format, kind)?, &extremes, [2, 1])?;
        if reset { self.reset_minmax(target) } else { Ok(()) }
    }

    pub fn minmax_value(&self, target: GLenum, name: GLenum) -> GlResult<Value> {
        check_target(target, GL_MINMAX)?;
        match name {
            GL_MINMAX_FORMAT => Ok(self.pixels.formats.minmax.name.into()),
            GL_MINMAX_SINK => Ok(self.pixels.tables.minmax.sink.into()),
            _ => Err(invalid_enum!("{} is not a minmax parameter", Enum(name))),
        }
    }
}
