//! The program commands that take pointers.
