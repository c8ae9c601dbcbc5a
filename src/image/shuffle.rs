//! Rearranges the bytes of each pixel. This one loop converts between any two formats with 8-bit channels.

#[cfg(target_arch = "x86")]
use std::arch::x86::*;
#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::*;

/// Where a component of the result comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pick {
    /// By its place in the source pixel.
    Component(u8),
    Zero,
    Full,
}

#[derive(Clone, Copy, Debug)]
pub struct Shuffle {
    /// The bytes in a pixel, from 1 to 4, before and after.
    pub from_bytes: usize,
    pub to_bytes: usize,
    picks: [Pick; 4],
    /// For four pixels: the index of each byte's source, with the top bit set for none, and the bits to set.
    #[cfg(any(target_arch = "x86", target_arch = "x86_64", target_arch = "aarch64"))]
    vectors: [[u8; 16]; 2],
}

impl Shuffle {
    pub fn new(from_bytes: usize, to_bytes: usize, picks: [Pick; 4]) -> Shuffle {
        Shuffle {
            from_bytes,
            to_bytes,
            picks,
            #[cfg(any(target_arch = "x86", target_arch = "x86_64", target_arch = "aarch64"))]
            vectors: {
                let mut indices = [0x80; 16];
                let mut fill = [0; 16];
                for pixel in 0..4 {
                    for (place, pick) in (pixel * to_bytes..).zip(&picks[..to_bytes]) {
                        match pick {
                            Pick::Component(byte) => indices[place] = (pixel * from_bytes) as u8 + byte,
                            Pick::Full => fill[place] = 0xff,
                            Pick::Zero => {}
                        }
                    }
                }
                [indices, fill]
            },
        }
    }

    /// Both slices hold the same number of whole pixels.
    pub fn run(&self, from: &[u8], to: &mut [u8]) {
        // The usual shuffle would fill only a quarter of each store.
        if let (4, 1, Pick::Component(byte)) = (self.from_bytes, self.to_bytes, self.picks[0]) {
            return take_one_byte(from.as_chunks().0, byte, to);
        }
        let done = self.run_vectors(from, to);
        let from = &from[done * self.from_bytes..];
        let to = &mut to[done * self.to_bytes..];
        match (self.from_bytes, self.to_bytes) {
            _ if to.is_empty() => {}
            (4, 4) => self.run_plain(from, 4, to, 4),
            (3, 4) => self.run_plain(from, 3, to, 4),
            (4, 3) => self.run_plain(from, 4, to, 3),
            (1, 4) => self.run_plain(from, 1, to, 4),
            (from_bytes, to_bytes) => self.run_plain(from, from_bytes, to, to_bytes),
        }
    }

    #[inline(always)]
    fn run_plain(&self, from: &[u8], from_bytes: usize, to: &mut [u8], to_bytes: usize) {
        let fill = u32::from_le_bytes(self.picks.map(|pick| if pick == Pick::Full { 0xff } else { 0 }));
        let fields = self.picks.map(|pick| if let Pick::Component(byte) = pick { (8 * byte, 0xff) } else { (0, 0) });
        for (from, to) in from.chunks_exact(from_bytes).zip(to.chunks_exact_mut(to_bytes)) {
            let mut bytes = [0; 4];
            bytes[..from_bytes].copy_from_slice(from);
            let [a, b, c, d] = fields.map(|(shift, mask)| u32::from_le_bytes(bytes) >> shift & mask);
            to.copy_from_slice(&(fill | a | b << 8 | c << 16 | d << 24).to_le_bytes()[..to_bytes]);
        }
    }

    /// The groups of four pixels from whose start 16 bytes can be loaded and stored without leaving the slices.
    /// What a store puts beyond its own pixels is overwritten by the next.
    #[cfg(any(target_arch = "x86", target_arch = "x86_64", target_arch = "aarch64"))]
    #[inline(always)]
    fn whole_groups(&self, from: &[u8], to: &[u8]) -> usize {
        // A group has 4, 8, 12 or 16 bytes. Shifts and a constant divisor spare short rows a division.
        let groups = |length: usize, bytes: usize| match (length.checked_sub(16), bytes) {
            (None, _) => 0,
            (Some(spare), 3) => spare / 12 + 1,
            (Some(spare), _) => (spare >> (2 + bytes / 2)) + 1,
        };
        groups(from.len(), self.from_bytes).min(groups(to.len(), self.to_bytes))
    }

    /// Returns the number of pixels done.
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    fn run_vectors(&self, from: &[u8], to: &mut [u8]) -> usize {
        // SAFETY: a level has AVX2 only if the processor does.
        if patina_simd::Level::current().has_avx2() { unsafe { self.run_avx2(from, to) } } else { 0 }
    }

    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    #[target_feature(enable = "avx2")]
    fn run_avx2(&self, from: &[u8], to: &mut [u8]) -> usize {
        let [indices, fill] = self.vectors.map(|bytes| _mm256_broadcastsi128_si256(bytemuck::cast(bytes)));
        let from_step = 4 * self.from_bytes;
        let to_step = 4 * self.to_bytes;
        let pairs = self.whole_groups(from, to) / 2;
        let mut done = 0;
        if from_step == 16 && to_step == 16 {
            // Four vectors a turn keep up with memcpy.
            for (from, to) in from.as_chunks::<128>().0.iter().zip(to.as_chunks_mut::<128>().0) {
                let pixels: [__m256i; 4] = bytemuck::cast(*from);
                *to = bytemuck::cast(pixels.map(|pixels| _mm256_or_si256(_mm256_shuffle_epi8(pixels, indices), fill)));
                done += 4;
            }
        }
        for pair in done..pairs {
            // SAFETY: each access is 16 bytes at the start of a whole group, or both of two adjacent ones.
            unsafe {
                let from = from.as_ptr().add(2 * pair * from_step);
                let to = to.as_mut_ptr().add(2 * pair * to_step);
                let pixels = match from_step {
                    16 => _mm256_loadu_si256(from.cast()),
                    _ => _mm256_loadu2_m128i(from.add(from_step).cast(), from.cast()),
                };
                let pixels = _mm256_or_si256(_mm256_shuffle_epi8(pixels, indices), fill);
                if to_step == 16 {
                    _mm256_storeu_si256(to.cast(), pixels);
                } else {
                    _mm_storeu_si128(to.cast(), _mm256_castsi256_si128(pixels));
                    _mm_storeu_si128(to.add(to_step).cast(), _mm256_extracti128_si256::<1>(pixels));
                }
            }
        }
        8 * pairs
    }

    #[cfg(target_arch = "aarch64")]
    fn run_vectors(&self, from: &[u8], to: &mut [u8]) -> usize {
        use std::arch::aarch64::*;

        let groups = self.whole_groups(from, to);
        // SAFETY: every aarch64 processor has NEON, and each access is 16 bytes at the start of a whole group.
        unsafe {
            let [indices, fill] = self.vectors.map(|bytes| vld1q_u8(bytes.as_ptr()));
            for group in 0..groups {
                let pixels = vld1q_u8(from.as_ptr().add(4 * group * self.from_bytes));
                vst1q_u8(to.as_mut_ptr().add(4 * group * self.to_bytes), vorrq_u8(vqtbl1q_u8(pixels, indices), fill));
            }
        }
        4 * groups
    }

    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64", target_arch = "aarch64")))]
    fn run_vectors(&self, _: &[u8], _: &mut [u8]) -> usize {
        0
    }
}

fn take_one_byte(from: &[[u8; 4]], byte: u8, to: &mut [u8]) {
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    // SAFETY: a level has AVX2 only if the processor does.
    let done = if patina_simd::Level::current().has_avx2() { unsafe { take_one_byte_avx2(from, byte, to) } } else { 0 };
    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
    let done = 0;
    for (to, &pixel) in to[done..].iter_mut().zip(&from[done..]) {
        *to = (u32::from_le_bytes(pixel) >> (8 * (byte & 3))) as u8;
    }
}

/// Returns the number of pixels done.
#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
#[target_feature(enable = "avx2")]
fn take_one_byte_avx2(from: &[[u8; 4]], byte: u8, to: &mut [u8]) -> usize {
    let shift = _mm256_set1_epi32(8 * i32::from(byte));
    let low_byte = _mm256_set1_epi32(0xff);
    // Packing stays within each 128 bits, which leaves runs of four pixels to be put in order.
    let in_order = _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7);
    let mut done = 0;
    for (from, to) in from.as_chunks::<32>().0.iter().zip(to.as_chunks_mut::<32>().0) {
        let mut pixels: [__m256i; 4] = bytemuck::cast(*from);
        for pixels in &mut pixels {
            *pixels = _mm256_and_si256(_mm256_srlv_epi32(*pixels, shift), low_byte);
        }
        let shorts = [_mm256_packus_epi32(pixels[0], pixels[1]), _mm256_packus_epi32(pixels[2], pixels[3])];
        *to = bytemuck::cast(_mm256_permutevar8x32_epi32(_mm256_packus_epi16(shorts[0], shorts[1]), in_order));
        done += 32;
    }
    done
}
