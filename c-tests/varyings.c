/* What reaches a fragment from the vertices: qualifiers, the provoking vertex, IDs, and clipping. */
#include "support/geometry.h"

/* Each vertex has a position and one value. */
static void draw_vertices(GLenum mode, int count, const GLfloat *vertices) {
    new_buffer(GL_ARRAY_BUFFER, 20 * count, vertices);
    glVertexAttribPointer(0, 4, GL_FLOAT, 0, 20, 0), glEnableVertexAttribArray(0);
    glVertexAttribPointer(1, 1, GL_FLOAT, 0, 20, (void *)16), glEnableVertexAttribArray(1);
    glDrawArrays(mode, 0, count);
}

/* Red is smooth, green is without perspective, and blue is flat. */
static void use_qualifiers(void) {
    use_stages(GLSL(layout(location = 0) in vec4 position; layout(location = 1) in float value;
                    out float r; noperspective out float g; flat out uint b;
                    void main() { gl_Position = position; r = g = value; b = 0x7f800001u + uint(gl_VertexID); }), NULL,
               GLSL(in float r; noperspective in float g; flat in uint b; out vec4 color;
                    void main() { color = vec4(r, g, float(b - 0x7f800001u) / 255., 1); }));
}

static void qualifiers_hold_with_and_without_clipping(void) {
    use_qualifiers();
    for (int is_clipped = 0; is_clipped < 2; is_clipped++) {
        /* w goes from 1 at the left to 3 at the right, where the far plane may cut it. */
        GLfloat z = is_clipped ? 4 : 0;
        draw_vertices(GL_TRIANGLE_STRIP, 4, FLOATS(-1, -1, 0, 1, 0, 3, -3, z, 3, 1, -1, 1, 0, 1, 0, 3, 3, z, 3, 1));
        float across = 31.5 / 64, smooth = across / 3 / (1 - across + across / 3);
        CHECK_PIXEL_NEAR(31, 2, lrint(255 * smooth), lrint(255 * across), 2, 255, 0);
        CHECK_PIXEL_NEAR(31, 60, lrint(255 * smooth), lrint(255 * across), 3, 255, 0);
    }
}

static void either_vertex_provokes(void) {
    use_qualifiers();
    const GLfloat square[] = {-1, -1, 0, 1, 0, 1, -1, 0, 1, 0, 1, 1, 0, 1, 0, -1, 1, 0, 1, 0};
    const GLfloat line[] = {-1, .01, 0, 1, 0, 1, .01, 0, 1, 0};
    for (int is_first = 0; is_first < 2; is_first++) {
        glProvokingVertex(is_first ? GL_FIRST_VERTEX_CONVENTION : GL_LAST_VERTEX_CONVENTION);
        draw_vertices(GL_TRIANGLE_FAN, 4, square);
        CHECK_PIXEL(60, 2, 0, 0, 2 - is_first, 255);
        CHECK_PIXEL(2, 60, 0, 0, 3 - is_first, 255);
        draw_vertices(GL_LINES, 2, line);
        CHECK_PIXEL(10, 32, 0, 0, 1 - is_first, 255);
    }
}

static void fragments_know_their_primitive(void) {
    use_sources("#version 150 compatibility\nvoid main() { gl_Position = ftransform(); }",
                "#version 150 compatibility\nvoid main() { gl_FragColor = vec4(gl_PrimitiveID / 255., 0, 0, 1); }");
    use_pixel_coordinates();
    glNewList(1, GL_COMPILE_AND_EXECUTE);
    glBegin(GL_QUADS), square_vertices(0), square_vertices(8), glEnd();
    glBegin(GL_QUADS), square_vertices(16), square_vertices(60), glEnd();
    glEndList();
    for (int round = 0; round < 2; round++) {
        CHECK_PIXEL(9, 6, 1, 0, 0, 255);
        CHECK_PIXEL(14, 1, 1, 0, 0, 255);
        CHECK_PIXEL(20, 4, 0, 0, 0, 255);
        CHECK_PIXEL(62, 4, 1, 0, 0, 255);
        clear_with(0, 1, 0);
        glCallList(1);
    }
    /* So long a primitive is drawn in parts. */
    use_sources("#version 150 compatibility\nvoid main() { gl_Position = ftransform(); }",
                "#version 150 compatibility\nvoid main() { gl_FragColor = vec4(gl_PrimitiveID == 19999); }");
    glBegin(GL_POINTS);
    for (int i = 0; i < 20000; i++) glVertex2f(.5, .5);
    glEnd();
    CHECK_PIXEL(0, 0, 255, 255, 255, 255);
}

static void only_enabled_distances_clip(void) {
    use_stages(GLSL(layout(location = 0) in vec4 position; out float gl_ClipDistance[6];
                    void main() { gl_Position = position; gl_ClipDistance[0] = -1.; gl_ClipDistance[5] = position.x; }), NULL,
               GLSL(in float gl_ClipDistance[6]; out vec4 color; void main() { color = vec4(gl_ClipDistance[5], 1, 0, 1); }));
    glEnable(GL_CLIP_DISTANCE5);
    draw_vertices(GL_TRIANGLES, 3, FLOATS(-1, -1, 0, 1, 0, 3, -1, 0, 1, 0, -1, 3, 0, 1, 0));
    CHECK_PIXEL(31, 5, 0, 0, 0, 0);
    CHECK_PIXEL(32, 5, 4, 255, 0, 255);
}

static void clip_control_turns_y_and_moves_the_near_plane(void) {
    glClipControl(GL_UPPER_LEFT, GL_ZERO_TO_ONE);
    glEnable(GL_CULL_FACE), glEnable(GL_DEPTH_TEST);
    glClear(GL_DEPTH_BUFFER_BIT);
    glBegin(GL_QUADS), glVertex3f(-1, 0, -1), glVertex3f(1, 0, 1), glVertex3f(1, 1, 1), glVertex3f(-1, 1, -1), glEnd();
    GLfloat depth;
    glReadPixels(47, 5, 1, 1, GL_DEPTH_COMPONENT, GL_FLOAT, &depth);
    CHECK_NEAR(depth, 15.5 / 32, 1e-5);
    CHECK_PIXEL(32, 5, 255, 255, 255, 255);
    CHECK_PIXEL(31, 5, 0, 0, 0, 0);
    CHECK_PIXEL(47, 40, 0, 0, 0, 0);
    CHECK_CALL(glClipControl(GL_ZERO_TO_ONE, GL_UPPER_LEFT), GL_INVALID_ENUM);
}

int main(void) {
    RUN_CORE(qualifiers_hold_with_and_without_clipping);
    RUN_CORE(either_vertex_provokes);
    RUN(fragments_know_their_primitive);
    RUN_CORE(only_enabled_distances_clip);
    RUN(clip_control_turns_y_and_moves_the_near_plane);
    return test_result();
}
