//! Saving presented frames and reporting the frame rate, for `patina --capture` and `--fps`.

use std::error::Error;
use std::fs::{self, File};
use std::io::{BufWriter, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::time::{Duration, Instant};

use once_cell::sync::Lazy;
use patina_image::{BaseFormat, Channels, ClientFormat, ClientLayout, Element, Format, Image, OutOfMemory};
use patina_render::Renderer;

use super::global::Global;
use crate::gl::{Config, print_line};

static CAPTURE_FOLDER: Lazy<Option<PathBuf>> =
    Lazy::new(|| std::env::var_os("PATINA_CAPTURE").filter(|folder| !folder.is_empty()).map(PathBuf::from));

static REPORTS_RATE: Lazy<bool> = Lazy::new(|| {
    let setting = std::env::var_os("PATINA_FPS").unwrap_or_default();
    if !["", "0", "1"].iter().any(|known| setting == *known) {
        print_line(&format!("ignoring PATINA_FPS={setting:?}: expected 0 or 1; using the default"));
    }
    setting == "1"
});

/// Notes a frame that is about to be shown.
pub fn frame(image: &Image, config: Config, renderer: &mut Renderer) {
    static HAS_FAILED: AtomicBool = AtomicBool::new(false);
    if *REPORTS_RATE {
        count_frame();
    }
    if let Some(folder) = CAPTURE_FOLDER.as_ref().filter(|_| !HAS_FAILED.load(Ordering::Relaxed)) {
        renderer.before_read(image);
        if let Err(error) = save(image, config, folder) {
            HAS_FAILED.store(true, Ordering::Relaxed);
            print_line(&format!("ignoring PATINA_CAPTURE={folder:?} from now on: {error}"));
        }
    }
}

fn count_frame() {
    static PERIOD: Global<Option<(Instant, u32)>> = Global::new(None);
    let now = Instant::now();
    let ended = PERIOD.with(|period| {
        let (start, frames) = period.map_or((now, 0), |(start, frames)| (start, frames + 1));
        let is_over = now - start >= Duration::from_secs(1);
        *period = Some(if is_over { (now, 0) } else { (start, frames) });
        is_over.then_some((now - start, frames))
    });
    if let Some((time, frames)) = ended {
        let seconds = time.as_secs_f64() / f64::from(frames);
        print_line(&format!("{:.1} fps ({:.2} ms a frame)", 1.0 / seconds, 1000.0 * seconds));
    }
}

fn save(image: &Image, config: Config, folder: &Path) -> Result<(), Box<dyn Error>> {
    let (channels, color) = match config.index_bits {
        0 => (Channels::Rgb, png::ColorType::Rgb),
        _ => (Channels::Red, png::ColorType::Grayscale),
    };
    let pixels = bytes_from_top(image, channels).map_err(|OutOfMemory| "out of memory")?;
    let mut encoder =
        png::Encoder::new(BufWriter::new(next_file(folder)?), image.width() as u32, image.height() as u32);
    encoder.set_color(color);
    encoder.set_compression(png::Compression::Fast);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&pixels)?;
    Ok(writer.finish()?)
}

fn bytes_from_top(image: &Image, channels: Channels) -> Result<Vec<u8>, OutOfMemory> {
    let format = ClientFormat { channels, element: Element::U8 };
    let layout = ClientLayout::tight(format, [image.width(), image.height(), 1])?.top_down();
    let mut bytes = patina_image::try_filled(0, layout.extent())?;
    let plane = patina_image::PlaneRef::whole(image, Format::of_layout(image.layout(), BaseFormat::Rgb));
    let mut spare = None;
    let source = patina_image::Source::resolved(&plane, plane.bounds(), false, &mut spare)?;
    patina_image::convert(&source, None, &mut patina_image::Destination::client(&mut bytes, &layout, 0))?;
    Ok(bytes)
}

/// Never overwrites, so that several processes or runs can share a folder.
fn next_file(folder: &Path) -> std::io::Result<File> {
    static NUMBER: AtomicU32 = AtomicU32::new(1);
    fs::create_dir_all(folder)?;
    loop {
        match File::create_new(folder.join(format!("frame-{:06}.png", NUMBER.fetch_add(1, Ordering::Relaxed)))) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
            result => return result,
        }
    }
}
