/* freeglut and GLU. */
// Link: -lglut -lGLU
#include "support/x11.h"

#include <GL/freeglut.h>

#include "support/client.h"

static int frames;

static void display(void) {
    draw_for_client();
    glutSwapBuffers();
    check_screen();
    /* GLU reaches OpenGL through libOpenGL.so.0. */
    GLUquadric *quadric = gluNewQuadric();
    glColor3f(1, 0, 0);
    gluDisk(quadric, 0, .3, 12, 1);
    gluDeleteQuadric(quadric);
    CHECK_PIXEL(50, 50, 255, 0, 0, 255);
    frames++;
    glutLeaveMainLoop();
}

int main(int argc, char **argv) {
    glutInit(&argc, argv);
    glutSetOption(GLUT_ACTION_ON_WINDOW_CLOSE, GLUT_ACTION_GLUTMAINLOOP_RETURNS);
    glutInitDisplayMode(GLUT_RGB | GLUT_DOUBLE | GLUT_DEPTH);
    glutInitWindowSize(100, 100);
    glutInitWindowPosition(0, 0);
    glutCreateWindow("freeglut");
    glutDisplayFunc(display);
    glutMainLoop();
    CHECK_EQUAL(frames, 1);
    return test_result();
}
