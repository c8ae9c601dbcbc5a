//! Calls that should not wait for queued drawing do not, and a panic in that drawing is seen. Waits are counted, not
//! timed. A job that blocks the queue keeps the drawing from finishing by luck.

use std::ffi::{c_int, c_void};
use std::ptr;
use std::sync::mpsc;

use patina::api::exports::*;
use patina::api::guard::caught_panics;
use patina::gl::consts::*;
use patina_render::Renderer;

unsafe extern "C" {
    fn OSMesaCreateContext(format: u32, share: usize) -> usize;
    fn OSMesaMakeCurrent(context: usize, pixels: *mut c_void, kind: u32, width: c_int, height: c_int) -> bool;
    fn OSMesaDestroyContext(context: usize);
    fn eglGetPlatformDisplay(platform: i32, native: usize, list: *const isize) -> usize;
    fn eglInitialize(display: usize, major: *mut i32, minor: *mut i32) -> u32;
    fn eglGetConfigs(display: usize, configs: *mut usize, room: i32, count: *mut i32) -> u32;
    fn eglCreatePbufferSurface(display: usize, config: usize, list: *const i32) -> usize;
    fn eglCreateContext(display: usize, config: usize, share: usize, list: *const i32) -> usize;
    fn eglMakeCurrent(display: usize, draw: usize, read: usize, context: usize) -> u32;
    fn eglCreateSync(display: usize, kind: i32, list: *const isize) -> usize;
    fn eglWaitSync(display: usize, fence: usize, flags: i32) -> u32;
    fn eglClientWaitSync(display: usize, fence: usize, flags: i32, timeout: u64) -> i32;
}

const SIZE: c_int = 300;
/// Each test may block one worker.
const THREADS: usize = 10;

fn with_renderer<R>(work: impl FnOnce(&mut Renderer) -> R) -> R {
    // SAFETY: a context is current, and no GL call is in progress.
    let gl = unsafe { &mut *patina::api::current::context() };
    gl.submit();
    work(&mut gl.renderer)
}

/// Runs `test` on a context that shares its objects with another.
fn with_context(test: impl FnOnce()) {
    patina_render::set_thread_limit(THREADS);
    let mut pixels = vec![0u32; (SIZE * SIZE) as usize];
    // SAFETY: the pixels outlive the contexts.
    unsafe {
        let context = OSMesaCreateContext(GL_RGBA, 0);
        let other = OSMesaCreateContext(GL_RGBA, context);
        assert!(OSMesaMakeCurrent(context, pixels.as_mut_ptr().cast(), GL_UNSIGNED_BYTE, SIZE, SIZE));
        test();
        assert_eq!(glGetError(), GL_NO_ERROR);
        OSMesaDestroyContext(other);
        OSMesaDestroyContext(context);
    }
}

/// Runs `calls` while nothing that they draw can finish, and requires that none of them waits.
fn without_waiting<R>(calls: impl FnOnce() -> R) -> R {
    let (release, released) = mpsc::channel::<()>();
    let (block, blocked) = mpsc::channel();
    // SAFETY: it has no pointer.
    unsafe { glClear(GL_COLOR_BUFFER_BIT) };
    let before = with_renderer(|renderer| {
        renderer.then(Box::new(move || {
            block.send(()).ok();
            // The limit turns a wait into a failure instead of a hang.
            released.recv_timeout(std::time::Duration::from_secs(20)).ok();
        }));
        renderer.waits()
    });
    blocked.recv().unwrap();
    let result = calls();
    assert_eq!(with_renderer(|renderer| renderer.waits()), before);
    drop(release);
    result
}

fn pixel(x: i32, y: i32) -> u32 {
    let mut value = 0u32;
    // SAFETY: there is room for one pixel.
    unsafe { glReadPixels(x, y, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, (&raw mut value).cast()) };
    value
}

/// Covers one of four columns.
fn draw_column(column: i32) {
    let left = column as f32 / 2.0 - 1.0;
    // SAFETY: it has no pointer.
    unsafe { glRectf(left, -1.0, left + 0.5, 1.0) };
}

fn check_columns(colors: &[u32]) {
    let found: Vec<u32> = (0..colors.len() as i32).map(|column| pixel(column * SIZE / 4 + 5, 5)).collect();
    assert_eq!(found, colors);
}

const COLORS: [u32; 3] = [0xff00_00ff, 0xff00_ff00, 0xffff_0000];

#[test]
fn changing_a_texture_in_use() {
    // SAFETY: each image has its texels.
    with_context(|| unsafe {
        let define = |color: u32| {
            let texels = [color; 64 * 64];
            glTexImage2D(
                GL_TEXTURE_2D,
                0,
                GL_RGBA8 as i32,
                64,
                64,
                0,
                GL_RGBA,
                GL_UNSIGNED_BYTE,
                texels.as_ptr().cast(),
            );
        };
        glBindTexture(GL_TEXTURE_2D, 1);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST as i32);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST as i32);
        glEnable(GL_TEXTURE_2D);
        define(COLORS[0]);
        without_waiting(|| {
            draw_column(0);
            define(COLORS[1]);
            draw_column(1);
            glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, COLORS[2..].as_ptr().cast());
            draw_column(2);
            glDeleteTextures(1, &1);
        });
        check_columns(&COLORS);
    });
}

#[test]
fn changing_a_buffer_in_use() {
    // SAFETY: each call has as many bytes as it says, and the arrays lie in buffers.
    with_context(|| unsafe {
        let corners = [[-1.0f32, -1.0], [-0.5, -1.0], [-0.5, 1.0], [-1.0, 1.0]];
        glBindBuffer(GL_ARRAY_BUFFER, 1);
        glBufferData(GL_ARRAY_BUFFER, 32, corners.as_ptr().cast(), GL_STATIC_DRAW);
        glVertexPointer(2, GL_FLOAT, 0, ptr::null());
        glBindBuffer(GL_ARRAY_BUFFER, 2);
        glColorPointer(4, GL_UNSIGNED_BYTE, 0, ptr::null());
        glEnableClientState(GL_VERTEX_ARRAY);
        glEnableClientState(GL_COLOR_ARRAY);
        glShadeModel(GL_FLAT);
        let define = |color: u32| glBufferData(GL_ARRAY_BUFFER, 16, [color; 4].as_ptr().cast(), GL_STREAM_DRAW);
        let draw_next_column = || {
            glDrawArrays(GL_QUADS, 0, 4);
            glTranslatef(0.5, 0.0, 0.0);
        };
        without_waiting(|| {
            define(COLORS[0]);
            draw_next_column();
            glBufferSubData(GL_ARRAY_BUFFER, 12, 4, COLORS[1..].as_ptr().cast());
            draw_next_column();
            define(COLORS[2]);
            draw_next_column();
            glMapBuffer(GL_ARRAY_BUFFER, GL_READ_WRITE).cast::<[u32; 4]>().write([COLORS[0]; 4]);
            glUnmapBuffer(GL_ARRAY_BUFFER);
            draw_next_column();
            glDeleteBuffers(2, [1, 2].as_ptr());
        });
        check_columns(&[COLORS[0], COLORS[1], COLORS[2], COLORS[0]]);
    });
}

#[test]
fn binding_the_bound_texture_keeps_the_waiting_vertices() {
    // SAFETY: the calls have no pointers, and the context is current.
    with_context(|| unsafe {
        glBindTexture(GL_TEXTURE_2D, 1);
        draw_column(0);
        glBindTexture(GL_TEXTURE_2D, 1);
        assert!(!(*patina::api::current::context()).immediate.is_idle());
    });
}

#[test]
fn making_and_polling_a_fence() {
    // SAFETY: there is room for the status.
    with_context(|| unsafe {
        let fence = without_waiting(|| {
            draw_column(0);
            let fence = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
            let mut status = 0;
            glGetSynciv(fence, GL_SYNC_STATUS, 1, ptr::null_mut(), &mut status);
            assert_eq!(status as u32, GL_UNSIGNALED);
            assert_eq!(glClientWaitSync(fence, GL_SYNC_FLUSH_COMMANDS_BIT, 0), GL_TIMEOUT_EXPIRED);
            glWaitSync(fence, 0, GL_TIMEOUT_IGNORED);
            fence
        });
        assert_ne!(glClientWaitSync(fence, 0, u64::MAX), GL_TIMEOUT_EXPIRED);
        assert_eq!(glClientWaitSync(fence, 0, 0), GL_ALREADY_SIGNALED);
    });
}

#[test]
fn making_an_egl_fence_and_having_the_server_wait_for_it() {
    const EGL_PLATFORM_SURFACELESS_MESA: i32 = 0x31DD;
    const EGL_HEIGHT: i32 = 0x3056;
    const EGL_WIDTH: i32 = 0x3057;
    const EGL_NONE: i32 = 0x3038;
    const EGL_SYNC_FENCE: i32 = 0x30F9;
    const EGL_TIMEOUT_EXPIRED: i32 = 0x30F5;
    const EGL_CONDITION_SATISFIED: i32 = 0x30F6;
    patina_render::set_thread_limit(THREADS);
    // SAFETY: the list has its terminator, and there is room for one configuration.
    unsafe {
        let display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, 0, ptr::null());
        let mut config = 0;
        eglInitialize(display, ptr::null_mut(), ptr::null_mut());
        eglGetConfigs(display, &mut config, 1, &mut 0);
        let surface = eglCreatePbufferSurface(display, config, [EGL_WIDTH, SIZE, EGL_HEIGHT, SIZE, EGL_NONE].as_ptr());
        assert_eq!(eglMakeCurrent(display, surface, surface, eglCreateContext(display, config, 0, ptr::null())), 1);
        let fence = without_waiting(|| {
            let fence = eglCreateSync(display, EGL_SYNC_FENCE, ptr::null());
            assert_eq!(eglWaitSync(display, fence, 0), 1);
            assert_eq!(eglClientWaitSync(display, fence, 0, 0), EGL_TIMEOUT_EXPIRED);
            fence
        });
        assert_eq!(eglClientWaitSync(display, fence, 0, u64::MAX), EGL_CONDITION_SATISFIED);
    }
}

#[test]
fn polling_a_query_and_reading_one_that_is_done() {
    // SAFETY: there is room for each value.
    with_context(|| unsafe {
        let value = |query, name| {
            let mut value = 0;
            glGetQueryObjectuiv(query, name, &mut value);
            value
        };
        let count_a_column = |query| {
            glBeginQuery(GL_SAMPLES_PASSED, query);
            draw_column(0);
            glEndQuery(GL_SAMPLES_PASSED);
        };
        count_a_column(1);
        glFinish();
        without_waiting(|| {
            count_a_column(2);
            assert_eq!(value(2, GL_QUERY_RESULT_AVAILABLE), 0);
            assert_eq!(value(1, GL_QUERY_RESULT), (SIZE * SIZE / 4) as u32);
        });
        assert_eq!(value(2, GL_QUERY_RESULT), (SIZE * SIZE / 4) as u32);
    });
}

#[test]
fn a_panic_in_queued_work_is_counted_and_raises_an_error() {
    // SAFETY: the calls have no pointers.
    with_context(|| unsafe {
        let before = caught_panics();
        without_waiting(|| {
            with_renderer(|renderer| renderer.then(Box::new(|| std::panic::resume_unwind(Box::new(())))))
        });
        draw_column(0);
        check_columns(&[u32::MAX]);
        assert_eq!(glGetError(), GL_OUT_OF_MEMORY);
        assert_eq!(caught_panics(), before + 1);
    });
}
