/* GL_EXT_direct_state_access: its commands reach what they name, and leave every selector and binding alone. */
#include "support/images.h"

#include "support/shaders.h"
#include "support/state.h"

#define T2D GL_TEXTURE_2D

static void matrices(void) {
    GLfloat matrix[16];
    glMatrixTranslatefEXT(GL_PROJECTION, 1, 2, 3);
    glMatrixPushEXT(GL_TEXTURE3);
    glMatrixScaledEXT(GL_TEXTURE3, 4, 1, 1);
    glMatrixLoadTransposefEXT(GL_MATRIX2_ARB, FLOATS(1, 5, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1));
    CHECK_INTEGER(GL_MATRIX_MODE, GL_MODELVIEW);
    CHECK_INTEGER(GL_ACTIVE_TEXTURE, GL_TEXTURE0);
    CHECK_VALUES(get_floats(GL_PROJECTION_MATRIX) + 12, 1, 2, 3, 1);
    glGetFloatIndexedvEXT(GL_TEXTURE_MATRIX, 3, matrix);
    CHECK_VALUES(matrix, 4, 0);
    glGetFloati_vEXT(GL_TEXTURE_STACK_DEPTH, 3, matrix);
    CHECK_VALUES(matrix, 2);
    glGetFloatIndexedvEXT(GL_PROGRAM_MATRIX_EXT, 2, matrix);
    CHECK_VALUES(matrix, 1, 0, 0, 0, 5);
    CHECK_CALL(glGetFloatIndexedvEXT(GL_PROGRAM_MATRIX_EXT, 99, matrix), GL_INVALID_VALUE);
    CHECK_CALL(glMatrixPopEXT(GL_TEXTURE2), GL_STACK_UNDERFLOW);
    CHECK_CALL(glMatrixLoadIdentityEXT(GL_FOG), GL_INVALID_ENUM);
    CHECK_INTEGER(GL_MATRIX_MODE, GL_MODELVIEW);
    CHECK_INTEGER(GL_ACTIVE_TEXTURE, GL_TEXTURE0);
}

static void define_texture(GLuint name, int red, int green) {
    glTextureImage2DEXT(name, T2D, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, UBYTE, (GLubyte[]){red, green, 0, 255});
}

static void textures_and_units(void) {
    GLint value = 0;
    define_texture(5, 255, 0);
    define_texture(6, 0, 255);
    CHECK(glIsTexture(5));
    CHECK_INTEGER(GL_TEXTURE_BINDING_2D, 0);
    glBindMultiTextureEXT(GL_TEXTURE1, T2D, 5);
    glEnableIndexedEXT(T2D, 1);
    glMultiTexEnviEXT(GL_TEXTURE1, GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_REPLACE);
    CHECK(glIsEnabledIndexedEXT(T2D, 1) && !glIsEnabled(T2D));
    glGetIntegerIndexedvEXT(GL_TEXTURE_BINDING_2D, 1, &value);
    CHECK_EQUAL(value, 5);

    /* Each change falls between two draws, which must not be merged. */
    use_pixel_coordinates();
    glColor3f(0, 0, 1);
    square(0);
    glBindMultiTextureEXT(GL_TEXTURE1, T2D, 6);
    square(8);
    glTextureSubImage2DEXT(6, T2D, 0, 0, 0, 1, 1, GL_RGBA, UBYTE, (GLubyte[]){9, 9, 9, 255});
    square(16);
    glDisablei(T2D, 1);
    square(24);
    CHECK_SQUARE(0, 255, 0, 0);
    CHECK_SQUARE(8, 0, 255, 0);
    CHECK_SQUARE(16, 9, 9, 9);
    CHECK_SQUARE(24, 0, 0, 255);

    GLubyte texel[4];
    glCopyTextureImage2DEXT(7, GL_TEXTURE_CUBE_MAP_NEGATIVE_Y, 0, GL_RGBA8, 20, 4, 1, 1, 0);
    glGetTextureImageEXT(7, GL_TEXTURE_CUBE_MAP_NEGATIVE_Y, 0, GL_RGBA, UBYTE, texel);
    CHECK_EQUAL(texel[0], 9);
    glTextureParameteriEXT(0, T2D, GL_TEXTURE_WRAP_S, GL_CLAMP);
    CHECK_EQUAL(texture_parameter(T2D, GL_TEXTURE_WRAP_S), GL_CLAMP);
    CHECK_CALL(glTextureParameteriEXT(7, T2D, GL_TEXTURE_WRAP_S, GL_CLAMP), GL_INVALID_OPERATION);
    CHECK_CALL(glTextureImage2DEXT(5, GL_PROXY_TEXTURE_2D, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, UBYTE, NULL), GL_INVALID_OPERATION);
    CHECK_CALL(glMultiTexParameteriEXT(GL_TEXTURE0 + 999, T2D, GL_TEXTURE_WRAP_S, GL_CLAMP), GL_INVALID_OPERATION);
    CHECK_CALL(glEnableIndexedEXT(T2D, 999), GL_INVALID_VALUE);
    /* The object is made before anything else is checked. */
    CHECK_CALL(glTextureParameteriEXT(8, T2D, GL_FOG, 0), GL_INVALID_ENUM);
    CHECK(glIsTexture(8));
}

static void lists_keep_what_was_named(void) {
    GLubyte texel[4] = {1, 2, 3, 4};
    glNewList(1, GL_COMPILE);
    glTextureImage2DEXT(5, T2D, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, UBYTE, texel);
    glMatrixTranslatefEXT(GL_PROJECTION, 1, 0, 0);
    glTranslatef(0, 2, 0);
    glMatrixPushEXT(GL_FOG);
    glNamedBufferDataEXT(3, 4, NULL, GL_STATIC_DRAW);
    glEndList();
    CHECK_ERROR(GL_NO_ERROR);
    CHECK(!glIsTexture(5) && glIsBuffer(3));
    texel[0] = 0;
    CHECK_CALL(glCallList(1), GL_INVALID_ENUM);
    glGetTextureImageEXT(5, T2D, 0, GL_RGBA, UBYTE, texel);
    CHECK_EQUAL(texel[0], 1);
    CHECK_VALUES(get_floats(GL_PROJECTION_MATRIX) + 12, 1, 0);
    CHECK_VALUES(get_floats(GL_MODELVIEW_MATRIX) + 12, 0, 2);

    glNewList(2, GL_COMPILE_AND_EXECUTE);
    glMatrixTranslatefEXT(GL_PROJECTION, 1, 0, 0);
    glEndList();
    glCallList(2);
    CHECK_VALUES(get_floats(GL_PROJECTION_MATRIX) + 12, 3, 0);
}

static void buffers_and_vertex_arrays(void) {
    const GLint corners[] = {0, 0, 0, 0, 8, 0, 8, 8, 0, 8};
    GLuint object;
    GLint value = 0;
    void *pointer = NULL;
    glNamedBufferDataEXT(3, sizeof corners, corners, GL_STATIC_DRAW);
    glNamedBufferDataEXT(4, sizeof corners, NULL, GL_STATIC_DRAW);
    glNamedCopyBufferSubDataEXT(3, 4, 0, 0, sizeof corners);
    CHECK(!memcmp(glMapNamedBufferEXT(4, GL_READ_ONLY), corners, sizeof corners) && glUnmapNamedBufferEXT(4));
    CHECK_CALL(glNamedBufferDataEXT(0, 4, NULL, GL_STATIC_DRAW), GL_INVALID_OPERATION);

    glGenVertexArrays(1, &object);
    glVertexArrayVertexOffsetEXT(object, 4, 2, GL_INT, 0, 8);
    glEnableVertexArrayEXT(object, GL_VERTEX_ARRAY);
    glVertexArrayMultiTexCoordOffsetEXT(object, 3, GL_TEXTURE2, 3, GL_SHORT, 0, 4);
    glEnableVertexArrayEXT(object, GL_TEXTURE2);
    CHECK(!glIsEnabled(GL_VERTEX_ARRAY) && !get_integer(GL_VERTEX_ARRAY_BINDING) && !get_integer(GL_ARRAY_BUFFER_BINDING));
    glGetVertexArrayIntegervEXT(object, GL_VERTEX_ARRAY_BUFFER_BINDING, &value);
    CHECK_EQUAL(value, 4);
    glGetVertexArrayIntegeri_vEXT(object, 2, GL_TEXTURE_COORD_ARRAY, &value);
    CHECK_EQUAL(value, GL_TRUE);
    glGetVertexArrayPointeri_vEXT(object, 2, GL_TEXTURE_COORD_ARRAY_POINTER, &pointer);
    CHECK(pointer == (void *)4);
    CHECK_CALL(glVertexArrayVertexOffsetEXT(object, 4, 2, GL_INT, 0, -8), GL_INVALID_VALUE);
    CHECK_CALL(glEnableVertexArrayEXT(object + 1, GL_VERTEX_ARRAY), GL_INVALID_OPERATION);
    use_pixel_coordinates();
    glBindVertexArray(object);
    glDrawArrays(GL_QUADS, 0, 4);
    CHECK_SQUARE(0, 255, 255, 255);
}

static void the_client_state_can_be_reset(void) {
    static const GLfloat coordinates[2];
    void *pointer = NULL;
    glMultiTexCoordPointerEXT(GL_TEXTURE4, 2, GL_FLOAT, 0, coordinates);
    glEnableClientStateIndexedEXT(GL_TEXTURE_COORD_ARRAY, 4);
    CHECK_CALL(glEnableClientStateiEXT(GL_VERTEX_ARRAY, 0), GL_INVALID_ENUM);
    CHECK_CALL(glEnableClientStateiEXT(GL_TEXTURE_COORD_ARRAY, 99), GL_INVALID_VALUE);
    glPixelStorei(GL_PACK_ALIGNMENT, 1);
    glPushClientAttribDefaultEXT(GL_CLIENT_ALL_ATTRIB_BITS);
    CHECK_INTEGER(GL_PACK_ALIGNMENT, 4);
    CHECK(!glIsEnabledi(GL_TEXTURE_COORD_ARRAY, 4));
    glPopClientAttrib();
    CHECK_INTEGER(GL_PACK_ALIGNMENT, 1);
    glGetPointerIndexedvEXT(GL_TEXTURE_COORD_ARRAY_POINTER, 4, &pointer);
    CHECK(glIsEnabledi(GL_TEXTURE_COORD_ARRAY, 4) && pointer == coordinates);
}

static void framebuffers(void) {
    GLint value = 0;
    glNamedRenderbufferStorageEXT(2, GL_RGBA8, 4, 4);
    glNamedFramebufferRenderbufferEXT(9, GL_COLOR_ATTACHMENT1, GL_RENDERBUFFER, 2);
    glFramebufferDrawBufferEXT(9, GL_COLOR_ATTACHMENT1);
    glFramebufferReadBufferEXT(9, GL_COLOR_ATTACHMENT1);
    CHECK_EQUAL(glCheckNamedFramebufferStatusEXT(9, GL_FRAMEBUFFER), GL_FRAMEBUFFER_COMPLETE);
    glGetFramebufferParameterivEXT(9, GL_DRAW_BUFFER, &value);
    CHECK_EQUAL(value, GL_COLOR_ATTACHMENT1);
    CHECK(!get_integer(GL_FRAMEBUFFER_BINDING) && !get_integer(GL_RENDERBUFFER_BINDING));
    clear_with(1, 0, 0);
    glBindFramebuffer(GL_FRAMEBUFFER, 9);
    glFramebufferDrawBufferEXT(0, GL_NONE);
    clear_with(0, 1, 0);
    CHECK_PIXEL(1, 1, 0, 255, 0, 255);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    CHECK_PIXEL(1, 1, 255, 0, 0, 255);
    CHECK_INTEGER(GL_DRAW_BUFFER, GL_NONE);
}

static void programs(void) {
    const char source[] = "!!ARBfp1.0 MOV result.color, program.local[1]; END";
    const GLenum target = GL_FRAGMENT_PROGRAM_ARB;
    GLint value = -1;
    glNamedProgramStringEXT(4, target, GL_PROGRAM_FORMAT_ASCII_ARB, sizeof source - 1, source);
    glNamedProgramLocalParameter4fEXT(4, target, 1, 0, 1, 0, 1);
    glGetNamedProgramivEXT(4, target, GL_PROGRAM_BINDING_ARB, &value);
    CHECK_EQUAL(value, 0);
    CHECK_CALL(glGetNamedProgramivEXT(4, GL_VERTEX_PROGRAM_ARB, GL_PROGRAM_LENGTH_ARB, &value), GL_INVALID_OPERATION);
    glBindProgramARB(target, 4);
    glEnable(target);
    fill_viewport();
    CHECK_PIXEL(5, 5, 0, 255, 0, 255);

    GLuint program = use_sources(NULL, "uniform vec4 color; void main() { gl_FragColor = color; }");
    glUseProgram(0);
    glProgramUniform4fEXT(program, glGetUniformLocation(program, "color"), 0, 0, 1, 1);
    glUseProgram(program);
    fill_viewport();
    CHECK_PIXEL(5, 5, 0, 0, 255, 255);
}

int main(void) {
    RUN(matrices);
    RUN(textures_and_units);
    RUN(lists_keep_what_was_named);
    RUN(buffers_and_vertex_arrays);
    RUN(the_client_state_can_be_reset);
    RUN(framebuffers);
    RUN(programs);
    return test_result();
}
