"""PyVista through EGL: a shaded 64³ volume, ray-cast in a fragment shader."""

import os
import re

import common
import numpy

os.environ["VTK_DEFAULT_OPENGL_WINDOW"] = "vtkEGLRenderWindow"
import pyvista

pyvista.set_plot_theme("dark")
plotter = pyvista.Plotter(off_screen=True, window_size=[512, 384])
if not plotter.render_window.IsA("vtkEGLRenderWindow"):
    raise SystemExit("VTK got no OpenGL 3.2 context from EGL")
grid = pyvista.ImageData(dimensions=(64, 64, 64))
x, y, z = grid.points.T / 31.5 - 1
ring = numpy.exp(-25 * ((numpy.hypot(x, y) - 0.6) ** 2 + (z - 0.2 * numpy.sin(3 * numpy.arctan2(y, x))) ** 2))
grid["density"] = (255 * numpy.maximum(ring, 0.7 * numpy.exp(-12 * (x * x + y * y) - 2 * z * z))).astype(numpy.uint8)
volume = plotter.add_volume(grid, mapper="gpu", cmap="inferno", opacity="linear", shade=True, show_scalar_bar=False)
volume.prop.interpolation_type = "linear"
volume.mapper.SetAutoAdjustSampleDistances(False)  # or the picture would depend on the speed
plotter.add_mesh(grid.outline(), color="white")


def draw(number: int) -> numpy.ndarray:
    plotter.camera.azimuth = 3 * number
    plotter.render()
    return numpy.asarray(plotter.screenshot())


common.run(draw, lambda: re.findall("renderer string: *(.*)", plotter.render_window.ReportCapabilities())[0], frames=6)
plotter.close()
