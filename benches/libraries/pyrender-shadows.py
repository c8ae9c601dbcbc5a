"""pyrender through OSMesa: physically based materials, a texture and shadows, as colour and depth for a data set.

Its EGL platform is of no use here: that asks for OpenGL 4.1, though the shaders are GLSL 3.30.
"""

import os

import common
import numpy

os.environ["PYOPENGL_PLATFORM"] = "osmesa"
import pyrender
import trimesh
from OpenGL import GL, contextdata
from trimesh.transformations import euler_matrix, translation_matrix

# PyOpenGL's OSMesa handles never compare equal, so pyrender would miss its cache and link a program for every draw.
contextdata.getContext = lambda context=None: 1

scene = pyrender.Scene(bg_color=[0.2, 0.25, 0.3], ambient_light=[0.1, 0.1, 0.1])
checks = (numpy.indices((256, 256)) // 32).sum(axis=0) % 2
tiles = pyrender.Texture(
    source=numpy.where(checks[..., None], [220, 220, 210], [90, 110, 140]).astype("u1"), source_channels="RGB"
)
corners = numpy.array([[-1.0, -1], [1, -1], [1, 1], [-1, 1]])
scene.add(
    pyrender.Mesh(
        [
            pyrender.Primitive(
                positions=numpy.c_[3 * corners, [0] * 4],
                normals=[[0, 0, 1]] * 4,
                texcoord_0=corners,
                indices=[[0, 1, 2], [0, 2, 3]],
                material=pyrender.MetallicRoughnessMaterial(
                    baseColorTexture=tiles, metallicFactor=0, roughnessFactor=0.8
                ),
            )
        ]
    )
)
shapes = [
    (trimesh.creation.icosphere(4, 0.5), [0.9, 0.6, 0.1, 1], 0.8, (-1.1, 0, 0.5)),
    (trimesh.creation.torus(0.5, 0.18), [0.8, 0.1, 0.1, 1], 0.1, (0.2, 0.5, 0.8)),
    (trimesh.creation.capsule(0.6, 0.25), [0.1, 0.6, 0.3, 1], 0.4, (1.1, -0.5, 0.6)),
]
nodes = [
    scene.add(
        pyrender.Mesh.from_trimesh(
            shape,
            pyrender.MetallicRoughnessMaterial(baseColorFactor=colour, metallicFactor=metal, roughnessFactor=0.35),
        )
    )
    for shape, colour, metal, _ in shapes
]
scene.add(pyrender.DirectionalLight(intensity=2), pose=euler_matrix(0.5, 0.5, 0))
scene.add(
    pyrender.SpotLight(intensity=25, innerConeAngle=0.4, outerConeAngle=0.7),
    pose=translation_matrix((-2, -1, 3.5)) @ euler_matrix(0.25, -0.5, 0),
)
scene.add(pyrender.PerspectiveCamera(yfov=0.8), pose=translation_matrix((0, -3.6, 2.6)) @ euler_matrix(1.02, 0, 0))
renderer = pyrender.OffscreenRenderer(640, 480)


def draw(number: int) -> numpy.ndarray:
    for node, (*_, place) in zip(nodes, shapes, strict=True):
        scene.set_pose(node, translation_matrix(place) @ euler_matrix(0.1 * number, 0.3, 0))
    colour, _depth = renderer.render(scene, pyrender.RenderFlags.SHADOWS_DIRECTIONAL)
    return numpy.asarray(colour)


def name() -> str:
    renderer._platform.make_current()
    return str(GL.glGetString(GL.GL_RENDERER).decode())


common.run(draw, name, frames=4)
renderer.delete()
