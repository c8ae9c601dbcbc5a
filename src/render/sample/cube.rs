//! Which face of a cube map a direction points at, and where (2.1 table 3.19).

use patina_simd::{F32x8, I32x8, Isa};

use super::Vector;
pub(super) use crate::CUBE_FACES as FACES;

/// Eight directions, each seen from one face.
pub(super) struct CubeFaces<S> {
    pub face: I32x8<S>,
    is_x: I32x8<S>,
    is_y: I32x8<S>,
    /// The sign bit of the major axis.
    sign: I32x8<S>,
    /// The direction as s, t and the distance along the major axis.
    turned: Vector<S>,
}

impl<S: Isa> CubeFaces<S> {
    #[inline(always)]
    pub fn of([x, y, z]: Vector<S>) -> Self {
        let is_x = y.abs().max(z.abs()).less_or_equal(x.abs());
        let is_y = z.abs().less_or_equal(y.abs()).and_not(is_x);
        let sign = z.replace(is_x, x).replace(is_y, y).to_bits() & i32::MIN;
        let face = I32x8::splat(4).and_not(is_x).replace(is_y, I32x8::splat(2)) + sign.shr_unsigned(31);
        let faces = CubeFaces { face, is_x, is_y, sign, turned: [x, y, z] };
        CubeFaces { turned: faces.turn([x, y, z]), ..faces }
    }

    /// All from one face, whether they point at it or not.
    #[inline(always)]
    pub fn from_face(face: usize, directions: Vector<S>) -> Self {
        let is_x = I32x8::splat(-i32::from(face / 2 == 0));
        let is_y = I32x8::splat(-i32::from(face / 2 == 1));
        let faces = CubeFaces {
            face: I32x8::splat(face as i32),
            is_x,
            is_y,
            sign: I32x8::splat((face as i32) << 31),
            turned: directions,
        };
        CubeFaces { turned: faces.turn(directions), ..faces }
    }

    #[inline(always)]
    fn signed(&self, value: F32x8<S>) -> F32x8<S> {
        F32x8::from_bits(value.to_bits() ^ self.sign)
    }

    #[inline(always)]
    fn turn(&self, [x, y, z]: Vector<S>) -> Vector<S> {
        let s = self.signed(x.replace(self.is_x, -z)).replace(self.is_y, x);
        [s, (-y).replace(self.is_y, self.signed(z)), self.signed(z.replace(self.is_x, x).replace(self.is_y, y))]
    }

    #[inline(always)]
    pub fn coordinates(&self) -> Vector<S> {
        let [s, t, major] = self.turned;
        [s / major * 0.5 + 0.5, t / major * 0.5 + 0.5, major]
    }

    /// How a change of direction moves the coordinates on the face.
    #[inline(always)]
    pub fn change(&self, of_direction: Vector<S>) -> Vector<S> {
        let [s, t, major] = self.turned;
        let [ds, dt, dmajor] = self.turn(of_direction);
        let scale = (major * major * 2.0).recip();
        [(ds * major - s * dmajor) * scale, (dt * major - t * dmajor) * scale, dmajor]
    }
}

/// For the column and row of a texel that may lie one beyond its face, the face and the texel that are there (3.3
/// §3.9.10). Beyond a corner there is none, and the one beyond the left or right edge stands in.
#[inline(always)]
pub(super) fn cross_edge<S: Isa>(face: I32x8<S>, texel: [F32x8<S>; 2], size: f32) -> (I32x8<S>, [F32x8<S>; 2]) {
    let one = F32x8::splat(1.0);
    // From -1 to 1 across the face.
    let [s, t] = [(texel[0] + 0.5) * (2.0 / size) - 1.0, (texel[1] + 0.5) * (2.0 / size) - 1.0];
    // A texel that lies beyond the edge is folded down, to where the centre of the next face's first texel is.
    let last_centre = 1.0 - 1.0 / size;
    let is_beside = one.less(s.abs());
    let major = one.replace(is_beside | one.less(t.abs()), F32x8::splat(last_centre));
    let s = s.clamp(-1.0, 1.0);
    let t = t.clamp(-1.0, 1.0).replace(is_beside, t.clamp(-last_centre, last_centre));
    // The table of faces, backwards.
    let sign = face << 31;
    let [signed_s, signed_t, signed_major] = [
        F32x8::from_bits(s.to_bits() ^ sign),
        F32x8::from_bits(t.to_bits() ^ sign),
        F32x8::from_bits(major.to_bits() ^ sign),
    ];
    let is_x = (face >> 1).equal(I32x8::splat(0));
    let is_y = (face >> 1).equal(I32x8::splat(1));
    let x = signed_s.replace(is_x, signed_major).replace(is_y, s);
    let y = (-t).replace(is_y, signed_major);
    let z = signed_major.replace(is_x, -signed_s).replace(is_y, signed_t);
    let faces = CubeFaces::of([x, y, z]);
    // The major axis has a length of one again, so nothing needs dividing.
    let [s, t, _] = faces.turned;
    let half = size / 2.0;
    (faces.face, [(s * half + half).clamp(0.0, size - 1.0).floor(), (t * half + half).clamp(0.0, size - 1.0).floor()])
}
