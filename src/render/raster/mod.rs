//! Draws one tile of a scene: finds the blocks of 4×2 pixels that each primitive covers, and queues them for `fragment`.
//!
//! Primitives come in the order of drawing. Those in a row with one plan, class and layer make a `Drawing`, which is set
//! up in groups of eight: `faces` finds how values vary, and `grid`, `lines` or `points` where the edges lie. `scan` or
//! `sampled` then walks each one's blocks. The queue is empty whenever a `Drawing` ends.
//!
//! The thread has the tile's pixels to itself. Every value is worked out from the primitive's own origin, so none depends
//! on the tile.

mod faces;
mod fill;
mod grid;
mod lines;
mod points;
mod sampled;
mod scan;

pub use faces::polygon_offset;
use grid::Grid;
use patina_simd::outline;
use patina_simd::{Isa, Level, VectorCode, dispatch};

use super::fragment::{self, Drawing, Queue};
use super::plan::{ScanTest, Style};
use super::record::Recording;
use super::scene::{Bins, LineGeometry, Scene, Shape, line_shape, triangle_shape};
use super::sparse_box::SparseBox;
use super::{Bits, Fallible, RenderTarget};
use crate::bounds::Bounds;
use crate::primitive::{Class, Position, Primitive};

pub struct RasterWorkspace {
    queue: SparseBox<Queue>,
    fragment: fragment::FragmentWorkspace,
    /// Those of the group in hand, if it has no set-up in vectors.
    shapes: [Shape; 8],
}

impl RasterWorkspace {
    pub fn new() -> Fallible<RasterWorkspace> {
        let queue = SparseBox::zeroed()?;
        Ok(RasterWorkspace { queue, fragment: fragment::FragmentWorkspace::new()?, shapes: Default::default() })
    }

    /// Shades the queued blocks: all of them, or as many as make full batches.
    #[inline(always)]
    fn drain<S: Isa>(&mut self, drawing: &Drawing, all: bool) {
        outline!(S, fragment::drain::<S>(drawing, &mut self.queue, &mut self.fragment, all))
    }
}

/// Consecutive primitives with one plan and class, which are set up together. Spare lanes repeat the first.
struct Group<'a> {
    primitives: [&'a Primitive; 8],
    count: usize,
}

impl Group<'_> {
    /// Each primitive's words, and whether its back shows.
    #[inline(always)]
    fn items(&self) -> [[u32; 4]; 8] {
        let mut items = [[0; 4]; 8];
        for lane in 0..8 {
            let [a, b, c] = self.primitives[lane].words;
            items[lane] = [a, b, c, self.primitives[lane].is_back_facing.into()];
        }
        items
    }
}

pub fn draw_tile(recording: &Recording, scene: &Scene, tile: [i32; 2], workspace: &mut RasterWorkspace) {
    if let Some(target) = recording.target.as_deref().filter(|_| !scene.bins.primitives(tile).is_surely_empty()) {
        dispatch(Level::current(), Tile { recording, target, scene, tile, workspace });
    }
}

struct Tile<'a> {
    recording: &'a Recording,
    target: &'a RenderTarget,
    scene: &'a Scene,
    tile: [i32; 2],
    workspace: &'a mut RasterWorkspace,
}

impl VectorCode for Tile<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Isa>(self) {
        let Tile { recording, target, scene, tile, workspace } = self;
        let pixels = Bins::pixels_of(tile);
        workspace.queue.start_tile(pixels.low);
        let mut primitives = scene.bins.primitives(tile).map(|index| &scene.primitives[index as usize]);
        let mut next = primitives.next();
        // The bits of colour, and of depth and stencil, that the tile's notes have already been told may change.
        let mut noted = [0; 2];
        let mut noted_layer = 0;
        while let Some(first) = next {
            if first.class == Class::Fill {
                outline!(S, fill::fill::<S>(target, &recording.fills[first.words[0] as usize], tile));
                next = primitives.next();
                noted = [0; 2];
                continue;
            }
            let drawing = &Drawing::new(recording, target, scene, first);
            if std::mem::replace(&mut noted_layer, drawing.layer) != drawing.layer {
                noted = [0; 2];
            }
            let changes = [-i32::from(drawing.plan.writes_color) & !noted[0], drawing.plan.changed_bits & !noted[1]];
            if changes != [0; 2] {
                fill::note_drawing(target, drawing.layer, tile, changes);
                noted = [noted[0] | changes[0], noted[1] | changes[1]];
            }
            let is_alike =
                |other: &&Primitive| (other.plan, other.layer, other.class) == (first.plan, first.layer, first.class);
            while let Some(leader) = next.filter(is_alike) {
                let mut group = Group { primitives: [leader; 8], count: 0 };
                while let Some(primitive) = next.filter(is_alike).filter(|_| group.count < 8) {
                    group.primitives[group.count] = primitive;
                    next = primitives.next();
                    group.count += 1;
                }
                match drawing.tests.scan {
                    ScanTest::None => outline!(S, draw_group::<S, false, false>(drawing, &group, pixels, workspace)),
                    ScanTest::Test => outline!(S, draw_group::<S, true, false>(drawing, &group, pixels, workspace)),
                    ScanTest::TestAndWrite => {
                        outline!(S, draw_group::<S, true, true>(drawing, &group, pixels, workspace))
                    }
                }
            }
            if workspace.queue.length > 0 {
                workspace.drain::<S>(drawing, true);
            }
        }
    }
}

#[inline(always)]
fn draw_group<S: Isa, const TESTS: bool, const WRITES: bool>(
    drawing: &Drawing,
    group: &Group,
    tile: Bounds,
    workspace: &mut RasterWorkspace,
) {
    if workspace.queue.lacks_faces() {
        workspace.drain::<S>(drawing, true);
    }
    let (first_face, faces) = workspace.queue.take_faces();
    let is_triangle = drawing.class == Class::Triangle;
    let limits = if is_triangle { drawing.plan.polygon_bounds } else { drawing.plan.bounds };
    let all = (1u32 << group.count) - 1;
    let shapes = &mut workspace.shapes;
    if is_triangle {
        let grids = faces::set_up_triangles::<S>(drawing, group, faces, [limits, tile]);
        let is_aliased = drawing.style == Style::Aliased;
        for lane in Bits((all & !(if is_aliased { grids.boxes.empty } else { 0 })).into()) {
            let face = first_face + lane;
            let lane = lane % 8;
            if is_aliased && grids.irregular >> lane & 1 == 0 {
                scan::scan::<S, TESTS, WRITES, false>(drawing, grids.grid(lane), face, workspace);
            } else {
                let corners = group.primitives[lane].words.map(|vertex| Position::at(drawing.records, vertex).xy);
                let shape = &triangle_shape(corners, drawing.style);
                draw_shape::<S, TESTS, WRITES>(drawing, shape, [limits, tile], face, workspace);
            }
        }
    } else if drawing.class == Class::Point && drawing.style != Style::Multisampled {
        let boxes = points::set_up::<S>(drawing, group, faces, limits.intersect(tile));
        outline!(S, {
            for lane in Bits((all & !boxes.empty).into()) {
                scan::scan_box::<S, TESTS, WRITES>(drawing, boxes.bounds(lane % 8), first_face + lane, workspace);
            }
        })
    } else if drawing.class == Class::Line && drawing.style == Style::Aliased {
        let grids = lines::set_up::<S>(drawing, group, faces, limits.intersect(tile));
        outline!(S, {
            for lane in Bits((all & !grids.boxes.empty).into()) {
                let face = first_face + lane;
                let lane = lane % 8;
                if grids.irregular >> lane & 1 == 0 {
                    scan::scan::<S, TESTS, WRITES, true>(drawing, grids.grid(lane), face, workspace);
                } else {
                    let grid = Grid::new(&long_line_shape(drawing, group.primitives[lane]), grids.boxes.bounds(lane));
                    scan::scan_wide::<S, TESTS, WRITES, true>(drawing, &grid, face, workspace);
                }
            }
        })
    } else {
        faces::set_up_others::<S>(drawing, group, faces, shapes);
        for lane in 0..group.count.min(8) {
            let shape = workspace.shapes[lane];
            draw_shape::<S, TESTS, WRITES>(drawing, &shape, [limits, tile], first_face + lane, workspace);
        }
    }
}

fn long_line_shape(drawing: &Drawing, line: &Primitive) -> Shape {
    let ends = [line.words[0], line.words[1]].map(|vertex| Position::at(drawing.records, vertex).xy);
    line_shape(ends, &LineGeometry::new(ends, drawing.states.raster.lines.width, Style::Aliased), Style::Aliased)
}

#[inline(always)]
fn draw_shape<S: Isa, const TESTS: bool, const WRITES: bool>(
    drawing: &Drawing,
    shape: &Shape,
    [limits, tile]: [Bounds; 2],
    face: usize,
    workspace: &mut RasterWorkspace,
) {
    let in_tile = shape.bounds.intersect(tile);
    let bounds = in_tile.intersect(limits);
    let is_triangle = drawing.class == Class::Triangle;
    if bounds.is_empty() {
        return;
    }
    if drawing.style == Style::Multisampled || (drawing.style == Style::Smooth && is_triangle) {
        sampled::scan::<S>(drawing, shape, bounds, face, workspace);
    } else if is_triangle && bounds == in_tile {
        scan::scan_wide::<S, TESTS, WRITES, false>(drawing, &Grid::new(shape, bounds), face, workspace);
    } else {
        outline!(S, scan::scan::<S, TESTS, WRITES, true>(drawing, Grid::new(shape, bounds), face, workspace));
    }
}
