//! Convolution and its border modes (2.1 §3.6.5).

use crate::codec::CHUNK;
use crate::{Area, BaseFormat, Rgba};

/// In the order of the GL enumerants.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FilterKind {
    OneD,
    TwoD,
    Separable,
}

#[derive(Clone, Debug)]
pub struct Filter {
    pub base: BaseFormat,
    /// Neither is above `MAX_SIZE`.
    pub size: [usize; 2],
    /// Expanded to four channels. Row by row; for a separable filter, its row and then its column.
    pub weights: Vec<Rgba>,
}

impl Default for Filter {
    fn default() -> Filter {
        Filter { base: BaseFormat::Rgba, size: [0, 0], weights: Vec::new() }
    }
}

impl Filter {
    pub const MAX_SIZE: usize = 32;
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum BorderMode {
    #[default]
    Reduce,
    Constant,
    Replicate,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Border {
    pub mode: BorderMode,
    pub color: Rgba,
}

/// An image of which only the pixels in `window` are known. The others count as zero.
pub struct ConvolutionInput<'a> {
    pub size: [usize; 2],
    pub window: Area,
    pub pixels: &'a [Rgba],
}

impl ConvolutionInput<'_> {
    fn pixel(&self, x: i64, y: i64, border: &Border) -> Rgba {
        let near_x = x.clamp(0, self.size[0] as i64 - 1);
        let near_y = y.clamp(0, self.size[1] as i64 - 1);
        if border.mode == BorderMode::Constant && (near_x, near_y) != (x, y) {
            border.color
        } else if self.window.columns().contains(&near_x) && self.window.rows().contains(&near_y) {
            self.pixels[(near_y - self.window.y) as usize * self.window.width + (near_x - self.window.x) as usize]
        } else {
            [0.0; 4]
        }
    }
}

/// The filter in force.
pub struct Convolution<'a> {
    pub(super) kind: FilterKind,
    pub(super) filter: &'a Filter,
    pub(super) border: Border,
}

impl Convolution<'_> {
    fn center(&self) -> [i64; 2] {
        self.filter.size.map(|length| length as i64 / 2)
    }

    /// How far the input pixel under the filter's centre is from the output pixel that it makes.
    fn inset(&self) -> [i64; 2] {
        if self.border.mode == BorderMode::Reduce { self.center() } else { [0, 0] }
    }

    pub(super) fn output_size(&self, size: [usize; 2]) -> [usize; 2] {
        if self.border.mode != BorderMode::Reduce {
            return size;
        }
        std::array::from_fn(|axis| size[axis].saturating_sub(self.filter.size[axis].saturating_sub(1)))
    }

    /// The output pixels that are centred on known input pixels.
    pub(crate) fn output_area(&self, size: [usize; 2], window: Area) -> Area {
        let [x, y] = self.inset();
        window.moved(-x, -y).intersect(Area::sized(self.output_size(size)))
    }

    fn weight(&self, n: usize, m: usize) -> Rgba {
        let weights = &self.filter.weights;
        let width = self.filter.size[0];
        match self.kind {
            FilterKind::Separable => std::array::from_fn(|c| weights[n][c] * weights[width + m][c]),
            _ => weights[m * width + n],
        }
    }

    /// Makes at most `CHUNK` output pixels, from (x, y) rightwards, in `colors`, which starts as zeros.
    pub(super) fn apply(&self, input: &ConvolutionInput, x: i64, y: i64, colors: &mut [Rgba]) {
        let [width, height] = self.filter.size;
        let center = self.center();
        let inset = self.inset();
        let x = x + inset[0];
        let y = y + inset[1];
        let line = &mut [[0.0; 4]; CHUNK + Filter::MAX_SIZE][..colors.len() + width];
        for m in 0..height {
            for (column, pixel) in (x - center[0]..).zip(line.iter_mut()) {
                *pixel = input.pixel(column, y - center[1] + m as i64, &self.border);
            }
            for n in 0..width {
                let weight = self.weight(n, m);
                for (sum, pixel) in colors.iter_mut().zip(&line[n..]) {
                    *sum = std::array::from_fn(|c| sum[c] + pixel[c] * weight[c]);
                }
            }
        }
        // Channels that the filter lacks pass through (2.1 table 3.14).
        for channel in (0..4).filter(|&channel| !self.filter.base.channels()[channel]) {
            for (column, color) in (x..).zip(colors.iter_mut()) {
                color[channel] = input.pixel(column, y, &self.border)[channel];
            }
        }
    }
}
