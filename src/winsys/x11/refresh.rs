//! The refresh rate of the monitor that shows a window, from RandR.

use std::time::Duration;

use x11rb::protocol::randr::{ConnectionExt as _, GetCrtcInfoReply, ModeFlag, ModeInfo};
use x11rb::protocol::xproto::ConnectionExt as _;
use x11rb::xcb_ffi::XCBConnection;

/// That of the monitor under the window's centre, or else of the first. None if the server does not know.
pub(super) fn period(xcb: &XCBConnection, window: u32) -> Option<Duration> {
    let geometry = xcb.get_geometry(window).ok()?.reply().ok()?;
    let [x, y] = [geometry.width, geometry.height].map(|length| (length / 2) as i16);
    let centre = xcb.translate_coordinates(window, geometry.root, x, y).ok()?.reply().ok()?;
    let resources = xcb.randr_get_screen_resources_current(window).ok()?.reply().ok()?;
    let describe = |&crtc| xcb.randr_get_crtc_info(crtc, resources.config_timestamp).ok()?.reply().ok();
    let spans = |start: i16, length: u16, at: i16| (0..length.into()).contains(&(i32::from(at) - i32::from(start)));
    let shows_centre =
        |crtc: &GetCrtcInfoReply| spans(crtc.x, crtc.width, centre.dst_x) && spans(crtc.y, crtc.height, centre.dst_y);
    let lit = resources.crtcs.iter().filter_map(describe).filter(|crtc| crtc.mode != x11rb::NONE);
    let crtc = lit.min_by_key(|crtc| !shows_centre(crtc))?;
    period_of_mode(resources.modes.iter().find(|mode| mode.id == crtc.mode)?)
}

fn period_of_mode(mode: &ModeInfo) -> Option<Duration> {
    let mut hertz = f64::from(mode.dot_clock) / (f64::from(mode.htotal) * f64::from(mode.vtotal));
    if mode.mode_flags.contains(ModeFlag::DOUBLE_SCAN) {
        hertz /= 2.0;
    }
    if mode.mode_flags.contains(ModeFlag::INTERLACE) {
        hertz *= 2.0;
    }
    // Virtual screens give zeros, or timings that mean nothing.
    (10.0..=1000.0).contains(&hertz).then(|| Duration::from_secs_f64(1.0 / hertz))
}
