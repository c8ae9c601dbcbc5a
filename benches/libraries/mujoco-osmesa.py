"""MuJoCo through OSMesa: a video of a simulation, with shadows, textures, a reflection and multisampling."""

import os

import common
import numpy

os.environ["MUJOCO_GL"] = "osmesa"
import mujoco
from OpenGL import GL

model = mujoco.MjModel.from_xml_path(str(common.HERE / "arm.xml"))
data = mujoco.MjData(model)


def draw(number: int) -> numpy.ndarray:
    data.ctrl = numpy.sin(number * numpy.array([-0.1, -0.05, 0.07]))
    mujoco.mj_step(model, data, nstep=4)
    renderer.update_scene(data, camera="side")
    return numpy.asarray(renderer.render())


with mujoco.Renderer(model, height=480, width=640) as renderer:
    common.run(draw, lambda: GL.glGetString(GL.GL_RENDERER).decode(), frames=6)
