//! The histogram and the minmax table. Both watch all four channels; a query shows those of the format.

use super::table::address;
use crate::Rgba;

#[derive(Clone, Debug, Default)]
pub struct Histogram {
    pub counts: Vec<[u32; 4]>,
    pub sink: bool,
}

impl Histogram {
    pub(super) fn count(&mut self, colors: &[Rgba]) {
        let entries = self.counts.len();
        for color in colors.iter().filter(|_| entries > 0) {
            for (channel, &value) in color.iter().enumerate() {
                let count = &mut self.counts[address(value, entries)][channel];
                *count = count.saturating_add(1);
            }
        }
    }
}

#[derive(Clone, Debug)]
pub struct Minmax {
    /// The minima, then the maxima.
    pub extremes: [Rgba; 2],
    pub sink: bool,
}

impl Default for Minmax {
    fn default() -> Minmax {
        Minmax { extremes: Minmax::RESET, sink: false }
    }
}

impl Minmax {
    pub const RESET: [Rgba; 2] = [[f32::MAX; 4], [f32::MIN; 4]];

    pub(super) fn include(&mut self, colors: &[Rgba]) {
        let [least, greatest] = &mut self.extremes;
        for color in colors {
            *least = std::array::from_fn(|c| if color[c] < least[c] { color[c] } else { least[c] });
            *greatest = std::array::from_fn(|c| if color[c] > greatest[c] { color[c] } else { greatest[c] });
        }
    }
}
