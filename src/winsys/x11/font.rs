//! The bitmaps of a core X font. The protocol has no request for them, so each glyph is drawn and read back.

use x11rb::connection::Connection as _;
use x11rb::protocol::xproto::{Charinfo, ConnectionExt as _, CreateGCAux, ImageFormat, ImageOrder};
use x11rb::protocol::xproto::{QueryFontReply, Rectangle};

use super::connection::protocol_id;
use super::{Connection, Xid};

pub struct Font<'a> {
    connection: &'a Connection,
    id: u32,
    description: QueryFontReply,
}

/// The arguments of glBitmap.
pub struct Glyph {
    pub size: [u16; 2],
    pub origin: [i32; 2],
    pub advance: i16,
    /// The bottom row first, each starting on a byte, with the leftmost pixel in the highest bit.
    pub bits: Vec<u8>,
}

impl<'a> Font<'a> {
    /// None if there is no such font.
    pub fn query(connection: &'a Connection, font: Xid) -> Option<Font<'a>> {
        let id = protocol_id(font)?;
        Some(Font { connection, id, description: connection.xcb()?.query_font(id).ok()?.reply().ok()? })
    }

    fn metrics(&self, code: u16) -> Option<Charinfo> {
        let font = &self.description;
        let (row, column) = if font.max_byte1 == 0 { (0, code) } else { (code >> 8, code & 0xff) };
        let rows = font.min_byte1.into()..=font.max_byte1.into();
        let columns = font.min_char_or_byte2..=font.max_char_or_byte2;
        if !(rows.contains(&row) && columns.contains(&column)) {
            return None;
        }
        let index = usize::from(row - rows.start()) * columns.len() + usize::from(column - columns.start());
        let metrics = if font.char_infos.is_empty() { font.max_bounds } else { *font.char_infos.get(index)? };
        let Charinfo { left_side_bearing, right_side_bearing, character_width, ascent, descent, .. } = metrics;
        // The protocol gives a character that does not exist all zeros.
        (left_side_bearing | right_side_bearing | character_width | ascent | descent != 0).then_some(metrics)
    }

    /// None if the font does not define the character.
    pub fn glyph(&self, code: u16) -> Option<Glyph> {
        let metrics = self.metrics(code)?;
        let length = |from: i16, to: i32| (to - i32::from(from)).max(0) as u16;
        let size = [
            length(metrics.left_side_bearing, metrics.right_side_bearing.into()),
            length(metrics.descent.saturating_neg(), metrics.ascent.into()),
        ];
        let bits = if size.contains(&0) { Vec::new() } else { self.draw(code, metrics, size)? };
        let origin = [-i32::from(metrics.left_side_bearing), metrics.descent.into()];
        Some(Glyph { size, origin, advance: metrics.character_width, bits })
    }

    fn draw(&self, code: u16, metrics: Charinfo, [width, height]: [u16; 2]) -> Option<Vec<u8>> {
        const POLY_TEXT_ONE_CHARACTER: [u8; 2] = [1, 0];
        let xcb = self.connection.xcb()?;
        let setup = xcb.setup();
        let pixmap = self.connection.new_id()?;
        let ink = self.connection.new_id()?;
        let eraser = self.connection.new_id()?;
        let text = [POLY_TEXT_ONE_CHARACTER, code.to_be_bytes()].concat();
        let drawing = [
            xcb.create_pixmap(1, pixmap, setup.roots.first()?.root, width, height),
            xcb.create_gc(eraser, pixmap, &CreateGCAux::new().foreground(0)),
            xcb.create_gc(ink, pixmap, &CreateGCAux::new().foreground(1).font(self.id)),
            xcb.poly_fill_rectangle(pixmap, eraser, &[Rectangle { x: 0, y: 0, width, height }]),
            xcb.poly_text16(pixmap, ink, metrics.left_side_bearing.saturating_neg(), metrics.ascent, &text),
        ];
        let image = xcb.get_image(ImageFormat::XY_PIXMAP, pixmap, 0, 0, width, height, 1);
        let freeing = [xcb.free_gc(ink), xcb.free_gc(eraser), xcb.free_pixmap(pixmap)];
        drawing.into_iter().chain(freeing).flatten().for_each(|request| request.ignore_error());
        let image = image.ok()?.reply().ok()?.data;

        // Where the orders of bytes and of bits differ, the bytes of each unit are reversed.
        let unit = usize::from(setup.bitmap_format_scanline_unit / 8);
        let reversal = if setup.image_byte_order == setup.bitmap_format_bit_order { 0 } else { unit - 1 };
        let is_lowest_first = setup.bitmap_format_bit_order == ImageOrder::LSB_FIRST;
        let row_bytes = usize::from(width).next_multiple_of(setup.bitmap_format_scanline_pad.into()) / 8;
        let rows = image.get(..row_bytes * usize::from(height))?.rchunks_exact(row_bytes);
        let bytes = rows.flat_map(|row| (0..usize::from(width).div_ceil(8)).map(move |index| row[index ^ reversal]));
        Some(bytes.map(|byte| if is_lowest_first { byte.reverse_bits() } else { byte }).collect())
    }
}
