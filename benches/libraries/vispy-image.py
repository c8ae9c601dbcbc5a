"""VisPy through EGL: a colour-mapped image that changes every frame, enlarged bicubically, beside a ray-cast volume."""

import os

import common
import numpy

os.environ["EGL_PLATFORM"] = "surfaceless"
import vispy

vispy.use("egl")
from vispy import scene
from vispy.gloo import gl

canvas = scene.SceneCanvas(size=(900, 450), bgcolor="#202028", dpi=96)
grid = canvas.central_widget.add_grid()
left, right = grid.add_view(0, 0, camera="panzoom"), grid.add_view(0, 1, camera="turntable")
y, x = numpy.indices((192, 192), "f4") / 96 - 1
image = scene.Image(x, cmap="viridis", clim=(-1, 1), interpolation="cubic", parent=left.scene)
u, v, w = numpy.indices((48, 48, 48), "f4") / 23.5 - 1
ring = numpy.exp(-20 * ((numpy.hypot(v, w) - 0.65) ** 2 + (u - 0.3 * numpy.sin(3 * numpy.arctan2(v, w))) ** 2))
scene.Volume(ring, method="mip", cmap="fire", parent=right.scene)
left.camera.set_range()
right.camera.set_range()


def draw(number: int) -> numpy.ndarray:
    image.set_data(numpy.sin(20 * numpy.hypot(x, y) - 0.3 * number) * numpy.cos(6 * x * y))
    right.camera.azimuth = 2 * number
    return numpy.asarray(canvas.render())


common.run(draw, lambda: gl.glGetParameter(gl.GL_RENDERER), frames=6)
