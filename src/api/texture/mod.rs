//! The texture commands that take pointers.
