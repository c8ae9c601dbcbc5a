//! Recipes for the shaders of OpenGL 2.1, and for assembly programs.

use patina::gl::consts::*;

use super::arguments::Arguments;
use super::calls::exercise;
use super::table::*;

const VERTEX_SHADER: &str = "attribute vec4 weight; uniform mat4 shift; uniform vec4 tint[3]; varying vec4 v;
    void main() {
        gl_Position = ftransform() + shift * weight; gl_PointSize = weight.x; gl_ClipVertex = gl_Vertex;
        gl_FrontColor = gl_Color + gl_LightSource[0].diffuse; v = gl_MultiTexCoord0 + tint[int(weight.y)];
    }";
const FRAGMENT_SHADERS: [&str; 2] = [
    "uniform sampler2D image; uniform vec4 tint[3]; varying vec4 v;
    void main() { if (v.x > 1.0) discard; gl_FragColor = texture2DProj(image, v) + tint[int(v.y)] + dFdx(gl_Color); }",
    "uniform samplerCube image;
    void main() { gl_FragData[0] = textureCube(image, gl_TexCoord[0].xyz, 1.0); gl_FragDepth = gl_Color.r; }",
];
pub const ASSEMBLY: [(u32, &str); 2] = [
    (
        GL_VERTEX_PROGRAM_ARB,
        "!!ARBvp1.0 ADDRESS a; PARAM p[4] = { program.env[0..3] }; ARL a.x, vertex.color.x;
        ADD result.position, vertex.position, p[a.x]; MOV result.texcoord[0], vertex.attrib[1]; END",
    ),
    (
        GL_FRAGMENT_PROGRAM_ARB,
        "!!ARBfp1.0 OPTION ARB_fog_exp; TEMP t; TXP t, fragment.texcoord[0], texture[0], 2D; KIL t;
        MAD result.color, t, fragment.color, program.local[0]; END",
    ),
];

pub unsafe fn link_and_use(program: u32, stages: &[(u32, &str)]) {
    // SAFETY: each source has its length.
    unsafe {
        for (kind, source) in stages {
            let shader = glCreateShader(*kind);
            glShaderSource(shader, 1, &source.as_ptr().cast(), &(source.len() as i32));
            glCompileShader(shader);
            glAttachShader(program, shader);
        }
        glLinkProgram(program);
        glUseProgram(program);
    }
}

pub unsafe fn program(a: &mut Arguments) {
    let stages = [(GL_VERTEX_SHADER, VERTEX_SHADER), (GL_FRAGMENT_SHADER, a.pick(&FRAGMENT_SHADERS))];
    // SAFETY: as for any recipe.
    unsafe { link_and_use(glCreateProgram(), &stages[a.pick(&[0, 0, 1])..a.pick(&[2, 2, 1])]) };
    exercise(a, "Uniform");
}

pub unsafe fn pipeline(a: &mut Arguments) {
    let stages = [(GL_VERTEX_SHADER, VERTEX_SHADER), (GL_FRAGMENT_SHADER, a.pick(&FRAGMENT_SHADERS))];
    let mut pipeline = 0;
    // SAFETY: there is room for one name, and each source has a terminator.
    unsafe {
        glGenProgramPipelines(1, &mut pipeline);
        for (kind, source) in &stages[a.pick(&[0, 0, 1])..a.pick(&[2, 2, 1])] {
            let source = format!("{source}\0");
            let program = glCreateShaderProgramv(*kind, 1, &source.as_ptr().cast());
            let bit = if *kind == GL_VERTEX_SHADER { GL_VERTEX_SHADER_BIT } else { GL_FRAGMENT_SHADER_BIT };
            glUseProgramStages(pipeline, bit, program);
            glActiveShaderProgram(pipeline, program);
        }
        glUseProgram(0);
        glBindProgramPipeline(pipeline);
    }
    let part = a.pick(&["Uniform", "Pipeline", "Program"]);
    exercise(a, part);
}

pub unsafe fn assembly(a: &mut Arguments) {
    let (target, text) = a.pick(&ASSEMBLY);
    // SAFETY: the text has its length.
    unsafe {
        glBindProgramARB(target, a.random.u32(..4));
        glProgramStringARB(target, GL_PROGRAM_FORMAT_ASCII_ARB, text.len() as i32, text.as_ptr().cast());
        glEnable(target);
    }
}
