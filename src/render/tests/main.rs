//! Holds the renderer to the specification's rules, and each of its short cuts to the general way.

mod coverage;
mod fetch;
mod fills;
mod output;
mod precision;
mod sampling;

use std::sync::Arc;

use patina_image::{BaseFormat, Format, Image, Layout};
use patina_render::*;
use patina_shader::attribute;
use proptest::test_runner::{Config, RngSeed};

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// Clip position, colour and texture coordinates.
type Vertex = [[f32; 4]; 3];

struct Canvas {
    renderer: Renderer,
    color: Arc<Image>,
    depth: Arc<Image>,
}

impl Canvas {
    fn new(layout: Layout, width: usize, height: usize) -> Canvas {
        let [color, depth] =
            [layout, Layout::DEPTH_STENCIL].map(|layout| Arc::new(Image::new(layout, width, height, 1).unwrap()));
        let both = Some(Attachment::whole(depth.clone(), BaseFormat::DepthStencil));
        let colors = vec![(0, Attachment::whole(color.clone(), BaseFormat::Rgba))];
        let mut renderer = Renderer::default();
        renderer.set_target(RenderTarget {
            width,
            height,
            colors,
            depth: both.clone(),
            stencil: both,
            ..RenderTarget::default()
        });
        let viewport = Rect { x: 0, y: 0, width: width as i32, height: height as i32 };
        renderer.set_raster(RasterState { viewport, ..RasterState::default() });
        Canvas { renderer, color, depth }
    }

    fn draw(&mut self, topology: Topology, vertices: &[Vertex]) {
        let attributes = [attribute::POSITION, attribute::COLOR, attribute::TEX_COORD];
        let streams =
            [0, 1, 2].map(|n| Stream::new(attributes[n], ElementFormat::floats(4), 16 * n, size_of::<Vertex>()));
        let runs = [Run::new(topology, 0, vertices.len() as u32)];
        let sources = [Source::Lent(bytemuck::cast_slice(vertices))];
        let draw = Draw::new(&sources, &streams, &runs);
        self.renderer.draw(&draw, &[[0.0, 0.0, 0.0, 1.0]; attribute::COUNT]).unwrap();
    }

    /// Row by row from the bottom.
    fn read<T: bytemuck::Pod>(&mut self, image: &Image) -> Vec<T> {
        self.renderer.before_read(image);
        (0..image.height()).flat_map(|y| bytemuck::cast_slice(image.read().row(y, 0)).to_vec()).collect()
    }

    /// Red, green, blue and alpha, out of 255.
    fn colors(&mut self) -> Vec<[f32; 4]> {
        let image = self.color.clone();
        match image.layout() {
            Layout::BGRA8 => {
                self.read::<[u8; 4]>(&image).into_iter().map(|[b, g, r, a]| [r, g, b, a].map(f32::from)).collect()
            }
            _ => self
                .read::<[u16; 4]>(&image)
                .into_iter()
                .map(|pixel| pixel.map(|value| f32::from(value) / 257.0))
                .collect(),
        }
    }
}
