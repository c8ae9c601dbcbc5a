//! The colour tables of the imaging subset (2.1 §3.6.3, §6.1.7) and of SGI_texture_color_table, and the palettes of
//! EXT_paletted_texture.

use std::sync::Arc;

use patina_image::{BaseFormat, ColorTable, Format, Group, Precision, Rgba, ScaleBias, clamp_unit, try_filled};

use super::client_format::colors_only;
use super::{Component, DownloadPointer, InternalFormat, Upload, length};
use crate::gl::prelude::*;
use crate::gl::texture::Target;
use crate::gl::try_copy;

/// The most entries in a colour table, palette or histogram.
pub const MAX_TABLE_WIDTH: usize = 1 << 16;

/// The colours of a paletted texture's indices. Each is a whole number of 255ths.
#[derive(Debug)]
pub struct Palette {
    pub internal: &'static InternalFormat,
    pub entries: Vec<Rgba>,
}

impl Default for Palette {
    fn default() -> Palette {
        Palette { internal: InternalFormat::RGBA, entries: Vec::new() }
    }
}

/// A texture unit's colour table.
#[derive(Clone, Default)]
pub struct TextureTable {
    pub enabled: bool,
    /// None until one is loaded.
    contents: Option<(&'static InternalFormat, Arc<ColorTable>)>,
    /// As an entry of `PixelState::proxies`.
    proxy: Option<Option<(&'static InternalFormat, usize)>>,
}

impl TextureTable {
    /// The table, if it has any effect.
    #[inline]
    pub fn active(&self) -> Option<Arc<ColorTable>> {
        let (_, table) = self.contents.as_ref().filter(|_| self.enabled)?;
        (!table.entries.is_empty()).then(|| table.clone())
    }

    fn entries(&self) -> (&'static InternalFormat, &[Rgba]) {
        self.contents.as_ref().map_or((InternalFormat::RGBA, &[]), |(internal, table)| (internal, &table.entries))
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Table {
    /// By `TableStage`.
    Imaging(usize),
    /// That of a bound texture, or the shared one.
    Palette(Option<Target>),
    /// That of the active texture unit.
    Texture,
    ImagingProxy,
    TextureProxy,
    PaletteProxy,
}

const TABLES: &[Named<Table>] = &[
    (GL_COLOR_TABLE, Table::Imaging(0), SGI_COLOR_TABLE),
    (GL_POST_CONVOLUTION_COLOR_TABLE, Table::Imaging(1), SGI_COLOR_TABLE),
    (GL_POST_COLOR_MATRIX_COLOR_TABLE, Table::Imaging(2), SGI_COLOR_TABLE),
    (GL_PROXY_COLOR_TABLE, Table::ImagingProxy, SGI_COLOR_TABLE),
    (GL_PROXY_POST_CONVOLUTION_COLOR_TABLE, Table::ImagingProxy, SGI_COLOR_TABLE),
    (GL_PROXY_POST_COLOR_MATRIX_COLOR_TABLE, Table::ImagingProxy, SGI_COLOR_TABLE),
    (GL_TEXTURE_COLOR_TABLE_SGI, Table::Texture, SGI_TEXTURE_COLOR_TABLE),
    (GL_PROXY_TEXTURE_COLOR_TABLE_SGI, Table::TextureProxy, SGI_TEXTURE_COLOR_TABLE),
    (GL_SHARED_TEXTURE_PALETTE_EXT, Table::Palette(None), EXT_SHARED_TEXTURE_PALETTE),
    (GL_TEXTURE_1D, Table::Palette(Some(Target::OneD)), EXT_PALETTED_TEXTURE),
    (GL_TEXTURE_2D, Table::Palette(Some(Target::TwoD)), EXT_PALETTED_TEXTURE),
    (GL_TEXTURE_3D, Table::Palette(Some(Target::ThreeD)), V1_2),
    (GL_TEXTURE_CUBE_MAP, Table::Palette(Some(Target::Cube)), V1_3),
    (GL_DETAIL_TEXTURE_2D_SGIS, Table::Palette(Some(Target::Detail)), SGIS_DETAIL_TEXTURE),
    (GL_PROXY_TEXTURE_1D, Table::PaletteProxy, EXT_PALETTED_TEXTURE),
    (GL_PROXY_TEXTURE_2D, Table::PaletteProxy, EXT_PALETTED_TEXTURE),
    (GL_PROXY_TEXTURE_3D, Table::PaletteProxy, V1_2),
    (GL_PROXY_TEXTURE_CUBE_MAP, Table::PaletteProxy, V1_3),
];

impl Table {
    fn is_palette(self) -> bool {
        matches!(self, Table::Palette(_) | Table::PaletteProxy)
    }

    fn is_proxy(self) -> bool {
        matches!(self, Table::ImagingProxy | Table::PaletteProxy | Table::TextureProxy)
    }

    /// Where its scale and bias are in `PixelModes::table_loading`, if it has any.
    fn loading(self) -> Option<usize> {
        match self {
            Table::Imaging(stage) => Some(stage),
            Table::Texture => Some(3),
            _ => None,
        }
    }
}

/// Whether glColorTable on this target is executed at once, and never recorded.
pub fn is_proxy_table(target: GLenum) -> bool {
    TABLES.iter().any(|&(name, table, _)| name == target && table.is_proxy())
}

/// Checks the width of a table or histogram, and returns it if it fits. If not, only a proxy goes on.
pub(super) fn table_width(width: GLsizei, is_proxy: bool) -> GlResult<Option<usize>> {
    let entries = length(width)?;
    require!(entries == 0 || entries.is_power_of_two(), invalid_value, "the width {width} is not a power of two");
    if entries > MAX_TABLE_WIDTH && !is_proxy {
        return Err(GlError::new(GL_TABLE_TOO_LARGE, format_args!("the width {width} is above {MAX_TABLE_WIDTH}")));
    }
    Ok((entries <= MAX_TABLE_WIDTH).then_some(entries))
}

/// The answer to the queries of a table's format, its width and its sizes, whose names run in that order.
pub(super) fn table_shape(shape: Option<(&InternalFormat, usize)>, precision: Precision, index: GLenum) -> Value {
    match (shape, index) {
        (None, _) | (Some((_, 0)), 1..) => 0.into(),
        (Some((internal, _)), 0) => internal.name.into(),
        (Some((_, width)), 1) => width.into(),
        (Some((internal, _)), _) => {
            Component::COLORS[index as usize - 2].bits(Format::new(internal.format.base, precision)).into()
        }
    }
}

/// The entries as a query returns them (2.1 table 6.1).
pub(super) fn queried(base: BaseFormat, entries: &[Rgba]) -> GlResult<Vec<Rgba>> {
    let mut colors = try_copy(entries)?;
    colors.iter_mut().for_each(|color| *color = base.queried(*color, 0.0, 1.0));
    Ok(colors)
}

impl Context {
    fn table(&self, target: GLenum) -> GlResult<Table> {
        self.look_up(TABLES, target, "a colour table")
    }

    fn table_with_entries(&self, target: GLenum) -> GlResult<Table> {
        let table = self.table(target)?;
        require!(!table.is_proxy(), invalid_enum, "{} has no entries", Enum(target));
        Ok(table)
    }

    /// A table that is neither a palette nor a proxy, and its `Table::loading`.
    fn scaled_table(&self, target: GLenum) -> GlResult<(Table, usize)> {
        let table = self.table(target)?;
        let loading = table.loading().ok_or_else(|| invalid_enum!("{} is a palette or a proxy", Enum(target)))?;
        Ok((table, loading))
    }

    /// The internal format and a copy of the entries.
    fn table_contents(&self, table: Table) -> GlResult<(&'static InternalFormat, Vec<Rgba>)> {
        Ok(match table {
            Table::Imaging(stage) => {
                (self.pixels.formats.color_tables[stage], try_copy(&self.pixels.tables.color_tables[stage].entries)?)
            }
            Table::Palette(target) => {
                let palette = self.palette(target);
                (palette.internal, try_copy(&palette.entries)?)
            }
            Table::Texture => {
                let (internal, entries) = self.textures.color_table().entries();
                (internal, try_copy(entries)?)
            }
            _ => (InternalFormat::RGBA, Vec::new()),
        })
    }

    /// Replaces a table by `entries`, of which those in `fresh` are colours as they came from the program.
    fn set_table(
        &mut self,
        table: Table,
        internal: &'static InternalFormat,
        mut entries: Vec<Rgba>,
        fresh: std::ops::Range<usize>,
    ) -> GlResult {
        let base = internal.format.base;
        if let Some(loading) = table.loading() {
            self.pixels.modes.table_loading[loading].apply(&mut entries[fresh.clone()]);
        }
        for entry in &mut entries[fresh] {
            *entry = base.expand(entry.map(clamp_unit), 0.0, 1.0);
            if table.is_palette() {
                *entry = entry.map(|value| libm::rintf(value * 255.0) / 255.0);
            }
        }
        match table {
            Table::Imaging(stage) => {
                self.pixels.formats.color_tables[stage] = internal;
                self.pixels.tables.color_tables[stage] = ColorTable { base, entries };
            }
            Table::Palette(target) => self.set_palette(target, Arc::new(Palette { internal, entries })),
            Table::Texture => {
                self.textures.color_table_mut().contents = Some((internal, Arc::new(ColorTable { base, entries })));
                self.dirty |= Dirty::TEXTURES;
            }
            _ => {}
        }
        Ok(())
    }

    fn check_entry_format(table: Table, pixels: &Upload) -> GlResult {
        let format = pixels.format()?;
        if !table.is_palette() || format.channels.group() != Group::Index || format.pixel_bits() == 1 {
            colors_only(format)?;
        }
        Ok(())
    }

    /// A palette's entries go through the pixel transfer as texels do; a colour table's do not.
    fn unpack_entries(&mut self, table: Table, pixels: &Upload) -> GlResult<Option<Vec<Rgba>>> {
        let mut transfer = self.transfer(0);
        let colors = pixels.source()?.map(|source| source.to_colors(table.is_palette().then_some(&mut transfer)));
        Ok(colors.transpose()?)
    }

    pub fn load_color_table(&mut self, target: GLenum, internal: GLenum, width: GLsizei, pixels: &Upload) -> GlResult {
        let table = self.table(target)?;
        let internal = match InternalFormat::for_texture(self, internal) {
            Some(found) if table.is_palette() && found.index_bits() == 0 && found.format.group() == Group::Color => {
                found
            }
            _ => InternalFormat::for_table(self, internal)?,
        };
        Self::check_entry_format(table, pixels)?;
        require!(width != 0 || !table.is_palette(), invalid_value, "a palette has at least one entry");
        match table_width(width, table.is_proxy())? {
            Some(width) if !table.is_proxy() => {
                let entries = self.unpack_entries(table, pixels)?.map_or_else(|| try_filled([0.0; 4], width), Ok)?;
                self.set_table(table, internal, entries, 0..width)
            }
            width => {
                let shape = width.map(|width| (internal, width));
                if table == Table::TextureProxy {
                    self.textures.color_table_mut().proxy = Some(shape);
                } else {
                    self.pixels.proxies.insert(target, shape);
                }
                Ok(())
            }
        }
    }

    pub fn copy_color_table(
        &mut self,
        target: GLenum,
        internal: GLenum,
        x: GLint,
        y: GLint,
        width: GLsizei,
    ) -> GlResult {
        let (table, _) = self.scaled_table(target)?;
        let internal = InternalFormat::for_table(self, internal)?;
        table_width(width, false)?;
        let entries = self.read_colors([x, y, width, 1])?;
        self.set_table(table, internal, entries, 0..width as usize)
    }

    /// Replaces `count` entries from `start` by what `fetch` gives. A palette ignores those that it lacks.
    fn replace_entries(
        &mut self,
        table: Table,
        [start, count]: [GLsizei; 2],
        fetch: &dyn Fn(&mut Context) -> GlResult<Option<Vec<Rgba>>>,
    ) -> GlResult {
        let (internal, mut entries) = self.table_contents(table)?;
        let start = length(start)?;
        let end = start + length(count)?;
        let width = entries.len();
        require!(end <= width || table.is_palette(), invalid_value, "entries {start} to {end} are not among {width}");
        let Some(colors) = fetch(self)? else { return Ok(()) };
        let fresh = start.min(width)..end.min(width);
        entries[fresh.clone()].copy_from_slice(&colors[..fresh.len()]);
        self.set_table(table, internal, entries, fresh)
    }

    pub fn load_color_sub_table(&mut self, target: GLenum, range: [GLsizei; 2], pixels: &Upload) -> GlResult {
        let table = self.table_with_entries(target)?;
        Self::check_entry_format(table, pixels)?;
        self.replace_entries(table, range, &|gl| gl.unpack_entries(table, pixels))
    }

    pub fn copy_color_sub_table(
        &mut self,
        target: GLenum,
        start: GLsizei,
        x: GLint,
        y: GLint,
        count: GLsizei,
    ) -> GlResult {
        let (table, _) = self.scaled_table(target)?;
        self.replace_entries(table, [start, count], &|gl| gl.read_colors([x, y, count, 1]).map(Some))
    }

    pub fn download_color_table(
        &mut self,
        target: GLenum,
        [format, kind]: [GLenum; 2],
        memory: &mut dyn DownloadPointer,
    ) -> GlResult {
        let (internal, entries) = self.table_contents(self.table_with_entries(target)?)?;
        let format = self.color_format(format, kind)?;
        self.download_colors(memory, format, &queried(internal.format.base, &entries)?, [entries.len(), 1])
    }

    pub fn set_color_table_parameter(&mut self, target: GLenum, name: GLenum, values: Rgba) -> GlResult {
        let (_, loading) = self.scaled_table(target)?;
        let ScaleBias { scale, bias } = &mut self.pixels.modes.table_loading[loading];
        match name {
            GL_COLOR_TABLE_SCALE => *scale = values,
            GL_COLOR_TABLE_BIAS => *bias = values,
            _ => return Err(invalid_enum!("{} is not a colour table parameter", Enum(name))),
        }
        Ok(())
    }

    pub fn color_table_value(&self, target: GLenum, name: GLenum) -> GlResult<Value> {
        let table = self.table(target)?;
        let pixels = &self.pixels;
        let shape = match table {
            Table::Imaging(stage) => {
                Some((pixels.formats.color_tables[stage], pixels.tables.color_tables[stage].entries.len()))
            }
            Table::Palette(target) => {
                Some(self.palette(target)).map(|palette| (palette.internal, palette.entries.len()))
            }
            Table::Texture => {
                let (internal, entries) = self.textures.color_table().entries();
                Some((internal, entries.len()))
            }
            Table::TextureProxy => self.textures.color_table().proxy.unwrap_or(Some((InternalFormat::RGBA, 0))),
            _ => self.proxy_table(target),
        };
        let precision = if table.is_palette() { Precision::Unorm8 } else { Precision::Float };
        Ok(match (name, table.loading()) {
            (GL_COLOR_TABLE_FORMAT..=GL_COLOR_TABLE_INTENSITY_SIZE, _) => {
                table_shape(shape, precision, name - GL_COLOR_TABLE_FORMAT)
            }
            (GL_COLOR_TABLE_SCALE, Some(loading)) => pixels.modes.table_loading[loading].scale.into(),
            (GL_COLOR_TABLE_BIAS, Some(loading)) => pixels.modes.table_loading[loading].bias.into(),
            _ => return Err(invalid_enum!("{} has no parameter {}", Enum(target), Enum(name))),
        })
    }

    pub(super) fn proxy_table(&self, target: GLenum) -> Option<(&'static InternalFormat, usize)> {
        self.pixels.proxies.get(&target).copied().unwrap_or(Some((InternalFormat::RGBA, 0)))
    }
}
