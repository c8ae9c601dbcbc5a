//! The texels just beyond each face of a seamless cube, as a table that is made once for each level.

use patina_simd::{F32x8, I32x8, Isa, Level, VectorCode, dispatch};

use crate::sample::cube::{FACES, cross_edge};

/// Where the texels are that lie along one edge just beyond a face, or those of the face itself.
#[derive(Clone, Copy)]
pub(super) struct Strip {
    pub start: *const u8,
    /// In bytes, from one to the next.
    pub step: isize,
}

/// For each face: its own texels by their offsets, and then those to its left, to its right, below and above it.
pub(super) type Surroundings = [[Strip; 5]; FACES];

/// Asks `cross_edge` where both ends of each edge lead. The stride is in texels.
pub(super) fn surroundings(
    origins: [*const u8; FACES],
    size: i32,
    row_stride: i32,
    texel_bytes: usize,
) -> Surroundings {
    struct Ends(usize, f32);
    impl VectorCode for Ends {
        type Output = [[i32; 8]; 3];

        #[inline(always)]
        fn run<S: Isa>(self) -> [[i32; 8]; 3] {
            let Ends(face, size) = self;
            let last = size - 1.0;
            let x = F32x8::<S>::from_array([-1.0, -1.0, size, size, 0.0, last, 0.0, last]);
            let y = F32x8::from_array([0.0, last, 0.0, last, -1.0, -1.0, size, size]);
            let (faces, [x, y]) = cross_edge(I32x8::splat(face as i32), [x, y], size);
            [faces.to_array(), x.round().to_array(), y.round().to_array()]
        }
    }
    std::array::from_fn(|face| {
        let [faces, x, y] = dispatch(Level::BASELINE, Ends(face, size as f32));
        let offset = |end: usize| (x[end] + y[end] * row_stride) as isize * texel_bytes as isize;
        std::array::from_fn(|strip| match strip.checked_sub(1) {
            None => Strip { start: origins[face], step: texel_bytes as isize },
            Some(edge) => Strip {
                start: origins[faces[2 * edge] as usize].wrapping_offset(offset(2 * edge)),
                step: (offset(2 * edge + 1) - offset(2 * edge)) / (size as isize - 1).max(1),
            },
        })
    })
}
