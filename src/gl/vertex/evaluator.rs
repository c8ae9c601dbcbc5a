//! Evaluators: maps, grids and meshes (2.1 §5.1).

use std::ops::RangeInclusive;

use patina_render::Topology;
use patina_shader::attribute::{COLOR, NORMAL, POSITION, TEX_COORD};
use smallvec::SmallVec;

use super::patch::Sample;
pub use super::patch::{MAX_EVAL_ORDER, Patch};
use super::{Attribute, INDEX, ORIGIN, Token, initial_values};
use crate::gl::prelude::*;
use crate::gl::state::parameters;
use crate::gl::try_vec;

/// The most grid points in one glEvalMesh.
const MAX_MESH_POINTS: u64 = 1 << 22;

/// The attribute and the components of each target, in the order of the enumerants from GL_MAP1_COLOR_4.
const TARGETS: [(u8, usize); 9] = [
    (COLOR, 4),
    (INDEX, 1),
    (NORMAL, 3),
    (TEX_COORD, 1),
    (TEX_COORD, 2),
    (TEX_COORD, 3),
    (TEX_COORD, 4),
    (POSITION, 3),
    (POSITION, 4),
];

/// Curves and surfaces, by target.
pub struct Maps([[Patch; TARGETS.len()]; 2]);

impl Default for Maps {
    fn default() -> Maps {
        let values = initial_values();
        Maps([(); 2].map(|()| TARGETS.map(|(slot, _)| Patch::constant(values[slot as usize]))))
    }
}

#[derive(Clone, Copy)]
pub struct Axis {
    pub segments: i32,
    pub ends: [f32; 2],
}

impl Axis {
    fn new<T: Number>(segments: i32, start: T, end: T) -> GlResult<Axis> {
        require!(segments > 0, invalid_value, "a grid cannot have {segments} segments");
        Ok(Axis { segments, ends: [start.to_f32(), end.to_f32()] })
    }

    fn at(self, step: i32) -> f32 {
        let [start, end] = self.ends;
        if step == self.segments { end } else { step as f32 * ((end - start) / self.segments as f32) + start }
    }
}

#[derive(Clone)]
pub struct GridGroup {
    pub enabled: [[bool; TARGETS.len()]; 2],
    pub auto_normal: bool,
    pub curve: Axis,
    pub surface: [Axis; 2],
}

impl Default for GridGroup {
    fn default() -> GridGroup {
        let axis = Axis { segments: 1, ends: [0.0, 1.0] };
        GridGroup { enabled: Default::default(), auto_normal: false, curve: axis, surface: [axis; 2] }
    }
}

/// Which map an enumerant names.
#[derive(Clone, Copy)]
pub struct MapTarget {
    /// 0 for a curve, 1 for a surface.
    kind: usize,
    index: usize,
}

impl MapTarget {
    fn new(target: GLenum) -> GlResult<MapTarget> {
        let of_kind = |(kind, first)| Some(MapTarget { kind, index: numbered(target, first, TARGETS.len())? });
        let found = [GL_MAP1_COLOR_4, GL_MAP2_COLOR_4].into_iter().enumerate().find_map(of_kind);
        found.ok_or_else(|| invalid_enum!("{} is not a map", Enum(target)))
    }
}

/// One dimension of the arguments of glMap.
#[derive(Clone, Copy)]
pub struct MapAxis {
    pub ends: [f32; 2],
    pub stride: GLint,
    pub order: GLint,
}

/// Checks the arguments of glMap1 or glMap2, and copies the control points. `read` gives the value at an index.
pub fn read_map(name: GLenum, axes: &[MapAxis], read: &dyn Fn(usize) -> GlResult<f32>) -> GlResult<(MapTarget, Patch)> {
    let target = MapTarget::new(name)?;
    require!(target.kind + 1 == axes.len(), invalid_enum, "{} has another dimension", Enum(name));
    let components = TARGETS[target.index].1;
    for &MapAxis { ends, stride, order } in axes {
        require!(ends[0] != ends[1], invalid_value, "the domain is empty");
        require!(
            (1..=MAX_EVAL_ORDER as GLint).contains(&order),
            invalid_value,
            "the order {order} is not in 1..={MAX_EVAL_ORDER}"
        );
        require!(
            stride >= components as GLint,
            invalid_value,
            "the stride {stride} is less than {components} components"
        );
    }
    let u = axes[0];
    let v = axes.get(1).copied().unwrap_or(MapAxis { ends: [0.0, 1.0], stride: 0, order: 1 });
    let orders = [u.order as usize, v.order as usize];
    let mut points = try_vec(orders[0] * orders[1])?;
    for (i, j) in (0..orders[0]).flat_map(|i| (0..orders[1]).map(move |j| (i, j))) {
        let start = i.saturating_mul(u.stride as usize).saturating_add(j.saturating_mul(v.stride as usize));
        let mut point = ORIGIN;
        for (offset, component) in point[..components].iter_mut().enumerate() {
            *component = read(start.saturating_add(offset))?;
        }
        points.push(point);
    }
    Ok((target, Patch { orders, domain: [u.ends, v.ends], points }))
}

impl Context {
    pub fn set_map(&mut self, target: MapTarget, patch: Patch) -> GlResult {
        require!(self.textures.active_unit() == 0, invalid_operation, "the active texture unit is not GL_TEXTURE0");
        self.maps.0[target.kind][target.index] = patch;
        Ok(())
    }

    pub fn map_value(&self, target: GLenum, name: GLenum) -> GlResult<Value> {
        let MapTarget { kind, index } = MapTarget::new(target)?;
        let patch = &self.maps.0[kind][index];
        match name {
            GL_COEFF => Ok(Value::list(patch.points.iter().flat_map(|point| &point[..TARGETS[index].1]).copied())),
            GL_ORDER => Ok(patch.orders[..=kind].into()),
            GL_DOMAIN => Ok(patch.domain[..=kind].as_flattened().into()),
            _ => Err(parameters::unknown(name)),
        }
    }

    pub fn map_grid_1<T: Number>(&mut self, segments: i32, start: T, end: T) -> GlResult {
        self.state.grid.curve = Axis::new(segments, start, end)?;
        Ok(())
    }

    pub fn map_grid_2<T: Number>(&mut self, u_segments: i32, u1: T, u2: T, v_segments: i32, v1: T, v2: T) -> GlResult {
        self.state.grid.surface = [Axis::new(u_segments, u1, u2)?, Axis::new(v_segments, v1, v2)?];
        Ok(())
    }

    pub fn eval_coord_n<T: Number, const N: usize>(&mut self, at: [T; N]) -> GlResult {
        self.evaluate(N - 1, [at[0].to_f32(), at.get(1).map_or(0.0, |v| v.to_f32())])
    }

    pub fn eval_point_1(&mut self, i: i32) -> GlResult {
        self.evaluate(0, [self.state.grid.curve.at(i), 0.0])
    }

    pub fn eval_point_2(&mut self, i: i32, j: i32) -> GlResult {
        let [u, v] = self.state.grid.surface;
        self.evaluate(1, [u.at(i), v.at(j)])
    }

    /// The enabled map with the most components for an attribute.
    fn enabled_map(&self, kind: usize, slot: u8) -> Option<usize> {
        (0..TARGETS.len()).rfind(|&index| TARGETS[index].0 == slot && self.state.grid.enabled[kind][index])
    }

    fn evaluate(&mut self, kind: usize, at: [f32; 2]) -> GlResult {
        let evaluated = |slot: u8| {
            let index = self.enabled_map(kind, slot)?;
            let sample = self.maps.0[kind][index].sample(at);
            Some((Attribute::from_slice(slot, &sample.value.to_array()[..TARGETS[index].1]), sample))
        };
        let Some((position, surface)) = evaluated(POSITION) else { return Ok(()) };
        let normal = match kind == 1 && self.state.grid.auto_normal {
            true => Some(Attribute::new(
                NORMAL,
                analytic_normal(&surface, position.size, !self.derived.has_vertex_shader()),
            )),
            false => evaluated(NORMAL).map(|(normal, _)| normal),
        };
        let others = [COLOR, INDEX, TEX_COORD].into_iter().filter_map(|slot| Some(evaluated(slot)?.0));
        let attributes: SmallVec<[Attribute; 4]> = others.chain(normal).collect();

        // The current values are put back afterwards, because evaluation does not change them.
        let current = |&Attribute { slot, size, .. }: &Attribute| {
            let value = self.immediate.current()[slot as usize];
            Attribute { slot, size: if value[size as usize..] == ORIGIN[size as usize..] { size } else { 4 }, value }
        };
        let previous: SmallVec<[Attribute; 4]> = attributes.iter().map(current).collect();
        attributes
            .into_iter()
            .chain([position])
            .chain(previous)
            .try_for_each(|attribute| self.execute_attribute(attribute))
    }

    fn evaluate_primitive(&mut self, topology: Topology, points: impl FnOnce(&mut Context) -> GlResult) -> GlResult {
        self.execute_token(Token::Begin(topology))?;
        points(self).and(self.execute_token(Token::End))
    }

    pub fn eval_mesh_1(&mut self, mode: GLenum, first: i32, last: i32) -> GlResult {
        let is_line = one_of(mode, &[GL_POINT, GL_LINE])? == GL_LINE;
        if self.enabled_map(0, POSITION).is_none() || is_empty_mesh(&[first..=last])? {
            return Ok(());
        }
        let topology = if is_line { Topology::LineStrip } else { Topology::Points };
        self.evaluate_primitive(topology, |gl| (first..=last).try_for_each(|i| gl.eval_point_1(i)))
    }

    pub fn eval_mesh_2(&mut self, mode: GLenum, i1: i32, i2: i32, j1: i32, j2: i32) -> GlResult {
        one_of(mode, &[GL_POINT, GL_LINE, GL_FILL])?;
        if self.enabled_map(1, POSITION).is_none() || is_empty_mesh(&[i1..=i2, j1..=j2])? {
            return Ok(());
        }
        let row = |gl: &mut Context, j| (i1..=i2).try_for_each(|i| gl.eval_point_2(i, j));
        let column = |gl: &mut Context, i| (j1..=j2).try_for_each(|j| gl.eval_point_2(i, j));
        let band =
            |gl: &mut Context, j| (i1..=i2).try_for_each(|i| gl.eval_point_2(i, j).and(gl.eval_point_2(i, j + 1)));
        match mode {
            GL_POINT => self.evaluate_primitive(Topology::Points, |gl| (j1..=j2).try_for_each(|j| row(gl, j))),
            GL_LINE => {
                (j1..=j2).try_for_each(|j| self.evaluate_primitive(Topology::LineStrip, |gl| row(gl, j)))?;
                (i1..=i2).try_for_each(|i| self.evaluate_primitive(Topology::LineStrip, |gl| column(gl, i)))
            }
            _ => (j1..j2).try_for_each(|j| self.evaluate_primitive(Topology::QuadStrip, |gl| band(gl, j))),
        }
    }
}

fn is_empty_mesh(ranges: &[RangeInclusive<i32>]) -> GlResult<bool> {
    let length = |range: &RangeInclusive<i32>| (i64::from(*range.end()) - i64::from(*range.start()) + 1).max(0) as u64;
    let points = ranges.iter().map(length).fold(1, u64::saturating_mul);
    require!(points <= MAX_MESH_POINTS, out_of_memory, "the mesh has more than {MAX_MESH_POINTS} points");
    Ok(points == 0)
}

fn analytic_normal(&Sample { value, slopes }: &Sample, components: u8, normalize: bool) -> [f32; 3] {
    let [along_u, along_v] = slopes.map(|slope| match components {
        4 => (slope.truncate() * value.w - value.truncate() * slope.w) / (value.w * value.w),
        _ => slope.truncate(),
    });
    let normal = along_u.cross(along_v);
    if normalize { normal.normalize_or_zero() } else { normal }.to_array()
}
