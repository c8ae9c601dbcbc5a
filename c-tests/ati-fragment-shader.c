/* GL_ATI_fragment_shader. */
#include "support/images.h"

#include "support/shaders.h"
#include "support/state.h"

#define REG(n) (GL_REG_0_ATI + (n))
#define CON(n) (GL_CON_0_ATI + (n))
/* An argument that is neither replicated nor modified. */
#define PLAIN(source) source, GL_NONE, GL_NONE

static void move(GLuint to, GLuint from) { glColorFragmentOp1ATI(GL_MOV_ATI, to, GL_NONE, GL_NONE, PLAIN(from)); }

/* Ends the shader, and checks the colour that it gives. */
#define CHECK_SHADER(...) \
    (glEndFragmentShaderATI(), glEnable(GL_FRAGMENT_SHADER_ATI), CHECK_DRAWN(__VA_ARGS__))
#define CHECK_DRAWN(...) CHECK_VALUES(drawn(), __VA_ARGS__)

static const GLfloat *drawn(void) {
    static GLfloat color[4];
    fill_viewport();
    glReadPixels(5, 5, 1, 1, GL_RGBA, GL_FLOAT, color);
    return color;
}

static void set_inputs(void) {
    glColor4f(0.2f, 0.6f, 0.8f, 0.4f);
    glSetFragmentShaderConstantATI(CON(0), FLOATS(0.5f, 0.25f, 0.125f, 0.75f));
    glSetFragmentShaderConstantATI(CON(7), FLOATS(0.5f, 0.75f, 0.25f, 0));
}

static void each_operation(void) {
    /* Of a = the primary colour, b = constant 0 and c = constant 7. */
    static const struct { GLenum name; int arguments; GLfloat want[4]; } rows[] = {
        {GL_ADD_ATI, 2, {0.7f, 0.85f, 0.925f, 1}},         {GL_SUB_ATI, 2, {0, 0.35f, 0.675f, 0}},
        {GL_MUL_ATI, 2, {0.1f, 0.15f, 0.1f, 0.3f}},        {GL_DOT3_ATI, 2, {0.35f, 0.35f, 0.35f, 0.35f}},
        {GL_DOT4_ATI, 2, {0.65f, 0.65f, 0.65f, 0.65f}},    {GL_MAD_ATI, 3, {0.6f, 0.9f, 0.35f, 0.3f}},
        {GL_LERP_ATI, 3, {0.5f, 0.45f, 0.15f, 0.3f}},      {GL_CND_ATI, 3, {0.5f, 0.6f, 0.125f, 0.75f}},
        {GL_CND0_ATI, 3, {0.2f, 0.6f, 0.8f, 0.4f}},        {GL_DOT2_ADD_ATI, 3, {0.5f, 0.5f, 0.5f, 0.5f}},
    };
    set_inputs();
    for (int i = 0; i < COUNT(rows); i++) {
        glBeginFragmentShaderATI();
        if (rows[i].arguments == 2) {
            glColorFragmentOp2ATI(rows[i].name, REG(0), GL_NONE, GL_NONE, PLAIN(GL_PRIMARY_COLOR), PLAIN(CON(0)));
            glAlphaFragmentOp2ATI(rows[i].name, REG(0), GL_NONE, PLAIN(GL_PRIMARY_COLOR), PLAIN(CON(0)));
        } else {
            glColorFragmentOp3ATI(rows[i].name, REG(0), GL_NONE, GL_NONE, PLAIN(GL_PRIMARY_COLOR), PLAIN(CON(0)), PLAIN(CON(7)));
            glAlphaFragmentOp3ATI(rows[i].name, REG(0), GL_NONE, PLAIN(GL_PRIMARY_COLOR), PLAIN(CON(0)), PLAIN(CON(7)));
        }
        CHECK_SHADER(rows[i].want[0], rows[i].want[1], rows[i].want[2], rows[i].want[3]);
    }
}

static void modifiers_masks_and_pairs(void) {
    const GLuint all = GL_COMP_BIT_ATI | GL_BIAS_BIT_ATI | GL_2X_BIT_ATI | GL_NEGATE_BIT_ATI;
    set_inputs();
    glSecondaryColor3f(0, 0, 0.4f);
    glBeginFragmentShaderATI();
    /* -(2 (1 - 0.8 - 0.5)), and then 0.2 * 8 saturated and halved. */
    glColorFragmentOp1ATI(GL_MOV_ATI, REG(0), GL_RED_BIT_ATI, GL_NONE, GL_PRIMARY_COLOR, GL_BLUE, all);
    glColorFragmentOp1ATI(GL_MOV_ATI, REG(1), GL_NONE, GL_8X_BIT_ATI | GL_SATURATE_BIT_ATI, GL_PRIMARY_COLOR, GL_RED, GL_NONE);
    glColorFragmentOp1ATI(GL_MOV_ATI, REG(0), GL_GREEN_BIT_ATI, GL_QUARTER_BIT_ATI, PLAIN(REG(1)));
    glColorFragmentOp1ATI(GL_MOV_ATI, REG(0), GL_BLUE_BIT_ATI, GL_NONE, PLAIN(GL_ONE));
    /* The alpha instruction reads the blue from before its partner. */
    glColorFragmentOp1ATI(GL_MOV_ATI, REG(0), GL_BLUE_BIT_ATI, GL_NONE, PLAIN(GL_SECONDARY_INTERPOLATOR_ATI));
    glAlphaFragmentOp1ATI(GL_MOV_ATI, REG(0), GL_EIGHTH_BIT_ATI, REG(0), GL_BLUE, GL_NONE);
    CHECK_SHADER(0.6f, 0.25f, 0.4f, 0.125f);
}

static void a_second_pass_reads_textures_at_computed_places(void) {
    glActiveTexture(GL_TEXTURE2);
    new_texture(GL_TEXTURE_2D, GL_NEAREST);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 2, 1, 0, GL_RGBA, UBYTE, (GLubyte[]){51, 0, 0, 255, 0, 102, 0, 255});
    glEnable(GL_TEXTURE_2D);
    glMultiTexCoord4f(GL_TEXTURE7, 0.5f, 0, 9, 2);
    glBeginFragmentShaderATI();
    glPassTexCoordATI(REG(1), GL_TEXTURE7, GL_SWIZZLE_STQ_DQ_ATI);
    glColorFragmentOp1ATI(GL_MOV_ATI, REG(2), GL_NONE, GL_NONE, REG(1), GL_NONE, GL_COMP_BIT_ATI);
    glSampleMapATI(REG(2), REG(2), GL_SWIZZLE_STR_ATI);
    glPassTexCoordATI(REG(3), REG(1), GL_SWIZZLE_STR_ATI);
    glColorFragmentOp2ATI(GL_ADD_ATI, REG(0), GL_NONE, GL_NONE, PLAIN(REG(2)), PLAIN(REG(3)));
    /* The second texel, plus (s/q, t/q, 1/q). */
    CHECK_SHADER(0.25f, 0.4f, 0.5f);

    /* The enabled target of the highest priority is the one that is sampled. */
    new_texture(GL_TEXTURE_3D, GL_NEAREST);
    glTexImage3D(GL_TEXTURE_3D, 0, GL_RGBA8, 1, 1, 1, 0, GL_RGBA, UBYTE, (GLubyte[]){0, 204, 0, 255});
    glEnable(GL_TEXTURE_3D);
    CHECK_DRAWN(0.25f, 0.8f, 0.5f);
    glDisable(GL_TEXTURE_3D);
    CHECK_DRAWN(0.25f, 0.4f, 0.5f);

    /* Fog follows the shader. */
    glEnable(GL_FOG);
    glFogi(GL_FOG_MODE, GL_LINEAR);
    glTranslatef(0, 0, -0.75f);
    CHECK_DRAWN(0.0625f, 0.1f, 0.125f);
    glFogi(GL_FOG_MODE, GL_EXP);
    CHECK_DRAWN(0.25f * expf(-0.75f), 0.4f * expf(-0.75f));
}

static void depth_textures_are_not_compared(void) {
    new_texture(GL_TEXTURE_2D, GL_NEAREST);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_DEPTH_COMPONENT, 1, 1, 0, GL_DEPTH_COMPONENT, GL_FLOAT, FLOATS(0.4f));
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_COMPARE_MODE, GL_COMPARE_R_TO_TEXTURE);
    glEnable(GL_TEXTURE_2D);
    glBeginFragmentShaderATI();
    glSampleMapATI(REG(0), GL_TEXTURE0, GL_SWIZZLE_STR_ATI);
    CHECK_SHADER(0.4f, 0.4f, 0.4f, 1);
}

static void objects_constants_and_lists(void) {
    set_inputs();
    GLuint first = glGenFragmentShadersATI(2), next = glGenFragmentShadersATI(1);
    CHECK(first && next != first && next != first + 1);
    /* A definition is never compiled into a list. Binding and setting a constant are. */
    glBindFragmentShaderATI(first);
    glNewList(1, GL_COMPILE);
    glBeginFragmentShaderATI(), move(REG(0), CON(0)), glEndFragmentShaderATI();
    glBindFragmentShaderATI(first);
    glSetFragmentShaderConstantATI(CON(0), FLOATS(1, 0, 1, 0));
    glEndList();
    glEnable(GL_FRAGMENT_SHADER_ATI);
    CHECK_DRAWN(0.5f, 0.25f, 0.125f);
    glBindFragmentShaderATI(first + 1);
    glBeginFragmentShaderATI();
    move(REG(0), CON(0));
    glSetFragmentShaderConstantATI(CON(0), FLOATS(0, 1, 0, 0));
    CHECK_SHADER(0, 1, 0);
    glCallList(1);
    CHECK_DRAWN(1, 0, 1);

    glPushAttrib(GL_ENABLE_BIT);
    glDisable(GL_FRAGMENT_SHADER_ATI);
    CHECK_DRAWN(0.2f, 0.6f, 0.8f);
    glPopAttrib();
    CHECK_DRAWN(1, 0, 1);
    use_sources(NULL, "void main() { gl_FragColor = vec4(1); }");
    CHECK_DRAWN(1, 1, 1);
    glUseProgram(0);

    /* Deleting the bound shader binds the default one. */
    glBindFragmentShaderATI(0);
    glBeginFragmentShaderATI(), move(REG(0), GL_ZERO), glEndFragmentShaderATI();
    glBindFragmentShaderATI(first);
    glDeleteFragmentShaderATI(first);
    CHECK_DRAWN(0, 0, 0);
    CHECK_INTEGER(GL_NUM_FRAGMENT_REGISTERS_ATI, 6);
    CHECK_INTEGER(GL_NUM_FRAGMENT_CONSTANTS_ATI, 8);
    CHECK_INTEGER(GL_NUM_INSTRUCTIONS_TOTAL_ATI, 16);
    CHECK_INTEGER(GL_COLOR_ALPHA_PAIRING_ATI, GL_TRUE);
}

static void bad_shaders_are_refused(void) {
    CHECK_CALL(glGenFragmentShadersATI(0), GL_INVALID_VALUE);
    CHECK_CALL(move(REG(0), GL_ONE), GL_INVALID_OPERATION);
    CHECK_CALL(glSetFragmentShaderConstantATI(CON(8), FLOATS(0, 0, 0, 0)), GL_INVALID_ENUM);
    glBeginFragmentShaderATI();
    CHECK_CALL(glBindFragmentShaderATI(1), GL_INVALID_OPERATION);
    CHECK_CALL(glPassTexCoordATI(REG(0), REG(1), GL_SWIZZLE_STR_ATI), GL_INVALID_OPERATION);
    CHECK_CALL(glPassTexCoordATI(REG(0), GL_TEXTURE0, GL_SWIZZLE_STR_ATI), GL_NO_ERROR);
    CHECK_CALL(glPassTexCoordATI(REG(0), GL_TEXTURE1, GL_SWIZZLE_STR_ATI), GL_INVALID_OPERATION);
    CHECK_CALL(glPassTexCoordATI(REG(1), GL_TEXTURE0, GL_SWIZZLE_STQ_ATI), GL_INVALID_OPERATION);
    CHECK_CALL(move(REG(6), GL_ONE), GL_INVALID_ENUM);
    CHECK_CALL(glColorFragmentOp1ATI(GL_ADD_ATI, REG(0), GL_NONE, GL_NONE, PLAIN(GL_ONE)), GL_INVALID_ENUM);
    CHECK_CALL(glAlphaFragmentOp1ATI(GL_MOV_ATI, REG(0), GL_2X_BIT_ATI | GL_4X_BIT_ATI, PLAIN(GL_ONE)), GL_INVALID_ENUM);
    CHECK_CALL(glAlphaFragmentOp1ATI(GL_MOV_ATI, REG(0), GL_NONE, PLAIN(GL_SECONDARY_INTERPOLATOR_ATI)), GL_INVALID_OPERATION);
    CHECK_CALL(glAlphaFragmentOp2ATI(GL_DOT3_ATI, REG(0), GL_NONE, PLAIN(GL_ONE), PLAIN(GL_ONE)), GL_INVALID_OPERATION);
    CHECK_CALL(glAlphaFragmentOp3ATI(GL_MAD_ATI, REG(0), GL_NONE, PLAIN(CON(0)), PLAIN(CON(1)), PLAIN(CON(2))), GL_INVALID_OPERATION);
    for (int pair = 0; pair < 8; pair++) CHECK_CALL(move(REG(0), GL_PRIMARY_COLOR), GL_NO_ERROR);
    CHECK_CALL(move(REG(0), GL_ONE), GL_INVALID_OPERATION);
    CHECK_CALL(glPassTexCoordATI(REG(0), REG(0), GL_SWIZZLE_STR_ATI), GL_NO_ERROR);
    move(REG(0), GL_ONE);
    CHECK_CALL(glPassTexCoordATI(REG(0), REG(0), GL_SWIZZLE_STR_ATI), GL_INVALID_OPERATION);
    /* The first of two passes has read the primary colour. */
    CHECK_CALL(glEndFragmentShaderATI(), GL_INVALID_OPERATION);
    CHECK_CALL(glBindFragmentShaderATI(1), GL_NO_ERROR);
}

int main(void) {
    RUN(each_operation);
    RUN(modifiers_masks_and_pairs);
    RUN(a_second_pass_reads_textures_at_computed_places);
    RUN(depth_textures_are_not_compared);
    RUN(objects_constants_and_lists);
    RUN(bad_shaders_are_refused);
    return test_result();
}
