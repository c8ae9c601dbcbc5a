//! The C types of the API.

pub use std::ffi::c_void;

pub type GLenum = u32;
pub type GLboolean = u8;
pub type GLbitfield = u32;
pub type GLbyte = i8;
pub type GLubyte = u8;
pub type GLshort = i16;
pub type GLushort = u16;
pub type GLint = i32;
pub type GLuint = u32;
pub type GLint64 = i64;
pub type GLuint64 = u64;
pub type GLfixed = super::es::Fixed;
pub type GLclampx = GLfixed;
pub type GLsizei = i32;
pub type GLfloat = f32;
pub type GLclampf = f32;
pub type GLdouble = f64;
pub type GLclampd = f64;
pub type GLchar = std::ffi::c_char;
pub type GLcharARB = GLchar;
pub type GLhandleARB = u32;
pub type GLintptr = isize;
pub type GLintptrARB = isize;
pub type GLsizeiptr = isize;
pub type GLsizeiptrARB = isize;
/// Holds the object's name, not an address.
pub type GLsync = *mut c_void;
/// Only ever looked up.
pub type GLeglImageOES = *mut c_void;
/// It may throw a C++ exception, which passes through to the caller of the command.
pub type DebugCallback =
    unsafe extern "C-unwind" fn(GLenum, GLenum, GLuint, GLenum, GLsizei, *const GLchar, *const c_void);
pub type GLDEBUGPROC = Option<DebugCallback>;
pub type GLDEBUGPROCARB = GLDEBUGPROC;
pub type GLDEBUGPROCKHR = GLDEBUGPROC;
