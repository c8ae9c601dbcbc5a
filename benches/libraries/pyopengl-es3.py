"""PyOpenGL on an OpenGL ES 3 pbuffer: an image filter, with an upload and a two-pass blur for every frame."""

import ctypes
import os

import common
import numpy

os.environ["PYOPENGL_PLATFORM"] = "egl"
os.environ["EGL_PLATFORM"] = "surfaceless"
from OpenGL import EGL
from OpenGL import GLES3 as GL

WIDTH, HEIGHT = 640, 480
VERTEX = """#version 300 es
    out vec2 place;
    void main() {
        place = vec2(gl_VertexID & 1, gl_VertexID >> 1);
        gl_Position = vec4(2.0 * place - 1.0, 0, 1);
    }"""
FRAGMENT = """#version 300 es
    precision highp float;
    uniform sampler2D image;
    uniform vec2 axis;
    in vec2 place;
    out vec4 result;
    const float weights[5] = float[](0.227, 0.195, 0.122, 0.054, 0.016);
    void main() {
        vec2 stride = 4.0 * distance(place, vec2(0.5)) * axis / vec2(textureSize(image, 0));
        result = vec4(0);
        for (int i = -4; i <= 4; i++) result += weights[abs(i)] * texture(image, place + float(i) * stride);
    }"""


def attributes(*values: int) -> object:
    return (EGL.EGLint * (len(values) + 1))(*values, EGL.EGL_NONE)


display, config, count = EGL.eglGetDisplay(EGL.EGL_DEFAULT_DISPLAY), EGL.EGLConfig(), EGL.EGLint()
EGL.eglInitialize(display, None, None)
EGL.eglChooseConfig(
    display,
    attributes(
        EGL.EGL_SURFACE_TYPE,
        EGL.EGL_PBUFFER_BIT,
        EGL.EGL_RENDERABLE_TYPE,
        EGL.EGL_OPENGL_ES3_BIT,
        EGL.EGL_RED_SIZE,
        8,
        EGL.EGL_ALPHA_SIZE,
        8,
    ),
    ctypes.pointer(config),
    1,
    ctypes.pointer(count),
)
if not count.value:
    raise SystemExit("no EGL configuration has EGL_OPENGL_ES3_BIT")
EGL.eglBindAPI(EGL.EGL_OPENGL_ES_API)
surface = EGL.eglCreatePbufferSurface(display, config, attributes(EGL.EGL_WIDTH, WIDTH, EGL.EGL_HEIGHT, HEIGHT))
context = EGL.eglCreateContext(display, config, EGL.EGL_NO_CONTEXT, attributes(EGL.EGL_CONTEXT_CLIENT_VERSION, 3))
EGL.eglMakeCurrent(display, surface, surface, context)

program = GL.glCreateProgram()
for stage, source in ((GL.GL_VERTEX_SHADER, VERTEX), (GL.GL_FRAGMENT_SHADER, FRAGMENT)):
    shader = GL.glCreateShader(stage)
    GL.glShaderSource(shader, source)
    GL.glCompileShader(shader)
    GL.glAttachShader(program, shader)
GL.glLinkProgram(program)
GL.glUseProgram(program)
original, halfway = GL.glGenTextures(2)
for texture in (original, halfway):
    GL.glBindTexture(GL.GL_TEXTURE_2D, texture)
    GL.glTexStorage2D(GL.GL_TEXTURE_2D, 1, GL.GL_RGBA8, WIDTH, HEIGHT)
framebuffer = GL.glGenFramebuffers(1)
GL.glBindFramebuffer(GL.GL_FRAMEBUFFER, framebuffer)
GL.glFramebufferTexture2D(GL.GL_FRAMEBUFFER, GL.GL_COLOR_ATTACHMENT0, GL.GL_TEXTURE_2D, halfway, 0)
film = numpy.random.RandomState(1).randint(256, size=(HEIGHT // 16 + 8, WIDTH // 16, 4)).astype("u1")
film = film.repeat(16, axis=0).repeat(16, axis=1)
pixels = numpy.empty((HEIGHT, WIDTH, 4), "u1")


def draw(number: int) -> numpy.ndarray:
    GL.glBindTexture(GL.GL_TEXTURE_2D, original)
    GL.glTexSubImage2D(GL.GL_TEXTURE_2D, 0, 0, 0, WIDTH, HEIGHT, GL.GL_RGBA, GL.GL_UNSIGNED_BYTE, film[number:])
    for texture, target, axis in ((original, framebuffer, (1, 0)), (halfway, 0, (0, 1))):
        GL.glBindFramebuffer(GL.GL_FRAMEBUFFER, target)
        GL.glBindTexture(GL.GL_TEXTURE_2D, texture)
        GL.glUniform2f(GL.glGetUniformLocation(program, "axis"), *axis)
        GL.glDrawArrays(GL.GL_TRIANGLE_STRIP, 0, 4)
    GL.glReadPixels(0, 0, WIDTH, HEIGHT, GL.GL_RGBA, GL.GL_UNSIGNED_BYTE, pixels)
    return pixels[::-1]


common.run(draw, lambda: ctypes.string_at(GL.glGetString(GL.GL_RENDERER)).decode(), frames=20)
