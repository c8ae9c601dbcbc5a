//! Window systems: GLX, EGL, OSMesa and the libglvnd vendor interface.
