//! The matrices that follow from a `Transform`.

use crate::{Matrix, NormalScaling, Transform};

pub struct Matrices<'a> {
    pub model_view: &'a Matrix,
    pub projection: &'a Matrix,
    pub to_clip: Matrix,
}

impl Matrices<'_> {
    pub fn new(Transform { model_view, projection }: &Transform) -> Matrices<'_> {
        let mut to_clip = [0.0; 16];
        for (column, m) in to_clip.as_chunks_mut::<4>().0.iter_mut().zip(model_view.as_chunks::<4>().0) {
            let p = projection;
            *column =
                std::array::from_fn(|row| p[row] * m[0] + p[4 + row] * m[1] + p[8 + row] * m[2] + p[12 + row] * m[3]);
        }
        Matrices { model_view, projection, to_clip }
    }

    /// The rows of the matrix that takes normals to eye coordinates (2.1 §2.11.3).
    pub fn for_normals(&self, scaling: NormalScaling) -> [[f32; 3]; 3] {
        let column = |n: usize| glam::Vec3::from_slice(&self.model_view[4 * n..]).as_dvec3();
        let x = column(0);
        let y = column(1);
        let z = column(2);
        let cofactors = [y.cross(z), z.cross(x), x.cross(y)];
        let determinant = x.dot(cofactors[0]);
        let mut factor = if determinant == 0.0 { 1.0 } else { 1.0 / determinant };
        if scaling == NormalScaling::Rescale && cofactors[2] != glam::DVec3::ZERO {
            factor /= (cofactors[2] * factor).length();
        }
        std::array::from_fn(|row| cofactors.map(|column| (column[row] * factor) as f32))
    }
}
