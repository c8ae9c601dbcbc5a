/* What each profile has: commands, state, capabilities and strings (3.3 core appendix E). */
#include "support/core.h"

#include "support/process.h"

static int lists_extension(const char *name) {
    for (int index = 0; index < get_integer(GL_NUM_EXTENSIONS); index++)
        if (!strcmp((const char *)glGetStringi(GL_EXTENSIONS, index), name)) return 1;
    return 0;
}

static void removed_commands_are_errors(void) {
    CHECK_CALL(glBegin(GL_POINTS), GL_INVALID_OPERATION);
    CHECK_CALL(glVertex2f(0, 0), GL_INVALID_OPERATION);
    CHECK_CALL(glColorP4ui(GL_INT_2_10_10_10_REV, 0), GL_INVALID_OPERATION);
    CHECK_CALL(glLoadIdentity(), GL_INVALID_OPERATION);
    CHECK_CALL(glNewList(1, GL_COMPILE), GL_INVALID_OPERATION);
    CHECK_CALL(glBindProgramARB(GL_VERTEX_PROGRAM_ARB, 1), GL_INVALID_OPERATION);
    CHECK_CALL(glVertexAttrib1f(1, 0), GL_NO_ERROR);
    void *pointer = &pointer;
    CHECK_CALL(glGetPointerv(GL_VERTEX_ARRAY_POINTER, &pointer), GL_INVALID_ENUM);
    CHECK_CALL(glGetPointerv(GL_DEBUG_CALLBACK_FUNCTION, &pointer), GL_NO_ERROR);
    CHECK(pointer == NULL);
}

static void removed_state_is_unknown(void) {
    const GLenum capabilities[] = {GL_LIGHTING, GL_ALPHA_TEST, GL_TEXTURE_2D, GL_TEXTURE_CUBE_MAP, GL_POINT_SPRITE,
                                   GL_POINT_SMOOTH, GL_LINE_STIPPLE, GL_VERTEX_ARRAY, GL_VERTEX_PROGRAM_TWO_SIDE};
    for (int index = 0; index < COUNT(capabilities); index++) {
        CHECK_CALL(glEnable(capabilities[index]), GL_INVALID_ENUM);
        CHECK_CALL(glIsEnabled(capabilities[index]), GL_INVALID_ENUM);
        CHECK_CALL(get_integer(capabilities[index]), GL_INVALID_ENUM);
    }
    const GLenum names[] = {GL_MODELVIEW_MATRIX, GL_CURRENT_COLOR, GL_MAX_LIGHTS, GL_MAX_TEXTURE_UNITS, GL_RED_BITS,
                            GL_LIST_BASE, GL_SHADE_MODEL, GL_MAX_TEXTURE_COORDS};
    for (int index = 0; index < COUNT(names); index++) CHECK_CALL(get_integer(names[index]), GL_INVALID_ENUM);
    CHECK_CALL(glHint(GL_FOG_HINT, GL_NICEST), GL_INVALID_ENUM);
    CHECK_CALL(glPolygonMode(GL_FRONT, GL_LINE), GL_INVALID_ENUM);
    CHECK_CALL(glPointParameterf(GL_POINT_SIZE_MIN, 2), GL_INVALID_ENUM);
    /* These share their values with removed names. */
    CHECK_CALL(glEnable(GL_CLIP_DISTANCE7), GL_NO_ERROR);
    CHECK_CALL(glEnable(GL_PROGRAM_POINT_SIZE), GL_NO_ERROR);
    CHECK(get_integer(GL_MAX_CLIP_DISTANCES) >= 8);
}

static void core_strings(void) {
    CHECK(!strcmp((const char *)glGetString(GL_VERSION), "3.3 (Core Profile) Patina"));
    CHECK(!strcmp((const char *)glGetString(GL_SHADING_LANGUAGE_VERSION), "3.30"));
    CHECK_CALL(CHECK(!glGetString(GL_EXTENSIONS)), GL_INVALID_ENUM);
    CHECK(lists_extension("GL_ARB_sync") && !lists_extension("GL_ARB_compatibility") && !lists_extension("GL_ARB_imaging"));
    CHECK_CALL(CHECK(!glGetStringi(GL_EXTENSIONS, get_integer(GL_NUM_EXTENSIONS))), GL_INVALID_VALUE);
    CHECK_CALL(CHECK(!glGetStringi(GL_VERSION, 0)), GL_INVALID_ENUM);
}

static void core_programs_need_shaders_of_their_profile(void) {
    GLuint program = glCreateProgram();
    glLinkProgram(program);
    CHECK(!program_integer(program, GL_LINK_STATUS));
    CHECK(!shader_integer(compile_shader(GL_VERTEX_SHADER, "#version 150 compatibility\nvoid main() {}"), GL_COMPILE_STATUS));
    CHECK(!shader_integer(compile_shader(GL_VERTEX_SHADER, "#version 140\n" PLAIN_VERTEX_SHADER), GL_COMPILE_STATUS));
}

static void indexed_queries(void) {
    GLboolean mask[4] = {9, 9, 9, 9};
    glColorMask(1, 0, 1, 0);
    glGetBooleani_v(GL_COLOR_WRITEMASK, 1, mask);
    CHECK(mask[0] == 1 && mask[1] == 0 && mask[2] == 1 && mask[3] == 0);
    CHECK_CALL(glGetBooleani_v(GL_COLOR_WRITEMASK, get_integer(GL_MAX_DRAW_BUFFERS), mask), GL_INVALID_VALUE);
    CHECK_CALL(glGetBooleani_v(GL_DEPTH_WRITEMASK, 0, mask), GL_INVALID_ENUM);
}

static void a_plain_context_has_a_short_extension_string(void) {
    const char *extensions = (const char *)glGetString(GL_EXTENSIONS);
    CHECK(strlen(extensions) < 4096);
    CHECK(strstr(extensions, "GL_EXT_texture_swizzle ") && !strstr(extensions, "GL_ARB_texture_swizzle "));
    CHECK(lists_extension("GL_ARB_texture_swizzle") && lists_extension("GL_ARB_compatibility"));
    CHECK_INTEGER(GL_CONTEXT_PROFILE_MASK, GL_CONTEXT_COMPATIBILITY_PROFILE_BIT);
    CHECK(shader_integer(compile_shader(GL_VERTEX_SHADER, "#version 140\n" PLAIN_VERTEX_SHADER), GL_COMPILE_STATUS));
}

static void a_new_program_gets_every_name_for_good(void) {
    Canvas canvas = open_canvas_of_profile(OSMESA_COMPAT_PROFILE, 1, 1);
    const char *extensions = (const char *)glGetString(GL_EXTENSIONS);
    close_canvas(canvas);
    CHECK(strstr(extensions, "GL_ARB_texture_swizzle "));
}

static void version_2_1_keeps_its_extensions(void) {
    setenv("PATINA_GL_VERSION", "2.1", 1);
    open_canvas(1, 1);
    CHECK(!strcmp((const char *)glGetString(GL_VERSION), "2.1 Patina"));
    CHECK(strstr((const char *)glGetString(GL_EXTENSIONS), "GL_ARB_uniform_buffer_object "));
    CHECK_CALL(glGetStringi(GL_EXTENSIONS, 0), GL_INVALID_OPERATION);
    CHECK_CALL(get_integer(GL_MAJOR_VERSION), GL_INVALID_ENUM);
    CHECK_CALL(glCreateShader(GL_GEOMETRY_SHADER), GL_INVALID_ENUM);
    CHECK(!shader_integer(compile_shader(GL_VERTEX_SHADER, "#version 130\nvoid main() {}"), GL_COMPILE_STATUS));
}

static void a_version_keeps_the_function_of_a_hidden_extension(void) {
    setenv("MESA_EXTENSION_MAX_YEAR", "2000", 1);
    open_canvas_of_profile(OSMESA_CORE_PROFILE, 1, 1);
    CHECK(!lists_extension("GL_ARB_depth_clamp"));
    CHECK_CALL(glEnable(GL_DEPTH_CLAMP), GL_NO_ERROR);
    CHECK_CALL(glReleaseShaderCompiler(), GL_INVALID_OPERATION);
}

int main(void) {
    CHECK_IN_CHILD(version_2_1_keeps_its_extensions);
    CHECK_IN_CHILD(a_version_keeps_the_function_of_a_hidden_extension);
    RUN_CORE(removed_commands_are_errors);
    RUN_CORE(removed_state_is_unknown);
    RUN_CORE(core_strings);
    RUN_CORE(core_programs_need_shaders_of_their_profile);
    RUN_CORE(indexed_queries);
    RUN(a_plain_context_has_a_short_extension_string);
    a_new_program_gets_every_name_for_good();
    return test_result();
}
