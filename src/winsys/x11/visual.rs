//! X visuals, and converting rows between their pixel formats and ours.

use x11rb::protocol::xproto::{ImageOrder, Setup, VisualClass};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PixelFormat {
    pub class: VisualClass,
    pub depth: u8,
    /// Red, green and blue.
    masks: [u32; 3],
    pixel_bytes: u8,
    row_alignment: u8,
    big_endian: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Visual {
    pub id: u32,
    pub format: PixelFormat,
}

/// The visuals of a screen that can be drawn in, those of equal format together. The default visual is the very first.
pub(super) fn families(setup: &Setup, screen: usize) -> Vec<Vec<Visual>> {
    let Some(screen) = setup.roots.get(screen) else { return Vec::new() };
    let mut visuals = Vec::new();
    for depth in &screen.allowed_depths {
        let Some(layout) = setup.pixmap_formats.iter().find(|layout| layout.depth == depth.depth) else { continue };
        visuals.extend(depth.visuals.iter().map(|visual| {
            let format = PixelFormat {
                class: visual.class,
                depth: depth.depth,
                masks: [visual.red_mask, visual.green_mask, visual.blue_mask],
                pixel_bytes: layout.bits_per_pixel / 8,
                row_alignment: (layout.scanline_pad / 8).max(1),
                big_endian: setup.image_byte_order == ImageOrder::MSB_FIRST,
            };
            Visual { id: visual.visual_id, format }
        }));
    }
    visuals.retain(|visual| visual.format.is_usable());
    visuals.sort_by_key(|visual| (visual.id != screen.root_visual, visual.format.depth != screen.root_depth));
    let mut families: Vec<Vec<Visual>> = Vec::new();
    for visual in visuals {
        match families.iter_mut().find(|family| family[0].format == visual.format) {
            Some(family) => family.push(visual),
            None => families.push(vec![visual]),
        }
    }
    families
}

/// Where red, green, blue and alpha are in our own pixels.
const SHIFTS: [u32; 4] = [16, 8, 0, 24];

fn rescale(value: u32, from_largest: u32, to_largest: u32) -> u32 {
    ((u64::from(value) * u64::from(to_largest) + u64::from(from_largest / 2)) / u64::from(from_largest)) as u32
}

impl PixelFormat {
    pub fn is_indexed(&self) -> bool {
        [VisualClass::PSEUDO_COLOR, VisualClass::STATIC_COLOR].contains(&self.class)
    }

    fn is_usable(&self) -> bool {
        let has_channels = [VisualClass::TRUE_COLOR, VisualClass::DIRECT_COLOR].contains(&self.class);
        (1..=4).contains(&self.pixel_bytes) && (has_channels || (self.is_indexed() && self.depth <= 8))
    }

    /// The bits that a compositor takes as alpha.
    pub fn alpha_mask(&self) -> u32 {
        if self.depth == 32 { !(self.masks[0] | self.masks[1] | self.masks[2]) } else { 0 }
    }

    /// Whether the server can read our images as they are.
    pub(super) fn is_ours(&self) -> bool {
        self.masks == [0xff_0000, 0xff00, 0xff]
            && self.pixel_bytes == 4
            && self.big_endian == cfg!(target_endian = "big")
    }

    pub(super) fn row_bytes(&self, width: usize) -> usize {
        (width * usize::from(self.pixel_bytes)).next_multiple_of(self.row_alignment.into())
    }

    /// For each channel that the server has: its place in our pixels, its place in the server's, and its largest value.
    fn channels(&self) -> impl Iterator<Item = (u32, u32, u32)> + Clone {
        let [red, green, blue] = self.masks;
        let masks = if self.is_indexed() { [0xff, 0, 0, 0] } else { [red, green, blue, self.alpha_mask()] };
        let present = SHIFTS.into_iter().zip(masks).filter(|&(_, mask)| mask != 0);
        present.map(|(ours, mask)| (ours, mask.trailing_zeros(), mask >> mask.trailing_zeros()))
    }

    /// Returns a function that converts a row of ours to the server's format.
    pub(super) fn encoder(self) -> impl Fn(&[u8], &mut [u8]) {
        let mut tables = Box::new([[0; 256]; 4]);
        for (ours, theirs, largest) in self.channels() {
            tables[ours as usize / 8] = std::array::from_fn(|value| rescale(value as u32, 255, largest) << theirs);
        }
        let unused_bits = 32 - 8 * u32::from(self.pixel_bytes);
        move |from, to| {
            let pixels = bytemuck::cast_slice::<u8, u32>(from).iter().map(|pixel| {
                let theirs =
                    pixel.to_le_bytes().iter().zip(&*tables).fold(0, |sum, (&at, table)| sum | table[at as usize]);
                if self.big_endian { (theirs << unused_bits).to_be_bytes() } else { theirs.to_le_bytes() }
            });
            match self.pixel_bytes {
                _ if self.is_ours() => to[..from.len()].copy_from_slice(from),
                1 => store::<1>(pixels, to),
                2 => store::<2>(pixels, to),
                3 => store::<3>(pixels, to),
                _ => store::<4>(pixels, to),
            }
        }
    }

    /// Converts a row of the server's. Channels that it lacks keep their values.
    pub(super) fn decode(&self, from: &[u8], to: &mut [u8]) {
        let channels = self.channels();
        let append = |value: u32, &byte: &u8| value << 8 | u32::from(byte);
        for (bytes, pixel) in from.chunks_exact(self.pixel_bytes.into()).zip(bytemuck::cast_slice_mut::<u8, u32>(to)) {
            let value = if self.big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rfold(0, append) };
            for (ours, theirs, largest) in channels.clone() {
                *pixel = *pixel & !(0xff << ours) | rescale(value >> theirs & largest, largest, 255) << ours;
            }
        }
    }
}

fn store<const BYTES: usize>(pixels: impl Iterator<Item = [u8; 4]>, row: &mut [u8]) {
    row.as_chunks_mut::<BYTES>().0.iter_mut().zip(pixels).for_each(|(to, pixel)| to.copy_from_slice(&pixel[..BYTES]));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pixels_convert_both_ways_in_every_byte_order() {
        let cases: [(u8, [u32; 3], bool, &[u8]); 5] = [
            (16, [0xf800, 0x7e0, 0x1f], false, &[0x10, 0xf8]),
            (16, [0xf800, 0x7e0, 0x1f], true, &[0xf8, 0x10]),
            (24, [0xff, 0xff00, 0xff_0000], true, &[0x84, 0, 0xff]),
            (30, [0x3ff0_0000, 0xffc00, 0x3ff], false, &[0x12, 0x02, 0xf0, 0x3f]),
            (32, [0xff_0000, 0xff00, 0xff], true, &[0x40, 0xff, 0, 0x84]),
        ];
        for (depth, masks, big_endian, expected) in cases {
            let class = VisualClass::TRUE_COLOR;
            let pixel_bytes = expected.len() as u8;
            let format = PixelFormat { class, depth, masks, pixel_bytes, row_alignment: 1, big_endian };
            let mut theirs = vec![0; format.row_bytes(1)];
            let mut ours = [0x4012_3456u32];
            format.encoder()(bytemuck::cast_slice(&[0x40ff_0084u32]), &mut theirs);
            assert_eq!(theirs, expected);
            format.decode(&theirs, bytemuck::cast_slice_mut(&mut ours));
            assert_eq!(ours, [0x40ff_0084]);
        }
    }
}
