//! Hands changed state to the renderer before a draw.
//!
//! A bit of `Dirty` is cleared only once the renderer has that state. So a draw that fails here fails again, until the
//! program mends the cause. The renderer keeps what it was last given, which lets vertices wait while state changes.

use std::sync::Arc;

use patina_render::{CoordinateSet, FeedbackTarget, GeometryStage, Shader, ShadingState, Transform, VertexState};
use patina_shader::attribute::*;
use patina_shader::{Port, Signal};

use super::prelude::*;
use super::state::clamping;
use super::vertex::{INDEX, forbidden_topologies};

bitflags::bitflags! {
    /// Groups of state. Whoever changes one sets its bit in `Context::dirty`.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct Dirty: u32 {
        /// The draw framebuffer, its images, its draw buffers or GL_FRAMEBUFFER_SRGB.
        const TARGET = 1 << 0;
        const MODEL_VIEW = 1 << 1;
        const PROJECTION = 1 << 2;
        /// Texture matrices and coordinate generation.
        const COORDINATES = 1 << 3;
        const PROGRAM_MATRIX = 1 << 4;
        /// Lights, the light model, materials and the scaling of normals.
        const LIGHTING = 1 << 5;
        const CLIP_PLANES = 1 << 6;
        /// Fog and the colour sum.
        const FOG = 1 << 7;
        /// Viewport, depth range, scissor, points, lines and polygons.
        const RASTER = 1 << 8;
        /// The per-fragment operations.
        const OUTPUT = 1 << 9;
        /// Texture enables, bindings and environments, and the images and parameters of bound textures.
        const TEXTURES = 1 << 10;
        /// The programs in use, the units of their samplers, and the buffers of their uniform blocks.
        const PROGRAM = 1 << 11;
        /// Transform feedback, and the queries that count primitives.
        const CAPTURE = 1 << 12;
        /// The values of uniforms other than samplers, and the parameters of assembly programs.
        const UNIFORMS = 1 << 13;
    }
}

impl Dirty {
    /// Stores a value, and marks `groups` only if it is a new one.
    #[inline]
    pub fn assign<T: PartialEq>(&mut self, place: &mut T, value: T, groups: Dirty) -> GlResult {
        if *place != value {
            *place = value;
            *self |= groups;
        }
        Ok(())
    }
}

/// What was last derived from the state.
#[derive(Default)]
pub(super) struct Derived {
    /// The share group's count of changes.
    pub seen_changes: usize,
    surface_generation: u32,
    draws_to_front: bool,
    /// For shaders that put the origin at the top. Changing it dirties `RASTER`.
    pub(super) target_height: usize,
    has_float_target: bool,
    /// A colour buffer holds integers, in a context that has fixed-function fragments.
    needs_fragment_shader: bool,
    /// The draw buffers up to the last that is in use.
    draw_buffers: usize,
    coordinates: Vec<CoordinateSet>,
    color_sum: bool,
    two_sided: bool,
    /// The attributes that the vertex shader reads, if there is one, as a bit for each slot.
    vertex_shader_reads: Option<u32>,
    /// The same for the fragment shader.
    fragment_shader_reads: Option<u32>,
    /// The slots of the texture coordinates that fixed-function texturing reads.
    texture_reads: u32,
    needed_arrays: u32,
    reads_vertex_ids: bool,
    feedback: Option<Arc<FeedbackTarget>>,
    forbidden_topologies: u16,
}

impl Derived {
    /// The slots whose arrays can affect a draw.
    pub fn needed_arrays(&self) -> u32 {
        self.needed_arrays
    }

    pub fn reads_vertex_ids(&self) -> bool {
        self.reads_vertex_ids
    }

    /// A bit for each topology that the geometry shader or transform feedback does not take.
    pub fn forbidden_topologies(&self) -> u16 {
        self.forbidden_topologies
    }

    /// Whether all colour buffers of the renderer's target are fixed-point.
    pub fn has_fixed_point_target(&self) -> bool {
        !self.has_float_target
    }

    pub fn has_shader(&self) -> bool {
        self.vertex_shader_reads.is_some() || self.fragment_shader_reads.is_some()
    }

    /// Whether a shader, a texture or the colour sum changes the colour of a fragment.
    pub fn shades_fragments(&self) -> bool {
        self.fragment_shader_reads.is_some() || self.texture_reads != 0 || self.color_sum
    }

    pub fn has_vertex_shader(&self) -> bool {
        self.vertex_shader_reads.is_some()
    }
}

/// The attributes that reach a shader, counting those that fixed-function vertex processing passes to a fragment one.
fn attributes_read(shader: &Shader) -> u32 {
    let slot = |signal: &Signal| match signal.port {
        Port::Attribute(slot) if slot < MATERIAL => slot,
        Port::TexCoord(unit) => TEX_COORD + unit,
        Port::SecondaryColor => SECONDARY_COLOR,
        Port::Fog => FOG,
        _ => POSITION,
    };
    shader.stage.inputs().iter().fold(0, |slots, signal| slots | 1 << slot(signal))
}

fn writes_clip_distances(shader: &Shader) -> bool {
    shader.stage.outputs().iter().any(|signal| matches!(signal.port, Port::ClipDistance(_)))
}

impl Context {
    /// Ends a command that has changed these groups.
    #[inline]
    pub fn changed(&mut self, groups: Dirty) -> GlResult {
        self.dirty |= groups;
        Ok(())
    }

    /// Gives the renderer the draw framebuffer, or fails if that is incomplete. Enough for clearing.
    #[inline]
    pub fn prepare_target(&mut self) -> GlResult {
        self.notice_changes();
        let generation = self.draw_surface.as_ref().map_or(0, |surface| surface.generation());
        if self.dirty.contains(Dirty::TARGET) || generation != self.derived.surface_generation {
            self.update_target(generation)?;
        }
        self.front_changed |= self.derived.draws_to_front;
        Ok(())
    }

    #[inline(never)]
    fn update_target(&mut self, generation: u32) -> GlResult {
        let target = self.draw_target()?;
        self.dirty.assign(&mut self.derived.target_height, target.height, Dirty::RASTER)?;
        let has_float_target = !target.colors.iter().all(|(_, color)| clamping::is_fixed_point(color.format));
        self.dirty.assign(&mut self.derived.has_float_target, has_float_target, clamping::DEPENDENTS)?;
        let has_integers = target.colors.iter().any(|(_, color)| color.format.precision().is_integer());
        self.derived.needs_fragment_shader = has_integers && self.has(COMPATIBILITY);
        let draw_buffers = target.colors.iter().map(|&(output, _)| usize::from(output) + 1).max().unwrap_or(0);
        self.dirty.assign(&mut self.derived.draw_buffers, draw_buffers, Dirty::OUTPUT)?;
        self.renderer.set_target(target);
        self.derived.surface_generation = generation;
        self.derived.draws_to_front = self.draws_to_front();
        self.dirty -= Dirty::TARGET;
        Ok(())
    }

    /// Gives the renderer all the state that has changed.
    #[inline]
    pub fn prepare_draw(&mut self) -> GlResult {
        self.prepare_target()?;
        self.prepare_geometry()?;
        // This rule is EXT_texture_integer's. OpenGL 3.0 leaves the result undefined.
        let can_shade = !self.derived.needs_fragment_shader || self.derived.fragment_shader_reads.is_some();
        require!(can_shade, invalid_operation, "only a fragment shader can draw to a buffer of integers");
        Ok(())
    }

    /// As `prepare_draw`, but for the target. Enough for transforming vertices.
    #[inline]
    pub(super) fn prepare_geometry(&mut self) -> GlResult {
        // Shaders read the stored materials, while fixed-function lighting follows the colour by itself.
        if self.state.lighting.color_material && self.derived.has_shader() {
            self.track_color();
        }
        if (self.dirty - Dirty::TARGET).is_empty() { Ok(()) } else { self.update_stages() }
    }

    #[inline(never)]
    fn update_stages(&mut self) -> GlResult {
        if self.dirty.contains(Dirty::PROGRAM) {
            self.track_color();
        }
        let changed = self.dirty;
        if changed.contains(Dirty::CAPTURE) {
            self.derived.feedback = self.feedback_target()?;
        }
        if changed.contains(Dirty::OUTPUT) {
            self.state.color.blending.check_sources(self.derived.draw_buffers)?;
        }
        let [new_vertex_stage, new_fragment_stage] = self.update_shaders(changed)?;
        self.dirty &= Dirty::TARGET;

        if changed.intersects(Dirty::MODEL_VIEW | Dirty::PROJECTION) {
            let matrices = &self.state.matrices;
            self.renderer
                .set_transform(&Transform { model_view: matrices.model_view.top, projection: matrices.projection.top });
        }
        if changed.contains(Dirty::RASTER) {
            self.renderer.set_raster(self.raster_state());
        }
        if changed.contains(Dirty::OUTPUT) {
            self.renderer.set_output(self.output_state());
        }
        let vertex_groups = Dirty::COORDINATES | Dirty::LIGHTING | Dirty::CLIP_PLANES | Dirty::FOG | Dirty::CAPTURE;
        let new_vertex =
            new_vertex_stage || changed.intersects(vertex_groups) || self.two_sided() != self.derived.two_sided;
        if new_vertex {
            self.update_vertex(changed);
        }
        let new_shading = new_fragment_stage
            || changed.intersects(Dirty::TEXTURES | Dirty::FOG)
            || self.sums_colors() != self.derived.color_sum;
        if new_shading {
            self.update_shading();
        }
        if new_vertex || new_shading {
            self.derived.needed_arrays = self.needed_arrays();
        }
        Ok(())
    }

    fn update_vertex(&mut self, changed: Dirty) {
        if changed.contains(Dirty::COORDINATES) {
            self.derived.coordinates = self.state.coordinate_sets();
        }
        let state = &self.state;
        let shader = self.programs.vertex_shader();
        self.derived.vertex_shader_reads = shader.as_ref().map(attributes_read);
        self.derived.two_sided = self.two_sided();
        let inputs = shader.as_ref().map_or(&[][..], |shader| shader.stage.inputs());
        self.derived.reads_vertex_ids = inputs.iter().any(|signal| signal.port == Port::VertexId);
        let geometry = self.programs.geometry_shader().zip(self.programs.geometry_layout());
        self.derived.forbidden_topologies =
            forbidden_topologies(geometry.as_ref().map(|&(_, layout)| layout), self.transform_feedback.mode());
        let last_shader = geometry.as_ref().map(|(shader, _)| shader).or(shader.as_ref());
        let enabled_distances = state.transform.enabled_distances();
        let clips_by_distance = enabled_distances != 0 && last_shader.is_some_and(writes_clip_distances);
        let lighting = if shader.is_some() { None } else { state.lighting.active().map(Arc::new) };
        self.renderer.set_vertex(VertexState {
            shader,
            geometry: geometry.map(|(shader, layout)| Arc::new(GeometryStage { shader, layout })),
            feedback: self.derived.feedback.clone(),
            primitives_generated: self.queries.primitives_generated(),
            lighting,
            normals: state.transform.normal_scaling(),
            coordinates: self.derived.coordinates.clone(),
            fog_distance: state.fog.distance(),
            clip_planes: if clips_by_distance { Vec::new() } else { state.transform.enabled_planes() },
            clip_distances: if clips_by_distance { enabled_distances } else { 0 },
            has_unclamped_colors: !self.clamps_vertices(),
            two_sided: self.derived.two_sided,
        });
    }

    fn update_shading(&mut self) {
        let shader = self.programs.fragment_shader();
        let color_index = self.is_color_index();
        let units = if shader.is_some() || color_index { Default::default() } else { self.fixed_texture_units() };
        self.derived.fragment_shader_reads = shader.as_ref().map(attributes_read);
        self.derived.texture_reads = units.iter().map(|unit| 1 << (TEX_COORD + unit.unit)).sum();
        self.derived.color_sum = self.sums_colors();
        let mut fog = self.state.fog.active(color_index);
        if let Some(fog) = fog.as_mut().filter(|_| !color_index) {
            fog.color = self.fragment_color(fog.color);
        }
        self.renderer.set_shading(ShadingState { shader, units, color_sum: self.derived.color_sum, fog });
    }

    fn is_lit(&self) -> bool {
        self.state.lighting.enabled && !self.derived.has_vertex_shader()
    }

    fn two_sided(&self) -> bool {
        if self.derived.has_vertex_shader() {
            self.programs.two_side
        } else {
            self.is_lit() && self.state.lighting.two_sided
        }
    }

    fn sums_colors(&self) -> bool {
        let separate_specular = self.state.lighting.color_control == GL_SEPARATE_SPECULAR_COLOR;
        !self.is_color_index() && if self.is_lit() { separate_specular } else { self.state.fog.color_sum }
    }

    fn needed_arrays(&self) -> u32 {
        let state = &self.state;
        let derived = &self.derived;
        let always = 1 << POSITION | 1 << GENERIC | 1 << EDGE_FLAG;
        if let Some(reads) = derived.vertex_shader_reads {
            return always | reads;
        }
        let when = |condition: bool, slot: u8| u32::from(condition) << slot;
        let generates = derived.coordinates.iter().any(|set| set.generate != [None; 4]);
        always
            | derived.fragment_shader_reads.unwrap_or(derived.texture_reads)
            | when(!self.is_lit() || state.lighting.color_material, COLOR)
            | when(self.is_color_index(), INDEX)
            | when(self.has(ES1_1), POINT_SIZE)
            | when(self.is_lit() || generates, NORMAL)
            | when(derived.color_sum && !self.is_lit(), SECONDARY_COLOR)
            | when(state.fog.enabled && state.fog.uses_coordinate(), FOG)
            | when(self.is_capturing(), TEX_COORD)
    }
}
