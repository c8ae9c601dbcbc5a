"""MuJoCo as reinforcement learning uses it, through EGL: an 84x84 observation after every step."""

import os

import common
import numpy

os.environ["MUJOCO_GL"] = "egl"
import mujoco
from OpenGL import GL

model = mujoco.MjModel.from_xml_path(str(common.HERE / "arm.xml"))
model.vis.quality.shadowsize = 2048  # as in the DeepMind Control Suite
data = mujoco.MjData(model)


def draw(number: int) -> numpy.ndarray:
    data.ctrl = numpy.sin(number * numpy.array([-0.1, -0.05, 0.07]))
    mujoco.mj_step(model, data, nstep=2)
    renderer.update_scene(data, camera="side")
    return numpy.asarray(renderer.render())


with mujoco.Renderer(model, height=84, width=84) as renderer:
    common.run(draw, lambda: GL.glGetString(GL.GL_RENDERER).decode(), frames=20)
