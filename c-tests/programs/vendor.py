"""Loads Patina as a vendor of the system's libEGL, and checks that it keeps to itself."""

import ctypes
import os
from ctypes import CDLL, byref, c_int, c_void_p

EGL_NONE, EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT = 0x3038, 0x3033, 1, 0x3040, 8
EGL_CONTEXT_CLIENT_TYPE, EGL_OPENGL_ES_API, EGL_OPENGL_API = 0x3097, 0x30A0, 0x30A2

egl = CDLL("libEGL.so.1")
egl.eglGetDisplay.restype = egl.eglCreateContext.restype = c_void_p
display = c_void_p(egl.eglGetDisplay(None))
assert egl.eglInitialize(display, None, None)

# libepoxy decides between GLX and EGL by what is loaded.
for name in ["libGL.so.1", "libGLX.so.0", "libOpenGL.so.0"]:
    try:
        CDLL(name, os.RTLD_NOLOAD)
    except OSError:
        continue
    raise AssertionError(f"{name} has been loaded")
assert not hasattr(ctypes.pythonapi, "glBegin")

config, count, kind = c_void_p(), c_int(), c_int()
wishes = (c_int * 5)(EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT, EGL_NONE)
assert egl.eglChooseConfig(display, wishes, byref(config), 1, byref(count))
for api in [EGL_OPENGL_ES_API, EGL_OPENGL_API]:
    assert egl.eglBindAPI(api)
    context = c_void_p(egl.eglCreateContext(display, config, None, None))
    assert egl.eglQueryContext(display, context, EGL_CONTEXT_CLIENT_TYPE, byref(kind))
    assert kind.value == api
