//! A context's framebuffer state, with its queries and attribute groups.

use std::sync::Arc;

use patina_image::{Format, Precision};
use patina_render::{Color, MAX_DRAW_BUFFERS, MAX_SIZE, SAMPLES, sample_position};

use super::object::{Access, Binding, DEPTH, STENCIL, Selection, color_attachment, name_of_binding};
use super::renderbuffer::Renderbuffer;
use super::{FRAMEBUFFER_OBJECTS, Plane, TWO_BINDINGS};
use crate::gl::pixel::{Component, natural_client_format};
use crate::gl::prelude::*;
use crate::gl::{Api, Config};

const SRGB: Features = ARB_FRAMEBUFFER_SRGB.or(EXT_FRAMEBUFFER_SRGB);

pub struct FramebufferState {
    pub(super) draw: Binding,
    pub(super) read: Binding,
    pub(super) renderbuffer: Option<Arc<Renderbuffer>>,
    pub(super) window: Selection,
    /// GL_FRAMEBUFFER_SRGB.
    pub(super) srgb: bool,
    pub(super) accumulation_clear: Color,
}

impl FramebufferState {
    pub fn new(config: &Config, api: Api) -> FramebufferState {
        // ES calls a surface's one buffer GL_BACK, and always converts for sRGB buffers.
        let is_es = api == Api::Es;
        let window = Selection::only(if config.double_buffered || is_es { GL_BACK } else { GL_FRONT });
        FramebufferState {
            draw: None,
            read: None,
            renderbuffer: None,
            window,
            srgb: is_es,
            accumulation_clear: [0.0; 4],
        }
    }

    pub(super) fn bound(&self, access: Access) -> &Binding {
        if access == Access::Draw { &self.draw } else { &self.read }
    }
}

impl Context {
    /// The buffers of the draw framebuffer. An object's are those attached, with the colours of its first draw buffer.
    pub(in crate::gl) fn draw_config(&self) -> Config {
        let Some(object) = &self.framebuffers.draw else { return self.window_config(Access::Draw) };
        let planes = object.attachments.lock().each_ref().map(|attached| Some(attached.as_ref()?.plane()?.0));
        let drawn = self.selection(&self.framebuffers.draw).draw.into_iter().filter_map(color_attachment);
        let color = drawn.chain(0..MAX_DRAW_BUFFERS).find_map(|point| planes[point].as_ref());
        let bits =
            |plane: Option<&Plane>, part: Component| plane.map_or(0, |plane| part.buffer_bits(plane.format) as u8);
        Config {
            color_bits: std::array::from_fn(|channel| bits(color, Component::COLORS[channel])),
            depth_bits: bits(planes[DEPTH].as_ref(), Component::Depth),
            stencil_bits: bits(planes[STENCIL].as_ref(), Component::Stencil),
            multisampled: planes.iter().flatten().any(|plane| plane.is_multisampled()),
            srgb_capable: color.is_some_and(|plane| plane.format.srgb),
            ..Config::default()
        }
    }

    pub(in crate::gl) fn reads_window(&self) -> bool {
        self.framebuffers.read.is_none()
    }

    pub(in crate::gl) fn draws_to_window(&self) -> bool {
        self.framebuffers.draw.is_none()
    }

    /// glGetMultisample.
    pub fn multisample_value(&self, name: GLenum, sample: GLuint) -> GlResult<Value> {
        require!(name == GL_SAMPLE_POSITION, invalid_enum, "{} is not a property of a sample", Enum(name));
        let exists = self.draw_config().multisampled && (sample as usize) < SAMPLES;
        require!(exists, invalid_value, "the draw framebuffer has no sample {sample}");
        Ok(sample_position(sample as usize).into())
    }

    /// The format and type in which the read buffer's pixels lose nothing.
    pub(in crate::gl) fn best_read_format(&self) -> GlResult<[GLenum; 2]> {
        let view = self.view(&self.framebuffers.read, Access::Read).ok();
        let plane = view.and_then(|mut view| view.colors.pop()).map(|(_, plane)| plane);
        plane
            .map(|plane| natural_client_format(plane.format))
            .ok_or_else(|| invalid_operation!("there is no buffer to read"))
    }

    /// Which of red, green, blue and alpha can be negative in the first draw buffer.
    fn signed_components(&self) -> [bool; 4] {
        let is_signed = |format: &Format| {
            let precision = format.precision();
            precision.is_snorm()
                || precision.is_signed_integer()
                || matches!(precision, Precision::Half | Precision::Float)
        };
        let view = self.draw_view().ok();
        let first = view.iter().flat_map(|view| &view.colors).find(|(output, _)| *output == 0);
        first.map(|(_, plane)| plane.format).filter(is_signed).map_or([false; 4], |format| format.base.channels())
    }

    fn draw_buffer_name(&self, output: GLenum) -> GLenum {
        self.selection(&self.framebuffers.draw).draw[output as usize]
    }
}

state_table! {
    pub(in crate::gl) fn query(gl, name) {
        GL_RED_BITS..=GL_ALPHA_BITS => gl.draw_config().color_bits[(name - GL_RED_BITS) as usize],
        GL_ACCUM_RED_BITS..=GL_ACCUM_ALPHA_BITS => gl.draw_config().accum_bits[(name - GL_ACCUM_RED_BITS) as usize],
        GL_INDEX_BITS => gl.draw_config().index_bits,
        GL_DEPTH_BITS => gl.draw_config().depth_bits,
        GL_STENCIL_BITS => gl.draw_config().stencil_bits,
        GL_DOUBLEBUFFER => gl.draw_config().double_buffered,
        GL_STEREO => gl.draw_config().stereo,
        GL_AUX_BUFFERS => gl.draw_config().aux_buffers(),
        GL_RGBA_MODE => !gl.is_color_index(),
        GL_INDEX_MODE => gl.is_color_index(),
        GL_SAMPLE_BUFFERS if V1_3 => gl.draw_config().multisampled,
        GL_SAMPLES if V1_3 => if gl.draw_config().multisampled { SAMPLES } else { 0 },
        GL_FRAMEBUFFER_SRGB_CAPABLE_EXT if SRGB => gl.draw_config().srgb_capable,
        GL_ACCUM_CLEAR_VALUE => Value::normalized(gl.framebuffers.accumulation_clear),
        GL_DRAW_BUFFER => gl.draw_buffer_name(0),
        GL_DRAW_BUFFER0..=GL_DRAW_BUFFER7 if V2_0 => gl.draw_buffer_name(name - GL_DRAW_BUFFER0),
        GL_READ_BUFFER => gl.selection(&gl.framebuffers.read).read,
        GL_MAX_DRAW_BUFFERS if V2_0 => MAX_DRAW_BUFFERS,
        GL_DRAW_FRAMEBUFFER_BINDING if FRAMEBUFFER_OBJECTS => name_of_binding(&gl.framebuffers.draw),
        GL_READ_FRAMEBUFFER_BINDING if TWO_BINDINGS => name_of_binding(&gl.framebuffers.read),
        GL_RENDERBUFFER_BINDING if FRAMEBUFFER_OBJECTS => gl.framebuffers.renderbuffer.as_ref().map_or(0, |object| object.name),
        GL_MAX_COLOR_ATTACHMENTS if FRAMEBUFFER_OBJECTS => MAX_DRAW_BUFFERS,
        GL_MAX_RENDERBUFFER_SIZE if FRAMEBUFFER_OBJECTS => MAX_SIZE,
        GL_MAX_SAMPLES if ARB_FRAMEBUFFER_OBJECT | EXT_FRAMEBUFFER_MULTISAMPLE => SAMPLES,
        GL_MAX_COLOR_TEXTURE_SAMPLES..=GL_MAX_INTEGER_SAMPLES if ARB_TEXTURE_MULTISAMPLE => SAMPLES,
        GL_MAX_SAMPLE_MASK_WORDS if ARB_TEXTURE_MULTISAMPLE => 1,
        GL_RGBA_FLOAT_MODE_ARB if ARB_COLOR_BUFFER_FLOAT => gl.draw_formats().iter().any(|format| format.precision().is_float()),
        GL_RGBA_INTEGER_MODE_EXT if EXT_TEXTURE_INTEGER => gl.draw_formats().iter().any(|format| format.precision().is_integer()),
        GL_RGBA_SIGNED_COMPONENTS_EXT if EXT_PACKED_FLOAT => gl.signed_components(),
    }
}

capability_table! {
    pub(in crate::gl) fn capability(gl) {
        GL_FRAMEBUFFER_SRGB if SRGB => (gl.framebuffers.srgb, TARGET),
    }
}

/// This area's part of an entry of the attribute stack.
pub struct Saved {
    draw_buffers: Option<[GLenum; MAX_DRAW_BUFFERS]>,
    read_buffer: Option<GLenum>,
    srgb: Option<bool>,
    accumulation_clear: Option<Color>,
}

pub(in crate::gl) fn save(gl: &Context, mask: GLbitfield) -> Saved {
    let state = &gl.framebuffers;
    let wants = |bits| mask & bits != 0;
    Saved {
        draw_buffers: wants(GL_COLOR_BUFFER_BIT).then(|| gl.selection(&state.draw).draw),
        read_buffer: wants(GL_PIXEL_MODE_BIT).then(|| gl.selection(&state.read).read),
        srgb: wants(GL_COLOR_BUFFER_BIT | GL_ENABLE_BIT).then_some(state.srgb),
        accumulation_clear: wants(GL_ACCUM_BUFFER_BIT).then_some(state.accumulation_clear),
    }
}

/// The buffers go to the framebuffers that are bound now, unless those cannot have them.
pub(in crate::gl) fn restore(gl: &mut Context, saved: Saved) {
    if let Some(names) = saved.draw_buffers {
        gl.set_draw_buffers(&gl.framebuffers.draw.clone(), &names).ok();
    }
    if let Some(name) = saved.read_buffer {
        gl.read_buffer(name).ok();
    }
    let state = &mut gl.framebuffers;
    state.srgb = saved.srgb.unwrap_or(state.srgb);
    state.accumulation_clear = saved.accumulation_clear.unwrap_or(state.accumulation_clear);
}
