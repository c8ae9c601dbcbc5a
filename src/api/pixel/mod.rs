//! The pixel commands that take pointers.
