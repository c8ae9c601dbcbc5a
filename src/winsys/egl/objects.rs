//! The objects that a session owns. The functions on each kind are in a file of their own.

use std::sync::Arc;
use std::sync::atomic::AtomicI32;

use parking_lot::Mutex;
use patina_render::Mark;

use super::consts::*;
use super::{Result, require};
use crate::gl::texture::Loan;
use crate::gl::{self, Api};
use crate::winsys::config::Config;
use crate::winsys::context::Context;
use crate::winsys::drawable::{Drawable, Kind};
use crate::winsys::x11::Xid;

pub struct EglContext {
    pub context: Arc<Context>,
    /// None suits every surface.
    pub config: Option<&'static Config>,
}

impl EglContext {
    pub fn shared(&self) -> &gl::Shared {
        &self.context.shared
    }

    pub fn api(&self) -> i32 {
        if self.context.profile.api == Api::Es { EGL_OPENGL_ES_API } else { EGL_OPENGL_API }
    }
}

pub struct Fence(pub Mark);

pub struct EglSurface {
    pub drawable: Arc<Drawable>,
    pub config: &'static Config,
    /// The X window or pixmap.
    pub native: Option<Xid>,
    pub options: Options,
    /// Only remembered: a swap always preserves the back buffer.
    pub swap_behavior: AtomicI32,
    pub mipmap_level: AtomicI32,
    pub loan: Mutex<Option<Loan>>,
}

/// The attributes that a surface was made with.
#[derive(Default)]
pub struct Options {
    pub size: [usize; 2],
    pub is_largest: bool,
    pub is_single_buffered: bool,
    pub is_srgb: bool,
    pub texture_format: Option<i32>,
    pub texture_target: Option<i32>,
    pub has_mipmaps: bool,
}

impl Options {
    pub fn read(kind: Kind, list: impl Iterator<Item = (i32, isize)>) -> Result<Options> {
        let mut options = Options::default();
        for (name, value) in list {
            let value = i32::try_from(value).map_err(|_| EGL_BAD_ATTRIBUTE)?;
            match (kind, name, value) {
                (_, EGL_GL_COLORSPACE, EGL_GL_COLORSPACE_LINEAR) => options.is_srgb = false,
                (_, EGL_GL_COLORSPACE, EGL_GL_COLORSPACE_SRGB) => options.is_srgb = true,
                (_, EGL_VG_COLORSPACE, EGL_VG_COLORSPACE_SRGB)
                | (_, EGL_VG_ALPHA_FORMAT, EGL_VG_ALPHA_FORMAT_NONPRE) => {}
                (_, EGL_VG_COLORSPACE, EGL_VG_COLORSPACE_LINEAR)
                | (_, EGL_VG_ALPHA_FORMAT, EGL_VG_ALPHA_FORMAT_PRE) => {
                    return Err(EGL_BAD_MATCH);
                }
                (Kind::Window, EGL_RENDER_BUFFER, EGL_BACK_BUFFER) => options.is_single_buffered = false,
                (Kind::Window, EGL_RENDER_BUFFER, EGL_SINGLE_BUFFER) => options.is_single_buffered = true,
                (Kind::Pbuffer, EGL_WIDTH | EGL_HEIGHT, ..0) => return Err(EGL_BAD_PARAMETER),
                (Kind::Pbuffer, EGL_WIDTH, _) => options.size[0] = value as usize,
                (Kind::Pbuffer, EGL_HEIGHT, _) => options.size[1] = value as usize,
                (Kind::Pbuffer, EGL_LARGEST_PBUFFER, _) => options.is_largest = value != 0,
                (Kind::Pbuffer, EGL_TEXTURE_FORMAT | EGL_TEXTURE_TARGET, EGL_NO_TEXTURE) => {}
                (Kind::Pbuffer, EGL_TEXTURE_FORMAT, EGL_TEXTURE_RGB | EGL_TEXTURE_RGBA) => {
                    options.texture_format = Some(value)
                }
                (Kind::Pbuffer, EGL_TEXTURE_TARGET, EGL_TEXTURE_2D) => options.texture_target = Some(value),
                (Kind::Pbuffer, EGL_MIPMAP_TEXTURE, _) => options.has_mipmaps = value != 0,
                _ => return Err(EGL_BAD_ATTRIBUTE),
            }
        }
        require(options.texture_format.is_some() == options.texture_target.is_some(), EGL_BAD_MATCH).map(|()| options)
    }

    pub fn buffers(&self, kind: Kind, config: &Config) -> gl::Config {
        let double_buffered = kind == Kind::Window && !self.is_single_buffered;
        gl::Config { double_buffered, srgb_capable: self.is_srgb, ..config.buffers }
    }
}

impl EglSurface {
    pub fn new(drawable: Arc<Drawable>, config: &'static Config, native: Option<Xid>, options: Options) -> EglSurface {
        EglSurface {
            drawable,
            config,
            native,
            options,
            swap_behavior: EGL_BUFFER_PRESERVED.into(),
            mipmap_level: 0.into(),
            loan: Mutex::default(),
        }
    }

    pub fn render_buffer(&self) -> i32 {
        let is_seen_at_once = self.drawable.kind == Kind::Pixmap || self.options.is_single_buffered;
        if is_seen_at_once { EGL_SINGLE_BUFFER } else { EGL_BACK_BUFFER }
    }
}
