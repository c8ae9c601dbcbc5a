//! A shared library exports the C functions of the crates that it links, and takes the link options of their builds.

extern crate patina;
