/* The libglvnd vendor library that goes in a system folder. It leads to patina/libGL.so.1 beside it.
 *
 * The library itself cannot lie there: ldconfig goes by SONAME, and would take it for the system's libGL.so.1. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <libgen.h>
#include <limits.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

typedef int Main(uint32_t version, const void *exports, void *vendor, void *imports);

static Main *find(const char *name) {
    Dl_info self;
    char own_path[PATH_MAX], path[PATH_MAX + 32];
    if (!dladdr((void *)find, &self) || !realpath(self.dli_fname, own_path)) return NULL;
    snprintf(path, sizeof path, "%s/patina/libGL.so.1", dirname(own_path));
    /* The loader goes by SONAME too. Loaded first, the system's libGL stays what the program gets under that name. */
    dlopen("libGL.so.1", RTLD_LAZY);
    void *library = dlopen(path, RTLD_LAZY);
    return library ? (Main *)dlsym(library, name) : NULL;
}

int __glx_Main(uint32_t version, const void *exports, void *vendor, void *imports) {
    Main *start = find(__func__);
    return start && start(version, exports, vendor, imports);
}

int __egl_Main(uint32_t version, const void *exports, void *vendor, void *imports) {
    Main *start = find(__func__);
    return start && start(version, exports, vendor, imports);
}
