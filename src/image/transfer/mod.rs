//! Pixel transfer operations, with those of the imaging subset (2.1 §3.6.5).
//!
//! Colours take this order: scale and bias, maps, the first table, convolution, its table, the colour matrix, its table,
//! the histogram and minmax. Only convolution needs more than one pixel, so the rest is split around it.

mod convolution;
mod statistics;
mod table;

pub(super) use convolution::ConvolutionInput;
pub use convolution::{Border, BorderMode, Convolution, Filter, FilterKind};
pub use statistics::{Histogram, Minmax};
pub use table::{ColorTable, PixelMap, PixelMaps, TableStage};

use super::{Group, Rgba};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ScaleBias {
    pub scale: Rgba,
    pub bias: Rgba,
}

impl Default for ScaleBias {
    fn default() -> ScaleBias {
        ScaleBias { scale: [1.0; 4], bias: [0.0; 4] }
    }
}

impl ScaleBias {
    fn is_identity(&self) -> bool {
        *self == ScaleBias::default()
    }

    pub fn apply(&self, colors: &mut [Rgba]) {
        if !self.is_identity() {
            for color in colors {
                *color = std::array::from_fn(|c| color[c] * self.scale[c] + self.bias[c]);
            }
        }
    }
}

/// Which operations of the imaging subset are on.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ImagingEnables {
    /// By `TableStage`.
    pub tables: [bool; 3],
    /// By `FilterKind`.
    pub filters: [bool; 3],
    pub histogram: bool,
    pub minmax: bool,
}

/// The settings of a transfer, which glPushAttrib saves.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct TransferModes {
    pub map_color: bool,
    pub map_stencil: bool,
    pub index_shift: i32,
    pub index_offset: i32,
    pub color: ScaleBias,
    /// In the first channel.
    pub depth: ScaleBias,
    pub post_convolution: ScaleBias,
    pub post_color_matrix: ScaleBias,
    pub enabled: ImagingEnables,
    /// By `FilterKind`.
    pub borders: [Border; 3],
}

/// The contents of the tables, which it does not.
#[derive(Clone, Debug, Default)]
pub struct TransferTables {
    pub maps: PixelMaps,
    /// By `TableStage`.
    pub color_tables: [ColorTable; 3],
    /// By `FilterKind`.
    pub filters: [Filter; 3],
    pub histogram: Histogram,
    pub minmax: Minmax,
}

/// The operations for one command's pixels.
pub struct Transfer<'a> {
    pub modes: &'a TransferModes,
    pub tables: &'a mut TransferTables,
    /// By columns; none for the identity.
    pub color_matrix: Option<[Rgba; 4]>,
    /// The dimensions of the image, which select the convolution filter. There is none for three.
    pub dimensions: usize,
}

impl Transfer<'_> {
    /// Whether anything happens to pixels of one group on their way to another.
    pub fn changes(&self, given: Group, wanted: Group) -> bool {
        let modes = self.modes;
        let shifts = modes.index_shift != 0 || modes.index_offset != 0;
        match wanted {
            Group::Color => {
                given != Group::Color
                    || modes.map_color
                    || modes.enabled != ImagingEnables::default()
                    || self.color_matrix.is_some()
                    || !modes.color.is_identity()
                    || !modes.post_color_matrix.is_identity()
            }
            Group::Integer => false,
            Group::Index => shifts || modes.map_color,
            _ => wanted.has_stencil() && (shifts || modes.map_stencil) || !modes.depth.is_identity(),
        }
    }

    /// Whether the histogram or the minmax table swallows all colours.
    pub fn discards(&self) -> bool {
        self.histogram_sinks() || self.modes.enabled.minmax && self.tables.minmax.sink
    }

    fn histogram_sinks(&self) -> bool {
        self.modes.enabled.histogram && self.tables.histogram.sink
    }

    pub fn convolution(&self) -> Option<Convolution<'_>> {
        let candidates: &[FilterKind] = match self.dimensions {
            1 => &[FilterKind::OneD],
            2 => &[FilterKind::TwoD, FilterKind::Separable],
            _ => &[],
        };
        let kind = *candidates.iter().find(|&&kind| self.modes.enabled.filters[kind as usize])?;
        Some(Convolution {
            kind,
            filter: &self.tables.filters[kind as usize],
            border: self.modes.borders[kind as usize],
        })
    }

    /// The size of the colour image that one of this size becomes.
    pub fn output_size(&self, size: [usize; 2]) -> [usize; 2] {
        self.convolution().map_or(size, |convolution| convolution.output_size(size))
    }

    fn shift_and_offset(&self, indices: &mut [u32]) {
        let TransferModes { index_shift: shift, index_offset: offset, .. } = *self.modes;
        let left = shift.max(0).unsigned_abs();
        let right = shift.min(0).unsigned_abs();
        for index in indices {
            *index = index.unbounded_shl(left).unbounded_shr(right).wrapping_add_signed(offset);
        }
    }

    /// Indices that stay indices: colour ones for `Group::Index`, and otherwise stencil ones.
    pub(super) fn indices(&self, group: Group, indices: &mut [u32]) {
        self.shift_and_offset(indices);
        let (enabled, map) = match group {
            Group::Index => (self.modes.map_color, PixelMap::IndexToIndex),
            _ => (self.modes.map_stencil, PixelMap::StencilToStencil),
        };
        if enabled {
            self.tables.maps.map_indices(map, indices);
        }
    }

    pub(super) fn depths(&self, depths: &mut [f64]) {
        let scale = f64::from(self.modes.depth.scale[0]);
        let bias = f64::from(self.modes.depth.bias[0]);
        depths.iter_mut().for_each(|depth| *depth = *depth * scale + bias);
    }

    /// The counterpart of `before_convolution` for colour indices.
    pub(super) fn indices_to_colors(&self, indices: &mut [u32], colors: &mut [Rgba]) {
        self.shift_and_offset(indices);
        self.tables.maps.indices_to_colors(indices, colors);
        self.look_up(TableStage::First, colors);
    }

    pub(super) fn before_convolution(&self, colors: &mut [Rgba]) {
        self.modes.color.apply(colors);
        if self.modes.map_color {
            self.tables.maps.map_colors(colors);
        }
        self.look_up(TableStage::First, colors);
    }

    /// Makes the output pixels from (x, y) rightwards.
    pub(super) fn convolve(&self, input: &ConvolutionInput, x: i64, y: i64, colors: &mut [Rgba]) {
        if let Some(convolution) = self.convolution() {
            convolution.apply(input, x, y, colors);
            self.modes.post_convolution.apply(colors);
        }
    }

    pub(super) fn after_convolution(&mut self, colors: &mut [Rgba]) {
        self.look_up(TableStage::PostConvolution, colors);
        if let Some([red, green, blue, alpha]) = self.color_matrix {
            for color in colors.iter_mut() {
                let [r, g, b, a] = *color;
                *color = std::array::from_fn(|c| red[c] * r + green[c] * g + blue[c] * b + alpha[c] * a);
            }
        }
        self.modes.post_color_matrix.apply(colors);
        self.look_up(TableStage::PostColorMatrix, colors);
        if self.modes.enabled.histogram {
            self.tables.histogram.count(colors);
        }
        if self.modes.enabled.minmax && !self.histogram_sinks() {
            self.tables.minmax.include(colors);
        }
    }

    fn look_up(&self, stage: TableStage, colors: &mut [Rgba]) {
        if self.modes.enabled.tables[stage as usize] {
            self.tables.color_tables[stage as usize].look_up(colors);
        }
    }
}
