/* GL_KHR_debug. */
#include "support/test.h"

#include <string.h>

static char heard[4096];

static void listen(GLenum source, GLenum type, GLuint id, GLenum severity, GLsizei length, const GLchar *text, const void *user) {
    (void)source, (void)type, (void)id, (void)severity;
    CHECK(user == heard && length == (GLsizei)strlen(text));
    snprintf(heard + strlen(heard), sizeof heard - strlen(heard), "%s;", text);
}

static void say(GLuint id, GLenum severity, const char *text) {
    glDebugMessageInsert(GL_DEBUG_SOURCE_APPLICATION, GL_DEBUG_TYPE_MARKER, id, severity, -1, text);
}

static void errors_are_explained(void) {
    glDebugMessageCallback(listen, heard);
    CHECK_CALL(glLineWidth(-1), GL_INVALID_VALUE);
    CHECK(!heard[0]);
    glEnable(GL_DEBUG_OUTPUT);
    CHECK_CALL(glLineWidth(-2), GL_INVALID_VALUE);
    CHECK(strstr(heard, "GL_INVALID_VALUE") && strstr(heard, "glLineWidth") && strstr(heard, "-2"));
    for (int i = 0; i < 2; i++) {
        heard[0] = 0;
        CHECK_CALL(glDispatchCompute(1, 1, 1), GL_INVALID_OPERATION);
        CHECK_EQUAL(strstr(heard, "glDispatchCompute") != NULL, i == 0);
    }
}

static void groups_scope_the_filter(void) {
    heard[0] = 0;
    glEnable(GL_DEBUG_OUTPUT), glDebugMessageCallback(listen, heard);
    say(1, GL_DEBUG_SEVERITY_LOW, "low");
    glPushDebugGroup(GL_DEBUG_SOURCE_APPLICATION, 0, 5, "group and more");
    glDebugMessageControl(GL_DEBUG_SOURCE_APPLICATION, GL_DEBUG_TYPE_MARKER, GL_DONT_CARE, 1, &(GLuint){1}, GL_FALSE);
    say(1, GL_DEBUG_SEVERITY_HIGH, "hidden"), say(2, GL_DEBUG_SEVERITY_HIGH, "two");
    glPopDebugGroup();
    say(1, GL_DEBUG_SEVERITY_HIGH, "one");
    CHECK(!strcmp(heard, "group;two;group;one;"));
    CHECK_CALL(glPopDebugGroup(), GL_STACK_UNDERFLOW);
}

static void the_log_gives_whole_messages(void) {
    GLuint ids[2];
    GLsizei lengths[2];
    char texts[8];
    glEnable(GL_DEBUG_OUTPUT);
    say(7, GL_DEBUG_SEVERITY_HIGH, "abc"), say(8, GL_DEBUG_SEVERITY_HIGH, "defg");
    CHECK_EQUAL(glGetDebugMessageLog(2, sizeof texts, NULL, NULL, ids, NULL, lengths, texts), 1);
    CHECK(ids[0] == 7 && lengths[0] == 4 && !strcmp(texts, "abc"));
    CHECK_INTEGER(GL_DEBUG_NEXT_LOGGED_MESSAGE_LENGTH, 5);
}

static void objects_have_labels(void) {
    GLsizei length;
    char text[4];
    glBindBuffer(GL_ARRAY_BUFFER, 3);
    glObjectLabel(GL_BUFFER, 3, -1, "teapot");
    glGetObjectLabel(GL_BUFFER, 3, sizeof text, &length, text);
    CHECK(length == 3 && !strcmp(text, "tea"));
    glGetObjectLabel(GL_BUFFER, 3, 0, &length, NULL);
    CHECK_EQUAL(length, 6);
    CHECK_CALL(glObjectLabel(GL_BUFFER, 4, -1, "none"), GL_INVALID_VALUE);
    CHECK_CALL(glObjectLabel(GL_BLEND, 3, -1, "none"), GL_INVALID_ENUM);
}

int main(void) {
    RUN(errors_are_explained);
    RUN(groups_scope_the_filter);
    RUN(the_log_gives_whole_messages);
    RUN(objects_have_labels);
    return test_result();
}
