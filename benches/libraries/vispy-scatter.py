"""VisPy through OSMesa: a scatter plot of 20,000 outlined markers, and a line."""

import common
import numpy
import vispy

vispy.use("osmesa")
from vispy import scene
from vispy.gloo import gl

canvas = scene.SceneCanvas(size=(800, 600), bgcolor="black", dpi=96)
view = canvas.central_widget.add_view()
view.camera = scene.TurntableCamera(fov=45, scale_factor=7.5)
view.camera.depth_value = 10  # with the default range, the order of markers depends on the depth buffer's precision
random = numpy.random.RandomState(1)
points = random.normal(0, 0.45, (20_000, 3)) + random.uniform(-2, 2, (8, 3))[numpy.arange(20_000) % 8]
scene.Markers(
    pos=points, size=7, face_color=(points / 5 + 0.5).clip(0, 1), edge_color="black", edge_width=0.5, parent=view.scene
)
turn = numpy.linspace(0, 25, 500)
scene.Line(numpy.c_[3 * numpy.cos(turn), 3 * numpy.sin(turn), turn / 6 - 2], color="white", parent=view.scene)
scene.XYZAxis(parent=view.scene)


def draw(number: int) -> numpy.ndarray:
    view.camera.azimuth = 2 * number
    return numpy.asarray(canvas.render())


common.run(draw, lambda: gl.glGetParameter(gl.GL_RENDERER), frames=12)
