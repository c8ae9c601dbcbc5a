//! Clears skip tiles that are clear already, and copies wait to see whether they are needed. Neither may show.

use proptest::prelude::*;

use super::*;

const WIDTH: usize = 134;
const HEIGHT: usize = 35;

#[derive(Clone, Debug)]
enum Action {
    Clear(Clear),
    /// Draws one white point at depth zero, and increments its stencil value if asked.
    Point([usize; 2], bool),
    /// Sets a pixel of both images directly.
    Write([usize; 2], u32),
    /// Copies a picture of one value over the colours.
    Copy(u32),
}

fn action() -> impl Strategy<Value = Action> {
    let bit = || any::<bool>().prop_map(|is_set| f32::from(u8::from(is_set)));
    let maybe = |chance: f64| proptest::option::weighted(chance, bit());
    let scissor = (-5..130, -5..30, 0..140, 0..40).prop_map(|(x, y, width, height)| Rect { x, y, width, height });
    let masks = (prop_oneof![3 => Just([true; 4]), 1 => any::<[bool; 4]>()], prop_oneof![Just(255), Just(15)]);
    let clear = (proptest::option::weighted(0.2, scissor), maybe(0.7), maybe(0.7), maybe(0.3), masks);
    prop_oneof![
        5 => clear.prop_map(|(scissor, color, depth, stencil, (color_mask, stencil_mask))| Action::Clear(Clear {
            scissor,
            color: color.map(|value| [value; 4]),
            color_masks: [color_mask; _],
            depth,
            stencil: stencil.map(|value| value as u8 * 0x33),
            stencil_mask,
            ..Clear::default()
        })),
        2 => (0..WIDTH, 0..HEIGHT, any::<bool>()).prop_map(|(x, y, counts)| Action::Point([x, y], counts)),
        1 => (0..WIDTH, 0..HEIGHT, any::<u32>()).prop_map(|(x, y, value)| Action::Write([x, y], value)),
        1 => any::<u32>().prop_map(Action::Copy),
    ]
}

/// The colour and the depth and stencil word of each pixel.
fn predict(action: &Action, pixels: &mut [[u32; 2]]) {
    match *action {
        Action::Clear(clear) => {
            let [red, green, blue, alpha] = clear.color_masks[0].map(|is_open| u8::from(is_open) * 255);
            let color =
                clear.color.map(|color| (color[0] as u32 * u32::MAX, u32::from_le_bytes([blue, green, red, alpha])));
            let depth = clear.depth.map(|depth| (depth as u32 * 0xff_ffff, 0xff_ffff));
            let stencil = clear.stencil.map(|value| (u32::from(value) << 24, u32::from(clear.stencil_mask) << 24));
            for (n, pixel) in pixels.iter_mut().enumerate() {
                let place = Rect { x: (n % WIDTH) as i32, y: (n / WIDTH) as i32, width: 1, height: 1 };
                for (word, fill) in [(0, color), (1, depth), (1, stencil)] {
                    if let Some((value, mask)) =
                        fill.filter(|_| clear.scissor.is_none_or(|all| !all.intersect(place).is_empty()))
                    {
                        pixel[word] = pixel[word] & !mask | value & mask;
                    }
                }
            }
        }
        Action::Point([x, y], counts) => {
            let pixel = &mut pixels[y * WIDTH + x];
            *pixel = [u32::MAX, (pixel[1] & 0xff00_0000).wrapping_add(u32::from(counts) << 24)];
        }
        Action::Write([x, y], value) => pixels[y * WIDTH + x] = [value; 2],
        Action::Copy(value) => pixels.iter_mut().for_each(|pixel| pixel[0] = value),
    }
}

fn perform(action: &Action, canvas: &mut Canvas) {
    match *action {
        Action::Clear(clear) => canvas.renderer.clear(&clear),
        Action::Point([x, y], counts) => {
            let compare = Compare::Always;
            let fail = StencilOp::Keep;
            let pass = StencilOp::IncrementWrap;
            let face =
                StencilFace { compare, reference: 0, value_mask: 0, write_mask: 255, fail, depth_fail: fail, pass };
            let stencil = counts.then_some([face; 2]);
            canvas.renderer.set_output(OutputState { depth_test: Some(compare), stencil, ..OutputState::default() });
            let [x, y] = [(x, WIDTH), (y, HEIGHT)].map(|(pixel, size)| (2 * pixel + 1) as f32 / size as f32 - 1.0);
            canvas.draw(Topology::Points, &[[[x, y, -1.0, 1.0], [1.0; 4], [0.0; 4]]]);
        }
        Action::Write([x, y], value) => {
            for image in [&canvas.color, &canvas.depth] {
                canvas.renderer.before_write(image);
                bytemuck::cast_slice_mut(image.write().row_mut(y, 0))[x] = value;
            }
        }
        Action::Copy(value) => {
            let picture = Arc::new(Image::new(Layout::BGRA8, WIDTH, HEIGHT, 1).unwrap());
            (0..HEIGHT).for_each(|y| bytemuck::cast_slice_mut(picture.write().row_mut(y, 0)).fill(value));
            canvas.renderer.copy(&picture, &canvas.color);
        }
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_sequence_leaves_what_doing_each_step_at_once_would(actions in proptest::collection::vec(action(), 1..12)) {
        let mut canvas = Canvas::new(Layout::BGRA8, WIDTH, HEIGHT);
        let mut expected = vec![[0; 2]; WIDTH * HEIGHT];
        for action in &actions {
            predict(action, &mut expected);
            perform(action, &mut canvas);
        }
        for (word, image) in [canvas.color.clone(), canvas.depth.clone()].iter().enumerate() {
            prop_assert!(canvas.read::<u32>(image) == expected.iter().map(|pixel| pixel[word]).collect::<Vec<_>>());
        }
    }
}
