//! The fast conversions, and the one place that chooses them. Each gives exactly the bits of the general path.

use bytemuck::cast_slice_mut;
use patina_simd::vectorize;

use super::encoding::{Encoding, Input, Output, ReadBack};
use super::shuffle::{Pick, Shuffle};
use super::{ClientLayout, Element, Format, Group, Layout, Packing, Parts, Precision};

#[derive(Clone, Copy, Debug)]
pub enum Shortcut {
    /// Between pixels of so many bytes that are the same at both ends. A NaN keeps its bits.
    Copy(usize),
    /// Between formats with 8-bit channels.
    Shuffle(Shuffle),
    /// Between formats whose channels are alike in any other way.
    Rearrange(Rearrangement),
    /// From 24-bit depths to floats.
    FloatDepths,
    /// From a 16-bit packed type to blue, green, red and alpha.
    Widen([Widening; 4]),
    /// Between depth and stencil images of one layout, of the bits in the mask.
    Masked(Layout, Parts),
}

/// Channels keep their bits, as in a copy.
#[derive(Clone, Copy, Debug)]
pub struct Rearrangement {
    channel_bytes: usize,
    /// The channels of a pixel at each end.
    counts: [usize; 2],
    picks: [Pick; 4],
    /// The bits of `Pick::Full`.
    one: u32,
}

impl Rearrangement {
    fn run<const BYTES: usize>(&self, (from, from_x): Input, (to, to_x): Output, count: usize) {
        let [from_count, to_count] = self.counts;
        let from = &from.as_chunks::<BYTES>().0[from_x * from_count..][..count * from_count];
        let to = &mut to.as_chunks_mut::<BYTES>().0[to_x * to_count..][..count * to_count];
        let one: [u8; BYTES] = std::array::from_fn(|byte| self.one.to_le_bytes()[byte]);
        for (place, &pick) in self.picks[..to_count].iter().enumerate() {
            let channels = to.chunks_exact_mut(to_count).map(|pixel| &mut pixel[place]);
            match pick {
                Pick::Component(index) => {
                    channels.zip(from.chunks_exact(from_count)).for_each(|(to, from)| *to = from[usize::from(index)])
                }
                Pick::Zero => channels.for_each(|to| *to = [0; BYTES]),
                Pick::Full => channels.for_each(|to| *to = one),
            }
        }
    }
}

/// Makes a byte of a bit field: `((bits >> shift & mask) * scale + bias) >> 6`.
#[derive(Clone, Copy, Debug)]
pub struct Widening {
    shift: u16,
    mask: u16,
    scale: u16,
    bias: u16,
}

impl Widening {
    const ZERO: Widening = Widening { shift: 0, mask: 0, scale: 0, bias: 0 };
    const FULL: Widening = Widening { bias: 255 << 6, ..Widening::ZERO };

    fn new((shift, max): (u32, u32)) -> Widening {
        // These give the nearest byte to every value of the field. For 1 and 4 bits the quotient is exact.
        let (scale, bias) = match max {
            31 => (527, 23),
            63 => (259, 33),
            _ => ((255 << 6) / max.max(1) as u16, 0),
        };
        Widening { shift: shift as u16, mask: max as u16, scale, bias }
    }

    #[inline(always)]
    fn byte(self, bits: u16) -> u16 {
        (bits >> (self.shift & 15) & self.mask).wrapping_mul(self.scale).wrapping_add(self.bias) >> 6
    }
}

/// One end of a conversion, if all its components are of one precision.
struct Components {
    precision: Precision,
    /// Where each component lies among those of a pixel.
    places: [u8; 4],
    count: usize,
    pixel_bytes: usize,
}

/// The precision of the image whose channels are the same as a client's elements.
fn precision_of(element: Element, is_integer: bool) -> Option<Precision> {
    const TENS: Packing = Packing { widths: [10, 10, 10, 2], reversed: true };
    let [normalized, integer] = match element {
        Element::U8 | Element::Packed(Packing { widths: [8, 8, 8, 8], .. }) => [Precision::Unorm8, Precision::Uint8],
        Element::U16 => [Precision::Unorm16, Precision::Uint16],
        Element::I8 if is_integer => [Precision::Sint8; 2],
        Element::I16 if is_integer => [Precision::Sint16; 2],
        Element::U32 if is_integer => [Precision::Uint32; 2],
        Element::I32 if is_integer => [Precision::Sint32; 2],
        Element::F16 => [Precision::Half; 2],
        Element::F32 => [Precision::Float; 2],
        Element::Packed(TENS) => [Precision::Unorm10, Precision::Uint10],
        Element::PackedFloat(precision) => [precision; 2],
        _ => return None,
    };
    Some(if is_integer { integer } else { normalized })
}

impl Components {
    const IN_ORDER: [u8; 4] = [0, 1, 2, 3];

    fn of_client(layout: &ClientLayout) -> Option<Components> {
        let channels = layout.format.channels;
        let element = layout.format.element;
        let places = match element {
            Element::Packed(packing) if packing.widths == [8; 4] => {
                packing.fields().map(|(bit, _)| (if layout.swap_bytes { 3 - bit / 8 } else { bit / 8 }) as u8)
            }
            _ if layout.swap_bytes => return None,
            _ => Components::IN_ORDER,
        };
        let precision = precision_of(element, channels.group() == Group::Integer)?;
        Some(Components {
            precision,
            places,
            count: channels.order().len(),
            pixel_bytes: layout.format.pixel_bits() / 8,
        })
    }

    fn of(encoding: &Encoding) -> Option<Components> {
        match encoding {
            Encoding::Client(layout) => Components::of_client(layout),
            Encoding::Stored(Format { layout, .. }) => Some(Components {
                precision: layout.precision,
                places: if *layout == Layout::BGRA8 { [2, 1, 0, 3] } else { Components::IN_ORDER },
                count: layout.channels(),
                pixel_bytes: layout.pixel_bytes(),
            }),
        }
    }
}

impl Shortcut {
    pub fn choose(from: &Encoding, to: &Encoding, read_back: ReadBack) -> Option<Shortcut> {
        let given = from.group();
        let wanted = to.group();
        match (from, to) {
            _ if given.is_rgba() && given == wanted => {
                Self::rearrange(from, to, read_back).or_else(|| Self::widen(from, to))
            }
            (Encoding::Stored(from), Encoding::Stored(to)) if from.layout == to.layout && given != Group::Index => {
                let stencil = if given.has_stencil() && wanted.has_stencil() { u8::MAX } else { 0 };
                Some(Shortcut::Masked(to.layout, Parts { depth: given.has_depth() && wanted.has_depth(), stencil }))
            }
            (Encoding::Stored(Format { layout: Layout::DEPTH_STENCIL, .. }), Encoding::Client(layout)) => {
                let takes_floats =
                    wanted == Group::Depth && layout.format.element == Element::F32 && !layout.swap_bytes;
                (given.has_depth() && takes_floats).then_some(Shortcut::FloatDepths)
            }
            _ => None,
        }
    }

    /// Follows each component through the general path, to see whether it only changes its place.
    fn rearrange(from: &Encoding, to: &Encoding, read_back: ReadBack) -> Option<Shortcut> {
        let source = Components::of(from)?;
        let destination = Components::of(to)?;
        if source.precision != destination.precision || read_back.clamp && source.precision.is_float() {
            return None;
        }
        let components = source.places.map(Pick::Component);
        let color = match from {
            Encoding::Client(layout) => layout.format.channels.spread(&components, Pick::Zero, Pick::Full),
            Encoding::Stored(format) => {
                let color = format.unpack(components, Pick::Zero, Pick::Full);
                if read_back.as_query { format.base.queried(color, Pick::Zero, Pick::Full) } else { color }
            }
        };
        let components = match to {
            Encoding::Client(layout) if read_back.sum_luminance && layout.format.channels.is_luminance() => {
                return None;
            }
            Encoding::Client(layout) => {
                let order = layout.format.channels.order();
                std::array::from_fn(|index| order.get(index).map_or(Pick::Zero, |&channel| color[channel]))
            }
            Encoding::Stored(format) => format.pack(color, Pick::Zero, Pick::Full),
        };
        let mut picks = [Pick::Zero; 4];
        for (place, pick) in destination.places.into_iter().zip(components) {
            picks[usize::from(place)] = pick;
        }
        let is_in_place = (0..destination.count).all(|place| picks[place] == Pick::Component(place as u8));
        if is_in_place && source.count == destination.count {
            return Some(Shortcut::Copy(source.pixel_bytes));
        }
        let one = match source.precision {
            Precision::Unorm8 => {
                return Some(Shortcut::Shuffle(Shuffle::new(source.pixel_bytes, destination.pixel_bytes, picks)));
            }
            Precision::Unorm16 => 0xffff,
            Precision::Half => half::f16::ONE.to_bits().into(),
            Precision::Float => 1f32.to_bits(),
            precision if precision.is_integer() && precision != Precision::Uint10 => 1,
            _ => return None,
        };
        let channel_bytes = source.pixel_bytes / source.count;
        Some(Shortcut::Rearrange(Rearrangement {
            channel_bytes,
            counts: [source.count, destination.count],
            picks,
            one,
        }))
    }

    fn widen(from: &Encoding, to: &Encoding) -> Option<Shortcut> {
        let (Encoding::Client(layout), Encoding::Stored(format)) = (from, to) else { return None };
        let element @ Element::Packed(packing) = layout.format.element else { return None };
        (element.bytes() == 2 && !layout.swap_bytes && format.layout == Layout::BGRA8).then(|| {
            let color =
                layout.format.channels.spread(&packing.fields().map(Widening::new), Widening::ZERO, Widening::FULL);
            let [r, g, b, a] = format.base.expand(color, Widening::ZERO, Widening::FULL);
            Shortcut::Widen([b, g, r, a])
        })
    }

    #[inline]
    pub fn run(&self, (from, from_x): Input, (to, to_x): Output, count: usize) {
        match self {
            Shortcut::Copy(bytes) => {
                to[to_x * bytes..][..count * bytes].copy_from_slice(&from[from_x * bytes..][..count * bytes]);
            }
            Shortcut::Shuffle(shuffle) => {
                let from_bytes = shuffle.from_bytes;
                let to_bytes = shuffle.to_bytes;
                let from = &from[from_x * from_bytes..][..count * from_bytes];
                shuffle.run(from, &mut to[to_x * to_bytes..][..count * to_bytes]);
            }
            Shortcut::Rearrange(rearrangement) => match rearrangement.channel_bytes {
                1 => rearrangement.run::<1>((from, from_x), (to, to_x), count),
                2 => rearrangement.run::<2>((from, from_x), (to, to_x), count),
                _ => rearrangement.run::<4>((from, from_x), (to, to_x), count),
            },
            Shortcut::FloatDepths => {
                float_depths(&from.as_chunks().0[from_x..][..count], &mut to.as_chunks_mut().0[to_x..][..count]);
            }
            Shortcut::Widen(fields) => {
                widen(*fields, &from.as_chunks().0[from_x..][..count], &mut cast_slice_mut(to)[to_x..][..count]);
            }
            Shortcut::Masked(layout, parts) => {
                let bytes = layout.pixel_bytes();
                parts.copy(*layout, &from[from_x * bytes..][..count * bytes], &mut to[to_x * bytes..][..count * bytes]);
            }
        }
    }
}

/// Works on the two halves of each `BGRA8` pixel apart, so that all the arithmetic is in 16-bit lanes.
fn widen([b, g, r, a]: [Widening; 4], from: &[[u8; 2]], to: &mut [[u16; 2]]) {
    vectorize(
        #[inline(always)]
        move || {
            for (pixel, &bytes) in to.iter_mut().zip(from) {
                let bits = u16::from_ne_bytes(bytes);
                let low = b.byte(bits) | g.byte(bits) << 8;
                let high = r.byte(bits) | a.byte(bits) << 8;
                *pixel = if cfg!(target_endian = "little") { [low, high] } else { [high, low] };
            }
        },
    );
}

fn float_depths(from: &[[u8; 4]], to: &mut [[u8; 4]]) {
    const GREATEST: i32 = Layout::DEPTH_STENCIL.field(0).ones();
    vectorize(
        #[inline(always)]
        move || {
            for (to, &word) in to.iter_mut().zip(from) {
                *to = ((i32::from_ne_bytes(word) & GREATEST) as f32 / GREATEST as f32).to_ne_bytes();
            }
        },
    );
}
