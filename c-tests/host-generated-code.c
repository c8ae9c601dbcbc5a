/* What generated code does to the process: its mappings, its life, and doing without it. */
#include "support/shaders.h"

#include "support/process.h"

#include <errno.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <stddef.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>

static int processor_has_generator(void) {
#if defined __x86_64__
    return __builtin_cpu_supports("avx2") != 0;
#elif defined __aarch64__
    return 1;
#else
    return 0;
#endif
}

/* The bytes of executable memory that no file backs. It fails if any memory is writable as well. */
static long generated_bytes(void) {
    FILE *maps = fopen("/proc/self/maps", "r");
    REQUIRE(maps);
    long total = 0;
    for (char line[4200]; fgets(line, sizeof line, maps);) {
        unsigned long start, end;
        char rights[5], name[2];
        int fields = sscanf(line, "%lx-%lx %4s %*s %*s %*s %1s", &start, &end, rights, name);
        if (rights[1] == 'w' && rights[2] == 'x') FAIL("writable and executable: %s", line);
        if (fields == 3 && rights[2] == 'x') total += (long)(end - start);
    }
    fclose(maps);
    return total;
}

static GLuint use_shader(void) {
    return use_sources(PLAIN_VERTEX_SHADER, "void main() { gl_FragColor = vec4(sqrt(gl_FragCoord.xy - .5) * .2, 0, 1); }");
}

static void draw_and_check(void) {
    clear_with(0, 0, 1);
    fill_viewport();
    CHECK_PIXEL(4, 9, 102, 153, 0, 255);
}

static void code_goes_with_its_program(void) {
    GLuint programs[100];
    long before = generated_bytes();
    for (int i = 0; i < COUNT(programs); i++) programs[i] = use_shader();
    long made = generated_bytes() - before;
    CHECK_EQUAL(made > 0, processor_has_generator());
    glUseProgram(0);
    for (int i = 0; i < COUNT(programs); i++) glDeleteProgram(programs[i]);
    CHECK_EQUAL(generated_bytes(), before);

    for (int i = 0; i < COUNT(programs); i++) {
        glDeleteProgram(use_shader());
        draw_and_check();
    }
    /* Each thread remembers the stages that it ran last. */
    CHECK(generated_bytes() - before <= made / 4);
}

static void code_survives_fork(void) {
    use_shader();
    draw_and_check();
    CHECK_IN_CHILD(draw_and_check);
}

static void shaders_are_interpreted(void) {
    long before = generated_bytes();
    use_shader();
    draw_and_check();
    CHECK_EQUAL(generated_bytes(), before);
}

/* As a hardened service is: making memory executable fails. */
static void forbid_executable_memory_and_draw(void) {
    struct sock_filter filter[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_mprotect, 0, 3),
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, args[2])),
        BPF_JUMP(BPF_JMP | BPF_JSET | BPF_K, PROT_EXEC, 0, 1),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EPERM),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
    };
    struct sock_fprog program = {COUNT(filter), filter};
    REQUIRE(!prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) && !prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program));
    RUN(shaders_are_interpreted);
}

static void switch_off_and_draw(void) {
    setenv("PATINA_JIT", "0", 1);
    RUN(shaders_are_interpreted);
}

/* Counts the lines of this process's map that name a shader, and removes it. */
static int take_perf_map(void) {
    char path[64], name[64];
    snprintf(path, sizeof path, "/tmp/perf-%d.map", getpid());
    FILE *map = fopen(path, "r");
    if (!map) return 0;
    int count = 0;
    for (unsigned long start, size; fscanf(map, "%lx %lx %63s", &start, &size, name) == 3;)
        count += start && size && (strstr(name, "patina_vertex_shader") || strstr(name, "patina_fragment_shader"));
    fclose(map);
    remove(path);
    return count;
}

static void ask_for_a_perf_map(void) {
    setenv("PATINA_PERF_MAP", "1", 1);
    Canvas canvas = open_canvas(16, 16);
    use_shader();
    CHECK_EQUAL(take_perf_map(), 2 * processor_has_generator());
    close_canvas(canvas);
}

int main(void) {
    unsetenv("PATINA_JIT");
    unsetenv("PATINA_SIMD");
    /* The settings are read once, so these come before the first context. */
    CHECK_IN_CHILD(forbid_executable_memory_and_draw);
    CHECK_IN_CHILD(switch_off_and_draw);
    CHECK_IN_CHILD(ask_for_a_perf_map);
    /* With few threads, few stages are remembered. */
    setenv("PATINA_THREADS", "2", 1);
    RUN(code_goes_with_its_program);
    RUN(code_survives_fork);
    CHECK_EQUAL(take_perf_map(), 0);
    return test_result();
}
