//! Selection and feedback (2.1 §5.2, §5.3).
//!
//! The records collect here, and reach the program's buffer when it leaves the mode.

use patina_render::{Captured, WindowVertex};

use super::prelude::*;

const MAX_NAME_STACK_DEPTH: usize = 128;

/// One of the program's two buffers.
#[derive(Clone, Copy)]
pub struct ClientBuffer {
    pub address: usize,
    /// In values.
    pub size: usize,
}

pub struct Feedback {
    pub mode: GLenum,
    select_buffer: Option<ClientBuffer>,
    feedback_buffer: Option<ClientBuffer>,
    /// What is fed back of each vertex.
    layout: GLenum,
    color_components: usize,
    names: Vec<GLuint>,
    /// The least and the greatest depth since the last hit record.
    depths: Option<[f32; 2]>,
    hits: usize,
    /// Integers, or the bits of floats.
    records: Vec<u32>,
    /// The size of the buffer in use.
    room: usize,
    has_overflowed: bool,
}

impl Default for Feedback {
    fn default() -> Feedback {
        Feedback {
            mode: GL_RENDER,
            select_buffer: None,
            feedback_buffer: None,
            layout: GL_2D,
            color_components: 4,
            names: Vec::new(),
            depths: None,
            hits: 0,
            records: Vec::new(),
            room: 0,
            has_overflowed: false,
        }
    }
}

/// What leaving a mode gives the program.
pub struct Outcome {
    pub address: usize,
    pub records: Vec<u32>,
    /// What glRenderMode returns.
    pub count: GLint,
}

impl Feedback {
    fn push(&mut self, word: u32) {
        self.has_overflowed |= self.records.len() >= self.room || self.records.try_reserve(1).is_err();
        if !self.has_overflowed {
            self.records.push(word);
        }
    }

    fn push_floats(&mut self, values: &[f32]) {
        values.iter().for_each(|value| self.push(value.to_bits()));
    }

    pub(super) fn add(&mut self, primitive: Captured) {
        match primitive {
            Captured::Point(vertex) => self.add_vertices(&[GL_POINT_TOKEN], std::slice::from_ref(vertex)),
            Captured::Line { ends, resets_stipple: true } => self.add_vertices(&[GL_LINE_RESET_TOKEN], ends),
            Captured::Line { ends, .. } => self.add_vertices(&[GL_LINE_TOKEN], ends),
            Captured::Polygon(vertices) => self.add_vertices(&[GL_POLYGON_TOKEN, vertices.len() as u32], vertices),
        }
    }

    fn add_vertices(&mut self, heading: &[u32], vertices: &[WindowVertex]) {
        if self.mode == GL_SELECT {
            return vertices.iter().for_each(|vertex| self.hit(vertex));
        }
        heading.iter().for_each(|&word| self.push_floats(&[word as f32]));
        let (position, color, texture) = match self.layout {
            GL_2D => (2, 0, 0),
            GL_3D => (3, 0, 0),
            GL_3D_COLOR => (3, self.color_components, 0),
            GL_3D_COLOR_TEXTURE => (3, self.color_components, 4),
            _ => (4, self.color_components, 4),
        };
        for vertex in vertices {
            self.push_floats(&vertex.position[..position]);
            self.push_floats(&vertex.color[..color]);
            self.push_floats(&vertex.tex_coords[0][..texture]);
        }
    }

    /// Notes a vertex inside the clip volume, if the mode is selection.
    pub(super) fn hit(&mut self, vertex: &WindowVertex) {
        if self.mode == GL_SELECT {
            let depth = vertex.position[2];
            let [least, greatest] = self.depths.unwrap_or([depth; 2]);
            self.depths = Some([least.min(depth), greatest.max(depth)]);
        }
    }

    fn write_hit_record(&mut self) {
        let Some(depths) = self.depths.take() else { return };
        self.hits += 1;
        self.push(self.names.len() as u32);
        depths.iter().for_each(|&depth| self.push(u32::from_normalized(depth.into())));
        (0..self.names.len()).for_each(|index| self.push(self.names[index]));
    }

    fn buffer(&self, mode: GLenum) -> Option<ClientBuffer> {
        match mode {
            GL_SELECT => self.select_buffer,
            GL_FEEDBACK => self.feedback_buffer,
            _ => Some(ClientBuffer { address: 0, size: 0 }),
        }
    }

    pub fn pointer(&self, name: GLenum) -> Option<usize> {
        let buffer = match name {
            GL_SELECTION_BUFFER_POINTER => self.select_buffer,
            GL_FEEDBACK_BUFFER_POINTER => self.feedback_buffer,
            _ => return None,
        };
        Some(buffer.map_or(0, |buffer| buffer.address))
    }
}

state_table! {
    pub(super) fn query(gl) {
        GL_RENDER_MODE => gl.feedback.mode,
        GL_NAME_STACK_DEPTH => gl.feedback.names.len(),
        GL_MAX_NAME_STACK_DEPTH => MAX_NAME_STACK_DEPTH,
        GL_SELECTION_BUFFER_SIZE => gl.feedback.select_buffer.map_or(0, |buffer| buffer.size),
        GL_FEEDBACK_BUFFER_SIZE => gl.feedback.feedback_buffer.map_or(0, |buffer| buffer.size),
        GL_FEEDBACK_BUFFER_TYPE => gl.feedback.layout,
    }
}

impl Context {
    fn client_buffer(&self, mode: GLenum, size: GLsizei, address: usize) -> GlResult<ClientBuffer> {
        require!(self.feedback.mode != mode, invalid_operation, "the render mode is {}", Enum(mode));
        require!(size >= 0, invalid_value, "the size {size} is negative");
        require!(size == 0 || address != 0, invalid_value, "the buffer is null");
        Ok(ClientBuffer { address, size: size as usize })
    }

    pub fn set_select_buffer(&mut self, size: GLsizei, address: usize) -> GlResult {
        self.feedback.select_buffer = Some(self.client_buffer(GL_SELECT, size, address)?);
        Ok(())
    }

    pub fn set_feedback_buffer(&mut self, size: GLsizei, layout: GLenum, address: usize) -> GlResult {
        let buffer = self.client_buffer(GL_FEEDBACK, size, address)?;
        self.feedback.layout = one_of(layout, &[GL_2D, GL_3D, GL_3D_COLOR, GL_3D_COLOR_TEXTURE, GL_4D_COLOR_TEXTURE])?;
        self.feedback.feedback_buffer = Some(buffer);
        self.feedback.color_components = if self.is_color_index() { 1 } else { 4 };
        Ok(())
    }

    pub fn change_render_mode(&mut self, mode: GLenum) -> GlResult<Outcome> {
        one_of(mode, &[GL_RENDER, GL_SELECT, GL_FEEDBACK])?;
        let feedback = &mut self.feedback;
        let buffer = feedback.buffer(mode).ok_or_else(|| invalid_operation!("{} has no buffer yet", Enum(mode)))?;
        feedback.write_hit_record();
        let count = if feedback.mode == GL_SELECT { feedback.hits } else { feedback.records.len() };
        let outcome = Outcome {
            address: feedback.buffer(feedback.mode).map_or(0, |buffer| buffer.address),
            records: std::mem::take(&mut feedback.records),
            count: if feedback.has_overflowed { -1 } else { count as GLint },
        };
        feedback.mode = mode;
        feedback.room = buffer.size;
        feedback.hits = 0;
        feedback.has_overflowed = false;
        feedback.names.clear();
        self.dirty |= Dirty::RASTER | Dirty::COORDINATES;
        Ok(outcome)
    }

    /// Outside selection mode the name stack's commands are ignored.
    fn edit_names(&mut self, edit: impl FnOnce(&mut Vec<GLuint>) -> GlResult) -> GlResult {
        if self.feedback.mode != GL_SELECT {
            return Ok(());
        }
        let mut names = self.feedback.names.clone();
        edit(&mut names)?;
        self.feedback.write_hit_record();
        self.feedback.names = names;
        Ok(())
    }

    pub fn init_names(&mut self) -> GlResult {
        self.edit_names(|names| {
            names.clear();
            Ok(())
        })
    }

    pub fn push_name(&mut self, name: GLuint) -> GlResult {
        self.edit_names(|names| {
            require!(names.len() < MAX_NAME_STACK_DEPTH, stack_overflow, "the name stack is full");
            names.push(name);
            Ok(())
        })
    }

    pub fn pop_name(&mut self) -> GlResult {
        self.edit_names(|names| names.pop().map(drop).ok_or_else(|| stack_underflow!("the name stack is empty")))
    }

    pub fn load_name(&mut self, name: GLuint) -> GlResult {
        self.edit_names(|names| {
            *names.last_mut().ok_or_else(|| invalid_operation!("the name stack is empty"))? = name;
            Ok(())
        })
    }

    pub fn pass_through(&mut self, token: f32) -> GlResult {
        if self.feedback.mode == GL_FEEDBACK {
            self.feedback.push_floats(&[GL_PASS_THROUGH_TOKEN as f32, token]);
        }
        Ok(())
    }

    /// Called by glBitmap, glDrawPixels and glCopyPixels, with their token, when the raster position is valid.
    /// Returns whether the context is in selection or feedback mode, in which case they draw nothing.
    pub fn capture_pixel_command(&mut self, token: GLenum) -> bool {
        if self.feedback.mode == GL_FEEDBACK {
            self.feedback.add_vertices(&[token], &[self.state.raster_position.vertex]);
        }
        self.is_capturing()
    }
}
