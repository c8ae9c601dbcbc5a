//! Images: their storage, formats and conversions.

mod storage;

pub use storage::{BaseFormat, ExternalMemory, Image, ImageReader, ImageWriter, Layout, OutOfMemory, Usage};
