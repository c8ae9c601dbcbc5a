//! Pixel maps and colour tables.

use crate::number::to_unorm;
use crate::{BaseFormat, Rgba};

/// In the order of the GL enumerants.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum PixelMap {
    IndexToIndex,
    StencilToStencil,
    IndexToRed,
    IndexToGreen,
    IndexToBlue,
    IndexToAlpha,
    RedToRed,
    GreenToGreen,
    BlueToBlue,
    AlphaToAlpha,
}

impl PixelMap {
    pub const ALL: [PixelMap; 10] = {
        use PixelMap::*;
        [
            IndexToIndex,
            StencilToStencil,
            IndexToRed,
            IndexToGreen,
            IndexToBlue,
            IndexToAlpha,
            RedToRed,
            GreenToGreen,
            BlueToBlue,
            AlphaToAlpha,
        ]
    };

    pub fn takes_index(self) -> bool {
        self <= PixelMap::IndexToAlpha
    }

    pub fn gives_index(self) -> bool {
        self <= PixelMap::StencilToStencil
    }
}

/// By `PixelMap`. None is empty, and those that take an index have a power of two of entries.
/// Doubles hold both 32-bit indices and colours exactly.
#[derive(Clone, Debug)]
pub struct PixelMaps(pub [Vec<f64>; 10]);

impl Default for PixelMaps {
    fn default() -> PixelMaps {
        PixelMaps(std::array::from_fn(|_| vec![0.0]))
    }
}

/// The entry of a table, which is not empty, for a colour component.
pub(super) fn address(value: f32, entries: usize) -> usize {
    to_unorm(value, entries as u32 - 1) as usize
}

impl PixelMaps {
    pub(super) fn map_indices(&self, map: PixelMap, indices: &mut [u32]) {
        let map = &self.0[map as usize];
        for index in indices {
            *index = libm::floor(map[*index as usize & (map.len() - 1)] + 0.5) as i64 as u32;
        }
    }

    pub(super) fn indices_to_colors(&self, indices: &[u32], colors: &mut [Rgba]) {
        for (channel, map) in self.0[PixelMap::IndexToRed as usize..][..4].iter().enumerate() {
            for (color, &index) in colors.iter_mut().zip(indices) {
                color[channel] = map[index as usize & (map.len() - 1)] as f32;
            }
        }
    }

    pub(super) fn map_colors(&self, colors: &mut [Rgba]) {
        for (channel, map) in self.0[PixelMap::RedToRed as usize..].iter().enumerate() {
            colors.iter_mut().for_each(|color| color[channel] = map[address(color[channel], map.len())] as f32);
        }
    }
}

/// The three places where a colour table applies, in the order of the GL enumerants.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TableStage {
    First,
    PostConvolution,
    PostColorMatrix,
}

/// A colour table or a texture's palette.
#[derive(Clone, Debug, PartialEq)]
pub struct ColorTable {
    pub base: BaseFormat,
    /// Expanded to four channels.
    pub entries: Vec<Rgba>,
}

impl Default for ColorTable {
    fn default() -> ColorTable {
        ColorTable { base: BaseFormat::Rgba, entries: Vec::new() }
    }
}

impl ColorTable {
    /// Replaces the components that the table's format has (2.1 table 3.13).
    pub(super) fn look_up(&self, colors: &mut [Rgba]) {
        let entries = &self.entries;
        for channel in (0..4).filter(|&channel| self.base.channels()[channel] && !entries.is_empty()) {
            for color in colors.iter_mut() {
                color[channel] = entries[address(color[channel], entries.len())][channel];
            }
        }
    }
}
