//! The fast conversions, and the one place that chooses them. Each gives exactly the bits of the general path.

use bytemuck::{cast_slice, cast_slice_mut};
use patina_simd::vectorize;

use super::number::DEPTH_MAX;
use super::row::{Encoding, Input, Output, ReadBack};
use super::shuffle::{Pick, Shuffle};
use super::{ClientLayout, Element, Format, Group, Precision};

#[derive(Clone, Copy, Debug)]
pub enum Shortcut {
    /// Between formats with 8-bit channels.
    Shuffle(Shuffle),
    /// From a 16-bit packed type to blue, green, red and alpha.
    Widen([Field; 4]),
    /// Between depth and stencil images, of the bits in the mask.
    Masked(u32),
}

/// Makes a byte of a bit field: `((bits >> shift & mask) * scale + bias) >> 6`.
#[derive(Clone, Copy, Debug)]
pub struct Field {
    shift: u16,
    mask: u16,
    scale: u16,
    bias: u16,
}

impl Field {
    const ZERO: Field = Field { shift: 0, mask: 0, scale: 0, bias: 0 };
    const FULL: Field = Field { bias: 255 << 6, ..Field::ZERO };

    fn new((shift, max): (u32, u32)) -> Field {
        // These give the nearest byte to every value of the field.
        let (scale, bias) = match max {
            31 => (527, 23),
            63 => (259, 33),
            _ => ((255 << 6) / max.max(1) as u16, 0),
        };
        Field { shift: shift as u16, mask: max as u16, scale, bias }
    }

    #[inline(always)]
    fn byte(self, bits: u16) -> u16 {
        (bits >> (self.shift & 15) & self.mask).wrapping_mul(self.scale).wrapping_add(self.bias) >> 6
    }
}

/// The byte of a native `u32` that starts at a bit.
const fn byte_at(bit: u32) -> u8 {
    (if cfg!(target_endian = "little") { bit / 8 } else { 3 - bit / 8 }) as u8
}

/// Where a `Bgra8` pixel has red, green, blue and alpha.
const STORED_BYTES: [u8; 4] = [byte_at(16), byte_at(8), byte_at(0), byte_at(24)];

/// Where a client pixel has each component, if they are whole bytes.
fn client_bytes(layout: &ClientLayout) -> Option<[u8; 4]> {
    match layout.format.element {
        Element::U8 => Some([0, 1, 2, 3]),
        Element::Packed(packing) if packing.widths == [8; 4] => {
            Some(packing.fields().map(|(bit, _)| if layout.swap_bytes { 3 - byte_at(bit) } else { byte_at(bit) }))
        }
        _ => None,
    }
}

impl Shortcut {
    pub fn choose(from: &Encoding, to: &Encoding, read_back: ReadBack) -> Option<Shortcut> {
        match (from, to) {
            _ if from.group() == Group::Color && to.group() == Group::Color => {
                Self::shuffle(from, to, read_back).or_else(|| Self::widen(from, to))
            }
            (Encoding::Stored(from), Encoding::Stored(to)) if from.precision == Precision::DepthStencil => {
                let shared = |has: fn(Group) -> bool, bits| if has(from.group()) && has(to.group()) { bits } else { 0 };
                Some(Shortcut::Masked(shared(Group::has_depth, DEPTH_MAX) | shared(Group::has_stencil, !DEPTH_MAX)))
            }
            _ => None,
        }
    }

    fn shuffle(from: &Encoding, to: &Encoding, read_back: ReadBack) -> Option<Shortcut> {
        let (from_bytes, color) = match from {
            Encoding::Client(layout) => {
                let components = client_bytes(layout)?.map(Pick::Byte);
                (layout.format.pixel_bits() / 8, layout.format.channels.spread(&components, Pick::Zero, Pick::Full))
            }
            Encoding::Stored(Format { base, precision: Precision::Unorm8, .. }) => {
                let [r, g, b, a] = STORED_BYTES.map(Pick::Byte);
                let color = [r, g, b, if base.channels()[3] { a } else { Pick::Full }];
                (4, if read_back.as_query { base.queried(color, Pick::Zero, Pick::Full) } else { color })
            }
            Encoding::Stored(_) => return None,
        };
        let mut picks = [Pick::Zero; 4];
        let to_bytes = match to {
            Encoding::Client(layout) if read_back.sum_luminance && layout.format.channels.is_luminance() => {
                return None;
            }
            Encoding::Client(layout) => {
                for (byte, &place) in client_bytes(layout)?.into_iter().zip(layout.format.channels.order()) {
                    picks[usize::from(byte)] = color[place];
                }
                layout.format.pixel_bits() / 8
            }
            Encoding::Stored(Format { base, precision: Precision::Unorm8, .. }) => {
                for (byte, pick) in STORED_BYTES.into_iter().zip(base.expand(color, Pick::Zero, Pick::Full)) {
                    picks[usize::from(byte)] = pick;
                }
                4
            }
            Encoding::Stored(_) => return None,
        };
        Some(Shortcut::Shuffle(Shuffle::new(from_bytes, to_bytes, picks)))
    }

    fn widen(from: &Encoding, to: &Encoding) -> Option<Shortcut> {
        let (Encoding::Client(layout), Encoding::Stored(format)) = (from, to) else { return None };
        let element @ Element::Packed(packing) = layout.format.element else { return None };
        (element.bytes() == 2 && !layout.swap_bytes && format.precision == Precision::Unorm8).then(|| {
            let color = layout.format.channels.spread(&packing.fields().map(Field::new), Field::ZERO, Field::FULL);
            let [r, g, b, a] = format.base.expand(color, Field::ZERO, Field::FULL);
            Shortcut::Widen([b, g, r, a])
        })
    }

    #[inline]
    pub fn run(&self, (from, from_x): Input, (to, to_x): Output, count: usize) {
        match self {
            Shortcut::Shuffle(shuffle) => {
                let (from_bytes, to_bytes) = (shuffle.from_bytes, shuffle.to_bytes);
                let from = &from[from_x * from_bytes..][..count * from_bytes];
                shuffle.run(from, &mut to[to_x * to_bytes..][..count * to_bytes]);
            }
            Shortcut::Widen(fields) => {
                widen(*fields, &from.as_chunks().0[from_x..][..count], &mut cast_slice_mut(to)[to_x..][..count]);
            }
            Shortcut::Masked(mask) => {
                copy_masked(&cast_slice(from)[from_x..][..count], &mut cast_slice_mut(to)[to_x..][..count], *mask);
            }
        }
    }
}

/// Works on the two halves of each `Bgra8` pixel apart, so that all the arithmetic is in 16-bit lanes.
fn widen([b, g, r, a]: [Field; 4], from: &[[u8; 2]], to: &mut [[u16; 2]]) {
    vectorize(
        #[inline(always)]
        move || {
            for (pixel, &bytes) in to.iter_mut().zip(from) {
                let bits = u16::from_ne_bytes(bytes);
                let (low, high) = (b.byte(bits) | g.byte(bits) << 8, r.byte(bits) | a.byte(bits) << 8);
                *pixel = if cfg!(target_endian = "little") { [low, high] } else { [high, low] };
            }
        },
    );
}

pub fn copy_masked(from: &[u32], to: &mut [u32], mask: u32) {
    vectorize(
        #[inline(always)]
        move || to.iter_mut().zip(from).for_each(|(to, from)| *to = *to & !mask | from & mask),
    );
}
