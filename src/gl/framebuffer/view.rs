//! The buffers that a framebuffer offers for drawing or for reading, be it the window's or an object.

use std::sync::Arc;

use patina_image::{Area, BaseFormat, Format, Group, Layout};
use patina_render::RenderTarget;
use smallvec::SmallVec;

use super::object::{Access, Binding};
use super::selection::surface_buffers;
use super::{Plane, ReadPlanes};
use crate::gl::prelude::*;
use crate::gl::{Config, Surface, SurfaceBuffer};

pub struct View {
    pub size: [usize; 2],
    pub multisampled: bool,
    /// Those that every attachment has, if they are layered; else zero.
    pub layers: usize,
    /// Each with the number of the fragment output that it takes. For reading there is at most one.
    pub colors: SmallVec<[(u8, Plane); 1]>,
    pub(super) depth_stencil: DepthStencil,
}

pub(super) enum DepthStencil {
    Attached([Option<Plane>; 2]),
    /// A surface may allocate its depth buffer on first use, so it is asked only when that is needed.
    Window(Arc<dyn Surface>),
}

impl Config {
    pub fn color_layout(&self) -> Layout {
        match self.color_bits[0] {
            32 => Layout::RGBA_FLOAT,
            16 => Layout::RGBA16,
            _ => Layout::BGRA8,
        }
    }
}

pub(super) fn window_format(config: &Config) -> Format {
    let base = if config.color_bits[3] == 0 { BaseFormat::Rgb } else { BaseFormat::Rgba };
    match config.index_bits {
        0 => Format { base, layout: config.color_layout(), srgb: config.srgb_capable },
        _ => Format::INDEX8,
    }
}

fn seen_as(plane: Plane, base: BaseFormat) -> Plane {
    Plane { format: Format { base, ..plane.format }, ..plane }
}

impl View {
    /// The depth buffer and the stencil buffer, where there are such.
    pub(super) fn depth_and_stencil(&self) -> GlResult<[Option<Plane>; 2]> {
        let planes = match &self.depth_stencil {
            DepthStencil::Attached(planes) => planes.clone(),
            DepthStencil::Window(surface) => {
                let config = surface.config();
                let image = surface.buffer(SurfaceBuffer::DepthStencil)?;
                let plane = |bits| Some(Plane::whole(image.clone().filter(|_| bits != 0)?, Format::DEPTH_STENCIL));
                [config.depth_bits, config.stencil_bits].map(plane)
            }
        };
        let [depth, stencil] = planes;
        Ok([
            depth.map(|plane| seen_as(plane, BaseFormat::Depth)),
            stencil.map(|plane| seen_as(plane, BaseFormat::Stencil)),
        ])
    }

    /// Those of the depth buffer and the stencil buffer that a kind of pixel needs.
    pub fn depth_stencil(&self, group: Group) -> GlResult<[Option<Plane>; 2]> {
        let [depth, stencil] = self.depth_and_stencil()?;
        require!(depth.is_some() || !group.has_depth(), invalid_operation, "there is no depth buffer");
        require!(stencil.is_some() || !group.has_stencil(), invalid_operation, "there is no stencil buffer");
        Ok([depth.filter(|_| group.has_depth()), stencil.filter(|_| group.has_stencil())])
    }

    /// Where pixels of one kind are read from.
    pub fn planes(mut self, group: Group) -> GlResult<ReadPlanes> {
        let found = match group {
            Group::Color | Group::Integer | Group::Index => [self.colors.pop().map(|(_, plane)| plane), None],
            _ => self.depth_stencil(group)?,
        };
        let planes = match found {
            [Some(depth), Some(stencil)] if depth.is_same_as(&stencil) => {
                ReadPlanes { first: seen_as(depth, BaseFormat::DepthStencil), second: None }
            }
            [Some(first), second] | [second @ None, Some(first)] => ReadPlanes { first, second },
            [None, None] => return Err(invalid_operation!("the read buffer is GL_NONE or has no image")),
        };
        let has_indices = planes.format().group() == Group::Index;
        require!(group != Group::Index || has_indices, invalid_operation, "the read buffer holds no colour indices");
        let has_integers = planes.format().group() == Group::Integer;
        require!(
            (group == Group::Integer) == has_integers,
            invalid_operation,
            "only one of the formats holds integers"
        );
        Ok(planes)
    }
}

impl Context {
    pub(super) fn surface(&self, access: Access) -> Option<&Arc<dyn Surface>> {
        if access == Access::Draw { self.draw_surface.as_ref() } else { self.read_surface.as_ref() }
    }

    /// Fails if the framebuffer is incomplete.
    pub(super) fn view(&self, framebuffer: &Binding, access: Access) -> GlResult<View> {
        if let Some(object) = framebuffer {
            return object.view(self, access).map_err(|flaw| {
                invalid_framebuffer_operation!("framebuffer {} is incomplete: {}", object.name, flaw.reason)
            });
        }
        let surface = self.surface(access).ok_or_else(|| invalid_framebuffer_operation!("there is no surface"))?;
        if access == Access::Draw {
            surface.before_drawing();
        }
        let config = surface.config();
        let mut colors = SmallVec::new();
        for (output, &name) in self.framebuffers.window.names(access).iter().enumerate() {
            let most = if access == Access::Read { 1 } else { usize::MAX };
            for buffer in surface_buffers(name, &config).take(most) {
                if let Some(image) = surface.buffer(buffer)? {
                    colors.push((output as u8, Plane::whole(image, window_format(&config))));
                }
            }
        }
        let depth_stencil = DepthStencil::Window(surface.clone());
        Ok(View { size: surface.size(), multisampled: config.multisampled, layers: 0, colors, depth_stencil })
    }

    pub(in crate::gl) fn draw_view(&self) -> GlResult<View> {
        self.view(&self.framebuffers.draw, Access::Draw)
    }

    /// Those of the colour buffers that are drawn to. An incomplete framebuffer has none.
    pub(in crate::gl) fn draw_formats(&self) -> SmallVec<[Format; 2]> {
        match &self.framebuffers.draw {
            Some(object) => object
                .view(self, Access::Draw)
                .iter()
                .flat_map(|view| &view.colors)
                .map(|(_, plane)| plane.format)
                .collect(),
            None => [window_format(&self.window_config(Access::Draw))].into_iter().collect(),
        }
    }

    /// For commands that resolve a multisampled window, and refuse a multisampled object.
    pub(in crate::gl) fn read_view(&self) -> GlResult<View> {
        let view = self.view(&self.framebuffers.read, Access::Read)?;
        let is_refused = view.multisampled && self.framebuffers.read.is_some();
        require!(!is_refused, invalid_operation, "the read framebuffer is multisampled");
        Ok(view)
    }

    /// The buffers to read one kind of pixel from, with all earlier drawing in them.
    pub(in crate::gl) fn read_planes(&mut self, group: Group) -> GlResult<ReadPlanes> {
        let planes = self.read_view()?.planes(group)?;
        self.wait_for_planes(&planes);
        Ok(planes)
    }

    /// The pixels of a framebuffer that pass the scissor test.
    pub(in crate::gl) fn scissored(&self, view: &View) -> Area {
        let scissor = self.state.scissor.active().map(|box_| Area {
            x: box_.x.into(),
            y: box_.y.into(),
            width: box_.width as usize,
            height: box_.height as usize,
        });
        scissor.into_iter().fold(Area::sized(view.size), Area::intersect)
    }

    /// Whether colours are converted on their way to and from a buffer.
    pub(in crate::gl) fn encodes_srgb(&self, plane: &Plane) -> bool {
        self.framebuffers.srgb && plane.format.srgb
    }

    pub(super) fn target_of(&self, view: View) -> GlResult<RenderTarget> {
        let [depth, stencil] = view.depth_and_stencil()?.map(|plane| plane.map(|plane| plane.into_attachment(false)));
        let [width, height] = view.size;
        let color_index = self.is_color_index() && matches!(view.depth_stencil, DepthStencil::Window(_));
        let srgb = self.framebuffers.srgb;
        let colors = view.colors.into_iter().map(|(output, plane)| (output, plane.into_attachment(srgb))).collect();
        Ok(RenderTarget {
            width,
            height,
            layers: view.layers,
            multisampled: view.multisampled,
            colors,
            depth,
            stencil,
            color_index,
        })
    }

    /// The images to draw to, or GL_INVALID_FRAMEBUFFER_OPERATION. Asked before a draw or clear when `Dirty::TARGET`
    /// is set or the draw surface's generation has changed.
    pub(in crate::gl) fn draw_target(&mut self) -> GlResult<RenderTarget> {
        self.target_of(self.draw_view()?)
    }
}
