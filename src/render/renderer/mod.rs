//! One context's way into the renderer.
//!
//! State is copied into the open recording when a command first uses it. A recording is submitted when it is full, when the
//! target changes, and when someone flushes or waits.

mod capture;
mod deferred_copy;
mod self_sampling;
mod waiting;

use std::sync::Arc;

use patina_image::Image;
use patina_shader::Bound;
use self_sampling::SelfSampling;

use super::record::{Demands, DrawCommand, Fill, Packer, Piece, Recording, Splitter, StateIndices};
use super::schedule::Queue;
use super::vertex::{MATERIAL_ATTRIBUTES, demands};
use super::*;

/// Queued drawing keeps replaced images alive. It is finished whenever this many bytes of new ones have been made.
const MAX_NEW_IMAGE_BYTES: usize = 32 << 20;

/// A current value, and its index in the open recording once a command has used it.
#[derive(Default)]
struct Current<T> {
    value: T,
    index: Option<u32>,
    /// The index of the first there that differs from it in a shader's values at most.
    origin: Option<u32>,
}

impl<T: Clone> Current<T> {
    fn set(&mut self, value: T) {
        self.value = value;
        self.forget();
    }

    fn forget(&mut self) {
        self.index = None;
        self.origin = None;
    }

    fn record(&mut self, recorded: &mut Vec<T>) -> Fallible<u32> {
        if let Some(index) = self.index {
            return Ok(index);
        }
        let index = recorded.try_push(self.value.clone())?;
        self.index = Some(index);
        self.origin.get_or_insert(index);
        Ok(index)
    }
}

/// Records drawing and has it done in the background. State stays until it is set again.
#[derive(Default)]
pub struct Renderer {
    target: Arc<RenderTarget>,
    transform: Current<Transform>,
    vertex: Current<VertexState>,
    raster: Current<RasterState>,
    shading: Current<ShadingState>,
    output: Current<OutputState>,
    /// What the state asks of a draw, if that is known.
    demands: Option<Demands>,
    /// Whether draws with the current state sample their target, if that is known.
    self_sampling: Option<SelfSampling>,
    /// The same of what was recorded last.
    last_self_sampling: SelfSampling,
    packer: Packer,
    queue: Queue,
    /// From the first image to the second.
    deferred_copy: Option<[Arc<Image>; 2]>,
    image_bytes_when_idle: usize,
    retired_stores: waiting::RetiredStores,
    /// Scratch memory for `capture`.
    captured_pieces: record::Pieces,
}

impl Renderer {
    pub fn set_target(&mut self, mut target: RenderTarget) {
        target.fit_to_attachments();
        if target != *self.target {
            self.submit();
            self.target = Arc::new(target);
            self.self_sampling = None;
        }
    }

    pub fn set_transform(&mut self, transform: &Transform) {
        self.transform.set(*transform);
    }

    pub fn set_vertex(&mut self, state: VertexState) {
        self.vertex.set(state);
        self.demands = None;
    }

    /// Changes the vertex shader's uniforms. `stage` binds the stage that the state has.
    pub fn set_vertex_values(&mut self, stage: Bound) {
        if let Some(shader) = &mut self.vertex.value.shader {
            shader.stage = stage;
            self.vertex.index = None;
        }
    }

    /// The same for the fragment shader.
    pub fn set_fragment_values(&mut self, stage: Bound) {
        if let Some(shader) = &mut self.shading.value.shader {
            shader.stage = stage;
            self.shading.index = None;
        }
    }

    pub fn set_raster(&mut self, state: RasterState) {
        self.raster.set(state);
        self.demands = None;
    }

    pub fn set_shading(&mut self, state: ShadingState) {
        self.shading.set(state);
        self.self_sampling = None;
        self.demands = None;
    }

    pub fn set_output(&mut self, state: OutputState) {
        self.output.set(state);
        self.self_sampling = None;
    }

    pub fn draw(&mut self, draw: &Draw, current: &CurrentValues) -> Fallible {
        self.separate_draw();
        let mut splitter = Splitter::new(draw, self.demands(), self.queue.owner);
        while splitter.advance(&mut self.packer) {
            let states = self.record_states()?;
            let piece = splitter.add_piece(&mut self.packer, &mut self.queue.recording().pieces)?;
            self.record_piece(states, piece, None, current)?;
        }
        Ok(())
    }

    pub fn draw_mesh(&mut self, mesh: &Arc<Mesh>, current: &CurrentValues) -> Fallible {
        self.separate_draw();
        for (part, &(piece, _)) in mesh.parts.iter().enumerate() {
            let states = self.record_states()?;
            let meshes = &mut self.queue.recording().meshes;
            if !meshes.last().is_some_and(|last| Arc::ptr_eq(last, mesh)) {
                meshes.try_push(mesh.clone())?;
            }
            let place = [meshes.len() as u32 - 1, part as u32];
            self.record_piece(states, Piece::Packed(piece), Some(place), current)?;
        }
        Ok(())
    }

    pub fn draw_pixels(&mut self, rectangle: PixelRectangle) {
        self.separate_draw();
        self.limit_retained_images();
        let result = self.record_states().and_then(|states| self.queue.recording().push_pixels(states, rectangle));
        self.conclude(result);
    }

    pub fn clear(&mut self, clear: &Clear) {
        self.separate(SelfSampling::No);
        self.copy_before_clear(clear);
        let result = self.open().push_fill(Fill::Clear(*clear));
        self.conclude(result);
    }

    fn demands(&mut self) -> Demands {
        *self.demands.get_or_insert_with(|| demands(&self.vertex.value, &self.raster.value, &self.shading.value))
    }

    fn open(&mut self) -> &mut Recording {
        let owner = self.queue.owner;
        let recording = self.queue.recording();
        if recording.target.is_none() {
            recording.open(&self.target, owner);
        }
        recording
    }

    fn record_states(&mut self) -> Fallible<StateIndices> {
        self.record_copy();
        self.await_vertex_textures();
        if self.shading.origin.is_none() {
            self.limit_retained_images();
        }
        self.open();
        let recording = self.queue.recording();
        if self.vertex.origin.is_none() {
            recording.use_vertex_state(&self.vertex.value)?;
        }
        if self.shading.origin.is_none() {
            recording.use_shading_state(&self.shading.value)?;
        }
        Ok(StateIndices {
            vertex: self.vertex.record(&mut recording.vertex)?,
            raster: self.raster.record(&mut recording.raster)?,
            shading: self.shading.record(&mut recording.shading)?,
            output: self.output.record(&mut recording.output)?,
            origins: [self.vertex.origin, self.shading.origin].map(Option::unwrap_or_default),
        })
    }

    fn record_piece(
        &mut self,
        states: StateIndices,
        piece: Piece,
        mesh: Option<[u32; 2]>,
        current: &CurrentValues,
    ) -> Fallible {
        let constant = self.demands().attributes & !piece.streamed() & !MATERIAL_ATTRIBUTES;
        let recording = self.queue.recording();
        let transform = self.transform.record(&mut recording.transforms)?;
        let first_constant = recording.push_constants(constant, current)?;
        recording.push_draw(DrawCommand { states, transform, piece, mesh, constant, first_constant })?;
        self.submit_if_full();
        Ok(())
    }

    /// Vertices are shaded ahead of earlier pixels, so those that a vertex shader reads must be there already.
    fn await_vertex_textures(&mut self) {
        let textures = self.vertex.value.shaders().flat_map(|shader| shader.textures.iter().flatten());
        let unfinished = textures.flat_map(|bound| bound.texture.all_images()).filter(|image| image.is_being_drawn());
        for image in unfinished.cloned().collect::<Vec<_>>() {
            self.before_read(&image);
        }
    }

    fn limit_retained_images(&mut self) {
        let made = Image::bytes_ever_made();
        if made.wrapping_sub(self.image_bytes_when_idle) > MAX_NEW_IMAGE_BYTES {
            self.finish();
            self.image_bytes_when_idle = made;
        }
    }

    fn conclude(&mut self, result: Fallible) {
        match result {
            Ok(()) => self.submit_if_full(),
            Err(_) => self.queue.note_out_of_memory(),
        }
    }

    fn submit_if_full(&mut self) {
        // The stipple pattern restarts with each recording, so stippled lines get long ones.
        let times = if self.raster.value.lines.stipple.is_some() { 16 } else { 1 };
        if self.queue.recording().is_full(times) {
            self.submit();
        }
    }

    fn submit(&mut self) {
        self.forget_indices();
        self.queue.submit();
    }

    fn forget_indices(&mut self) {
        self.transform.forget();
        self.vertex.forget();
        self.raster.forget();
        self.shading.forget();
        self.output.forget();
    }
}

impl Drop for Renderer {
    fn drop(&mut self) {
        self.finish();
    }
}
