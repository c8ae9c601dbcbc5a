//! What the primitives of one plan and class have in common.

use super::Pixels;
use crate::plan::{Plan, RangeTest, StencilRule, Step, Style, Tests};
use crate::record::{Recording, States};
use crate::sample::{ByteTexture, MipLevel};
use crate::scene::{Class, Primitive, Scene};
use crate::{Compare, PixelRectangle, PolygonMode, Target};

pub struct Drawing<'a> {
    pub states: States<'a>,
    pub plan: &'a Plan,
    pub class: Class,
    pub style: Style,
    pub tests: Tests,
    pub records: &'a [u32],
    pub rectangles: &'a [PixelRectangle],
    pub steps: &'a [Step],
    pub textures: &'a [Option<ByteTexture>],
    pub levels: &'a [MipLevel],
    pub stencil: Option<&'a [StencilRule; 2]>,
    /// The target's layer that they go to.
    pub layer: usize,
    /// The first sample of the first colour buffer and of the depth buffer, if they exist.
    pub color: Pixels,
    pub depth: Pixels,
    pub depth_test: RangeTest,
    pub offsets_polygons: bool,
    /// Whether anything but the shape decides which fragments there are, or how much they cover.
    pub refines_coverage: bool,
    /// Whether alpha is scaled by coverage or by a point's fading.
    pub fades: bool,
    /// Whether fragments go to one sample of one colour buffer, and nobody counts them.
    pub has_one_buffer: bool,
}

impl<'a> Drawing<'a> {
    #[inline(always)]
    pub fn new(recording: &'a Recording, target: &'a Target, scene: &'a Scene, first: &Primitive) -> Drawing<'a> {
        let (plan, class) = (&scene.plans.all[usize::from(first.plan)], first.class);
        let (states, style) = (recording.states(target, plan.states), plan.style(class));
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
            tests: plan.tests[class as usize % 4],
            records: &scene.records,
            rectangles: &recording.rectangles,
            steps: plan.steps.of(&scene.plans.steps),
            textures: plan.textures.of(&scene.plans.textures),
            levels: &scene.plans.levels,
            stencil: plan.stencil.map(|index| &scene.plans.stencils[index as usize]),
            color: target.colors.first().map_or(Pixels::NONE, |(_, color)| Pixels::of(color, layer, 0)),
            depth: target.depth.as_ref().map_or(Pixels::NONE, |depth| Pixels::of(depth, layer, 0)),
            depth_test: plan.depth_test.unwrap_or(RangeTest::new(Compare::Always)),
            offsets_polygons: class == Class::Triangle
                && states.raster.polygons.offset_enabled[PolygonMode::Fill as usize],
            refines_coverage: fades || is_patterned,
            fades,
            has_one_buffer: plan.writes_color
                && !(target.multisampled || plan.has_several_outputs || target.colors.len() > 1)
                && states.output.counter.is_none(),
        }
    }
}
