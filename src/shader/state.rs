//! The OpenGL state that shaders can read. Most of it comes in the vectors that ARB programs define.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum MatrixName {
    ModelView,
    Projection,
    ModelViewProjection,
    Texture(u8),
    Program(u8),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    Front,
    Back,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Reflectance {
    Ambient,
    Diffuse,
    Specular,
}

/// A vector of state, or a matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum State {
    /// Sixteen components, in column-major order.
    Matrix(MatrixName),
    InverseMatrix(MatrixName),
    /// The factor of GL_RESCALE_NORMAL.
    NormalScale,
    /// Near, far, far - near, 1.
    DepthRange,
    /// In pixels.
    FramebufferHeight,
    ClipPlane(u8),
    /// Size, minimum, maximum, fade threshold.
    PointSize,
    /// Constant, linear, quadratic, 1.
    PointAttenuation,
    Material(Side, Reflectance),
    Emission(Side),
    /// Shininess, 0, 0, 1.
    Shininess(Side),
    Light(u8, Reflectance),
    LightPosition(u8),
    /// The half-angle vector for a viewer at infinity, and 1.
    LightHalfVector(u8),
    /// Constant, linear, quadratic, spot exponent.
    LightAttenuation(u8),
    /// The direction, and the cosine of the cutoff.
    SpotDirection(u8),
    /// In degrees.
    SpotCutoff(u8),
    LightModelAmbient,
    /// Emission plus ambient reflection, with the diffuse alpha.
    SceneColor(Side),
    /// Light times material, with the material's alpha.
    LightProduct(u8, Side, Reflectance),
    TextureEnvironmentColor(u8),
    /// By unit and coordinate.
    EyePlane(u8, u8),
    ObjectPlane(u8, u8),
    FogColor,
    /// Density, start, end, 1 / (end - start).
    FogParameters,
    /// The parameters of an ARB program.
    Environment(u16),
    Local(u16),
    /// A global constant of ATI_fragment_shader.
    FragmentConstant(u8),
}

/// The components of a `State`. A vector uses the first four.
pub type StateValue = [f32; 16];
