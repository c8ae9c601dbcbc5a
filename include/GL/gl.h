/* <GL/gl.h> as programs expect it: OpenGL 1.3, then <GL/glext.h> if the system has it.
 * GL_GLEXT_PROTOTYPES also declares the later commands. GL_GLEXT_LEGACY leaves <GL/glext.h> out. */

#ifndef GL_GLEXT_PROTOTYPES
#define PATINA_GL_EARLY_ONLY
#endif
#include "../GL.h"
#undef PATINA_GL_EARLY_ONLY

#if !defined(GL_GLEXT_LEGACY) && defined(__has_include)
#if __has_include(<GL/glext.h>)
#include <GL/glext.h>
#endif
#endif
