//! Names generated code in `/tmp/perf-PID.map`, where `perf` looks for it.

use std::fs::OpenOptions;
use std::io::Write;
use std::os::unix::fs::OpenOptionsExt;
use std::sync::atomic::{AtomicUsize, Ordering};

use patina_shader::StageKind;

use crate::cancellation::Uncancellable;

/// Stages are numbered in the order of compilation. A failure costs only the name.
pub fn add(kind: StageKind, code: &[u8]) {
    static COMPILED: AtomicUsize = AtomicUsize::new(0);
    let number = COMPILED.fetch_add(1, Ordering::Relaxed);
    let line = format!("{:x} {:x} patina_{kind}_shader_{number}\n", code.as_ptr().addr(), code.len());

    let _uncancellable = Uncancellable::begin();
    let mut options = OpenOptions::new();
    // Anyone can put a link in /tmp.
    options.create(true).append(true).mode(0o600).custom_flags(libc::O_NOFOLLOW);
    if let Ok(mut file) = options.open(format!("/tmp/perf-{}.map", std::process::id())) {
        file.write_all(line.as_bytes()).ok();
    }
}
