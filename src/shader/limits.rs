//! What a shader may use. `docs/glsl.md` lists these figures.

// Resources, as glGet reports them.
pub const MAX_VERTEX_ATTRIBS: usize = 16;
pub const MAX_VARYING_FLOATS: usize = 128;
pub const MAX_UNIFORM_COMPONENTS: usize = 16384;
pub const MAX_TEXTURE_IMAGE_UNITS: usize = 16;
pub const MAX_COMBINED_TEXTURE_IMAGE_UNITS: usize = 3 * MAX_TEXTURE_IMAGE_UNITS;
pub const MAX_UNIFORM_LOCATIONS: usize = 1 << 16;
/// For each stage.
pub const MAX_UNIFORM_BLOCKS: usize = 14;
pub const MAX_COMBINED_UNIFORM_BLOCKS: usize = 3 * MAX_UNIFORM_BLOCKS;
pub const MAX_UNIFORM_BUFFER_BINDINGS: usize = 72;
pub const MAX_UNIFORM_BLOCK_BYTES: usize = 1 << 16;
pub const MAX_GEOMETRY_OUTPUT_VERTICES: usize = 1024;
pub const MAX_GEOMETRY_TOTAL_OUTPUT_COMPONENTS: usize = 4096;
/// Of one vertex, in one buffer of transform feedback.
pub const MAX_CAPTURED_COMPONENTS: usize = MAX_VARYING_FLOATS;
pub const MAX_CAPTURE_BUFFERS: usize = 4;
pub const MAX_DUAL_SOURCE_DRAW_BUFFERS: usize = 1;
pub const MIN_TEXEL_OFFSET: i32 = -8;
pub const MAX_TEXEL_OFFSET: i32 = 7;
pub const MAX_TEXTURE_COORDS: usize = 8;
pub const MAX_LIGHTS: usize = 8;
pub const MAX_CLIP_PLANES: usize = 8;
pub const MAX_DRAW_BUFFERS: usize = 8;
pub const MAX_PROGRAM_MATRICES: usize = 8;

// The compiler's own, which bound its time and memory for any source.
pub const MAX_SOURCE_BYTES: usize = 4 << 20;
/// Tokens read from the source and from macro expansions together.
pub const MAX_TOKENS: usize = 1 << 20;
/// Statements, parentheses and macro arguments inside one another.
pub const MAX_NESTING: usize = 1024;
/// Statements, operators and inlined calls inside one another. A chain such as `a + b + c` counts once per operator.
pub const MAX_EXPANDED_NESTING: usize = 4096;
pub const MAX_STRUCT_NESTING: usize = 32;
/// Scalars in one variable.
pub const MAX_COMPONENTS: usize = 1 << 16;
/// Scalar operations and operands of one stage, after inlining and unrolling.
pub const MAX_OPERATIONS: usize = 1 << 21;
/// Per-vertex or per-fragment values that are needed at the same time.
pub const MAX_REGISTERS: usize = 1 << 14;
/// Components of the local arrays that have variable subscripts, together.
pub const MAX_LOCAL_WORDS: usize = 1 << 16;
/// Iterations of all loops together, for each group of 16 lanes in one run. After that each loop ends at its next test.
pub const MAX_ITERATIONS: u32 = 1 << 17;
