/* For tests that watch a whole process. Include test.h or x11.h first. */
#ifndef SUPPORT_PROCESS_H
#define SUPPORT_PROCESS_H

#include <dirent.h>
#include <pthread.h>
#include <sys/wait.h>
#include <unistd.h>

/* Forks a child that runs a function and exits. One that hangs is killed by an alarm. */
static inline pid_t start_child(void (*function)(void)) {
    pid_t child = fork();
    REQUIRE(child >= 0);
    if (child) return child;
    alarm(is_under_valgrind() ? 3000 : 60);
    test_failures = 0;
    function();
    exit(test_result());
}

static inline int wait_status(pid_t child) {
    int status = -1;
    waitpid(child, &status, 0);
    return status;
}

#define CHECK_IN_CHILD(function) CHECK_EQUAL(wait_status(start_child(function)), 0)

static inline int count_entries(const char *path) {
    DIR *folder = opendir(path);
    REQUIRE(folder);
    int count = 0;
    for (struct dirent *entry; (entry = readdir(folder));) count += entry->d_name[0] != '.';
    closedir(folder);
    return count;
}

#endif
