//! Turns a recording into a scene: shades each piece, clips and culls its primitives, and bins the rest.

mod assembly;
mod binner;
mod capture;
mod clip;
mod rectangle;

use assembly::Assembly;
use binner::Binner;
pub use capture::capture;

use super::Fallible;
use super::Target;
use super::record::{Command, DrawCommand, Recording};
use super::scene::Scene;
use super::vertex::{self, Inputs, Matrices, Outcode, Projection, Stage, Workspace};

pub fn build_scene(recording: &Recording, scene: &mut Scene, workspace: &mut Workspace) -> Fallible {
    let Some(target) = recording.target.as_deref() else { return Ok(()) };
    let mut stipple_counter = 0.0;
    for command in &recording.commands {
        match *command {
            Command::Draw(ref draw) => add_draw(recording, target, draw, scene, workspace, &mut stipple_counter)?,
            Command::Pixels(states, index) => rectangle::add_pixels(recording, target, states, index, scene)?,
            Command::Fill(index) => rectangle::add_fill(recording, target, index, scene)?,
        }
    }
    scene.bins.seal()
}

fn add_draw(
    recording: &Recording,
    target: &Target,
    draw: &DrawCommand,
    scene: &mut Scene,
    workspace: &mut Workspace,
    stipple_counter: &mut f32,
) -> Fallible {
    let states = recording.states(target, draw.states);
    let matrices = Matrices::new(&recording.transforms[draw.transform as usize]);
    let mut pieces = &recording.pieces;
    if let Some([mesh, part]) = draw.mesh {
        let mesh = &recording.meshes[mesh as usize];
        let extent = mesh.parts[part as usize].1.filter(|_| states.vertex.shader.is_none());
        if extent.is_some_and(|extent| vertex::is_outside_view(extent, &matrices)) {
            return Ok(());
        }
        pieces = &mesh.pieces;
    }
    let inputs = Inputs::new(pieces, &draw.piece, draw.constant, &recording.constants[draw.first_constant as usize..]);
    let plan_index = scene.plans.get(draw.states, states, vertex::traits(states, &inputs))?;
    let Scene { records, primitives, plans, bins } = scene;
    let plan = &plans.all[usize::from(plan_index)];
    let projection = Projection::new(states, true);
    let stage =
        Stage { states, matrices: &matrices, projection: &projection, varyings: &plan.varyings, inputs: &inputs };
    let (first_record, first_primitive) = (records.len(), primitives.len());
    let [any, all] = vertex::shade(&stage, workspace, records)?;
    if all & Outcode::PLANES == 0 {
        let mut assembly = Assembly::new(&stage, &workspace.shaded, first_record, records);
        Binner { raster: states.raster, plan, plan_index, primitives, bins, stipple_counter }
            .add_all(&mut assembly, any)?;
    }
    if primitives.len() == first_primitive {
        records.truncate(first_record);
    }
    Ok(())
}
