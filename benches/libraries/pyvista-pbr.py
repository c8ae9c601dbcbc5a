"""PyVista through OSMesa: physically based materials, with ambient occlusion."""

import os
import re

import common
import numpy

os.environ["VTK_DEFAULT_OPENGL_WINDOW"] = "vtkOSOpenGLRenderWindow"
import pyvista

pyvista.set_plot_theme("dark")
plotter = pyvista.Plotter(off_screen=True, window_size=[640, 480])
for row, colour in enumerate(["gold", "tomato", "skyblue"]):
    for column in range(3):
        ball = pyvista.Sphere(radius=0.48, center=(row - 1, column - 1, 0.48))
        plotter.add_mesh(
            ball, color=colour, pbr=True, metallic=0.4 * row, roughness=0.25 + 0.25 * column, smooth_shading=True
        )
plotter.add_mesh(pyvista.Cube(center=(0, 0, -0.1), x_length=4, y_length=4, z_length=0.2), color="dimgray")
plotter.add_light(pyvista.Light(position=(3, -2, 5), intensity=0.6))
plotter.enable_ssao(radius=0.5, bias=0.01, kernel_size=32)
plotter.disable_anti_aliasing()
plotter.camera_position = [(4, 3, 3.5), (0, 0, 0), (0, 0, 1)]


def draw(number: int) -> numpy.ndarray:
    plotter.camera.azimuth = 3 * number
    plotter.render()
    return numpy.asarray(plotter.screenshot())


common.run(draw, lambda: re.findall("renderer string: *(.*)", plotter.render_window.ReportCapabilities())[0], frames=4)
plotter.close()
