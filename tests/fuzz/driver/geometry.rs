//! Recipes for the geometry of OpenGL 3.3. They work in either profile, and mostly in ES 3.

use patina::gl::consts::*;

use super::arguments::{Arguments, data};
use super::calls::{call, exercise};
use super::shaders::link_and_use;
use super::table::*;

const VERTEX_SHADER: &str = "#version 330
    layout(location = 0) in vec4 position; layout(location = 1) in ivec2 step; uniform Block { vec4 shifts[4]; };
    out vec4 tint; flat out int id; noperspective out float fade; out float gl_ClipDistance[2];
    void main() {
        gl_Position = position + shifts[gl_InstanceID] + vec4(gl_VertexID % 3, gl_VertexID % 2, 0, 0) / 4.0;
        tint = position; id = step.x; fade = position.z; gl_PointSize = position.w; gl_ClipDistance[1] = position.x;
    }";
/// It follows the declarations of its primitives.
const GEOMETRY_SHADER: &str = "
    out vec4 tint; flat out int id; noperspective out float fade;
    void main() {
        for (int i = 0; i < gl_PrimitiveIDIn % 9; i++) {
            gl_Position = gl_in[i % gl_in.length()].gl_Position + vec4(i / 8.0); gl_Layer = i - 1; gl_PrimitiveID = i;
            tint = gl_Position; id = i; fade = gl_Position.y;
            EmitVertex();
            if (gl_Position.x > 1.0) EndPrimitive();
        }
    }";
const FRAGMENT_SHADER: &str = "#version 330
    in vec4 tint; flat in int id; noperspective in float fade; uniform Block { vec4 shifts[4]; }; out vec4 color;
    void main() { color = tint * fade + shifts[id] + float(gl_PrimitiveID); }";

/// The core profile binds only names that were generated.
pub fn generate_names() {
    let mut names = [0; 8];
    let generators =
        [glGenBuffers, glGenTextures, glGenFramebuffers, glGenRenderbuffers, glGenQueries, glGenVertexArrays];
    // SAFETY: there is room for the names.
    unsafe {
        generators.into_iter().for_each(|generate| generate(names.len() as i32, names.as_mut_ptr()));
        glBindVertexArray(names[0]);
    }
}

pub unsafe fn three_stages(a: &mut Arguments) {
    let input = a.pick(&["points", "lines", "lines_adjacency", "triangles", "triangles_adjacency"]);
    let output = a.pick(&["points", "line_strip", "triangle_strip"]);
    let limit = a.pick(&[0, 1, 6, 64]);
    let geometry =
        format!("#version 330\nlayout({input}) in; layout({output}, max_vertices = {limit}) out;{GEOMETRY_SHADER}");
    let stages =
        [(GL_VERTEX_SHADER, VERTEX_SHADER), (GL_FRAGMENT_SHADER, FRAGMENT_SHADER), (GL_GEOMETRY_SHADER, &geometry)];
    let captured = [c"id", c"gl_Position", c"fade"].map(|name| name.as_ptr());
    // SAFETY: there are as many names as it says.
    unsafe {
        let program = glCreateProgram();
        let mode = a.pick(&[GL_INTERLEAVED_ATTRIBS, GL_SEPARATE_ATTRIBS]);
        glTransformFeedbackVaryings(program, a.random.i32(0..=3), captured.as_ptr(), mode);
        link_and_use(program, &stages[..a.random.usize(2..=3)]);
        glBindBufferBase(GL_UNIFORM_BUFFER, 0, a.random.u32(..4));
        instances(a);
    }
}

pub unsafe fn instances(a: &mut Arguments) {
    // SAFETY: the data is longer than this, and the arrays lie in a buffer.
    unsafe {
        for target in [GL_ELEMENT_ARRAY_BUFFER, GL_ARRAY_BUFFER] {
            glBindBuffer(target, a.random.u32(1..4));
            glBufferData(target, a.random.isize(0..2000), data(a), GL_STREAM_DRAW);
        }
        let kind = a.pick(&[GL_FLOAT, GL_FLOAT, GL_HALF_FLOAT, GL_BYTE, GL_DOUBLE, GL_FIXED, GL_INT_2_10_10_10_REV]);
        glVertexAttribPointer(0, 4, kind, a.random.u8(..2), a.pick(&[0, 1, 20]), std::ptr::null());
        glVertexAttribIPointer(1, 2, GL_SHORT, 0, std::ptr::null());
        glVertexAttribDivisor(1, a.random.u32(..3));
        glEnableVertexAttribArray(a.random.u32(..2));
        glEnable(a.pick(&[GL_PRIMITIVE_RESTART, GL_CLIP_DISTANCE1, GL_PROGRAM_POINT_SIZE]));
    }
    let part = a.pick(&[
        "VertexBuffer",
        "AttribFormat",
        "AttribBinding",
        "Provoking",
        "ClipControl",
        "Restart",
        "BufferSubData",
    ]);
    exercise(a, part);
    let part = a.pick(&["DrawArraysInstanced", "DrawElementsInstanced", "BaseVertex"]);
    exercise(a, part);
}

pub unsafe fn capture(a: &mut Arguments) {
    // SAFETY: as for any recipe.
    unsafe {
        (0..3).for_each(|index| glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, index, a.random.u32(1..4)));
        let target = a.pick(&[GL_PRIMITIVES_GENERATED, GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN, GL_TIME_ELAPSED]);
        glBeginQuery(target, a.random.u32(1..5));
        if a.context().profile.api != patina::gl::Api::Es {
            three_stages(a);
        }
        glBeginTransformFeedback(a.pick(&[GL_POINTS, GL_LINES, GL_TRIANGLES]));
        instances(a);
        glEndQuery(target);
    }
    let part = a.pick(&["TransformFeedback", "Query", "Conditional", "MapBuffer"]);
    exercise(a, part);
    if a.random.bool() {
        call(a, "glEndTransformFeedback");
    }
}
