//! What the specification says about commands and the registry does not. Names are without `gl`, and match as prefixes.

/// Never compiled into a display list (2.1 §5.4 and the extensions). Nor is any command that returns a value.
const IMMEDIATE: &str = "NewList EndList Delete PixelStore Flush Finish \
    EnableClientState DisableClientState ClientActiveTexture PushClientAttrib PopClientAttrib LockArrays UnlockArrays \
    EnableVertexA DisableVertexA BindVertexArray VertexArray BindBuffer CopyBufferSubData CopyNamedBuffer \
    AttachShader DetachShader CompileShader LinkProgram ValidateProgram BindProgramPipeline \
    BindFramebuffer BindRenderbuffer Framebuffer Renderbuffer NamedFramebufferTexture NamedFramebufferRenderbuffer \
    NamedRenderbuffer BlitFramebuffer BlitNamedFramebuffer GenerateMipmap GenerateTextureMipmap \
    TexStorage TextureStorage PopDebugGroup";

/// Their handlers decide what to record.
const SELF_RECORDING: &str = "Begin End Rect Material ArrayElement DrawArrays Histogram";

/// They add to the pending geometry, and check for themselves whether they are between glBegin and glEnd.
const GEOMETRY: &str = "Begin End Rect Material ArrayElement EvalCoord EvalPoint CallList";

/// Programs often call these between primitives, to no effect. None of them touches an image or the renderer.
const PLAIN_STATE: &str = "Enable Disable IsEnabled GetBooleanv GetIntegerv GetFloatv GetDoublev \
    AlphaFunc BlendFunc BlendEquation DepthFunc DepthMask ColorMask CullFace FrontFace PolygonMode PolygonOffset \
    ShadeModel LineWidth LineStipple PointSize Light Fogf Fogi ColorMaterial MatrixMode PushMatrix ListBase \
    ActiveTexture ClientActiveTexture BindTexture TexParameter TexEnv";

/// Frequent commands whose handlers use no floating-point instruction.
const NO_ARITHMETIC: &str = "Enable Disable BlendFunc DepthFunc DepthMask ColorMask CullFace FrontFace ShadeModel \
    MatrixMode PushMatrix PopMatrix LoadIdentity LoadMatrix ActiveTexture ClientActiveTexture BindTexture BindBuffer \
    BindVertexArray VertexPointer NormalPointer ColorPointer TexCoordPointer VertexAttribPointer LockArrays UnlockArrays";

/// GL_ARB_direct_state_access lists these, and has them only together with features that Patina lacks.
const DEPENDENT: &str = "CreateSamplers CreateTransformFeedbacks GetTransformFeedback \
    TransformFeedbackBuffer ClearNamedBuffer NamedBufferStorage GetQueryBufferObject InvalidateNamedFramebuffer \
    NamedFramebufferParameter GetNamedFramebufferParameter VertexArrayAttrib VertexArrayBindingDivisor \
    VertexArrayVertexBuffer GetVertexArrayIndexed64 TextureBuffer TextureStorage2DMultisample \
    TextureStorage3DMultisample";

fn is_among(list: &str, name: &str) -> bool {
    let matches =
        |prefix: &str| if matches!(prefix, "Begin" | "End") { name == prefix } else { name.starts_with(prefix) };
    list.split(' ').any(matches)
}

pub fn does_no_arithmetic(name: &str) -> bool {
    is_among(NO_ARITHMETIC, name)
}

pub fn lacks_its_feature(name: &str) -> bool {
    // GL_ARB_separate_shader_objects lists commands for types of uniform that GLSL 1.20 lacks.
    let is_of_later_type = ["ui", "d"].iter().any(|suffix| name.trim_end_matches('v').ends_with(suffix));
    is_among(DEPENDENT, name) || (name.starts_with("ProgramUniform") && is_of_later_type)
}

/// Whether a command that has only value arguments is recorded as it stands.
pub fn is_recorded(name: &str) -> bool {
    !is_among(IMMEDIATE, name) && !is_among(SELF_RECORDING, name)
}

/// The name of the command's `Role`.
pub fn role(name: &str) -> &'static str {
    let roles = [(GEOMETRY, "Geometry"), (PLAIN_STATE, "State")];
    roles.iter().find(|(list, _)| is_among(list, name)).map_or("Other", |(_, role)| role)
}

/// What a command returns when it fails.
pub fn failure_value(name: &str, result: &str) -> &'static str {
    match result {
        _ if name == "ClientWaitSync" => "crate::gl::consts::GL_WAIT_FAILED",
        _ if name.contains("Location") => "-1",
        _ => "Default::default()",
    }
}
