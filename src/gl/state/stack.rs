//! The server and client attribute stacks (2.1 §6.1.15).

use patina_render::CurrentValues;

use super::clamping::Clamping;
use super::*;
use crate::gl::get::capabilities;
use crate::gl::vertex::arrays::SavedArrays;
use crate::gl::{buffer, framebuffer, pixel, program, texture};

pub const MAX_ATTRIB_STACK_DEPTH: usize = 32;

#[derive(Default)]
pub struct Stacks {
    pub server: Vec<Saved>,
    pub client: Vec<SavedClient>,
    /// What `capability_names` found, once it has been asked.
    capability_names: Vec<GLenum>,
}

macro_rules! groups {
    ($($bit:ident => $field:ident: $group:ty,)*) => {
        struct Groups {
            $($field: Option<$group>,)*
        }

        impl Groups {
            fn save(state: &State, mask: GLbitfield) -> Groups {
                Groups { $($field: (mask & $bit != 0).then(|| Clone::clone(&state.$field)),)* }
            }

            fn restore(self, state: &mut State) {
                $(if let Some(group) = self.$field {
                    state.$field = group;
                })*
            }
        }
    };
}

groups! {
    GL_COLOR_BUFFER_BIT => color: output::ColorGroup,
    GL_CURRENT_BIT => raster_position: raster_position::RasterPosition,
    GL_DEPTH_BUFFER_BIT => depth: output::DepthGroup,
    GL_EVAL_BIT => grid: crate::gl::vertex::evaluator::GridGroup,
    GL_FOG_BIT => fog: fog::FogGroup,
    GL_HINT_BIT => hints: hints::Hints,
    GL_LIGHTING_BIT => lighting: lighting::LightingGroup,
    GL_LINE_BIT => line: raster::LineGroup,
    GL_LIST_BIT => list_base: GLuint,
    GL_MULTISAMPLE_BIT => multisample: output::MultisampleGroup,
    GL_POINT_BIT => point: PointState,
    GL_POLYGON_BIT => polygon: raster::PolygonGroup,
    GL_POLYGON_STIPPLE_BIT => polygon_stipple: raster::Stipple,
    GL_SCISSOR_BIT => scissor: raster::ScissorGroup,
    GL_STENCIL_BUFFER_BIT => stencil: stencil::StencilGroup,
    GL_TEXTURE_BIT => tex_gen: [coordinates::TexGenUnit; MAX_TEXTURE_UNITS],
    GL_TRANSFORM_BIT => transform: transform::TransformGroup,
    GL_VIEWPORT_BIT => viewport: transform::ViewportGroup,
}

/// What may have changed once the groups in `mask` are restored, in any area.
fn dependents(mask: GLbitfield) -> Dirty {
    let raster_bits =
        GL_POINT_BIT | GL_LINE_BIT | GL_POLYGON_BIT | GL_POLYGON_STIPPLE_BIT | GL_SCISSOR_BIT | GL_VIEWPORT_BIT;
    let table = [
        (GL_ENABLE_BIT, Dirty::all() - Dirty::MODEL_VIEW - Dirty::PROJECTION),
        (GL_COLOR_BUFFER_BIT, clamping::DEPENDENTS | Dirty::TARGET),
        (GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT | GL_MULTISAMPLE_BIT, Dirty::OUTPUT),
        (raster_bits | GL_MULTISAMPLE_BIT | GL_LIGHTING_BIT | GL_TRANSFORM_BIT, Dirty::RASTER),
        (GL_LIGHTING_BIT, Dirty::LIGHTING),
        (GL_TRANSFORM_BIT, Dirty::LIGHTING | Dirty::CLIP_PLANES),
        (GL_FOG_BIT, Dirty::FOG),
        (GL_TEXTURE_BIT, Dirty::TEXTURES | Dirty::COORDINATES),
    ];
    table.into_iter().filter(|(bits, _)| mask & bits != 0).map(|(_, groups)| groups).collect()
}

pub struct Saved {
    mask: GLbitfield,
    groups: Groups,
    current: Option<CurrentValues>,
    enables: Option<Enables>,
    textures: texture::Saved,
    pixels: pixel::Saved,
    framebuffers: framebuffer::Saved,
    programs: program::Saved,
}

/// GL_ENABLE_BIT, which cuts across the groups.
struct Enables {
    flags: Vec<(GLenum, bool)>,
    tex_gen: [[bool; 4]; MAX_TEXTURE_UNITS],
    blends: [bool; patina_render::MAX_DRAW_BUFFERS],
    clamps_vertices: Clamping,
    clamps_fragments: Clamping,
    clamps_reads: Clamping,
}

/// Found by asking the table, so that there is no second list to keep in step. It depends on the context's features.
fn capability_names(gl: &mut Context) -> Vec<GLenum> {
    let values = (0..=u16::MAX.into()).chain([GL_RASTER_POSITION_UNCLIPPED_IBM]);
    values.filter(|&name| capabilities::grouped(gl, name).is_some()).collect()
}

impl Enables {
    fn save(gl: &mut Context) -> Enables {
        let mut names = std::mem::take(&mut gl.stacks.capability_names);
        if names.is_empty() {
            names = capability_names(gl);
        }
        let flags =
            names.iter().map(|&name| (name, capabilities::grouped(gl, name).is_some_and(|(flag, _)| *flag))).collect();
        gl.stacks.capability_names = names;
        Enables {
            flags,
            tex_gen: gl.state.tex_gen.each_ref().map(|unit| unit.0.each_ref().map(|generator| generator.enabled)),
            blends: gl.state.color.blending.enabled,
            clamps_vertices: gl.state.lighting.clamps_vertices,
            clamps_fragments: gl.state.color.clamps_fragments,
            clamps_reads: gl.state.color.clamps_reads,
        }
    }

    fn restore(self, gl: &mut Context) {
        for (name, saved) in self.flags {
            if let Some((flag, _)) = capabilities::grouped(gl, name) {
                *flag = saved;
            }
        }
        gl.state.color.blending.enabled = self.blends;
        gl.state.lighting.clamps_vertices = self.clamps_vertices;
        gl.state.color.clamps_fragments = self.clamps_fragments;
        gl.state.color.clamps_reads = self.clamps_reads;
        let generators = gl.state.tex_gen.iter_mut().flat_map(|unit| &mut unit.0);
        generators.zip(self.tex_gen.as_flattened()).for_each(|(generator, &saved)| generator.enabled = saved);
    }
}

pub struct SavedClient {
    /// With the pack and unpack buffers.
    pixel_store: Option<(pixel::SavedClient, [buffer::Binding; 2])>,
    arrays: Option<SavedArrays>,
}

fn make_room<T>(stack: &mut Vec<T>) -> GlResult {
    require!(stack.len() < MAX_ATTRIB_STACK_DEPTH, stack_overflow, "the attribute stack is full");
    Ok(stack.try_reserve_exact(1)?)
}

fn pop<T>(stack: &mut Vec<T>) -> GlResult<T> {
    stack.pop().ok_or_else(|| stack_underflow!("the attribute stack is empty"))
}

impl Context {
    fn save_groups(&mut self, mask: GLbitfield) -> Saved {
        self.track_color();
        Saved {
            mask,
            groups: Groups::save(&self.state, mask),
            current: (mask & GL_CURRENT_BIT != 0).then(|| *self.immediate.current()),
            enables: (mask & GL_ENABLE_BIT != 0).then(|| Enables::save(self)),
            textures: texture::save(self, mask),
            pixels: pixel::save(self, mask),
            framebuffers: framebuffer::save(self, mask),
            programs: program::save(self, mask),
        }
    }

    fn restore_groups(&mut self, saved: Saved) -> GlResult {
        self.track_color();
        // It is stored with the points but belongs only to GL_ENABLE_BIT.
        let size_from_shader = self.state.point.size_from_shader;
        saved.groups.restore(&mut self.state);
        self.state.point.size_from_shader = size_from_shader;
        if let Some(current) = saved.current {
            *self.immediate.current_mut() = current;
        }
        if let Some(enables) = saved.enables {
            enables.restore(self);
        }
        texture::restore(self, saved.textures);
        pixel::restore(self, saved.pixels);
        framebuffer::restore(self, saved.framebuffers);
        program::restore(self, saved.programs);
        self.changed(dependents(saved.mask))
    }

    pub fn push_attrib(&mut self, mask: GLbitfield) -> GlResult {
        make_room(&mut self.stacks.server)?;
        let saved = self.save_groups(mask);
        self.stacks.server.push(saved);
        Ok(())
    }

    pub fn pop_attrib(&mut self) -> GlResult {
        let saved = pop(&mut self.stacks.server)?;
        self.restore_groups(saved)
    }

    /// Copies the groups of state that `mask` names, as glXCopyContext does.
    pub fn copy_state_from(&mut self, source: &mut Context, mask: GLbitfield) {
        source.submit();
        self.submit();
        self.run(&crate::gl::Command::WINDOW_SYSTEM, |gl| gl.restore_groups(source.save_groups(mask)));
    }

    pub fn push_client_attrib(&mut self, mask: GLbitfield) -> GlResult {
        make_room(&mut self.stacks.client)?;
        let pixel_buffers = || [self.buffers.pixel_pack.clone(), self.buffers.pixel_unpack.clone()];
        let saved = SavedClient {
            pixel_store: (mask & GL_CLIENT_PIXEL_STORE_BIT != 0).then(|| (pixel::save_client(self), pixel_buffers())),
            arrays: (mask & GL_CLIENT_VERTEX_ARRAY_BIT != 0).then(|| self.save_arrays()),
        };
        self.stacks.client.push(saved);
        Ok(())
    }

    pub fn pop_client_attrib(&mut self) -> GlResult {
        let saved = pop(&mut self.stacks.client)?;
        if let Some((modes, buffers)) = saved.pixel_store {
            pixel::restore_client(self, modes);
            [self.buffers.pixel_pack, self.buffers.pixel_unpack] = buffers.map(|buffer| self.unless_deleted(buffer));
        }
        if let Some(arrays) = saved.arrays {
            self.restore_arrays(arrays);
        }
        Ok(())
    }
}
