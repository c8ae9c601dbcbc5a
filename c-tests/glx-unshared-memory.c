/* Frames still arrive when the server offers MIT-SHM but cannot have our memory. */
#include "support/x11.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <sys/socket.h>

static int seems_remote, descriptors_sent;

/* Gives the server a file that it cannot map in place of each of ours, as a sandbox might. */
ssize_t sendmsg(int socket, const struct msghdr *message, int flags) {
    struct cmsghdr *control = CMSG_FIRSTHDR(message);
    if (control && control->cmsg_type == SCM_RIGHTS) {
        memcpy(CMSG_DATA(control), &(int){open("/dev/null", O_RDONLY)}, sizeof(int));
        descriptors_sent++;
    }
    return ((__typeof__(&sendmsg))dlsym(RTLD_NEXT, "sendmsg"))(socket, message, flags);
}

/* Makes the connection look like one that ssh forwards. */
int getsockname(int socket, __SOCKADDR_ARG address, socklen_t *length) {
    int status = ((__typeof__(&getsockname))dlsym(RTLD_NEXT, "getsockname"))(socket, address, length);
    if (seems_remote) address.__sockaddr__->sa_family = AF_INET;
    return status;
}

static void animate(void) {
    GlxWindow w = open_glx_window(DOUBLE_BUFFERED, 600, 400);
    for (int frame = 0; frame < 6; frame++) {
        paint_heavily(0, frame & 1, 1);
        glXSwapBuffers(w.display, w.window);
    }
    CHECK_SHOWN(w.display, w.window, w.visual, 599, 399, 0, 1, 1);
    close_glx_window(w);
}

/* Xlib's own handler stays in place, and would end the process at any error. */
int main(void) {
    animate();
    CHECK_EQUAL(descriptors_sent, 1);
    seems_remote = 1;
    animate();
    CHECK_EQUAL(descriptors_sent, 1);
    return test_result();
}
