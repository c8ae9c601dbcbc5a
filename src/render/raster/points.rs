//! Sets up eight points at once, unless they are multisampled. Their boxes are those of `point_shape`.

use patina_simd::{F32x8, I32x8, Isa, outline};

use super::Group;
use super::faces::{Corners, write_faces};
use super::grid::{Boxes, next_centre};
use crate::bounds::Bounds;
use crate::fragment::{Drawing, Face};
use crate::plan::Style;
use crate::primitive::SUBPIXELS;

#[inline(always)]
pub(super) fn set_up<S: Isa>(drawing: &Drawing, group: &Group, faces: &mut [Face; 8], limits: Bounds) -> Boxes {
    outline!(S, {
        let items = group.items();
        let corners = Corners::<S>::load::<1>(drawing.records, &items);
        let mut sizes = [0.0; 8];
        for lane in 0..8 {
            sizes[lane] = f32::from_bits(items[lane][1]);
            faces[lane].point_size = sizes[lane];
            faces[lane].point_fade = f32::from_bits(items[lane][2]);
        }
        let size = F32x8::<S>::from_array(sizes);
        // All three vertices are the same, which leaves the weights free to be the sprite's coordinates.
        let upwards = if drawing.states.raster.points.origin_lower_left { 1.0 } else { -1.0 };
        let zero = F32x8::splat(0.0);
        let gradients = [[size.recip(), zero], [zero, size.recip() * upwards]];
        write_faces(drawing, &corners, gradients, corners.vertices[0], faces);

        let is_smooth = drawing.style == Style::Smooth;
        let reach: I32x8<S> =
            (size * (SUBPIXELS / 2) as f32).floor().round() + if is_smooth { SUBPIXELS / 2 } else { 0 };
        // An aliased point midway between two pixels takes the upper or right one.
        let [x, y] = [corners.xy[0][0] + i32::from(!is_smooth), corners.xy[0][1] + i32::from(!is_smooth)];
        let low = [next_centre(x - reach), next_centre(y - reach)];
        let high = [next_centre(x + reach), next_centre(y + reach)];
        Boxes::new(low, high, limits).0
    })
}
