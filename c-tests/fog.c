/* The distance that fog takes, with GL_NV_fog_distance. */
#include "support/shaders.h"

#include "support/process.h"
#include "support/state.h"

static void use_black_fog(float start, float end) {
    glEnable(GL_FOG);
    glFogi(GL_FOG_MODE, GL_LINEAR);
    glFogf(GL_FOG_START, start);
    glFogf(GL_FOG_END, end);
}

/* The floor is one unit below the eye, and the bottom row of the view meets it about one unit ahead. */
static void draw_floor(void) {
    glMatrixMode(GL_PROJECTION);
    glLoadIdentity();
    glFrustum(-0.1, 0.1, -0.1, 0.1, 0.1, 100);
    use_black_fog(0, 50);
    glBegin(GL_QUADS);
    glVertex3f(-50, -1, 50), glVertex3f(50, -1, 50), glVertex3f(50, -1, -50), glVertex3f(-50, -1, -50);
    glEnd();
}

static void a_floor_is_clear_under_the_eye(void) {
    draw_floor();
    CHECK_PIXEL(32, 0, 250, 250, 250, 255);
    /* The centre of row 30 meets it at 32 / 1.5. */
    CHECK_PIXEL_NEAR(32, 30, 146, 146, 146, 255, 1);
    use_sources(NULL, "void main() { gl_FragColor = vec4(gl_FogFragCoord / 50.0); }");
    draw_floor();
    CHECK_PIXEL(32, 0, 5, 5, 5, 5);
}

static void the_quirk_fogs_it_like_its_corners(void) {
    setenv("PATINA_QUIRKS", "vertex-fog", 1);
    open_canvas(CANVAS_SIZE, CANVAS_SIZE);
    draw_floor();
    CHECK_PIXEL(32, 0, 0, 0, 0, 255);
}

/* Gives the raster distance too, as a raster position has the same. */
static float draw_point(GLenum mode) {
    glFogi(GL_FOG_DISTANCE_MODE_NV, mode);
    CHECK_INTEGER(GL_FOG_DISTANCE_MODE_NV, mode);
    glBegin(GL_POINTS), glVertex3f(0.3f, 0, -0.4f), glEnd();
    glRasterPos3f(0.3f, 0, -0.4f);
    return get_floats(GL_CURRENT_RASTER_DISTANCE)[0];
}

static void there_are_three_distances(void) {
    CHECK_INTEGER(GL_FOG_DISTANCE_MODE_NV, GL_EYE_PLANE_ABSOLUTE_NV);
    use_black_fog(-1, 1);
    glPointSize(4);
    CHECK_NEAR(draw_point(GL_EYE_PLANE_ABSOLUTE_NV), 0.4, 1e-6);
    CHECK_PIXEL_NEAR(41, 32, 77, 77, 77, 255, 1);
    CHECK_NEAR(draw_point(GL_EYE_PLANE), -0.4, 1e-6);
    CHECK_PIXEL_NEAR(41, 32, 179, 179, 179, 255, 1);
    CHECK_NEAR(draw_point(GL_EYE_RADIAL_NV), 0.5, 1e-6);
    CHECK_PIXEL_NEAR(41, 32, 64, 64, 64, 255, 1);
    CHECK_CALL(glFogi(GL_FOG_DISTANCE_MODE_NV, GL_OBJECT_PLANE), GL_INVALID_ENUM);

    /* A fog coordinate overrides the mode, and keeps its sign. */
    glPushAttrib(GL_FOG_BIT);
    glFogi(GL_FOG_COORD_SRC, GL_FOG_COORD);
    glFogCoordf(-0.6f);
    CHECK_NEAR(draw_point(GL_EYE_PLANE_ABSOLUTE_NV), -0.6, 1e-6);
    CHECK_PIXEL_NEAR(41, 32, 204, 204, 204, 255, 1);
    glPopAttrib();
    CHECK_INTEGER(GL_FOG_DISTANCE_MODE_NV, GL_EYE_RADIAL_NV);
}

int main(void) {
    CHECK_IN_CHILD(the_quirk_fogs_it_like_its_corners);
    RUN(a_floor_is_clear_under_the_eye);
    RUN(there_are_three_distances);
    return test_result();
}
