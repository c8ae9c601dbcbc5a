"""PyVista through EGL: a lit, colour-mapped mesh with edges, axes, a scalar bar and text."""

import os
import re

import common
import numpy

os.environ["VTK_DEFAULT_OPENGL_WINDOW"] = "vtkEGLRenderWindow"
import pyvista

pyvista.set_plot_theme("dark")
plotter = pyvista.Plotter(off_screen=True, window_size=[1024, 768])
if not plotter.render_window.IsA("vtkEGLRenderWindow"):
    raise SystemExit("VTK got no OpenGL 3.2 context from EGL")
hills = pyvista.ParametricRandomHills(u_res=80, v_res=80, random_seed=1).elevation()
plotter.add_mesh(hills, show_edges=True, smooth_shading=True, cmap="viridis", scalar_bar_args={"title": "Height"})
plotter.add_mesh(hills.contour(6).translate((0, 0, 0.05)), color="red", line_width=3)
plotter.add_text("Random hills", font_size=16)
plotter.show_grid()
plotter.add_axes()


def draw(number: int) -> numpy.ndarray:
    plotter.camera.azimuth = 3 * number
    plotter.render()
    return numpy.asarray(plotter.screenshot())


common.run(draw, lambda: re.findall("renderer string: *(.*)", plotter.render_window.ReportCapabilities())[0], frames=6)
plotter.close()
