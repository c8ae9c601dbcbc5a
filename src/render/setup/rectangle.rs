//! Adds the commands that have no vertices to shade: pixel rectangles and fills.

use patina_shader::Port;

use crate::bounds::Bounds;
use crate::color::narrow_words;
use crate::plan::{Traits, Varyings};
use crate::primitive::{Class, MAX_DEPTH, Position, Primitive};
use crate::record::{Fill, Recording, StateIndices};
use crate::scene::{Scene, Shape, pixels_shape};
use crate::{Fallible, Grow, RenderTarget, WindowVertex};

pub fn add_pixels(
    recording: &Recording,
    target: &RenderTarget,
    states: StateIndices,
    index: u32,
    scene: &mut Scene,
) -> Fallible {
    let rectangle = &recording.rectangles[index as usize];
    let traits = Traits { projective: u8::MAX, has_one_color: true };
    let plan_index = scene.plans.get(states, recording.states(target, states), traits)?;
    let plan = &scene.plans.all[usize::from(plan_index)];
    let pixels = pixels_shape(rectangle).bounds.intersect(plan.bounds);
    let vertex = append_record(&rectangle.raster, &plan.varyings, &mut scene.records)?;
    add(
        Primitive {
            words: [vertex, index, 0],
            plan: plan_index,
            layer: 0,
            class: Class::Pixels,
            is_back_facing: false,
        },
        pixels,
        scene,
    )
}

pub fn add_fill(recording: &Recording, target: &RenderTarget, index: u32, scene: &mut Scene) -> Fallible {
    let scissor = match &recording.fills[index as usize] {
        Fill::Clear(clear) => clear.scissor,
        Fill::Copy(_) => None,
    };
    add(
        Primitive { words: [index; 3], plan: 0, layer: 0, class: Class::Fill, is_back_facing: false },
        Bounds::within(target, scissor),
        scene,
    )
}

fn add(primitive: Primitive, pixels: Bounds, scene: &mut Scene) -> Fallible {
    if pixels.is_empty() {
        return Ok(());
    }
    let index = scene.primitives.try_push(primitive)?;
    scene.bins.add(index, pixels, false, Shape::default)
}

fn append_record(raster: &WindowVertex, varyings: &Varyings, records: &mut Vec<u32>) -> Fallible<u32> {
    let start = records.len();
    records.make_room(varyings.stride())?;
    let position = Position { xy: [0; 2], z: raster.position[2] * MAX_DEPTH as f32, inverse_w: 1.0 };
    records.extend(bytemuck::cast::<_, [u32; Position::WORDS]>(position));
    let [red, green, blue, _] = raster.secondary_color;
    records.extend((Position::WORDS..varyings.stride()).map(|word| {
        let Some(signal) = varyings.raster_signal(word) else { return 0 };
        let (value, is_color) = match signal.port {
            Port::Color => (raster.color, true),
            Port::SecondaryColor => ([red, green, blue, 0.0], true),
            Port::TexCoord(unit) => (raster.tex_coords[usize::from(unit)], false),
            _ => ([raster.fog, 0.0, 0.0, 1.0], false),
        };
        let component = usize::from(signal.component);
        if is_color && varyings.is_narrow { narrow_words(value)[component] as u32 } else { value[component].to_bits() }
    }));
    Ok(start as u32)
}
