//! Which face of a cube map a direction points at, and where (2.1 table 3.19).

use patina_simd::{F32x8, I32x8, Isa};

type Vector<S> = [F32x8<S>; 3];

pub(super) const FACES: usize = 6;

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
        let (is_x, is_y) = (I32x8::splat(-i32::from(face / 2 == 0)), I32x8::splat(-i32::from(face / 2 == 1)));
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
        let ([s, t, major], [ds, dt, dmajor]) = (self.turned, self.turn(of_direction));
        let scale = (major * major * 2.0).recip();
        [(ds * major - s * dmajor) * scale, (dt * major - t * dmajor) * scale, dmajor]
    }
}
