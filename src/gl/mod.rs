//! The OpenGL state machine.

#![forbid(unsafe_code)]
