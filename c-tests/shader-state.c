/* What shaders see of OpenGL's state, and how they work beside fixed function. */
#include "support/shaders.h"

#define VECTOR(...) ((const GLfloat[]){__VA_ARGS__})

static void set_distinctive_state(void) {
    glLightfv(GL_LIGHT2, GL_AMBIENT, VECTOR(1, 2, 3, 4));
    glLightfv(GL_LIGHT2, GL_DIFFUSE, VECTOR(5, 6, 7, 8));
    glLightfv(GL_LIGHT2, GL_SPECULAR, VECTOR(2, 2, 2, 2));
    glLightfv(GL_LIGHT2, GL_POSITION, VECTOR(0, 3, 0, 0));
    glLightfv(GL_LIGHT2, GL_SPOT_DIRECTION, VECTOR(1, 2, 3));
    glLightf(GL_LIGHT2, GL_SPOT_CUTOFF, 60);
    glLightf(GL_LIGHT2, GL_SPOT_EXPONENT, 7);
    glLightf(GL_LIGHT2, GL_LINEAR_ATTENUATION, 2);
    glLightf(GL_LIGHT2, GL_QUADRATIC_ATTENUATION, 3);
    glLightModelfv(GL_LIGHT_MODEL_AMBIENT, VECTOR(2, 4, 6, 8));
    glMaterialfv(GL_BACK, GL_AMBIENT, VECTOR(0.5f, 0.5f, 0.5f, 0.25f));
    glMaterialfv(GL_BACK, GL_DIFFUSE, VECTOR(1, 0, 2, 0.75f));
    glMaterialfv(GL_BACK, GL_SPECULAR, VECTOR(3, 2, 1, 0));
    glMaterialfv(GL_BACK, GL_EMISSION, VECTOR(1, 1, 1, 0));
    glMaterialf(GL_BACK, GL_SHININESS, 9);
    glClipPlane(GL_CLIP_PLANE3, (const GLdouble[]){4, 3, 2, 1});
    glDepthRange(0.25, 0.75);
    glPointSize(3);
    glPointParameterf(GL_POINT_SIZE_MIN, 2);
    glPointParameterf(GL_POINT_SIZE_MAX, 9);
    glPointParameterf(GL_POINT_FADE_THRESHOLD_SIZE, 4);
    glPointParameterfv(GL_POINT_DISTANCE_ATTENUATION, VECTOR(5, 6, 7));
    glFogfv(GL_FOG_COLOR, VECTOR(0.25f, 0.5f, 0.75f, 1));
    glFogf(GL_FOG_DENSITY, 3);
    glFogf(GL_FOG_START, 1);
    glFogf(GL_FOG_END, 5);
    glActiveTexture(GL_TEXTURE5);
    glTexEnvfv(GL_TEXTURE_ENV, GL_TEXTURE_ENV_COLOR, VECTOR(1, 0.5f, 0.25f, 0));
    glTexGenfv(GL_R, GL_EYE_PLANE, VECTOR(1, 3, 5, 7));
    glTexGenfv(GL_Q, GL_OBJECT_PLANE, VECTOR(2, 4, 6, 8));
    glMatrixMode(GL_TEXTURE);
    glTranslatef(1, 2, 3);
    glMatrixMode(GL_MATRIX1_ARB);
    glScalef(4, 5, 6);
    glMatrixMode(GL_PROJECTION);
    glScalef(1, 1, 0.5f);
    glMatrixMode(GL_MODELVIEW);
    glTranslatef(0, 0, 1);
    glScalef(2, 2, 4);
}

/* Each vector by its GLSL expression, by its ARB binding, and by value. */
static const struct {
    const char *glsl, *arb, *value;
} vectors[] = {
    {"gl_ModelViewMatrix[3]", "matrix.modelview.transpose.row[3]", "0, 0, 1, 1"},
    {"gl_ModelViewMatrixTranspose[2]", "matrix.modelview.row[2]", "0, 0, 4, 1"},
    {"gl_ModelViewMatrixInverse[3]", "matrix.modelview[0].invtrans.row[3]", "0, 0, -0.25, 1"},
    {"gl_ModelViewMatrixInverseTranspose[2]", "matrix.modelview.inverse.row[2]", "0, 0, 0.25, -0.25"},
    {"gl_ProjectionMatrixInverse[2]", "matrix.projection.inverse.row[2]", "0, 0, 2, 0"},
    {"gl_ModelViewProjectionMatrixTranspose[2]", "matrix.mvp.row[2]", "0, 0, 2, 0.5"},
    {"gl_TextureMatrixInverse[5][3]", "matrix.texture[5].invtrans.row[3]", "-1, -2, -3, 1"},
    {NULL, "matrix.program[1].row[1]", "0, 5, 0, 0"},
    {"gl_NormalMatrix * vec3(1), gl_NormalScale", NULL, "0.5, 0.5, 0.25, 4"},
    {"gl_DepthRange.near, gl_DepthRange.far, gl_DepthRange.diff, 1", "depth.range", "0.25, 0.75, 0.5, 1"},
    {"gl_ClipPlane[3]", "clip[3].plane", "4, 3, 2, 1"},
    {"gl_Point.size, gl_Point.sizeMin, gl_Point.sizeMax, gl_Point.fadeThresholdSize", "point.size", "3, 2, 9, 4"},
    {"gl_Point.distanceConstantAttenuation, gl_Point.distanceLinearAttenuation, gl_Point.distanceQuadraticAttenuation, 1",
     "point.attenuation", "5, 6, 7, 1"},
    {"gl_FrontMaterial.diffuse", "material.diffuse", "0.8, 0.8, 0.8, 1"},
    {"gl_BackMaterial.ambient", "material.back.ambient", "0.5, 0.5, 0.5, 0.25"},
    {"gl_BackMaterial.specular", "material.back.specular", "3, 2, 1, 0"},
    {"gl_BackMaterial.emission", "material.back.emission", "1, 1, 1, 0"},
    {"gl_BackMaterial.shininess, 0, 0, 1", "material.back.shininess", "9, 0, 0, 1"},
    {"light.ambient", "light[2].ambient", "1, 2, 3, 4"},
    {"light.diffuse", "light[2].diffuse", "5, 6, 7, 8"},
    {"light.specular", "light[2].specular", "2, 2, 2, 2"},
    {"light.position", "light[2].position", "0, 3, 0, 0"},
    {"light.halfVector", "light[2].half", "0, 0.707107, 0.707107, 1"},
    {"light.spotDirection, light.spotCosCutoff", "light[2].spot.direction", "1, 2, 3, 0.5"},
    {"light.spotCutoff", NULL, "60"},
    {"light.constantAttenuation, light.linearAttenuation, light.quadraticAttenuation, light.spotExponent",
     "light[2].attenuation", "1, 2, 3, 7"},
    {"gl_LightModel.ambient", "lightmodel.ambient", "2, 4, 6, 8"},
    {"gl_BackLightModelProduct.sceneColor", "lightmodel.back.scenecolor", "2, 3, 4, 0.75"},
    {"gl_BackLightProduct[2].ambient", "lightprod[2].back.ambient", "0.5, 1, 1.5, 0.25"},
    {"gl_FrontLightProduct[2].diffuse", "lightprod[2].diffuse", "4, 4.8, 5.6, 1"},
    {"gl_TextureEnvColor[5]", "texenv[5].color", "1, 0.5, 0.25, 0"},
    {"gl_EyePlaneR[5]", "texgen[5].eye.r", "1, 3, 5, 7"},
    {"gl_ObjectPlaneQ[5]", "texgen[5].object.q", "2, 4, 6, 8"},
    {"gl_Fog.color", "fog.color", "0.25, 0.5, 0.75, 1"},
    {"gl_Fog.density, gl_Fog.start, gl_Fog.end, gl_Fog.scale", "fog.params", "3, 1, 5, 0.25"},
};

/* Draws with the initial state first, so that the shader must also notice the change. */
static void expect_white_after_the_change(const char *what) {
    fill_viewport();
    set_distinctive_state();
    glClear(GL_COLOR_BUFFER_BIT);
    fill_viewport();
    GLuint pixel;
    glReadPixels(5, 5, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, &pixel);
    if (pixel != ~0u) FAIL("%s is wrong: the comparison gives %08x", what, pixel);
    CHECK_ERROR(GL_NO_ERROR);
}

static void check_glsl_vector(const char *expression, const char *value) {
    char source[512];
    snprintf(source, sizeof source,
             "void main() { gl_LightSourceParameters light = gl_LightSource[2];"
             "gl_FragColor = step(abs(vec4(%s) - vec4(%s)), vec4(0.0001)); }", expression, value);
    use_sources(NULL, source);
    expect_white_after_the_change(expression);
}

static void check_arb_vector(const char *binding, const char *value) {
    int in_fragment = !strncmp(binding, "depth", 5) || !strncmp(binding, "texenv", 6);
    GLenum target = in_fragment ? GL_FRAGMENT_PROGRAM_ARB : GL_VERTEX_PROGRAM_ARB;
    char source[512];
    snprintf(source, sizeof source, "%s TEMP t; SUB t, state.%s, {%s}; ABS t, t; SLT result.color, t, 0.0001; END",
             in_fragment ? "!!ARBfp1.0" : "!!ARBvp1.0 OPTION ARB_position_invariant;", binding, value);
    load_assembly(target, source);
    glEnable(target);
    expect_white_after_the_change(binding);
}

static void shaders_read_every_kind_of_state(void) {
    for (int i = 0; i < 2 * COUNT(vectors); i++) {
        const char *name = i % 2 ? vectors[i / 2].arb : vectors[i / 2].glsl;
        if (!name) continue;
        Canvas canvas = open_canvas(8, 8);
        (i % 2 ? check_arb_vector : check_glsl_vector)(name, vectors[i / 2].value);
        close_canvas(canvas);
    }
}

static void draw_slope(void) {
    glBegin(GL_TRIANGLES);
    glVertex3f(-1.3f, -0.9f, 0.3f);
    glVertex3f(1.1f, -0.7f, -0.6f);
    glVertex3f(0.1f, 1.2f, 0.1f);
    glEnd();
}

static void invariant_positions_match_fixed_function(void) {
    static GLfloat depths[3][CANVAS_SIZE * CANVAS_SIZE];
    glMatrixMode(GL_PROJECTION);
    glFrustum(-0.7, 0.6, -0.5, 0.8, 1.1, 9.3);
    glMatrixMode(GL_MODELVIEW);
    glTranslatef(0.1f, 0.2f, -2.7f);
    glRotatef(37, 1, 2, 3);
    glEnable(GL_DEPTH_TEST);
    load_assembly(GL_VERTEX_PROGRAM_ARB, "!!ARBvp1.0 OPTION ARB_position_invariant; END");
    for (int way = 0; way < 3; way++) {
        if (way == 1) glEnable(GL_VERTEX_PROGRAM_ARB);
        if (way == 2) use_sources(PLAIN_VERTEX_SHADER, NULL);
        glClear(GL_DEPTH_BUFFER_BIT);
        draw_slope();
        glReadPixels(0, 0, CANVAS_SIZE, CANVAS_SIZE, GL_DEPTH_COMPONENT, GL_FLOAT, depths[way]);
        CHECK(depths[way][CANVAS_SIZE * (CANVAS_SIZE + 1) / 2] < 1 && !memcmp(depths[way], depths[0], sizeof depths[0]));
    }
}

static void a_position_invariant_program_is_clipped_in_eye_space(void) {
    use_pixel_coordinates();
    glClipPlane(GL_CLIP_PLANE0, (const GLdouble[]){1, 0, 0, -10});
    glEnable(GL_CLIP_PLANE0);
    load_assembly(GL_VERTEX_PROGRAM_ARB, "!!ARBvp1.0 OPTION ARB_position_invariant; MOV result.color, 1; END");
    glEnable(GL_VERTEX_PROGRAM_ARB);
    glRecti(0, 0, 20, 20);
    CHECK_PIXEL(9, 5, 0, 0, 0, 0);
    CHECK_PIXEL(10, 5, 255, 255, 255, 255);
}

static void make_texture(GLenum unit, const GLubyte texel[4]) {
    glActiveTexture(unit);
    glBindTexture(GL_TEXTURE_2D, unit);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, texel);
}

static void either_stage_may_be_fixed(void) {
    make_texture(GL_TEXTURE0, (const GLubyte[]){255, 0, 255, 255});
    glEnable(GL_TEXTURE_2D);
    use_sources("void main() { gl_Position = gl_Vertex; gl_FrontColor = vec4(0.2, 1, 7, 1); gl_TexCoord[0] = gl_Vertex; }", NULL);
    fill_viewport();
    CHECK_PIXEL(5, 5, 51, 0, 255, 255);

    glEnable(GL_LIGHTING);
    glMaterialfv(GL_FRONT, GL_EMISSION, VECTOR(0.96f, 0.16f, 0.36f, 1));
    use_sources(NULL, "void main() { gl_FragColor = gl_Color.bgra; }");
    fill_viewport();
    CHECK_PIXEL(5, 5, 102, 51, 255, 255);
}

static void samplers_follow_their_units_and_images(void) {
    GLuint program = use_sources("uniform sampler2D a; void main() { gl_Position = gl_Vertex; gl_FrontColor = texture2D(a, vec2(0)); }",
                                 "uniform sampler2D b; void main() { gl_FragColor = gl_Color + texture2D(b, vec2(0)); }");
    fill_viewport();
    CHECK_PIXEL(5, 5, 0, 0, 0, 255);
    make_texture(GL_TEXTURE0, (const GLubyte[]){50, 0, 0, 0});
    make_texture(GL_TEXTURE15, (const GLubyte[]){0, 70, 0, 0});
    fill_viewport();
    CHECK_PIXEL(5, 5, 100, 0, 0, 0);
    glUniform1i(glGetUniformLocation(program, "b"), 15);
    fill_viewport();
    CHECK_PIXEL(5, 5, 50, 70, 0, 0);
}

static void materials_that_track_the_color_reach_shaders(void) {
    use_sources("void main() { gl_Position = gl_Vertex; gl_FrontColor = gl_FrontMaterial.diffuse; }", NULL);
    glEnable(GL_COLOR_MATERIAL);
    glColor3f(1, 0, 0);
    glRectf(-1, -1, 0, 1);
    glColor3f(0, 0, 1);
    glRectf(0, -1, 1, 1);
    CHECK_PIXEL(5, 5, 255, 0, 0, 255);
    CHECK_PIXEL(50, 5, 0, 0, 255, 255);
}

/* The varyings reach 1 at the edge, x = 10.3. One sample of pixel 10 is covered, and its centre is not. */
static void centroid_varyings_stay_inside_the_primitive(void) {
    GLuint framebuffer, renderbuffer;
    glGenFramebuffers(1, &framebuffer);
    glGenRenderbuffers(1, &renderbuffer);
    glBindRenderbuffer(GL_RENDERBUFFER, renderbuffer);
    glRenderbufferStorageMultisample(GL_RENDERBUFFER, 4, GL_RGBA8, CANVAS_SIZE, CANVAS_SIZE);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, framebuffer);
    glFramebufferRenderbuffer(GL_DRAW_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, renderbuffer);
    use_pixel_coordinates();
    use_sources("#version 120\ncentroid varying float inside; varying float anywhere;"
                "void main() { gl_Position = ftransform(); inside = anywhere = gl_Vertex.x / 10.3; }",
                "#version 120\ncentroid varying float inside; varying float anywhere;"
                "void main() { gl_FragColor = vec4(inside <= 1.0, anywhere <= 1.0, inside == anywhere, 1); }");
    glClear(GL_COLOR_BUFFER_BIT);
    glRectf(0, 0, 10.3f, 60);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, framebuffer);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
    glBlitFramebuffer(0, 0, CANVAS_SIZE, CANVAS_SIZE, 0, 0, CANVAS_SIZE, CANVAS_SIZE, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, 0);
    CHECK_PIXEL(8, 5, 255, 255, 255, 255);
    CHECK_PIXEL_NEAR(10, 5, 64, 0, 0, 64, 1);
}

int main(void) {
    shaders_read_every_kind_of_state();
    RUN(invariant_positions_match_fixed_function);
    RUN(a_position_invariant_program_is_clipped_in_eye_space);
    RUN(either_stage_may_be_fixed);
    RUN(samplers_follow_their_units_and_images);
    RUN(materials_that_track_the_color_reach_shaders);
    RUN(centroid_varyings_stay_inside_the_primitive);
    return test_result();
}
