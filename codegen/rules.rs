//! What the specification says about commands and the registry does not. Names are without `gl`, and match as prefixes.

/// Never compiled into a display list (2.1 §5.4 and the extensions). Nor is any command that returns a value.
const IMMEDIATE: &str = "NewList EndList Delete PixelStore Flush Finish \
    EnableClientState DisableClientState ClientActiveTexture PushClientAttrib PopClientAttrib LockArrays UnlockArrays \
    EnableVertexA DisableVertexA BindVertexArray VertexArray BindBuffer CopyBufferSubData CopyNamedBuffer \
    AttachShader DetachShader CompileShader LinkProgram ValidateProgram \
    BindFramebuffer BindRenderbuffer Framebuffer Renderbuffer NamedFramebufferTexture NamedFramebufferRenderbuffer \
    NamedRenderbuffer BlitFramebuffer BlitNamedFramebuffer GenerateMipmap GenerateTextureMipmap \
    TexStorage TextureStorage PopDebugGroup";

/// Their handlers decide what to record.
const SELF_RECORDING: &str = "Begin End Rect Material ArrayElement DrawArrays CallList Histogram";

/// They add to the pending geometry, and check for themselves whether they are between glBegin and glEnd.
const GEOMETRY: &str = "Begin End Rect Material ArrayElement EvalCoord EvalPoint CallList";

fn is_among(list: &str, name: &str) -> bool {
    let matches =
        |prefix: &str| if matches!(prefix, "Begin" | "End") { name == prefix } else { name.starts_with(prefix) };
    list.split(' ').any(matches)
}

/// Whether a command that has only value arguments is recorded as it stands.
pub fn is_recorded(name: &str) -> bool {
    !is_among(IMMEDIATE, name) && !is_among(SELF_RECORDING, name)
}

pub fn is_geometry(name: &str) -> bool {
    is_among(GEOMETRY, name)
}

/// What a command returns when it fails.
pub fn failure_value(name: &str, result: &str) -> &'static str {
    match result {
        _ if name == "ClientWaitSync" => "crate::gl::consts::GL_WAIT_FAILED",
        _ if name.contains("Location") => "-1",
        _ => "Default::default()",
    }
}
