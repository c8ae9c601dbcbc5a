/* Scenes that cover every stage must hash the same whatever the threads and the instruction set.
 * With --print, this prints the hashes. Otherwise it runs itself that way under each setting, and compares. */
#include "support/test.h"

enum { WIDTH = 301, HEIGHT = 203 };

static uint32_t seed;

/* Use one random value in a call: the order in which arguments are evaluated differs between processors. */
static unsigned below(unsigned limit) { return ((seed = seed * 1664525 + 1013904223) >> 8) % limit; }

/* Exact in any floating-point unit. */
static float between(int from, int to) { return (from * 1024 + (int)below((to - from) * 1024)) / 1024.f; }

static const float *random_vector(int from, int to) {
    static float vector[4];
    for (int i = 0; i < 4; i++) vector[i] = between(from, to);
    return vector;
}

#define PICK(...) ((const GLenum[]){__VA_ARGS__})[below(sizeof((const GLenum[]){__VA_ARGS__}) / sizeof(GLenum))]

static void enable_at_random(GLenum capability) { (below(2) ? glEnable : glDisable)(capability); }

/* Some vertices lie outside the view and some behind the eye. */
static void shapes(GLenum mode, int vertices) {
    glBegin(mode);
    for (int i = 0; i < vertices; i++) {
        glColor4fv(random_vector(0, 1));
        glSecondaryColor3fv(random_vector(0, 1));
        glNormal3fv(random_vector(-1, 1));
        for (int unit = 0; unit < 2; unit++) glMultiTexCoord3fv(GL_TEXTURE0 + unit, random_vector(-1, 2));
        glVertex3fv(random_vector(-3, 3));
    }
    glEnd();
}

static const void *noise(void) {
    static GLubyte bytes[64 * 64 * 4];
    for (int i = 0; i < COUNT(bytes); i++) bytes[i] = below(256);
    return bytes;
}

static void use_texture(GLenum target, GLenum format) {
    glEnable(target);
    glTexParameteri(target, GL_GENERATE_MIPMAP, GL_TRUE);
    GLenum channels = format == GL_DEPTH_COMPONENT ? format : GL_RGBA;
    int height = PICK(64, 64, 60);
    if (target == GL_TEXTURE_1D) glTexImage1D(target, 0, format, 34, 1, channels, GL_UNSIGNED_BYTE, noise());
    if (target == GL_TEXTURE_2D) glTexImage2D(target, 0, format, 32, height, 0, channels, GL_UNSIGNED_BYTE, noise());
    if (target == GL_TEXTURE_3D) glTexImage3D(target, 0, format, 16, 8, 8, 0, channels, GL_UNSIGNED_BYTE, noise());
    for (int face = 0; face < 6 && target == GL_TEXTURE_CUBE_MAP; face++)
        glTexImage2D(GL_TEXTURE_CUBE_MAP_POSITIVE_X + face, 0, format, 32, 32, 0, channels, GL_UNSIGNED_BYTE, noise());
    glTexParameteri(target, GL_TEXTURE_MIN_FILTER, PICK(GL_NEAREST, GL_LINEAR, GL_LINEAR_MIPMAP_NEAREST, GL_LINEAR_MIPMAP_LINEAR));
    glTexParameteri(target, GL_TEXTURE_MAG_FILTER, PICK(GL_NEAREST, GL_LINEAR, GL_LINEAR));
    glTexParameteri(target, GL_TEXTURE_WRAP_S, PICK(GL_REPEAT, GL_REPEAT, GL_CLAMP, GL_CLAMP_TO_EDGE, GL_MIRRORED_REPEAT));
    glTexParameteri(target, GL_TEXTURE_MAX_ANISOTROPY_EXT, PICK(1, 1, 1, 8));
}

static void triangles(void) {
    glShadeModel(PICK(GL_FLAT, GL_SMOOTH, GL_SMOOTH));
    enable_at_random(GL_CULL_FACE);
    enable_at_random(GL_CLIP_PLANE0);
    glClipPlane(GL_CLIP_PLANE0, (double[]){1, .5, .25, 1});
    shapes(PICK(GL_TRIANGLES, GL_TRIANGLE_STRIP, GL_QUADS, GL_POLYGON), 12);
}

static void lighting_and_fog(void) {
    glEnable(GL_LIGHTING);
    GLenum light = GL_LIGHT0 + below(3);
    glEnable(light);
    glLightfv(light, GL_POSITION, random_vector(0, 2));
    glLightfv(light, GL_SPECULAR, random_vector(0, 1));
    glLightf(light, GL_SPOT_CUTOFF, PICK(180, 80));
    glLightf(light, GL_SPOT_EXPONENT, 2.5f);
    glMaterialfv(GL_FRONT_AND_BACK, GL_SPECULAR, random_vector(0, 1));
    glMaterialf(GL_FRONT_AND_BACK, GL_SHININESS, between(0, 60));
    glLightModeli(PICK(GL_LIGHT_MODEL_TWO_SIDE, GL_LIGHT_MODEL_LOCAL_VIEWER), 1);
    enable_at_random(GL_NORMALIZE);
    enable_at_random(GL_COLOR_MATERIAL);
    enable_at_random(GL_FOG);
    glFogf(GL_FOG_DENSITY, .25f);
    glFogi(GL_FOG_MODE, PICK(GL_EXP, GL_EXP2));
    shapes(GL_TRIANGLES, 12);
}

static void textures(void) {
    use_texture(GL_TEXTURE_2D, PICK(GL_RGBA8, GL_RGB8, GL_LUMINANCE_ALPHA));
    shapes(GL_TRIANGLES, 12);
}

static void rare_textures(void) {
    GLenum target = PICK(GL_TEXTURE_1D, GL_TEXTURE_2D, GL_TEXTURE_3D, GL_TEXTURE_CUBE_MAP);
    GLenum flat_only = PICK(GL_COMPRESSED_RGBA_S3TC_DXT5_EXT, GL_DEPTH_COMPONENT);
    use_texture(target, PICK(GL_RGBA16, GL_SRGB8_ALPHA8, GL_RGBA16F_ARB, target == GL_TEXTURE_2D ? flat_only : GL_RGBA8));
    glTexParameteri(target, GL_TEXTURE_COMPARE_MODE, GL_COMPARE_R_TO_TEXTURE);
    shapes(GL_TRIANGLES, 6);
    glDisable(target);
}

static GLenum any_color_format(void) {
    return PICK(GL_R8, GL_RG8, GL_R16, GL_RG16, GL_RGBA8_SNORM, GL_RG16_SNORM, GL_R16F, GL_RGB16F, GL_RGBA16F, GL_R32F, GL_RG32F,
                GL_RGBA32F, GL_RGB10_A2, GL_R11F_G11F_B10F, GL_SRGB8_ALPHA8, GL_LUMINANCE16, GL_ALPHA16F_ARB);
}

static void texel_formats(void) {
    GLenum target = PICK(GL_TEXTURE_2D, GL_TEXTURE_2D, GL_TEXTURE_3D, GL_TEXTURE_CUBE_MAP);
    GLenum flat_only = PICK(GL_COMPRESSED_SIGNED_RG_RGTC2, GL_COMPRESSED_RGBA_BPTC_UNORM, GL_COMPRESSED_RGB_BPTC_SIGNED_FLOAT);
    GLenum format = below(4) ? any_color_format() : target == GL_TEXTURE_3D ? GL_RGB9_E5 : flat_only;
    enable_at_random(GL_TEXTURE_CUBE_MAP_SEAMLESS);
    use_texture(target, format);
    shapes(GL_TRIANGLES, 6);
    glDisable(target);
}

static void combiners(void) {
    glActiveTexture(GL_TEXTURE0 + below(2));
    glBindTexture(GL_TEXTURE_2D, 1 + below(3));
    glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, PICK(GL_COMBINE, GL_COMBINE, GL_DECAL, GL_BLEND, GL_ADD));
    glTexEnvi(GL_TEXTURE_ENV, GL_COMBINE_RGB, PICK(GL_INTERPOLATE, GL_ADD_SIGNED, GL_DOT3_RGB, GL_SUBTRACT));
    glTexGeni(GL_S, GL_TEXTURE_GEN_MODE, PICK(GL_SPHERE_MAP, GL_EYE_LINEAR, GL_REFLECTION_MAP));
    enable_at_random(GL_TEXTURE_GEN_S);
    enable_at_random(GL_COLOR_SUM);
    textures();
}

static void tests_and_blending(void) {
    const GLenum capabilities[] = {GL_DEPTH_TEST, GL_ALPHA_TEST, GL_STENCIL_TEST, GL_SCISSOR_TEST, GL_POLYGON_OFFSET_FILL};
    for (int i = 0; i < COUNT(capabilities); i++) enable_at_random(capabilities[i]);
    glEnable(GL_BLEND);
    glBlendFunc(PICK(GL_SRC_ALPHA, GL_DST_COLOR, GL_SRC_ALPHA_SATURATE), GL_ONE_MINUS_SRC_ALPHA);
    glBlendEquation(PICK(GL_FUNC_ADD, GL_FUNC_ADD, GL_FUNC_SUBTRACT, GL_MAX));
    glAlphaFunc(GL_GREATER, .25f);
    glStencilFunc(GL_NOTEQUAL, 3, 7);
    glStencilOp(GL_INVERT, GL_DECR_WRAP, GL_INCR);
    glScissor(13, 17, 250, 150);
    glPolygonOffset(1.5f, 3);
    glLogicOp(GL_XOR);
    (below(6) ? glDisable : glEnable)(GL_COLOR_LOGIC_OP);
    shapes(GL_TRIANGLES, 12);
}

static void lines_and_points(void) {
    const GLenum capabilities[] = {GL_LINE_SMOOTH, GL_POINT_SMOOTH, GL_POLYGON_SMOOTH, GL_LINE_STIPPLE, GL_POLYGON_STIPPLE};
    for (int i = 0; i < COUNT(capabilities); i++) enable_at_random(capabilities[i]);
    glEnable(GL_BLEND);
    glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
    glLineWidth(between(1, 5));
    glPointSize(between(1, 20));
    glPointParameterfv(GL_POINT_DISTANCE_ATTENUATION, random_vector(0, 1));
    glLineStipple(2, 0x3d71);
    glPolygonStipple(noise());
    glPolygonMode(GL_BACK, PICK(GL_FILL, GL_LINE));
    shapes(PICK(GL_LINE_STRIP, GL_LINES, GL_POINTS, GL_TRIANGLES), 30);
}

static void pixel_rectangles(void) {
    glWindowPos2fv(random_vector(0, 150));
    glPixelZoom(between(1, 3), 1.25f);
    glPixelTransferf(GL_RED_SCALE, between(0, 2));
    glConvolutionFilter2D(GL_CONVOLUTION_2D, GL_RGBA, 2, 2, GL_RGBA, GL_BYTE, noise());
    enable_at_random(GL_CONVOLUTION_2D);
    GLenum type = PICK(GL_UNSIGNED_BYTE, GL_UNSIGNED_SHORT_5_6_5);
    glDrawPixels(50, 50, GL_RGB, type, noise());
    glDisable(GL_CONVOLUTION_2D);
    glCopyPixels(30, 30, 20, 70, GL_COLOR);
    glBitmap(32, 32, 0, 0, 0, 0, noise());
    glAccum(GL_ACCUM, .125f);
    if (!below(4)) glAccum(GL_RETURN, 1.5f);
}

/* Enough vertices to be shared among threads, in triangles of about a pixel. */
static void large_arrays(void) {
    static float vertices[6000][6];
    for (int i = 0; i < COUNT(vertices); i++) {
        memcpy(vertices[i], random_vector(0, 1), 3 * sizeof(float));
        memcpy(vertices[i] + 3, random_vector(-2, 2), 3 * sizeof(float));
        for (int axis = 3; axis < 6 && i % 3; axis++) vertices[i][axis] = vertices[i - 1][axis] + vertices[i][axis] / 32;
    }
    glInterleavedArrays(GL_C3F_V3F, 0, vertices);
    glEnable(GL_DEPTH_TEST);
    glNewList(1, GL_COMPILE_AND_EXECUTE);
    glDrawArrays(GL_TRIANGLES, 0, COUNT(vertices));
    glEndList();
    glRotatef(17, 0, 0, 1);
    glCallList(1);
}

static void framebuffer_objects(void) {
    GLuint framebuffer, renderbuffers[2];
    glCreateFramebuffers(1, &framebuffer);
    glCreateRenderbuffers(2, renderbuffers);
    GLenum samples = PICK(0, 0, 4), format = samples ? GL_RGBA8 : any_color_format();
    glNamedRenderbufferStorageMultisample(renderbuffers[0], samples, format, 100, 100);
    glNamedFramebufferRenderbuffer(framebuffer, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, renderbuffers[0]);
    format = PICK(GL_DEPTH_COMPONENT16, GL_DEPTH_COMPONENT32F, GL_DEPTH32F_STENCIL8);
    glNamedRenderbufferStorageMultisample(renderbuffers[1], samples, format, 100, 100);
    glNamedFramebufferRenderbuffer(framebuffer, GL_DEPTH_ATTACHMENT, GL_RENDERBUFFER, renderbuffers[1]);
    glClearNamedFramebufferfv(framebuffer, GL_DEPTH, 0, (GLfloat[]){1});
    glEnable(GL_DEPTH_TEST);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glEnable(GL_FRAMEBUFFER_SRGB);
    enable_at_random(GL_SAMPLE_ALPHA_TO_COVERAGE);
    glEnable(GL_BLEND);
    glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
    shapes(GL_TRIANGLES, 30);
    int at = below(100), size = samples ? 100 : 77;
    glBlitNamedFramebuffer(framebuffer, 0, 0, 0, 100, 100, 2 * at, at, 2 * at + size, at + size, GL_COLOR_BUFFER_BIT, GL_LINEAR);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
}

static void glsl(void) {
    const char *sources[] = {
        "varying vec3 v; void main() { v = normalize(gl_NormalMatrix * gl_Normal) * exp(gl_Color.r);"
        " gl_FrontColor = gl_Color; gl_Position = ftransform(); }",
        "varying vec3 v; uniform sampler2D image; void main() { vec3 c = texture2D(image, v.xy).rgb;"
        " for (float i = 0.; i < v.z * 4.; i++) c = fract(c * 1.5 + sin(v * 9. + i));"
        " if (c.r > .95) discard;"
        " gl_FragColor = vec4(mix(c, pow(gl_Color.rgb, c), inversesqrt(2. + dot(v, v))), atan(v.x, v.y) + dFdx(log(2. + c.g)));"
        " gl_FragDepth = cos(v.x) / (1.5 + c.b); }"};
    GLuint program = glCreateProgram();
    for (int stage = 0; stage < 2; stage++) {
        GLuint shader = glCreateShader(stage ? GL_FRAGMENT_SHADER : GL_VERTEX_SHADER);
        glShaderSource(shader, 1, &sources[stage], NULL);
        glCompileShader(shader);
        glAttachShader(program, shader);
    }
    glLinkProgram(program);
    glUseProgram(program);
    glEnable(GL_DEPTH_TEST);
    textures();
}

static void assembly_programs(void) {
    const char *sources[] = {
        "!!ARBvp1.0 OPTION ARB_position_invariant; LIT result.color, vertex.color; EX2 result.texcoord, vertex.normal.x; END",
        "!!ARBfp1.0 TEMP t, u; TXP t, fragment.texcoord, texture[0], 2D; RSQ u, t.x; SIN u, u.x;"
        " LRP result.color, t, u, fragment.color; END"};
    for (int stage = 0; stage < 2; stage++) {
        GLenum target = stage ? GL_FRAGMENT_PROGRAM_ARB : GL_VERTEX_PROGRAM_ARB;
        glProgramStringARB(target, GL_PROGRAM_FORMAT_ASCII_ARB, strlen(sources[stage]), sources[stage]);
        glEnable(target);
    }
    textures();
}

static uint64_t hash_pixels(uint64_t hash, GLenum format, GLenum type) {
    static uint32_t pixels[WIDTH * HEIGHT];
    glReadPixels(0, 0, WIDTH, HEIGHT, format, type, pixels);
    for (int i = 0; i < COUNT(pixels); i++) hash = (hash ^ hash >> 32 ^ pixels[i]) * 0x100000001b3;
    return hash;
}

static void print_hash(const char *name, void (*step)(void)) {
    Canvas canvas = open_canvas(WIDTH, HEIGHT);
    seed = 1;
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
    uint64_t blank = hash_pixels(0, GL_RGBA, GL_UNSIGNED_BYTE), hash = 0;
    glMatrixMode(GL_PROJECTION);
    glFrustum(-.75, .75, -.5, .5, .5, 8);
    glMatrixMode(GL_MODELVIEW);
    glTranslatef(0, 0, -2.75f);
    glRotatef(31, 1, 2, 3);
    for (int round = 1; round <= 24; round++) {
        step();
        if (round % 3) continue;
        hash = hash_pixels(hash_pixels(hash, GL_RGBA, GL_UNSIGNED_BYTE), GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8);
    }
    if (glGetError() || hash_pixels(0, GL_RGBA, GL_UNSIGNED_BYTE) == blank) FAIL("%s has an error, or draws nothing", name);
    printf("%s %016llx\n", name, (unsigned long long)hash);
    close_canvas(canvas);
}

static void read_hashes(const char *setting, const char *program, char hashes[1024]) {
    char command[4096];
    snprintf(command, sizeof command, "%s '%s' --print", setting, program);
    FILE *output = popen(command, "r");
    REQUIRE(output);
    hashes[fread(hashes, 1, 1023, output)] = 0;
    CHECK_EQUAL(pclose(output), 0);
}

#define SCENE(step) print_hash(#step, step)

int main(int argc, char **argv) {
    if (argc > 1) {
        SCENE(triangles), SCENE(lighting_and_fog), SCENE(textures), SCENE(rare_textures), SCENE(combiners);
        SCENE(tests_and_blending), SCENE(lines_and_points), SCENE(pixel_rectangles), SCENE(large_arrays);
        SCENE(texel_formats), SCENE(framebuffer_objects), SCENE(glsl), SCENE(assembly_programs);
        return test_result();
    }
    const char *settings[] = {"PATINA_THREADS=2", "PATINA_THREADS=7", "PATINA_SIMD=baseline", "PATINA_JIT=0"};
    char expected[1024], actual[1024];
    read_hashes("PATINA_THREADS=1", argv[0], expected);
    for (int i = 0; i < COUNT(settings); i++) {
        read_hashes(settings[i], argv[0], actual);
        if (strcmp(actual, expected)) FAIL("with one thread:\n%swith %s:\n%s", expected, settings[i], actual);
    }
    return test_result();
}
