/* Each draw has the values of its time, whichever of them changed since the draw before. */
#include "support/geometry.h"
#include "support/images.h"

enum { DRAWS = 16 };

/* One pixel wide, from the x that the vertex shader adds. */
static void draw_column(void) { glRectf(0, -1, 2.f / CANVAS_SIZE, 1); }
static float left_of(int x) { return 2.f * x / CANVAS_SIZE - 1; }

static GLuint use_textured_program(void) {
    return use_sources("uniform float left, red; varying float r;"
                       "void main() { r = red; gl_Position = gl_ModelViewMatrix * gl_Vertex + vec4(left, 0, 0, 0); }",
                       "uniform float green; uniform sampler2D blue; varying float r;"
                       "void main() { gl_FragColor = vec4(r, green, texture2D(blue, vec2(0)).b, 1); }");
}

/* The bits of a draw's number say which of four things change before it. */
static void any_mixture_of_changes_counts(void) {
    GLuint program = use_textured_program();
    for (int unit = 0; unit < 2; unit++) {
        glActiveTexture(GL_TEXTURE0 + unit);
        new_texture(GL_TEXTURE_2D, GL_NEAREST);
        solid_image(GL_TEXTURE_2D, 0, GL_RGBA8, 1, 0, 0, 100 + unit, 255);
    }
    int expected[DRAWS][3];
    int red = 0, green = 0, unit = 0, blends = 0;
    glBlendFunc(GL_ZERO, GL_ONE);
    clear_to(1, 2, 3, 255);
    for (int x = 0; x < DRAWS; x++) {
        if (x & 1) glUniform1f(glGetUniformLocation(program, "red"), (red += 10) / 255.f);
        if (x & 2) glUniform1f(glGetUniformLocation(program, "green"), (green += 10) / 255.f);
        if (x & 4) glUniform1i(glGetUniformLocation(program, "blue"), unit ^= 1);
        if (x & 8) ((blends ^= 1) ? glEnable : glDisable)(GL_BLEND);
        glUniform1f(glGetUniformLocation(program, "left"), left_of(x));
        draw_column();
        memcpy(expected[x], blends ? (int[]){1, 2, 3} : (int[]){red, green, 100 + unit}, sizeof expected[x]);
    }
    for (int x = 0; x < DRAWS; x++) CHECK_PIXEL(x, 0, expected[x][0], expected[x][1], expected[x][2], 255);
}

/* So many draws fill several recordings, each of which must hold on to the texture by itself. */
static void a_texture_is_kept_by_draws_that_change_only_a_matrix(void) {
    use_textured_program();
    new_texture(GL_TEXTURE_2D, GL_NEAREST);
    solid_image(GL_TEXTURE_2D, 0, GL_RGBA8, 1, 0, 0, 100, 255);
    for (int draw = 0; draw < 2000; draw++) {
        glLoadIdentity();
        glTranslatef(left_of(draw % DRAWS), 0, 0);
        draw_column();
    }
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1, GL_RGBA, UBYTE, (GLubyte[]){0, 0, 200, 255});
    glLoadIdentity();
    draw_column();
    for (int x = 0; x < DRAWS; x++) CHECK_PIXEL(x, 0, 0, 0, 100, 255);
    CHECK_PIXEL(CANVAS_SIZE / 2, 0, 0, 0, 200, 255);
}

static void a_geometry_shader_has_its_own(void) {
    GLuint program = use_stages(GLSL(void main() {}),
                                GLSL(layout(points) in; layout(points, max_vertices = 1) out; uniform vec4 at;
                                     void main() { gl_Position = at; EmitVertex(); }),
                                GLSL(out vec4 color; void main() { color = vec4(1); }));
    const float half_pixel = 1.f / CANVAS_SIZE;
    for (int x = 0; x < DRAWS; x++) {
        glUniform4f(glGetUniformLocation(program, "at"), left_of(x) + half_pixel, half_pixel - 1, 0, 1);
        glDrawArrays(GL_POINTS, 0, 1);
    }
    for (int x = 0; x < DRAWS; x++) CHECK_PIXEL(x, 0, 255, 255, 255, 255);
}

static void assembly_parameters_count(void) {
    glEnable(GL_VERTEX_PROGRAM_ARB);
    glEnable(GL_FRAGMENT_PROGRAM_ARB);
    load_assembly(GL_VERTEX_PROGRAM_ARB, "!!ARBvp1.0 ADD result.position, vertex.position, program.env[0]; END");
    load_assembly(GL_FRAGMENT_PROGRAM_ARB, "!!ARBfp1.0 MOV result.color, program.local[0]; END");
    for (int x = 0; x < DRAWS; x++) {
        glProgramEnvParameter4fARB(GL_VERTEX_PROGRAM_ARB, 0, left_of(x), 0, 0, 0);
        glProgramLocalParameter4fARB(GL_FRAGMENT_PROGRAM_ARB, 0, x / 2 * 20 / 255.f, 0, 0, 1);
        draw_column();
    }
    for (int x = 0; x < DRAWS; x++) CHECK_PIXEL(x, 0, x / 2 * 20, 0, 0, 255);
}

int main(void) {
    RUN(any_mixture_of_changes_counts);
    RUN(a_texture_is_kept_by_draws_that_change_only_a_matrix);
    RUN(a_geometry_shader_has_its_own);
    RUN(assembly_parameters_count);
    return test_result();
}
