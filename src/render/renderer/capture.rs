//! Runs the geometry stages at once, and reports primitives instead of drawing them.

use super::Renderer;
use crate::record::{Demands, Piece, Pieces, Splitter, States};
use crate::setup::{self, Capturing};
use crate::{Captured, CurrentValues, Draw, ElementFormat, Mesh, Run, Source, Stream, Topology, WindowVertex};

impl Renderer {
    /// For feedback and selection.
    pub fn capture(&mut self, draw: &Draw, current: &CurrentValues, report: &mut dyn FnMut(Captured)) {
        self.capture_draw(draw, &mut Capturing { current, runs_geometry_shader: true, clips_sides: true, report });
    }

    pub fn capture_mesh(&mut self, mesh: &Mesh, current: &CurrentValues, report: &mut dyn FnMut(Captured)) {
        let mut capturing = Capturing { current, runs_geometry_shader: true, clips_sides: true, report };
        for &(piece, _) in &mesh.parts {
            self.capture_piece(&mesh.pieces, &Piece::Packed(piece), &mut capturing);
        }
    }

    /// What a raster position becomes, unless it is clipped.
    pub fn transform_point(
        &mut self,
        position: [f32; 4],
        current: &CurrentValues,
        clips_sides: bool,
    ) -> Option<WindowVertex> {
        let sources = [Source::Lent(bytemuck::bytes_of(&position))];
        let streams = [Stream::new(patina_shader::attribute::POSITION, ElementFormat::floats(4), 0, 0)];
        let runs = [Run::new(Topology::Points, 0, 1)];
        let mut result = None;
        let report = &mut |primitive: Captured| {
            if let Captured::Point(vertex) = primitive {
                result = Some(*vertex);
            }
        };
        let mut capturing = Capturing { current, runs_geometry_shader: false, clips_sides, report };
        self.capture_draw(&Draw::new(&sources, &streams, &runs), &mut capturing);
        result
    }

    fn capture_draw(&mut self, draw: &Draw, capturing: &mut Capturing) {
        let mut pieces = std::mem::take(&mut self.captured_pieces);
        let mut splitter = Splitter::new(draw, Demands { attributes: u64::MAX, ..self.demands() }, self.queue.owner);
        while splitter.advance(&mut self.packer) {
            match splitter.add_piece(&mut self.packer, &mut pieces) {
                Ok(piece) => self.capture_piece(&pieces, &piece, capturing),
                Err(_) => return self.queue.note_out_of_memory(),
            }
            pieces.clear();
        }
        self.captured_pieces = pieces;
    }

    fn capture_piece(&mut self, pieces: &Pieces, piece: &Piece, capturing: &mut Capturing) {
        self.await_vertex_textures();
        let states = States {
            target: &self.target,
            vertex: &self.vertex.value,
            raster: &self.raster.value,
            shading: &self.shading.value,
            output: &self.output.value,
        };
        let result = self.queue.workspace().and_then(|workspace| {
            setup::capture(states, &self.transform.value, pieces, piece, &mut workspace.setup, capturing)
        });
        if result.is_err() {
            self.queue.note_out_of_memory();
        }
    }
}
