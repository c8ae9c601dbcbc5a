"""Usage: draw.py CASE. Draws through a library with the installed wheel, and says so if the picture is right."""

import ctypes
import multiprocessing
import os
import pathlib
import re
import struct
import subprocess
import sys

import patina_gl

MAGENTA = b"\xff\x00\xff\xff"


def draw_with_pyopengl() -> None:
    from OpenGL import GL

    GL.glColor3f(1, 0, 1)
    GL.glRectf(-1, -1, 1, 1)
    assert GL.glReadPixels(3, 3, 1, 1, GL.GL_RGBA, GL.GL_UNSIGNED_BYTE) == MAGENTA
    assert b"Patina" in GL.glGetString(GL.GL_RENDERER)


def osmesa() -> None:
    from OpenGL import GL, osmesa

    buffer = (ctypes.c_ubyte * 64)()
    context = osmesa.OSMesaCreateContextExt(osmesa.OSMESA_RGBA, 24, 0, 0, None)
    assert osmesa.OSMesaMakeCurrent(context, buffer, GL.GL_UNSIGNED_BYTE, 4, 4)
    draw_with_pyopengl()
    osmesa.OSMesaDestroyContext(context)


def egl() -> None:
    from OpenGL import EGL

    display, config, count = EGL.eglGetDisplay(EGL.EGL_DEFAULT_DISPLAY), EGL.EGLConfig(), EGL.EGLint()
    EGL.eglInitialize(display, None, None)
    EGL.eglBindAPI(EGL.EGL_OPENGL_API)
    EGL.eglGetConfigs(display, ctypes.pointer(config), 1, ctypes.pointer(count))
    size = (EGL.EGLint * 5)(EGL.EGL_WIDTH, 4, EGL.EGL_HEIGHT, 4, EGL.EGL_NONE)
    surface = EGL.eglCreatePbufferSurface(display, config, size)
    EGL.eglMakeCurrent(display, surface, surface, EGL.eglCreateContext(display, config, EGL.EGL_NO_CONTEXT, None))
    draw_with_pyopengl()


def egl_after_gl() -> None:
    """By then PyOpenGL has taken OSMesa for its platform."""
    osmesa()
    egl()
    from OpenGL import GL, GLES2

    # PyOpenGL keeps the array for the current context, and refuses it if it finds none.
    GL.glVertexPointer(2, GL.GL_FLOAT, 0, [0.0, 0.0])
    assert GLES2.glCreateProgram()
    osmesa()


def a_later_choice_is_followed() -> None:
    os.environ["MUJOCO_GL"] = "egl"
    from OpenGL import GL  # noqa: F401

    assert os.environ["PYOPENGL_PLATFORM"] == "egl"
    egl()


def moderngl() -> None:
    import moderngl

    context = moderngl.create_context(standalone=True)
    program = context.program(
        vertex_shader="#version 330\nin vec2 corner; void main() { gl_Position = vec4(corner, 0, 1); }",
        fragment_shader="#version 330\nout vec4 color; void main() { color = vec4(1, 0, 1, 1); }",
    )
    target = context.simple_framebuffer((4, 4))
    target.use()
    corners = context.buffer(struct.pack("6f", -1, -1, 3, -1, -1, 3))
    context.vertex_array(program, [(corners, "2f", "corner")]).render()
    assert target.read(components=4) == MAGENTA * 16


def children() -> None:
    osmesa()
    for method in ["fork", "spawn", "forkserver"]:
        with multiprocessing.get_context(method).Pool(1) as pool:
            pool.apply(osmesa)
    subprocess.run([sys.executable, __file__, "osmesa", "--unchanged"], check=True)


def choices_are_kept() -> None:
    assert (os.environ["MUJOCO_GL"], os.environ["PYOPENGL_PLATFORM"]) == ("egl", "egl")
    assert os.environ["VTK_DEFAULT_OPENGL_WINDOW"] == "mine"


def a_display_is_used() -> None:
    assert not {"MUJOCO_GL", "PYOPENGL_PLATFORM", "PYGLET_HEADLESS"} & set(os.environ)
    assert b"Patina" in subprocess.check_output(["glxinfo", "-B"])


def mujoco() -> None:
    import mujoco

    model = mujoco.MjModel.from_xml_string(
        '<mujoco><worldbody><light pos="0 0 3"/><geom size="1" rgba="1 0 1 1"/></worldbody></mujoco>'
    )
    data = mujoco.MjData(model)
    mujoco.mj_forward(model, data)
    with mujoco.Renderer(model, 64, 64) as renderer:
        renderer.update_scene(data)
        red, green, blue = renderer.render()[32, 32]
    assert min(red, blue) > 100 > green


def mujoco_on_egl() -> None:
    os.environ["MUJOCO_GL"] = "egl"
    mujoco()


def pyvista() -> None:
    import pyvista

    plotter = pyvista.Plotter(window_size=[64, 64])
    plotter.add_mesh(pyvista.Sphere(), color="magenta")
    red, green, blue = plotter.screenshot()[32, 32]
    assert min(red, blue) > 100 > green


if __name__ == "__main__":
    if "--unchanged" not in sys.argv:
        patina_gl.enable()
        patina_gl.enable()
    globals()[sys.argv[1]]()
    loaded = re.findall(r"/\S*/lib(?:GL|EGL|OpenGL|OSMesa|patina)\S*", pathlib.Path("/proc/self/maps").read_text())
    assert loaded and all("/patina_gl/lib/" in path for path in loaded), loaded
    print("drawn by the wheel")
