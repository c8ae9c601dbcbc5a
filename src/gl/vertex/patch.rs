//! Bézier curves and surfaces: the arithmetic of evaluators (2.1 §5.1).

use glam::Vec4;

pub const MAX_EVAL_ORDER: usize = 32;

/// A curve is a patch whose order in v is 1.
#[derive(Clone)]
pub struct Patch {
    pub orders: [usize; 2],
    /// The ends of the interval in u, and in v.
    pub domain: [[f32; 2]; 2],
    /// v varies fastest.
    pub points: Vec<[f32; 4]>,
}

/// The value at a point, and its derivatives along u and v.
pub struct Sample {
    pub value: Vec4,
    pub slopes: [Vec4; 2],
}

/// The Bernstein polynomials of an order at `t`, each with its derivative.
fn basis(order: usize, t: f32) -> [(f32, f32); MAX_EVAL_ORDER] {
    let mut terms = [(0.0, 0.0); MAX_EVAL_ORDER];
    terms[0].0 = 1.0;
    for degree in 1..order {
        let mut before = 0.0;
        for term in &mut terms[..=degree] {
            let lower = term.0;
            *term = ((1.0 - t) * lower + t * before, degree as f32 * (before - lower));
            before = lower;
        }
    }
    terms
}

impl Patch {
    pub fn constant(value: [f32; 4]) -> Patch {
        Patch { orders: [1, 1], domain: [[0.0, 1.0]; 2], points: vec![value] }
    }

    pub fn sample(&self, at: [f32; 2]) -> Sample {
        let lengths = self.domain.map(|[start, end]| end - start);
        let along = |axis: usize| basis(self.orders[axis], (at[axis] - self.domain[axis][0]) / lengths[axis]);
        let along_u = along(0);
        let along_v = along(1);
        let mut value = Vec4::ZERO;
        let mut slope_u = Vec4::ZERO;
        let mut slope_v = Vec4::ZERO;
        for (row, &(weight, slope)) in self.points.chunks_exact(self.orders[1]).zip(&along_u) {
            let mut row_value = Vec4::ZERO;
            let mut row_slope = Vec4::ZERO;
            for (&point, &(weight, slope)) in row.iter().zip(&along_v) {
                row_value += Vec4::from_array(point) * weight;
                row_slope += Vec4::from_array(point) * slope;
            }
            value += row_value * weight;
            slope_u += row_value * slope;
            slope_v += row_slope * weight;
        }
        Sample { value, slopes: [slope_u / lengths[0], slope_v / lengths[1]] }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cubic_has_its_value_and_slope() {
        // These control points give u³ on [0, 2].
        let points = [0.0, 0.0, 0.0, 8.0].map(|x| [x; 4]).to_vec();
        let sample = Patch { orders: [4, 1], domain: [[0.0, 2.0], [0.0, 1.0]], points }.sample([1.5, 0.0]);
        assert_eq!((sample.value.x, sample.slopes[0].x, sample.slopes[1].x), (3.375, 6.75, 0.0));
    }
}
