//! Reports primitives instead of drawing them.

use patina_shader::Port;
use smallvec::SmallVec;

use super::assembly::{Assembly, IsBack, Sink};
use crate::plan::Varyings;
use crate::record::States;
use crate::vertex::{self, Inputs, Matrices, Projection, Stage, Workspace};
use crate::{Captured, Fallible, Transform, WindowVertex};

pub fn capture(
    states: States,
    transform: &Transform,
    inputs: &Inputs,
    workspace: &mut Workspace,
    report: &mut dyn FnMut(Captured),
) -> Fallible {
    let (matrices, projection) = (&Matrices::new(transform), &Projection::new(states, false));
    let stage =
        Stage { states, matrices, projection, varyings: &Varyings::for_capture(states.vertex.two_sided), inputs };
    let mut records = Vec::new();
    vertex::shade(&stage, workspace, &mut records)?;
    let mut assembly = Assembly::new(&stage, &workspace.shaded, 0, &mut records);
    let mut reporter = Reporter { stage: &stage, report };
    inputs.elements.iter().try_for_each(|&element| assembly.add(element, &mut reporter))
}

struct Reporter<'a> {
    stage: &'a Stage<'a>,
    report: &'a mut dyn FnMut(Captured),
}

impl Reporter<'_> {
    fn read(&self, records: &[u32], vertex: u32, side: IsBack) -> WindowVertex {
        let (raster, varyings) = (self.stage.states.raster, self.stage.varyings);
        let floats = |word: u32| std::array::from_fn(|n| f32::from_bits(records[(vertex + word) as usize + n]));
        let word = |port: Port| varyings.word(port, 0).unwrap_or_default();
        let back = if side { varyings.back_offset } else { 0 };
        let mut position: [f32; 4] = floats(0);
        if raster.depth_clamp {
            let [near, far] = raster.depth_range;
            position[2] = position[2].max(near.min(far)).min(near.max(far));
        }
        WindowVertex {
            position,
            color: floats(word(Port::Color) + back),
            secondary_color: floats(word(Port::SecondaryColor) + back),
            fog: floats(word(Port::Fog))[0],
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
