//! What a combination of states needs done, worked out once for all the draws that share it.
//!
//! Plans are made while a recording is binned, and belong to its scene. Whatever the loops over blocks would otherwise ask
//! again for each batch is decided here. A plan's lists lie in `Plans`, so making one seldom allocates.

mod order;
mod output;
mod stencil;
mod steps;
mod varyings;
mod wide_output;
mod wiring;

pub use order::{EarlyTest, ScanTest, Tests};
pub use output::{COMMON_BLENDS, NarrowOutput, OVER};
use patina_image::{BaseFormat, Group, Layout};
use patina_shader::Port;
pub use stencil::StencilRule;
pub use steps::{Operation, REGISTERS, Step};
pub use varyings::{PORTS, Varyings, WINDOW, register_of};
pub use wide_output::{COMMON_FORMATS, INDEX_SHIFT, WideOutput, open_bits};
pub use wiring::{SECOND_SOURCE, Wire};

use super::range_test::RangeTest;
use super::record::{StateIndices, States};
use super::{Attachment, Fallible, Grow, RenderTarget, SAMPLES, Span};
use crate::bounds::Bounds;
use crate::primitive::Class;

/// How a primitive's coverage is found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    Aliased,
    Smooth,
    Multisampled,
}

/// What a plan may assume of a draw's vertices.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Traits {
    /// A bit for each texture unit whose q may differ from 1.
    pub projective: u8,
    pub has_one_color: bool,
}

#[derive(Clone)]
pub struct Plan {
    /// Those of its first draw. Later ones may have other values in the vertex shader.
    pub states: StateIndices,
    pub traits: Traits,
    pub varyings: Varyings,
    /// Polygons are cut at the viewport here. Other primitives are clipped before, and may then spill over it.
    pub polygon_bounds: Bounds,
    pub bounds: Bounds,
    /// By `Class`.
    pub styles: [Style; 4],
    pub tests: [Tests; 4],
    pub depth_test: Option<RangeTest>,
    pub writes_depth: bool,
    /// An index into the rules of `Plans`.
    pub stencil: Option<u32>,
    /// The bits of a depth and stencil pixel that may change.
    pub changed_bits: i32,
    /// The least and the greatest window depth.
    pub depth_limits: [f32; 2],
    /// Whether colours are 16-bit fractions by the time they are blended.
    pub is_narrow: bool,
    /// Whether they are already in the fixed-function steps, which needs every value there to lie within [0, 1].
    pub has_narrow_steps: bool,
    pub clamps_color: bool,
    /// Whether the first output's alpha is neither an integer nor part of an index, so that it can be tested.
    pub has_alpha_fraction: bool,
    pub is_flat: bool,
    pub writes_color: bool,
    pub narrow_output: NarrowOutput,
    /// One for each colour buffer, unless the colours are narrow.
    pub wide_outputs: Span,
    pub needs_shading: bool,
    pub needs_weights: bool,
    /// Whether a shader gives each draw buffer its own colour.
    pub has_several_outputs: bool,
    /// The fixed-function steps, and the register where they leave the colour.
    pub steps: Span,
    pub result: u8,
    /// The shader's wires.
    pub inputs: Span,
    pub outputs: Span,
    /// For each sample, a byte of ones unless the multisample masks close it.
    pub open_samples: [u8; SAMPLES],
}

impl Plan {
    #[inline(always)]
    pub fn style(&self, class: Class) -> Style {
        self.styles[class as usize % 4]
    }
}

#[derive(Default)]
pub struct Plans {
    pub all: Vec<Plan>,
    pub steps: Vec<Step>,
    /// For front and back faces.
    pub stencils: Vec<[StencilRule; 2]>,
    pub wires: Vec<Wire>,
    pub wide_outputs: Vec<WideOutput>,
}

impl Plans {
    pub fn clear(&mut self) {
        self.all.clear();
        self.steps.clear();
        self.stencils.clear();
        self.wires.clear();
        self.wide_outputs.clear();
    }

    /// The index of a plan for these states.
    pub fn get(&mut self, indices: StateIndices, states: States, traits: Traits) -> Fallible<u16> {
        // No plan depends on a shader's values, but fragments find those of theirs through it.
        let alike = self.all.last().filter(|last| last.states.differ_only_in_values(&indices) && last.traits == traits);
        if alike.is_none_or(|last| last.states.shading != indices.shading) {
            let plan = match alike {
                Some(last) => Plan { states: indices, ..last.clone() },
                None => self.make(indices, states, traits)?,
            };
            self.all.try_push(plan)?;
        }
        Ok((self.all.len() - 1) as u16)
    }

    fn make(&mut self, indices: StateIndices, states: States, traits: Traits) -> Fallible<Plan> {
        let States { target, vertex, raster, shading, output } = states;
        let outputs = shading.shader.as_ref().map_or(&[][..], |shader| shader.stage.outputs());
        let has_several_outputs = target.colors.iter().any(|&(output, _)| output > 0)
            && outputs.iter().any(|signal| matches!(signal.port, Port::FragData(_)));
        let clamps_color = output.clamps_color;
        let has_unit_texels = shading.units.iter().all(|unit| unit.texture.texture.format.precision().is_unorm());
        let is_narrow = !has_several_outputs
            && has_only_bytes(target)
            && !output.blends[0].is_some_and(|blend| blend.reads_second_source());
        let has_narrow_steps =
            is_narrow && shading.shader.is_none() && clamps_color && has_unit_texels && !vertex.has_unclamped_colors;
        let writes_color = target.colors.iter().any(|&(number, _)| match target.color_index {
            true => output.index_mask != 0,
            false => output.color_masks[usize::from(number)] != [false; 4],
        });
        let is_multisampled = target.multisampled && raster.multisample;
        let style = |is_smooth: bool| match (is_multisampled, is_smooth) {
            (true, _) => Style::Multisampled,
            (false, true) => Style::Smooth,
            (false, false) => Style::Aliased,
        };
        let smooth_points = raster.points.smooth && !raster.points.sprite;
        let styles = [style(raster.polygons.smooth), style(raster.lines.smooth), style(smooth_points), Style::Aliased];

        let first_step = self.steps.len();
        let result = steps::compile(states, clamps_color && !has_narrow_steps, &mut self.steps)?;
        let [near, far] = raster.depth_range;
        let varyings = Varyings::new(states, traits, has_narrow_steps);
        let is_flat = raster.flat_shading || traits.has_one_color;
        let stencil =
            output.stencil.filter(|_| target.stencil.is_some()).map(|faces| faces.each_ref().map(StencilRule::new));
        let changed_stencil = stencil.map_or(0, |[front, back]| front.write_mask | back.write_mask);
        let order = order::Order::new(states, changed_stencil != 0);
        let changed_depth =
            target.depth.as_ref().filter(|_| order.writes_depth).map_or(0, |depth| depth.format.field(0).mask());
        let [inputs, outputs] = self.wire(states, &varyings, has_several_outputs)?;
        let first_wide_output = self.wide_outputs.len();
        for (number, color) in target.colors.iter().filter(|_| !is_narrow) {
            self.wide_outputs.try_push(WideOutput::new(output, *number, color.format))?;
        }
        Ok(Plan {
            wide_outputs: Span::since(first_wide_output, &self.wide_outputs),
            stencil: stencil.map(|rules| self.stencils.try_push(rules)).transpose()?,
            changed_bits: changed_stencil << Layout::STENCIL_SHIFT | changed_depth,
            states: indices,
            traits,
            needs_weights: match shading.shader {
                Some(_) => inputs.of(&self.wires).iter().any(Wire::needs_weights),
                None => !is_flat || !varyings.other_words().is_empty(),
            },
            has_several_outputs,
            varyings,
            polygon_bounds: Bounds::within(target, raster.scissor.into_iter().chain([raster.viewport])),
            bounds: Bounds::within(target, raster.scissor),
            styles,
            tests: [
                order.tests(raster.polygons.stipple.is_some(), styles[0]),
                order.tests(raster.lines.stipple.is_some(), styles[1]),
                order.tests(false, styles[2]),
                Tests::LATE,
            ],
            depth_test: order.depth.map(RangeTest::new),
            writes_depth: order.writes_depth,
            depth_limits: if raster.depth_clamp { [near.min(far), near.max(far)] } else { [0.0, 1.0] },
            is_narrow,
            has_narrow_steps,
            clamps_color,
            has_alpha_fraction: target
                .colors
                .iter()
                .all(|(output, color)| *output > 0 || color.format.group() == Group::Color),
            is_flat,
            writes_color,
            narrow_output: NarrowOutput::new(states),
            needs_shading: writes_color || order.shading_decides,
            steps: Span::since(first_step, &self.steps),
            result,
            inputs,
            outputs,
            open_samples: output::open_samples(states),
        })
    }

    /// Gives the wires of the inputs, and those of the outputs.
    fn wire(&mut self, states: States, varyings: &Varyings, has_several_outputs: bool) -> Fallible<[Span; 2]> {
        let Some(shader) = &states.shading.shader else { return Ok(Default::default()) };
        let first_input = self.wires.len();
        wiring::wire_inputs(states, &shader.stage, varyings, &mut self.wires)?;
        let inputs = Span::since(first_input, &self.wires);
        wiring::wire_outputs(states, &shader.stage, has_several_outputs, &mut self.wires)?;
        Ok([inputs, Span::since(inputs.end as usize, &self.wires)])
    }
}

fn has_only_bytes(target: &RenderTarget) -> bool {
    target.colors.iter().all(|(_, Attachment { format, .. })| {
        format.layout == Layout::BGRA8 && !format.srgb && matches!(format.base, BaseFormat::Rgb | BaseFormat::Rgba)
    }) && !target.color_index
}
