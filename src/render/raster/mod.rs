//! Draws one tile of a scene: finds the blocks of 4×2 pixels that each primitive covers, and queues them for `fragment`.

mod faces;
mod fill;
mod sampled;
mod scan;

pub use faces::polygon_offset;

use super::fragment::{self, Drawing, Queue};
use super::plan::{ScanTest, Style};
use super::record::Recording;
use super::scene::{Bins, Class, Scene};
use super::{Fallible, Target};
use crate::image::OutOfMemory;
use crate::outline;
use crate::simd::{Isa, Kernel, Level, dispatch};

pub struct Workspace {
    queue: Box<Queue>,
    fragment: fragment::Workspace,
}

impl Workspace {
    pub fn new() -> Fallible<Workspace> {
        let queue = bytemuck::try_zeroed_box().map_err(|()| OutOfMemory)?;
        Ok(Workspace { queue, fragment: fragment::Workspace::new()? })
    }

    /// Shades the queued blocks: all of them, or as many as make full batches.
    #[inline(always)]
    fn drain<S: Isa>(&mut self, drawing: &Drawing, all: bool) {
        outline!(S, fragment::drain::<S>(drawing, &mut self.queue, &mut self.fragment, all))
    }
}

pub fn draw_tile(recording: &Recording, scene: &Scene, tile: [i32; 2], workspace: &mut Workspace) {
    if let Some(target) = recording.target.as_deref().filter(|_| !scene.bins.primitives(tile).is_surely_empty()) {
        dispatch(Level::current(), Tile { recording, target, scene, tile, workspace });
    }
}

struct Tile<'a> {
    recording: &'a Recording,
    target: &'a Target,
    scene: &'a Scene,
    tile: [i32; 2],
    workspace: &'a mut Workspace,
}

impl Kernel for Tile<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Isa>(self) {
        let Tile { recording, target, scene, tile, workspace } = self;
        let pixels = Bins::pixels_of(tile);
        workspace.queue.length = 0;
        let mut primitives = scene.bins.primitives(tile).map(|index| &scene.primitives[index as usize]);
        let mut next = primitives.next();
        while let Some(first) = next {
            if first.class == Class::Fill {
                outline!(S, fill::fill::<S>(target, &recording.fills[first.words[0] as usize], pixels));
                next = primitives.next();
                continue;
            }
            let drawing = &Drawing::new(recording, target, scene, first);
            let limits = pixels.intersect(if first.class == Class::Triangle {
                drawing.plan.polygon_bounds
            } else {
                drawing.plan.bounds
            });
            let is_sampled = match drawing.style {
                Style::Aliased => false,
                Style::Smooth => first.class == Class::Triangle,
                Style::Multisampled => true,
            };
            while let Some(primitive) = next.filter(|next| (next.plan, next.class) == (first.plan, first.class)) {
                next = primitives.next();
                let shape = faces::set_up(drawing, primitive, workspace.queue.next_face());
                let bounds = shape.bounds.intersect(limits);
                if bounds.is_empty() {
                    continue;
                }
                match drawing.tests.scan {
                    _ if is_sampled => {
                        let shape = shape;
                        outline!(S, sampled::scan::<S>(drawing, &shape, bounds, workspace))
                    }
                    ScanTest::None => scan::scan::<S, false, false>(drawing, &shape, bounds, workspace),
                    ScanTest::Test => scan::scan::<S, true, false>(drawing, &shape, bounds, workspace),
                    ScanTest::TestAndWrite => scan::scan::<S, true, true>(drawing, &shape, bounds, workspace),
                }
                workspace.queue.keep_face_if_used();
            }
            if workspace.queue.length > 0 {
                workspace.drain::<S>(drawing, true);
            }
        }
    }
}
