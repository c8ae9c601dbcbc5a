//! glPixelStore, glPixelTransfer and glPixelZoom, with the queries and attribute groups of all pixel state.

use patina_image::{ImagingEnables, PixelStore, ScaleBias, TransferModes};

use super::map::MAX_PIXEL_MAP_TABLE;
use crate::gl::prelude::*;

#[derive(Clone, Copy, Default)]
pub struct StoreModes {
    pub pack: PixelStore,
    pub unpack: PixelStore,
    /// GL_UNPACK_CONSTANT_DATA_SUNX. It is a hint, and the data are copied all the same.
    constant_data: bool,
    /// GL_PACK_INVERT_MESA.
    pub packs_top_down: bool,
}

/// GL_PIXEL_MODE_BIT's group, but for the read buffer.
#[derive(Clone)]
pub struct PixelModes {
    pub transfer: TransferModes,
    pub zoom: [f32; 2],
    /// Applied to each colour table, and each filter, as it is loaded.
    pub table_loading: [ScaleBias; 4],
    pub filter_loading: [ScaleBias; 3],
}

impl Default for PixelModes {
    fn default() -> PixelModes {
        PixelModes {
            transfer: TransferModes::default(),
            zoom: [1.0; 2],
            table_loading: Default::default(),
            filter_loading: Default::default(),
        }
    }
}

/// Where a mode is kept, for setting and querying alike.
enum Mode<'a> {
    Flag(&'a mut bool),
    Count(&'a mut u32),
    Alignment(&'a mut u32),
    Integer(&'a mut i32),
    Float(&'a mut f32),
}

impl Mode<'_> {
    fn set(self, value: f64) -> GlResult {
        let integer = value.to_i32();
        match self {
            Mode::Flag(place) => *place = value != 0.0,
            Mode::Count(place) => *place = integer.try_into().map_err(|_| invalid_value!("{integer} is negative"))?,
            Mode::Alignment(place) => {
                require!(
                    matches!(integer, 1 | 2 | 4 | 8),
                    invalid_value,
                    "the alignment {integer} is not 1, 2, 4 or 8"
                );
                *place = integer as u32;
            }
            Mode::Integer(place) => *place = integer,
            Mode::Float(place) => *place = value as f32,
        }
        Ok(())
    }

    fn get(self) -> Value {
        match self {
            Mode::Flag(place) => (*place).into(),
            Mode::Count(place) | Mode::Alignment(place) => (*place).into(),
            Mode::Integer(place) => (*place).into(),
            Mode::Float(place) => (*place).into(),
        }
    }
}

fn store_mode(modes: &mut StoreModes, features: Features, name: GLenum) -> Option<Mode<'_>> {
    let is_pack = matches!(name, GL_PACK_SWAP_BYTES..=GL_PACK_ALIGNMENT | GL_PACK_SKIP_IMAGES | GL_PACK_IMAGE_HEIGHT);
    let store = if is_pack { &mut modes.pack } else { &mut modes.unpack };
    Some(match name {
        GL_PACK_SWAP_BYTES | GL_UNPACK_SWAP_BYTES => Mode::Flag(&mut store.swap_bytes),
        GL_PACK_LSB_FIRST | GL_UNPACK_LSB_FIRST => Mode::Flag(&mut store.lsb_first),
        GL_PACK_ROW_LENGTH | GL_UNPACK_ROW_LENGTH => Mode::Count(&mut store.row_length),
        GL_PACK_SKIP_ROWS | GL_UNPACK_SKIP_ROWS => Mode::Count(&mut store.skip_rows),
        GL_PACK_SKIP_PIXELS | GL_UNPACK_SKIP_PIXELS => Mode::Count(&mut store.skip_pixels),
        GL_PACK_ALIGNMENT | GL_UNPACK_ALIGNMENT => Mode::Alignment(&mut store.alignment),
        GL_PACK_IMAGE_HEIGHT | GL_UNPACK_IMAGE_HEIGHT if features.has(V1_2) => Mode::Count(&mut store.image_height),
        GL_PACK_SKIP_IMAGES | GL_UNPACK_SKIP_IMAGES if features.has(V1_2) => Mode::Count(&mut store.skip_images),
        GL_PACK_INVERT_MESA if features.has(MESA_PACK_INVERT) => Mode::Flag(&mut modes.packs_top_down),
        GL_UNPACK_CONSTANT_DATA_SUNX if features.has(SUNX_CONSTANT_DATA) => Mode::Flag(&mut modes.constant_data),
        _ => return None,
    })
}

/// Four scales and then four biases, as the imaging subset's enumerants run.
fn scale_or_bias(pair: &mut ScaleBias, index: GLenum) -> Mode<'_> {
    Mode::Float(&mut if index < 4 { &mut pair.scale } else { &mut pair.bias }[index as usize % 4])
}

fn transfer_mode(modes: &mut TransferModes, features: Features, name: GLenum) -> Option<Mode<'_>> {
    Some(match name {
        _ if !features.has(COMPATIBILITY) => return None,
        GL_MAP_COLOR => Mode::Flag(&mut modes.map_color),
        GL_MAP_STENCIL => Mode::Flag(&mut modes.map_stencil),
        GL_INDEX_SHIFT => Mode::Integer(&mut modes.index_shift),
        GL_INDEX_OFFSET => Mode::Integer(&mut modes.index_offset),
        GL_RED_SCALE => scale_or_bias(&mut modes.color, 0),
        GL_GREEN_SCALE => scale_or_bias(&mut modes.color, 1),
        GL_BLUE_SCALE => scale_or_bias(&mut modes.color, 2),
        GL_ALPHA_SCALE => scale_or_bias(&mut modes.color, 3),
        GL_RED_BIAS => scale_or_bias(&mut modes.color, 4),
        GL_GREEN_BIAS => scale_or_bias(&mut modes.color, 5),
        GL_BLUE_BIAS => scale_or_bias(&mut modes.color, 6),
        GL_ALPHA_BIAS => scale_or_bias(&mut modes.color, 7),
        GL_DEPTH_SCALE => scale_or_bias(&mut modes.depth, 0),
        GL_DEPTH_BIAS => scale_or_bias(&mut modes.depth, 4),
        GL_POST_CONVOLUTION_RED_SCALE..=GL_POST_CONVOLUTION_ALPHA_BIAS if features.has(EXT_CONVOLUTION) => {
            scale_or_bias(&mut modes.post_convolution, name - GL_POST_CONVOLUTION_RED_SCALE)
        }
        GL_POST_COLOR_MATRIX_RED_SCALE..=GL_POST_COLOR_MATRIX_ALPHA_BIAS if features.has(SGI_COLOR_MATRIX) => {
            scale_or_bias(&mut modes.post_color_matrix, name - GL_POST_COLOR_MATRIX_RED_SCALE)
        }
        _ => return None,
    })
}

impl Context {
    pub fn pixel_store<T: Number>(&mut self, name: GLenum, value: T) -> GlResult {
        let features = self.features();
        let is_known = self.knows(name);
        let place = store_mode(&mut self.pixels.store, features, name).filter(|_| is_known);
        place.ok_or_else(|| invalid_enum!("{} is not a pixel storage mode", Enum(name)))?.set(value.to_f64())
    }

    pub fn pixel_transfer<T: Number>(&mut self, name: GLenum, value: T) -> GlResult {
        let features = self.features();
        let place = transfer_mode(&mut self.pixels.modes.transfer, features, name);
        place.ok_or_else(|| invalid_enum!("{} is not a pixel transfer mode", Enum(name)))?.set(value.to_f64())
    }

    pub fn pixel_zoom(&mut self, x: f32, y: f32) -> GlResult {
        self.pixels.modes.zoom = [x, y];
        Ok(())
    }

    /// Nothing refers to the program's pixels once a call has returned, so there is nothing to wait for.
    pub fn finish_texture_sunx(&mut self) -> GlResult {
        Ok(())
    }

    /// SUNX_constant_data forbids a constant sub-image in a display list.
    pub fn check_constant_sub_image(&self) -> GlResult {
        let is_forbidden = self.pixels.store.constant_data && self.is_compiling();
        require!(!is_forbidden, invalid_operation, "a display list cannot hold a sub-image of constant data");
        Ok(())
    }
}

state_table! {
    fn query_others(gl, name) {
        GL_ZOOM_X => gl.pixels.modes.zoom[0],
        GL_ZOOM_Y => gl.pixels.modes.zoom[1],
        GL_MAX_PIXEL_MAP_TABLE => MAX_PIXEL_MAP_TABLE,
        GL_PIXEL_MAP_I_TO_I_SIZE..=GL_PIXEL_MAP_A_TO_A_SIZE => {
            gl.pixels.tables.maps.0[(name - GL_PIXEL_MAP_I_TO_I_SIZE) as usize].len()
        },
    }
}

pub(in crate::gl) fn query(gl: &Context, name: GLenum) -> Option<Value> {
    query_others(gl, name)
        .or_else(|| store_mode(&mut { gl.pixels.store }, gl.features(), name).map(Mode::get))
        .or_else(|| transfer_mode(&mut gl.pixels.modes.transfer.clone(), gl.features(), name).map(Mode::get))
}

capability_table! {
    pub(in crate::gl) fn capability(gl, name) {
        GL_COLOR_TABLE..=GL_POST_COLOR_MATRIX_COLOR_TABLE if SGI_COLOR_TABLE =>
            (gl.pixels.modes.transfer.enabled.tables[(name - GL_COLOR_TABLE) as usize]),
        GL_CONVOLUTION_1D..=GL_SEPARABLE_2D if EXT_CONVOLUTION =>
            (gl.pixels.modes.transfer.enabled.filters[(name - GL_CONVOLUTION_1D) as usize]),
        GL_HISTOGRAM if EXT_HISTOGRAM => (gl.pixels.modes.transfer.enabled.histogram),
        GL_MINMAX if EXT_HISTOGRAM => (gl.pixels.modes.transfer.enabled.minmax),
    }
}

/// The pixel storage modes, as an entry of the client attribute stack.
pub type SavedClient = StoreModes;

pub(in crate::gl) fn save_client(gl: &Context) -> SavedClient {
    gl.pixels.store
}

pub(in crate::gl) fn restore_client(gl: &mut Context, saved: SavedClient) {
    gl.pixels.store = saved;
}

/// This area's part of an entry of the attribute stack.
pub struct Saved {
    modes: Option<Box<PixelModes>>,
    enables: Option<ImagingEnables>,
}

pub(in crate::gl) fn save(gl: &Context, mask: GLbitfield) -> Saved {
    Saved {
        modes: (mask & GL_PIXEL_MODE_BIT != 0).then(|| Box::new(gl.pixels.modes.clone())),
        enables: (mask & GL_ENABLE_BIT != 0).then_some(gl.pixels.modes.transfer.enabled),
    }
}

pub(in crate::gl) fn restore(gl: &mut Context, saved: Saved) {
    if let Some(modes) = saved.modes {
        gl.pixels.modes = *modes;
    }
    if let Some(enables) = saved.enables {
        gl.pixels.modes.transfer.enabled = enables;
    }
}
