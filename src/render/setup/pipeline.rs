//! Takes a piece through the vertex and geometry shaders and transform feedback, up to clipping (3.3 §2.11 to §2.16).
//!
//! Usually vertices go straight from the vertex stage to their records. A geometry shader and transform feedback read
//! them by primitive, so for those the outputs stop in a table on the way. What a geometry shader emits is passed on in
//! new pieces of bounded size, in the order of the input.

use std::sync::atomic::Ordering;

use patina_shader::{EMITTING_LANES, OutputPrimitive};

use super::assembly::Assembly;
use super::piece::{Elements, PrimitiveIds, in_program_order, start_at_first_vertices};
use crate::record::{Assembled, Element, ElementFlags, MAX_VERTICES, Segment, assemble};
use crate::scene::Captures;
use crate::vertex::{self, Address, Emitted, MAX_CORNERS, Outcode, Primitives, Stage, Table, Tabled};
use crate::{Fallible, GeometryStage, Grow, IndexList, Run, Shader, Topology};

/// Where the primitives of a piece go.
pub struct Outlet<'a> {
    pub records: &'a mut Vec<u32>,
    /// With the index of the draw's vertex state. Without it, nothing is captured, counted or discarded.
    pub captures: Option<(&'a mut Captures, u32)>,
    /// Takes shaded elements, with the outcode bits that any of their vertices has. Tells whether it needs the records.
    pub take: &'a mut dyn FnMut(&mut Assembly, Elements, u32) -> Fallible<bool>,
}

/// One thread's scratch memory.
pub struct Pipeline {
    last_stage: LastStage,
    rotated: Vec<Element>,
    vertex_outputs: Table,
    emitted: Emitted,
    strips: Strips,
}

/// What all vertices go through last.
struct LastStage(vertex::VertexWorkspace);

impl Pipeline {
    pub fn new() -> Fallible<Pipeline> {
        Ok(Pipeline {
            last_stage: LastStage(vertex::VertexWorkspace::new()?),
            rotated: Vec::new(),
            vertex_outputs: Table::default(),
            emitted: Emitted::default(),
            strips: Strips::default(),
        })
    }

    #[inline]
    pub fn process(
        &mut self,
        stage: &Stage,
        geometry: Option<&GeometryStage>,
        elements: Elements,
        outlet: &mut Outlet,
    ) -> Fallible {
        if !stage.states.raster.first_vertex_provokes {
            return self.process_rotated(stage, geometry, elements, outlet);
        }
        let mut rotated = std::mem::take(&mut self.rotated);
        rotated.clear();
        rotated.make_room(elements.all.len())?;
        rotated.extend_from_slice(elements.all);
        start_at_first_vertices(&mut rotated);
        let result = self.process_rotated(stage, geometry, Elements { all: &rotated, ..elements }, outlet);
        self.rotated = rotated;
        result
    }

    fn process_rotated(
        &mut self,
        stage: &Stage,
        geometry: Option<&GeometryStage>,
        elements: Elements,
        outlet: &mut Outlet,
    ) -> Fallible {
        let vertex = stage.states.vertex;
        let needs_table = geometry.is_some() || vertex.feedback.is_some();
        let Some(shader) = vertex.shader.as_ref().filter(|_| needs_table) else {
            return self.last_stage.deliver(stage, None, elements, outlet);
        };
        vertex::shade_into_table(stage.inputs, shader, &mut self.last_stage.0, &mut self.vertex_outputs)?;
        if let Some(geometry) = geometry {
            return self.run_geometry(stage, shader, geometry, elements, outlet);
        }
        let table = &self.vertex_outputs;
        let vertices = &mut self.strips.vertices;
        vertices.clear();
        vertices.make_room(stage.inputs.vertex_count)?;
        vertices.extend((0..stage.inputs.vertex_count).map(|vertex| table.address_of_nth(vertex)));
        let tabled = Tabled { table, signals: shader.stage.outputs(), vertices };
        self.last_stage.deliver(stage, Some(tabled), elements, outlet)
    }

    fn run_geometry(
        &mut self,
        stage: &Stage,
        vertex_shader: &Shader,
        geometry: &GeometryStage,
        mut elements: Elements,
        outlet: &mut Outlet,
    ) -> Fallible {
        let Pipeline { last_stage, vertex_outputs, emitted, strips, .. } = self;
        let first_provokes = stage.states.raster.first_vertex_provokes;
        let mut primitives = Primitives {
            table: vertex_outputs,
            signals: vertex_shader.stage.outputs(),
            count: 0,
            corners: [[0; EMITTING_LANES]; MAX_CORNERS],
            ids: [0; EMITTING_LANES],
        };
        while !elements.all.is_empty() {
            take_primitives(&mut elements, first_provokes, &mut primitives);
            vertex::run_geometry(geometry, &primitives, &mut last_stage.0, emitted)?;
            let mut lane = 0;
            while lane < primitives.count {
                lane = strips.collect(emitted, geometry, lane..primitives.count, first_provokes)?;
                if !strips.elements.is_empty() {
                    let signals = geometry.shader.stage.outputs();
                    let tabled = Tabled { table: &emitted.table, signals, vertices: &strips.vertices };
                    let elements = Elements { all: &strips.elements, ids: PrimitiveIds::default() };
                    last_stage.deliver(stage, Some(tabled), elements, outlet)?;
                }
            }
        }
        Ok(())
    }
}

impl LastStage {
    /// Takes the elements over the piece's own vertices, or over those in a table.
    fn deliver(&mut self, stage: &Stage, tabled: Option<Tabled>, elements: Elements, outlet: &mut Outlet) -> Fallible {
        let vertex = stage.states.vertex;
        let raster = stage.states.raster;
        if let Some((captures, state)) = &mut outlet.captures {
            let primitives = elements.all.iter().filter(|element| !element.flags.contains(ElementFlags::NEIGHBOURS));
            if let Some(counter) = &vertex.primitives_generated {
                counter.0.fetch_add(primitives.clone().count() as u64, Ordering::Relaxed);
            }
            if let Some(tabled) = tabled {
                let ordered = primitives.map(|&element| in_program_order(element, raster.first_vertex_provokes));
                captures.add(vertex, *state, tabled, ordered)?;
            }
            if raster.discards {
                return Ok(());
            }
        }
        let first_record = outlet.records.len();
        let [any, all] = vertex::shade(stage, tabled, &mut self.0, outlet.records)?;
        let mut assembly = Assembly::new(stage, &self.0.shaded, first_record, outlet.records);
        if all & Outcode::PLANES != 0 || !(outlet.take)(&mut assembly, elements, any)? {
            outlet.records.truncate(first_record);
        }
        Ok(())
    }
}

/// Moves as many primitives as fit from the front of `elements` to a batch.
fn take_primitives(elements: &mut Elements, first_provokes: bool, batch: &mut Primitives) {
    batch.count = 0;
    while let [element, rest @ ..] = elements.all
        && batch.count < EMITTING_LANES
    {
        let ([a, b, c], corners) = in_program_order(*element, first_provokes);
        let neighbours = rest.first().filter(|next| next.flags.contains(ElementFlags::NEIGHBOURS));
        let vertices = match neighbours {
            None => [a, b, c, c, c, c],
            Some(&Element { vertices: [before, after, _], .. }) if corners == 2 => [before, a, b, after, after, after],
            Some(&neighbours) => {
                let ([beyond_ab, beyond_bc, beyond_ca], _) = in_program_order(neighbours, first_provokes);
                [a, beyond_ab, b, beyond_bc, c, beyond_ca]
            }
        };
        for (corner, vertex) in batch.corners.iter_mut().zip(vertices) {
            corner[batch.count] = batch.table.address_of_nth(vertex.into());
        }
        batch.ids[batch.count] = elements.ids.next(element.flags);
        batch.count += 1;
        elements.all = &rest[usize::from(neighbours.is_some())..];
    }
}

/// A piece made of what a geometry shader has emitted.
#[derive(Default)]
struct Strips {
    vertices: Vec<Address>,
    assembled: Vec<Assembled>,
    elements: Vec<Element>,
}

impl Strips {
    /// Takes the strips of as many lanes as are sure to fit, and returns the first lane that is left.
    fn collect(
        &mut self,
        emitted: &Emitted,
        geometry: &GeometryStage,
        mut lanes: std::ops::Range<usize>,
        first_provokes: bool,
    ) -> Fallible<usize> {
        let topology = match geometry.layout.output {
            OutputPrimitive::Points => Topology::Points,
            OutputPrimitive::LineStrip => Topology::LineStrip,
            OutputPrimitive::TriangleStrip => Topology::TriangleStrip,
        };
        let Strips { vertices, assembled, elements } = self;
        vertices.clear();
        vertices.make_room(MAX_VERTICES)?;
        assembled.clear();
        assembled.make_room(MAX_VERTICES)?;
        let mut strip_start = 0;
        let mut end_strip = |end: usize| {
            let first = std::mem::replace(&mut strip_start, end);
            let run = Run::new(topology, first as u32, (end - first) as u32);
            assemble(&Segment::whole(run), IndexList::Sequential, 0, assembled);
        };
        while vertices.len() + geometry.layout.max_vertices <= MAX_VERTICES
            && let Some(lane) = lanes.next()
        {
            for (address, starts_strip) in emitted.vertices(lane) {
                // Points need no dividing.
                if starts_strip && topology != Topology::Points {
                    end_strip(vertices.len());
                }
                vertices.push(address);
            }
        }
        end_strip(vertices.len());
        elements.clear();
        elements.make_room(assembled.len())?;
        elements.extend(assembled.iter().map(|&element| Element::from(element)));
        if first_provokes {
            start_at_first_vertices(elements);
        }
        Ok(lanes.start)
    }
}
