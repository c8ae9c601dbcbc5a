//! The commands that draw from arrays, and glArrayElement (3.3 §2.8.3).

use std::sync::Arc;

use patina_render::{ElementFormat, IndexType, Indices, Mesh, Run, Source};

use super::immediate::{Geometry, render};
use super::streams::{DrawRequest, POSITIONS, Streams, attribute_of};
use super::{Attribute, ClientMemory, bits, routed_values};
use crate::gl::prelude::*;

/// A display list copies smaller draws vertex by vertex, so that they merge with their neighbours.
const SMALLEST_MESH: u32 = 32;

/// The arguments that the instanced commands add.
#[derive(Clone, Copy)]
pub struct Instancing {
    pub count: GLsizei,
    pub base: GLuint,
}

/// The arguments of glMultiDrawElementsBaseVertex, of which the other indexed commands are cases.
#[derive(Clone, Copy)]
pub struct IndexLists<'a> {
    pub kind: GLenum,
    pub counts: &'a [GLsizei],
    /// Addresses, or offsets into the element array buffer.
    pub pointers: &'a [usize],
    /// Those that are missing are zero.
    pub base_vertices: &'a [GLint],
}

fn index_type(kind: GLenum) -> GlResult<IndexType> {
    match kind {
        GL_UNSIGNED_BYTE => Ok(IndexType::U8),
        GL_UNSIGNED_SHORT => Ok(IndexType::U16),
        GL_UNSIGNED_INT => Ok(IndexType::U32),
        _ => Err(invalid_enum!("{} is not a type of index", Enum(kind))),
    }
}

impl Context {
    /// glMultiDrawArrays, and glDrawArrays and its instanced forms as its case of one range.
    pub fn draw_ranges(
        &mut self,
        mode: GLenum,
        firsts: &[GLint],
        counts: &[GLsizei],
        instancing: Option<Instancing>,
        memory: ClientMemory,
    ) -> GlResult {
        self.refuse_instancing_in_list(instancing)?;
        let mut request = match self.check_draw(mode, instancing) {
            Ok(request) if firsts.iter().chain(counts).all(|&number| number >= 0) => request,
            Ok(_) => return self.listable_error(invalid_value!("a first element or a count is negative")),
            Err(error) => return self.listable_error(error),
        };
        firsts.iter().zip(counts).try_for_each(|(&first, &count)| {
            request.run.first = first as u32;
            request.run.count = count as u32;
            if !self.has(ES3_0) {
                return self.draw_or_compile(request, memory);
            }
            let captured = self.check_es_capture(mode, request.run.count, request.instances)?;
            self.draw_request(request, memory)?;
            self.transform_feedback.promise_vertices(captured);
            Ok(())
        })
    }

    /// Indices past their buffer's end are dropped.
    pub fn draw_indexed(
        &mut self,
        mode: GLenum,
        lists: IndexLists,
        instancing: Option<Instancing>,
        memory: ClientMemory,
    ) -> GlResult {
        self.refuse_instancing_in_list(instancing)?;
        let checked = || {
            require!(lists.counts.iter().all(|&count| count >= 0), invalid_value, "a count is negative");
            let checked = (index_type(lists.kind)?, self.check_draw(mode, instancing)?);
            if self.has(ES3_0) {
                self.check_es_indexed_draw()?;
            }
            Ok(checked)
        };
        let (kind, request) = match checked() {
            Ok(checked) => checked,
            Err(error) => return self.listable_error(error),
        };
        let loan = self.arrays.bound.elements.as_ref().map(|buffer| buffer.loan()).transpose()?;
        if let Some(loan) = &loan {
            self.renderer.before_reading_store(&loan.store);
        }
        for (list, (&count, &pointer)) in lists.counts.iter().zip(lists.pointers).enumerate() {
            let length = (count as usize).saturating_mul(kind as usize);
            let (source, offset) = match &loan {
                Some(loan) if loan.wants_copy => {
                    let rest = loan.store.bytes().get(pointer..).unwrap_or_default();
                    self.arrays.bound.elements.iter().for_each(|buffer| buffer.spend_credit(length));
                    (Source::Lent(&rest[..length.min(rest.len())]), 0)
                }
                Some(loan) => (Source::Stored(&loan.store), pointer),
                None if pointer == 0 => (Source::Lent(&[]), 0),
                None => (Source::Lent(memory(pointer, length)?), 0),
            };
            let indices = Indices { source, offset, kind, restart: self.arrays.restart.index_for(kind) };
            let run = Run { count: indices.list().available().min(count as u32), ..request.run };
            let base_vertex = lists.base_vertices.get(list).copied().unwrap_or(0);
            self.draw_or_compile(DrawRequest { run, indices: Some(indices), base_vertex, ..request }, memory)?;
        }
        Ok(())
    }

    /// glDrawTransformFeedback. A display list keeps the command, which reads the arrays when it runs.
    pub fn draw_captured(&mut self, mode: GLenum, object: GLuint, memory: ClientMemory) -> GlResult {
        let mut request = self.check_draw(mode, None)?;
        request.run.count = self.captured_vertices(object)?;
        self.draw_request(request, memory)
    }

    /// The error is raised at once, and nothing is recorded (3.3 compatibility §5.5.1).
    #[inline]
    fn refuse_instancing_in_list(&self, instancing: Option<Instancing>) -> GlResult {
        require!(instancing.is_none() || !self.is_compiling(), invalid_operation, "a display list cannot hold it");
        Ok(())
    }

    /// A request for no elements yet.
    #[inline]
    fn check_draw(&self, mode: GLenum, instancing: Option<Instancing>) -> GlResult<DrawRequest<'static>> {
        let Instancing { count, base } = instancing.unwrap_or(Instancing { count: 1, base: 0 });
        let run = Run::new(self.topology(mode)?, 0, 0);
        require!(count >= 0, invalid_value, "the number of instances, {count}, is negative");
        self.require_array_object(self.arrays.bound_name)?;
        Ok(DrawRequest { run, indices: None, base_vertex: 0, instances: count as u32, base_instance: base })
    }

    #[inline]
    fn draw_or_compile(&mut self, request: DrawRequest, memory: ClientMemory) -> GlResult {
        if self.is_compiling() { self.compile_request(request, memory) } else { self.draw_request(request, memory) }
    }

    fn draw_request(&mut self, mut request: DrawRequest, memory: ClientMemory) -> GlResult {
        self.prepare_draw()?;
        self.check_topologies(1 << request.run.topology as u16)?;
        // An array that nothing reads may have a stale pointer, which other drivers forgive.
        let slots = self.arrays.bound.live_slots(self.derived.needed_arrays());
        let makes_vertices = slots & POSITIONS != 0 || self.derived.has_vertex_shader();
        if request.run.count == 0 || request.instances == 0 || !makes_vertices || self.skips_draws() {
            return Ok(());
        }
        let color_index = self.is_color_index();
        let mut streams = Streams::default();
        streams.add_all(&self.arrays.bound, slots, color_index, &request, &mut self.renderer)?;
        if request.indices.is_none() && !self.derived.reads_vertex_ids() {
            request.run.count = request.run.count.min(streams.vertex_limit(request.run.first));
        }
        let current = routed_values(self.immediate.current(), color_index);
        streams.lend(&request, memory, |draw| {
            render(&mut self.renderer, &mut self.feedback, Geometry::Draw(draw), &current)
        })
    }

    #[cold]
    fn compile_request(&mut self, mut request: DrawRequest, memory: ClientMemory) -> GlResult {
        let slots = self.arrays.bound.live_slots(!0);
        if slots & POSITIONS == 0 {
            request.run.count = 0;
        }
        let DrawRequest { run, indices, base_vertex, .. } = request;
        let may_restart = run.count > 0 && indices.is_some_and(|indices| indices.restart.is_some());
        if (run.count < SMALLEST_MESH && !may_restart) || self.lists.require_outside().is_err() {
            let vertex = |element: u32| match indices {
                Some(indices) => indices.list().at(element).wrapping_add_signed(base_vertex),
                None => run.first + element,
            };
            return self.whole_primitive(run.topology, &mut |gl| {
                (0..run.count).try_for_each(|element| gl.emit_vertex(vertex(element), memory))
            });
        }
        let mut streams = Streams::default();
        streams.add_all(&self.arrays.bound, slots, self.is_color_index(), &request, &mut self.renderer)?;
        if indices.is_none() {
            request.run.count = run.count.min(streams.vertex_limit(run.first));
        }
        let mesh = Arc::new(streams.lend(&request, memory, |draw| Ok(Mesh::compile(draw)?))?);
        drop(streams);
        self.listable(move |gl| gl.draw_mesh(&mesh))
    }

    /// glArrayElement.
    pub fn emit_element(&mut self, index: GLint, memory: ClientMemory) -> GlResult {
        if self.arrays.restart.enabled && index as u32 == self.arrays.restart.index {
            return self.primitive_restart_nv();
        }
        match u32::try_from(index) {
            Ok(vertex) => self.emit_vertex(vertex, memory),
            Err(_) => self.listable_error(invalid_value!("the index {index} is negative")),
        }
    }

    fn emit_vertex(&mut self, vertex: u32, memory: ClientMemory) -> GlResult {
        let slots = self.arrays.bound.live_slots(!0);
        for slot in bits((slots & !POSITIONS).into()).chain(bits((slots & POSITIONS).into())) {
            let format = self.arrays.bound.arrays[slot].format;
            // Missing components differ between integers and floats, so all four are passed on unless they are floats.
            let size = if format.defaults()[3] == 1.0 { format.components } else { 4 };
            let attribute =
                Attribute { slot: attribute_of(slot), size, value: self.read_element(slot, vertex, memory)? };
            if !self.immediate.try_attribute(attribute) {
                self.set_attribute(attribute)?;
            }
        }
        Ok(())
    }

    /// An element outside its buffer reads as zeros.
    #[inline]
    fn read_element(&mut self, slot: usize, vertex: u32, memory: ClientMemory) -> GlResult<[f32; 4]> {
        let array = &self.arrays.bound.arrays[slot];
        let binding = self.arrays.bound.binding_of(slot);
        let length = array.format.bytes();
        let element = if binding.divisor == 0 { vertex as usize } else { 0 };
        let start = element.checked_mul(binding.stride).and_then(|start| start.checked_add(binding.offset));
        let start = start.and_then(|start| start.checked_add(array.relative_offset as usize));
        let Some(buffer) = &binding.buffer else {
            let address = start.ok_or_else(|| invalid_operation!("an array runs past the end of memory"))?;
            return Ok(array.format.decode(memory(address, length)?));
        };
        let store = buffer.loan()?.store;
        self.renderer.before_reading_store(&store);
        let bytes = start.and_then(|start| store.bytes().get(start..)?.get(..length));
        Ok(array.format.decode(bytes.unwrap_or(&[0; ElementFormat::MAX_BYTES])))
    }
}
