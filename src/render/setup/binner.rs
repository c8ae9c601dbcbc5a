//! Adds the primitives that cover any pixel to the scene.

use patina_shader::Port;

use super::assembly::{Assembly, IsBack, Sink};
use super::piece::Elements;
use crate::plan::{Plan, Style};
use crate::record::ElementFlags;
use crate::scene::{
    Bins, Class, LineGeometry, Position, Primitive, Shape, doubled_area, line_shape, point_shape, triangle_shape,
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
        let polygons = &self.raster.polygons;
        let is_filled = polygons.mode == [PolygonMode::Fill; 2];
        let (is_clockwise, cull) = (polygons.front_is_clockwise, polygons.cull);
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

    #[inline(always)]
    fn add_shape(&mut self, shape: Shape, words: [u32; 3], class: Class, side: IsBack) -> Fallible {
        let pixels = shape.bounds.intersect(self.plan.bounds);
        if pixels.is_empty() {
            return Ok(());
        }
        let index = self.push(words, class, side)?;
        self.bins.add(index, pixels, class == Class::Line, || shape)
    }
}

impl Sink for Binner<'_> {
    const IS_EXACT: bool = false;

    fn point(&mut self, records: &[u32], vertex: u32, side: IsBack) -> Fallible {
        let (points, style) = (&self.raster.points, self.plan.style(Class::Point));
        let given =
            self.plan.varyings.word(Port::PointSize, 0).map(|word| f32::from_bits(records[(vertex + word) as usize]));
        let (mut size, mut fade) = (given.unwrap_or(points.size).min(points.max_size).max(points.min_size), 1.0);
        if style == Style::Multisampled && size < points.fade_threshold {
            (size, fade) = (points.fade_threshold, (size / points.fade_threshold) * (size / points.fade_threshold));
        }
        size = match style {
            Style::Aliased if points.sprite => size.max(1.0),
            Style::Aliased => ((size + 0.5) as i32).max(1) as f32,
            _ => size.max(MIN_SMOOTH_SIZE),
        }
        .min(MAX_POINT_SIZE);
        let shape = point_shape(Position::at(records, vertex).xy, size, style, points.sprite);
        self.add_shape(shape, [vertex, size.to_bits(), f32::to_bits(fade)], Class::Point, side)
    }

    fn line(&mut self, records: &[u32], [from, to]: [u32; 2], resets_stipple: bool, side: IsBack) -> Fallible {
        let (lines, style) = (&self.raster.lines, self.plan.style(Class::Line));
        let ends = [Position::at(records, from).xy, Position::at(records, to).xy];
        let line = LineGeometry::new(ends, lines.width, style);
        let counter = if resets_stipple { 0.0 } else { *self.stipple_counter };
        if let Some(stipple) = lines.stipple {
            *self.stipple_counter = libm::fmodf(counter + line.stipple_length(style), 16.0 * f32::from(stipple.factor));
        }
        self.add_shape(line_shape(ends, &line, style), [from, to, counter.to_bits()], Class::Line, side)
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
