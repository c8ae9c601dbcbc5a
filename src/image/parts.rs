//! Changes the depth or some bits of the stencil of pixels that hold both, and leaves the rest.

use patina_simd::vectorize;

use super::Layout;

/// What to change of depth and stencil pixels.
#[derive(Clone, Copy, Debug, Default)]
pub struct Parts {
    pub depth: bool,
    /// A mask of its bits.
    pub stencil: u8,
}

impl Parts {
    /// The bits of each word of a pixel.
    pub fn bits(self, layout: Layout) -> [i32; 4] {
        let mut bits = [0; 4];
        bits[0] = if self.depth { layout.field(0).mask() } else { 0 };
        bits[layout.words() - 1] |= i32::from(self.stencil) << Layout::STENCIL_SHIFT;
        bits
    }

    /// Both rows have the layout.
    pub(super) fn copy(self, layout: Layout, from: &[u8], to: &mut [u8]) {
        let bits = self.bits(layout);
        match layout.pixel_bytes() {
            2 => copy_masked::<2>(from, to, bytemuck::cast(bits[0] as u16)),
            4 => copy_masked::<4>(from, to, bytemuck::cast(bits[0])),
            _ => copy_masked::<8>(from, to, bytemuck::cast([bits[0], bits[1]])),
        }
    }
}

fn copy_masked<const BYTES: usize>(from: &[u8], to: &mut [u8], mask: [u8; BYTES]) {
    if mask == [u8::MAX; BYTES] {
        return to.iter_mut().zip(from).for_each(|(to, from)| *to = *from);
    }
    // The mask for a whole vector, so that the loop needs no shuffles.
    let masks: [u8; 32] = std::array::from_fn(|byte| mask[byte % BYTES]);
    vectorize(
        #[inline(always)]
        move || {
            let merge = |to: &mut [u8], from: &[u8]| {
                to.iter_mut().zip(from).zip(masks).for_each(|((to, from), mask)| *to = *to & !mask | from & mask);
            };
            let (whole, rest) = to.as_chunks_mut::<32>();
            whole.iter_mut().zip(from.as_chunks::<32>().0).for_each(|(to, from)| merge(to, from));
            merge(rest, &from[whole.len() * 32..]);
        },
    );
}
