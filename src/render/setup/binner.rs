//! Adds the primitives that cover any pixel to the scene.

use patina_shader::Port;

use super::assembly::{Assembly, IsBack, Sink};
use super::piece::Elements;
use crate::plan::{Plan, Style};
use crate::primitive::{Class, Position, Primitive};
use crate::record::{Element, ElementFlags};
use crate::scene::{
    Bins, LineGeometry, Shape, aliased_width, doubled_area, line_shape, point_shape, rough_line_bounds, triangle_shape,
};
use crate::vertex::Outcode;
use crate::{Fallible, Grow, MAX_POINT_SIZE, MIN_SMOOTH_SIZE, PolygonMode, RasterState};

pub struct Binner<'a> {
    pub raster: &'a RasterState,
    pub plan: &'a Plan,
    pub plan_index: u16,
    /// That of the element in hand.
    pub layer: u16,
    pub primitives: &'a mut Vec<Primitive>,
    pub bins: &'a mut Bins,
    pub stipple_counter: &'a mut f32,
}

impl Binner<'_> {
    /// Filled triangles that need no clipping take a short cut. `any_outcodes` are those of all the vertices.
    /// Tells whether anything was added.
    pub fn add_all(&mut self, assembly: &mut Assembly, mut elements: Elements, any_outcodes: u32) -> Fallible<bool> {
        let first_primitive = self.primitives.len();
        let layer_word =
            self.plan.varyings.word(Port::Layer, 0).filter(|_| assembly.stage.states.vertex.geometry.is_some());
        let has_values_of_its_own = layer_word.is_some() || assembly.id_word.is_some();
        if !has_values_of_its_own {
            elements.all = self.add_leading_points_and_lines(assembly, elements.all)?;
        }
        let polygons = &self.raster.polygons;
        let is_filled = polygons.mode == [PolygonMode::Fill; 2];
        let is_clockwise = polygons.front_is_clockwise;
        let cull = polygons.cull;
        let outcodes = assembly.shaded.outcodes();
        let not_triangles = ElementFlags::POINT | ElementFlags::LINE | ElementFlags::NEIGHBOURS;
        for &element in elements.all {
            if has_values_of_its_own {
                assembly.primitive_id = elements.ids.next(element.flags);
                let record = assembly.record_of(element.vertices[0].into());
                let layer = layer_word.map_or(0, |word| assembly.records[(record + word) as usize]);
                self.layer = layer.try_into().unwrap_or(u16::MAX);
            }
            let mut is_plain = is_filled && !element.flags.intersects(not_triangles);
            if any_outcodes != 0 {
                let [a, b, c] = element.vertices.map(|vertex| outcodes[usize::from(vertex)]);
                if a & b & c & Outcode::PLANES != 0 {
                    continue;
                }
                is_plain &= (a | b | c) & !Outcode::SIDES == 0;
            }
            if !is_plain {
                assembly.add(element, self)?;
                continue;
            }
            let mut vertices = element.vertices.map(|vertex| assembly.record_of(vertex.into()));
            let corners = corners(assembly.records, vertices);
            let area = doubled_area(corners);
            let side = (area < 0) != is_clockwise;
            if !cull[usize::from(side)] {
                if assembly.id_word.is_some() {
                    vertices[0] = assembly.copy_record(vertices[0])?;
                }
                self.triangle(vertices, corners, area, side)?;
            }
        }
        Ok(self.primitives.len() > first_primitive)
    }

    /// Points and lines that need no clipping take a short cut too. Returns the elements from the first triangle on.
    #[inline]
    fn add_leading_points_and_lines<'e>(
        &mut self,
        assembly: &mut Assembly,
        mut elements: &'e [Element],
    ) -> Fallible<&'e [Element]> {
        let is_kind = |element: &Element, kind: ElementFlags| element.flags.contains(kind);
        let outcodes = assembly.shaded.outcodes();
        let is_inside = |element: &Element| {
            outcodes[usize::from(element.vertices[0])] | outcodes[usize::from(element.vertices[1])] == 0
        };
        if elements.first().is_some_and(|first| is_kind(first, ElementFlags::POINT)) {
            let common =
                (!self.plan.varyings.has(Port::PointSize)).then(|| self.size_and_fade(self.raster.points.size));
            while let [element, rest @ ..] = elements
                && is_kind(element, ElementFlags::POINT)
            {
                let vertex = assembly.record_of(element.vertices[0].into());
                match common {
                    _ if !is_inside(element) => {}
                    Some(size_and_fade) => self.sized_point(assembly.records, vertex, size_and_fade, false)?,
                    None => self.point(assembly.records, vertex, false)?,
                }
                elements = rest;
            }
        }
        let copies_flat_words = self.raster.first_vertex_provokes && self.plan.varyings.has_flat_words();
        let is_plain =
            self.plan.style(Class::Line) == Style::Aliased && self.raster.lines.stipple.is_none() && !copies_flat_words;
        let width = aliased_width(self.raster.lines.width);
        while let [element, rest @ ..] = elements
            && is_kind(element, ElementFlags::LINE)
        {
            if is_plain && is_inside(element) {
                let ends =
                    [assembly.record_of(element.vertices[0].into()), assembly.record_of(element.vertices[1].into())];
                self.plain_line(assembly.records, ends, width)?;
            } else {
                assembly.add(*element, self)?;
            }
            elements = rest;
        }
        Ok(elements)
    }

    #[inline(always)]
    fn plain_line(&mut self, records: &[u32], [from, to]: [u32; 2], width: i32) -> Fallible {
        let ends = [Position::at(records, from).xy, Position::at(records, to).xy];
        let pixels = rough_line_bounds(ends, width).intersect(self.plan.bounds);
        if (ends[0] == ends[1]) | pixels.is_empty() {
            return Ok(());
        }
        let index = self.push([from, to, 0], Class::Line, false)?;
        let shape = || line_shape(ends, &LineGeometry::new(ends, width as f32, Style::Aliased), Style::Aliased);
        self.bins.add(index, pixels, true, shape)
    }

    /// The size that a point is drawn at, and the factor for its alpha (3.3 §3.4).
    fn size_and_fade(&self, given: f32) -> [f32; 2] {
        let points = &self.raster.points;
        let size = given.min(points.max_size).max(points.min_size);
        let [size, fade] = match self.plan.style(Class::Point) {
            Style::Aliased if points.sprite => [size.max(1.0), 1.0],
            Style::Aliased => [((size + 0.5) as i32).max(1) as f32, 1.0],
            Style::Multisampled if size < points.fade_threshold => {
                let share = size / points.fade_threshold;
                [points.fade_threshold.max(MIN_SMOOTH_SIZE), share * share]
            }
            _ => [size.max(MIN_SMOOTH_SIZE), 1.0],
        };
        [size.min(MAX_POINT_SIZE), fade]
    }

    #[inline(always)]
    fn sized_point(&mut self, records: &[u32], vertex: u32, [size, fade]: [f32; 2], side: IsBack) -> Fallible {
        let centre = Position::at(records, vertex).xy;
        let pixels = point_shape(centre, size, self.plan.style(Class::Point), true).bounds.intersect(self.plan.bounds);
        if pixels.is_empty() {
            return Ok(());
        }
        let index = self.push([vertex, size.to_bits(), fade.to_bits()], Class::Point, side)?;
        // A point touches all the tiles of its box, so it needs no shape.
        self.bins.add(index, pixels, false, Shape::default)
    }

    #[inline(always)]
    fn triangle(&mut self, [a, b, c]: [u32; 3], corners: [[i32; 2]; 3], area: i64, side: IsBack) -> Fallible {
        let style = self.plan.style(Class::Triangle);
        let pixels = triangle_shape(corners, style).bounds.intersect(self.plan.polygon_bounds);
        if (area == 0) | pixels.is_empty() {
            return Ok(());
        }
        let index = self.push(if area < 0 { [a, c, b] } else { [a, b, c] }, Class::Triangle, side)?;
        self.bins.add(index, pixels, false, move || {
            triangle_shape(if area < 0 { [corners[0], corners[2], corners[1]] } else { corners }, style)
        })
    }

    #[inline(always)]
    fn push(&mut self, words: [u32; 3], class: Class, is_back_facing: IsBack) -> Fallible<u32> {
        self.primitives.try_push(Primitive { words, plan: self.plan_index, layer: self.layer, class, is_back_facing })
    }
}

impl Sink for Binner<'_> {
    const IS_EXACT: bool = false;

    fn point(&mut self, records: &[u32], vertex: u32, side: IsBack) -> Fallible {
        let given =
            self.plan.varyings.word(Port::PointSize, 0).map(|word| f32::from_bits(records[(vertex + word) as usize]));
        self.sized_point(records, vertex, self.size_and_fade(given.unwrap_or(self.raster.points.size)), side)
    }

    fn line(&mut self, records: &[u32], [from, to]: [u32; 2], resets_stipple: bool, side: IsBack) -> Fallible {
        let lines = &self.raster.lines;
        let style = self.plan.style(Class::Line);
        let ends = [Position::at(records, from).xy, Position::at(records, to).xy];
        let line = LineGeometry::new(ends, lines.width, style);
        let counter = if resets_stipple { 0.0 } else { *self.stipple_counter };
        if let Some(stipple) = lines.stipple {
            *self.stipple_counter = libm::fmodf(counter + line.stipple_length(style), 16.0 * f32::from(stipple.factor));
        }
        let shape = line_shape(ends, &line, style);
        let pixels = shape.bounds.intersect(self.plan.bounds);
        if pixels.is_empty() {
            return Ok(());
        }
        let index = self.push([from, to, counter.to_bits()], Class::Line, side)?;
        self.bins.add(index, pixels, true, || shape)
    }

    fn polygon(&mut self, records: &[u32], vertices: &[u32], side: IsBack) -> Fallible {
        for pair in vertices[1..].windows(2) {
            let triangle = [vertices[0], pair[0], pair[1]];
            let corners = corners(records, triangle);
            let area = doubled_area(corners);
            // Snapping can turn a sliver over. It would then cover pixels that its neighbours cover too.
            if ((area < 0) != self.raster.polygons.front_is_clockwise) == side {
                self.triangle(triangle, corners, area, side)?;
            }
        }
        Ok(())
    }
}

#[inline(always)]
fn corners(records: &[u32], [a, b, c]: [u32; 3]) -> [[i32; 2]; 3] {
    [Position::at(records, a).xy, Position::at(records, b).xy, Position::at(records, c).xy]
}
