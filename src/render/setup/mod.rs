//! Turns a recording into a scene: shades each piece, clips and culls its primitives, and bins the rest.
//!
//! It depends on nothing but the recording, so recordings can be binned in any order and on any thread. `piece` finds the
//! vertices, `pipeline` shades them, `assembly` and `clip` make whole primitives of them, and `binner` lists those.

mod assembly;
mod binner;
mod capture;
mod clip;
mod piece;
mod pipeline;
mod rectangle;

use binner::Binner;
pub use capture::{Capturing, capture};
use piece::Unfolder;
use pipeline::{Outlet, Pipeline};

use super::Fallible;
use super::RenderTarget;
use super::record::{Command, DrawCommand, Recording};
use super::scene::Scene;
use super::vertex::{self, Constants, Matrices, Projection, Stage};

/// One thread's scratch memory.
pub struct SetupWorkspace {
    unfolder: Unfolder,
    pipeline: Pipeline,
    /// For primitives that are reported instead of drawn.
    captured_records: Vec<u32>,
}

impl SetupWorkspace {
    pub fn new() -> Fallible<SetupWorkspace> {
        Ok(SetupWorkspace { unfolder: Unfolder::default(), pipeline: Pipeline::new()?, captured_records: Vec::new() })
    }
}

pub fn build_scene(recording: &Recording, scene: &mut Scene, workspace: &mut SetupWorkspace) -> Fallible {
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
    target: &RenderTarget,
    draw: &DrawCommand,
    scene: &mut Scene,
    workspace: &mut SetupWorkspace,
    stipple_counter: &mut f32,
) -> Fallible {
    let states = recording.states(target, draw.states);
    let matrices = Matrices::new(&recording.transforms[draw.transform as usize]);
    let mut pieces = &recording.pieces;
    if let Some([mesh, part]) = draw.mesh {
        let mesh = &recording.meshes[mesh as usize];
        let may_cull = states.vertex.shader.is_none() && states.vertex.primitives_generated.is_none();
        let extent = mesh.parts[part as usize].1.filter(|_| may_cull);
        if extent.is_some_and(|extent| vertex::is_outside_view(extent, &matrices)) {
            return Ok(());
        }
        pieces = &mesh.pieces;
    }
    let constants =
        Constants { attributes: draw.constant, values: &recording.constants[draw.first_constant as usize..] };
    let (inputs, elements) = workspace.unfolder.unfold(pieces, &draw.piece, constants)?;
    let plan_index = scene.plans.get(draw.states, states, vertex::traits(states, &inputs))?;
    let Scene { records, primitives, plans, bins, captures } = scene;
    let plan = &plans.all[usize::from(plan_index)];
    let projection = Projection::new(states, true);
    let stage =
        Stage { states, matrices: &matrices, projection: &projection, varyings: &plan.varyings, inputs: &inputs };
    let mut binner = Binner { raster: states.raster, plan, plan_index, layer: 0, primitives, bins, stipple_counter };
    let mut outlet = Outlet {
        records,
        captures: Some((captures, draw.states.vertex)),
        take: &mut |assembly, elements, any_outcodes| binner.add_all(assembly, elements, any_outcodes),
    };
    workspace.pipeline.process(&stage, states.vertex.geometry.as_deref(), elements, &mut outlet)
}
