"""Draws with PyOpenGL on the platform that PYOPENGL_PLATFORM names, and prints the renderer if the pixel is right."""

import ctypes
import os

from OpenGL import GL

buffer = (ctypes.c_ubyte * 64)()
if os.environ["PYOPENGL_PLATFORM"] == "osmesa":
    from OpenGL import osmesa

    context = osmesa.OSMesaCreateContextExt(osmesa.OSMESA_RGBA, 24, 0, 0, None)
    assert osmesa.OSMesaMakeCurrent(context, buffer, GL.GL_UNSIGNED_BYTE, 4, 4)
else:
    from OpenGL import EGL

    display, config, count = EGL.eglGetDisplay(EGL.EGL_DEFAULT_DISPLAY), EGL.EGLConfig(), EGL.EGLint()
    EGL.eglInitialize(display, None, None)
    EGL.eglBindAPI(EGL.EGL_OPENGL_API)
    wishes = (EGL.EGLint * 3)(EGL.EGL_SURFACE_TYPE, EGL.EGL_PBUFFER_BIT, EGL.EGL_NONE)
    EGL.eglChooseConfig(display, wishes, ctypes.pointer(config), 1, ctypes.pointer(count))
    size = (EGL.EGLint * 5)(EGL.EGL_WIDTH, 4, EGL.EGL_HEIGHT, 4, EGL.EGL_NONE)
    surface = EGL.eglCreatePbufferSurface(display, config, size)
    EGL.eglMakeCurrent(display, surface, surface, EGL.eglCreateContext(display, config, EGL.EGL_NO_CONTEXT, None))

GL.glColor3f(1, 0, 1)
GL.glRectf(-1, -1, 1, 1)
assert GL.glReadPixels(3, 3, 1, 1, GL.GL_RGBA, GL.GL_UNSIGNED_BYTE) == b"\xff\x00\xff\xff"
print(GL.glGetString(GL.GL_RENDERER).decode())
