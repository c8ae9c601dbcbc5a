/* PATINA_GL_VERSION and MESA_EXTENSION_OVERRIDE hide commands, state and extensions. */
#include "support/test.h"

#include <string.h>

#include "support/process.h"

static void later_features_are_hidden(void) {
    const char *extensions = (const char *)glGetString(GL_EXTENSIONS);
    CHECK(!strcmp((const char *)glGetString(GL_VERSION), "1.2 Patina"));
    CHECK(strstr(extensions, "GL_EXT_abgr ") && !strstr(extensions, "shader") && !strstr(extensions, "compiled_vertex"));
    CHECK_CALL(glGetString(GL_SHADING_LANGUAGE_VERSION), GL_INVALID_ENUM);
    CHECK_CALL(glEnable(GL_RESCALE_NORMAL), GL_NO_ERROR);
    CHECK_CALL(glEnable(GL_POINT_SPRITE), GL_INVALID_ENUM);
    CHECK_CALL(get_integer(GL_ARRAY_BUFFER_BINDING), GL_INVALID_ENUM);
    CHECK_CALL(glStencilOp(GL_KEEP, GL_KEEP, GL_INCR_WRAP), GL_INVALID_ENUM);
    CHECK_CALL(glBindBuffer(GL_ARRAY_BUFFER, 1), GL_INVALID_OPERATION);
    CHECK_CALL(glFogCoordf(1), GL_INVALID_OPERATION);
    CHECK_CALL(glLockArraysEXT(0, 1), GL_INVALID_OPERATION);
}

static void a_cube_map_has_no_depth_in_2_0(void) {
    setenv("PATINA_GL_VERSION", "2.0", 1);
    open_canvas(CANVAS_SIZE, CANVAS_SIZE);
    CHECK_CALL(glTexImage2D(GL_TEXTURE_CUBE_MAP_POSITIVE_X, 0, GL_DEPTH_COMPONENT, 1, 1, 0, GL_DEPTH_COMPONENT, GL_FLOAT, NULL),
               GL_INVALID_OPERATION);
}

int main(void) {
    CHECK_IN_CHILD(a_cube_map_has_no_depth_in_2_0);
    setenv("PATINA_GL_VERSION", "1.2", 1);
    setenv("MESA_EXTENSION_OVERRIDE", "-GL_EXT_compiled_vertex_array", 1);
    RUN(later_features_are_hidden);
    return test_result();
}
