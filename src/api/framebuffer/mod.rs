//! The framebuffer commands that take pointers.
