//! Reports primitives instead of drawing them.

use patina_shader::Port;
use smallvec::SmallVec;

use super::SetupWorkspace;
use super::assembly::{IsBack, Sink};
use super::pipeline::Outlet;
use crate::plan::Varyings;
use crate::record::{Piece, Pieces, States};
use crate::vertex::{Constants, Matrices, Projection, Stage};
use crate::{Captured, CurrentValues, Fallible, Transform, WindowVertex};

/// What all the pieces of one capture have in common.
pub struct Capturing<'a> {
    pub current: &'a CurrentValues,
    /// A raster position does not go through it.
    pub runs_geometry_shader: bool,
    /// Nor need it lie within the sides of the view.
    pub clips_sides: bool,
    pub report: &'a mut dyn FnMut(Captured),
}

pub fn capture(
    states: States,
    transform: &Transform,
    pieces: &Pieces,
    piece: &Piece,
    workspace: &mut SetupWorkspace,
    capturing: &mut Capturing,
) -> Fallible {
    let (inputs, elements) = workspace.unfolder.unfold(pieces, piece, Constants::all(capturing.current))?;
    let mut projection = Projection::new(states, false);
    projection.clips_sides = capturing.clips_sides;
    let stage = Stage {
        states,
        matrices: &Matrices::new(transform),
        projection: &projection,
        varyings: &Varyings::for_capture(states),
        inputs: &inputs,
    };
    let geometry = states.vertex.geometry.as_deref().filter(|_| capturing.runs_geometry_shader);
    let mut reporter = Reporter { stage: &stage, report: capturing.report };
    workspace.captured_records.clear();
    let mut outlet = Outlet {
        records: &mut workspace.captured_records,
        captures: None,
        take: &mut |assembly, elements, _| {
            elements.all.iter().try_for_each(|&element| assembly.add(element, &mut reporter)).and(Ok(false))
        },
    };
    workspace.pipeline.process(&stage, geometry, elements, &mut outlet)
}

struct Reporter<'a> {
    stage: &'a Stage<'a>,
    report: &'a mut dyn FnMut(Captured),
}

impl Reporter<'_> {
    fn read(&self, records: &[u32], vertex: u32, side: IsBack) -> WindowVertex {
        let raster = self.stage.states.raster;
        let varyings = self.stage.varyings;
        let floats = |word: u32| std::array::from_fn(|n| f32::from_bits(records[(vertex + word) as usize + n]));
        let word = |port: Port| varyings.word(port, 0).unwrap_or_default();
        let back = if side { varyings.back_offset } else { 0 };
        let mut position: [f32; 4] = floats(0);
        if raster.depth_clamp {
            let [near, far] = raster.depth_range;
            position[2] = position[2].max(near.min(far)).min(near.max(far));
        }
        let [fog, ..]: [f32; 4] = floats(word(Port::Fog));
        WindowVertex {
            position,
            color: floats(word(Port::Color) + back),
            secondary_color: floats(word(Port::SecondaryColor) + back),
            fog: if self.stage.states.vertex.has_absolute_fog() { fog.abs() } else { fog },
            tex_coords: std::array::from_fn(|unit| floats(word(Port::TexCoord(unit as u8)))),
        }
    }
}

impl Sink for Reporter<'_> {
    const IS_EXACT: bool = true;

    fn point(&mut self, records: &[u32], vertex: u32, side: IsBack) -> Fallible {
        let vertex = self.read(records, vertex, side);
        (self.report)(Captured::Point(&vertex));
        Ok(())
    }

    fn line(&mut self, records: &[u32], ends: [u32; 2], resets_stipple: bool, side: IsBack) -> Fallible {
        let ends = ends.map(|vertex| self.read(records, vertex, side));
        (self.report)(Captured::Line { ends: &ends, resets_stipple });
        Ok(())
    }

    fn polygon(&mut self, records: &[u32], vertices: &[u32], side: IsBack) -> Fallible {
        let vertices: SmallVec<[WindowVertex; 4]> = vertices.iter().map(|&at| self.read(records, at, side)).collect();
        (self.report)(Captured::Polygon(&vertices));
        Ok(())
    }
}
