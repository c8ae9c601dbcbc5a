"""ModernGL on a standalone EGL context: 4,096 instanced, lit cubes, with a uniform block and multisampling."""

import common
import moderngl
import numpy

SIZE = (800, 600)
context = moderngl.create_context(standalone=True, backend="egl", require=330)
program = context.program(
    vertex_shader="""#version 330
    layout(std140) uniform Frame { float time, aspect; };
    in vec3 position, normal, place, tint;
    out vec3 facing, eye;
    flat out vec3 colour;
    mat3 turn(float x, float y) {
        return mat3(1, 0, 0, 0, cos(x), sin(x), 0, -sin(x), cos(x))
             * mat3(cos(y), 0, -sin(y), 0, 1, 0, sin(y), 0, cos(y));
    }
    void main() {
        mat3 view = turn(0.5, 0.3 * time), spin = turn(time + float(gl_InstanceID % 7), time);
        eye = view * (spin * position * 0.25 + place) - vec3(0, 0, 30);
        facing = view * spin * normal;
        colour = tint;
        gl_Position = vec4(eye.xy * vec2(2.4 / aspect, 2.4), -1.2 * eye.z - 11.0, -eye.z);
    }""",
    fragment_shader="""#version 330
    in vec3 facing, eye;
    flat in vec3 colour;
    out vec4 result;
    void main() {
        vec3 n = normalize(facing), light = normalize(vec3(10, 15, 0) - eye);
        float shine = pow(max(dot(n, normalize(light - normalize(eye))), 0.0), 32.0);
        result = vec4(colour * (0.25 + 0.75 * max(dot(n, light), 0.0)) + 0.5 * shine, 1);
    }""",
)
face = numpy.array([[-1, -1, 1], [1, -1, 1], [1, 1, 1], [-1, 1, 1]])
cube = [
    [numpy.roll(corner * [side, 1, side], axis), numpy.roll([0, 0, side], axis)]
    for axis in range(3)
    for side in (1, -1)
    for corner in face
]
indices = 4 * numpy.arange(6)[:, None] + [0, 1, 2, 0, 2, 3]
cells = numpy.indices((16, 16, 16)).reshape(3, -1).T
cubes = context.vertex_array(
    program,
    [
        (context.buffer(numpy.array(cube, "f4")), "3f 3f", "position", "normal"),
        (context.buffer(numpy.c_[cells - 7.5, 0.2 + cells / 19].astype("f4").tobytes()), "3f 3f/i", "place", "tint"),
    ],
    context.buffer(indices.astype("i4")),
)
uniforms = context.buffer(reserve=16, dynamic=True)
uniforms.bind_to_uniform_block(program["Frame"].binding)
samples, resolved = context.simple_framebuffer(SIZE, samples=4), context.simple_framebuffer(SIZE)
context.enable(moderngl.DEPTH_TEST | moderngl.CULL_FACE)


def draw(number: int) -> numpy.ndarray:
    uniforms.write(numpy.array([0.05 * number, SIZE[0] / SIZE[1]], "f4"))
    samples.use()
    samples.clear(0.02, 0.02, 0.04)
    cubes.render(instances=len(cells))
    context.copy_framebuffer(resolved, samples)
    return numpy.frombuffer(resolved.read(), "u1").reshape(SIZE[1], SIZE[0], 3)[::-1]


common.run(draw, lambda: context.info["GL_RENDERER"], frames=12)
