//! What the primitives of one plan and class have in common.

use super::Pixels;
use crate::plan::WideOutput;
use crate::plan::{Plan, StencilRule, Step, Style, Tests, Wire};
use crate::primitive::{Class, Primitive};
use crate::range_test::RangeTest;
use crate::record::{Recording, States};
use crate::scene::Scene;
use crate::{Compare, PixelRectangle, PolygonMode, RenderTarget};

pub struct Drawing<'a> {
    pub states: States<'a>,
    pub plan: &'a Plan,
    pub class: Class,
    pub style: Style,
    pub tests: Tests,
    pub records: &'a [u32],
    pub rectangles: &'a [PixelRectangle],
    pub steps: &'a [Step],
    pub inputs: &'a [Wire],
    pub outputs: &'a [Wire],
    pub wide_outputs: &'a [WideOutput],
    pub stencil: Option<&'a [StencilRule; 2]>,
    /// The target's layer that they go to.
    pub layer: usize,
    /// The first colour buffer and the depth buffer, if they exist.
    pub color: Pixels,
    pub depth: Pixels,
    pub depth_test: RangeTest,
    pub offsets_polygons: bool,
    /// Whether anything but the shape decides which fragments there are, or how much they cover.
    pub refines_coverage: bool,
    /// Whether alpha is scaled by coverage or by a point's fading.
    pub fades: bool,
    /// Whether anything is left to do for the blocks that pass the early tests.
    pub needs_batches: bool,
}

impl<'a> Drawing<'a> {
    #[inline(always)]
    pub fn new(recording: &'a Recording, target: &'a RenderTarget, scene: &'a Scene, first: &Primitive) -> Drawing<'a> {
        let plan = &scene.plans.all[usize::from(first.plan)];
        let class = first.class;
        let states = recording.states(target, plan.states);
        let style = plan.style(class);
        let tests = plan.tests[class as usize % 4];
        let fades = style == Style::Smooth || (style == Style::Multisampled && class == Class::Point);
        let is_patterned = match class {
            Class::Triangle => states.raster.polygons.stipple.is_some(),
            Class::Line => states.raster.lines.stipple.is_some(),
            _ => class == Class::Pixels,
        };
        let layer = usize::from(first.layer).min(target.last_layer());
        Drawing {
            layer,
            states,
            plan,
            class,
            style,
            tests,
            records: &scene.records,
            rectangles: &recording.rectangles,
            steps: plan.steps.of(&scene.plans.steps),
            inputs: plan.inputs.of(&scene.plans.wires),
            wide_outputs: plan.wide_outputs.of(&scene.plans.wide_outputs),
            outputs: plan.outputs.of(&scene.plans.wires),
            stencil: plan.stencil.map(|index| &scene.plans.stencils[index as usize]),
            color: target.colors.first().map_or(Pixels::NONE, |(_, color)| Pixels::of(color, layer, 0)),
            depth: target.depth.as_ref().map_or(Pixels::NONE, |depth| Pixels::of(depth, layer, 0)),
            depth_test: plan.depth_test.unwrap_or(RangeTest::new(Compare::Always)),
            offsets_polygons: class == Class::Triangle
                && states.raster.polygons.offset_enabled[PolygonMode::Fill as usize],
            refines_coverage: fades || is_patterned,
            fades,
            needs_batches: plan.writes_color || tests.is_late || states.output.counter.is_some(),
        }
    }
}
