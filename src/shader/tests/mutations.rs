//! Fuzzes both front ends with damaged programs. Each must be refused with a message, or else run.
//! `PROPTEST_CASES=1000000 cargo test -p patina-shader mutations` makes a long run.

use proptest::prelude::*;
use proptest::sample::Index;

use super::{build, run, seeded};
use patina_shader::{Port, StageKind, arb};

const VERTEX: &str = "#version 120 \n #extension GL_ARB_shader_texture_lod : enable \n #define JOIN( a , b ) a ## b \n
    #define N 3 \n #if defined ( N ) && N * 2 > 0x1 || ! 0 \n attribute mat2x3 m ; \n #elif 1 / 0 \n #else \n #endif \n
    #line 7 2 \n struct S { vec3 p [ N ] ; int k ; bool b ; } ; uniform S s [ 2 ] ; uniform sampler2D maps [ 2 ] ;
    invariant centroid varying vec4 o [ ] ; const float c [ ] = float [ ] ( 1 , 2.e1f , sin ( .5 ) ) ; /* comment */
    float f ( in float x , inout S t , out ivec2 y ) { y = ivec2 ( x ) ; if ( x < 0 ) return - x ; t . k ++ ; return x ; }
    void main ( void ) { S t = s [ int ( m [ 0 ] . x ) ] ; vec2 y ; mat3 w = mat3 ( gl_ModelViewMatrix ) ;
    for ( int i = 0 ; i < c . length ( ) ; ++ i ) { if ( t . b ^^ i == t . k ) continue ; t . p [ i ] . zx *= f ( c [ i ] , t , y ) ; }
    do { w [ t . k ] [ t . k / 2 ] -= 1.0 ; if ( t == s [ 1 ] ) break ; } while ( -- t . k > 0 && true ) ;
    o [ 1 ] = texture2DLod ( maps [ t . k ] , y , 0.0 ) + gl_LightSource [ t . k ] . position ; // comment \n
    gl_TexCoord [ 2 ] . stp = w * t . p [ 0 ] ; JOIN ( gl_ , Position ) = t . b ? ftransform ( ) : ( y , noise4 ( y . x ) ) ; }";

const FRAGMENT: &str = "#version 120 \n invariant centroid varying vec4 o [ 2 ] ; uniform samplerCube cube ; float g ( ) ;
    uniform sampler2DRectShadow depth ; uniform ivec3 n = ivec3 ( 1 , 010 , 3 ) ; float h = o [ 1 ] . w ;
    void main ( ) { vec4 c = textureCube ( cube , dFdx ( o [ 1 ] . xyz ) , h ) ; int k = 0 ; float a [ ] ; a [ 2 ] = g ( ) ;
    while ( bool more = k ++ < n . y ) { if ( any ( lessThan ( c , o [ 1 ] ) ) ) discard ; else c /= 2 ; }
    gl_FragData [ n . x ] = shadow2DRectProj ( depth , c ) * gl_Fog . scale ; if ( ! gl_FrontFacing ) gl_FragDepth = a [ 2 ] ; }
    float g ( ) { return h += pow ( gl_FragCoord . x , 5.0 ) ; }";

/// A vertex, a geometry and a fragment shader.
const MODERN: [&str; 3] = [
    "#version 330 \n #extension GL_ARB_shading_language_420pack : enable \n layout ( location = 2 ) in uvec2 n [ 2 ] ;
    struct S { mat2x3 m [ 3 ] ; bool b ; } ; layout ( std140 , row_major , binding = 1 ) uniform U { S s [ 4 ] ; vec3 v ; } u [ 2 ] ;
    out B { flat uint k ; float w [ ] ; } b ; out gl_PerVertex { vec4 gl_Position ; float gl_ClipDistance [ 2 ] ; } ;
    void main ( ) { uint k = n [ gl_VertexID & 1 ] . y >> 2u ; vec2 p = { 1 , u [ 1 ] . s [ k ] . m [ k % 3u ] [ k ] . zy [ k ] } ;
    switch ( k ) { case 0u : float t = modf ( p . x , p . y ) ; default : if ( u [ 0 ] . s [ 1 ] . b ) break ; case 2u : t = 1 ; k ^= 5u ; }
    b . k = ~ k ; b . w [ 1 ] = p . y ; gl_ClipDistance [ k ] = u [ 0 ] . v [ k ] ; gl_Position = inverse ( mat4 ( p . x ) ) [ k ] ; }",
    "#version 150 \n in B { flat uint k ; float w [ 2 ] ; } b [ ] ; layout ( triangles ) in ; uniform isampler2DArray a ;
    in gl_PerVertex { vec4 gl_Position ; float gl_ClipDistance [ ] ; } gl_in [ ] ; flat out ivec4 c [ 2 ] ; noperspective out vec3 e ;
    layout ( line_strip , max_vertices = 4 ) out ; void main ( ) { for ( int i = gl_PrimitiveIDIn ; i < gl_in . length ( ) ; i ++ ) {
    gl_Position = gl_in [ i ] . gl_Position * gl_in [ 2 ] . gl_ClipDistance [ 1 ] ; e = vec3 ( b [ i ] . w [ i ] ) ; gl_Layer = i ;
    c [ i ] = texelFetchOffset ( a , textureSize ( a , 0 ) , int ( b [ 1 ] . k ) , ivec2 ( 1 , - 8 ) ) ; EmitVertex ( ) ; } EndPrimitive ( ) ; }",
    "#version 330 core \n precision highp float ; layout ( origin_upper_left ) in vec4 gl_FragCoord ; flat in ivec4 c [ 2 ] ;
    noperspective centroid in vec3 e ; layout ( location = 0 , index = 1 ) out vec4 o ; out uint q [ 2 ] ; uniform sampler2DShadow d [ 2 ] ;
    void main ( ) { for ( int i = 0 ; i < 2 ; i ++ ) o [ i ] = textureProjGrad ( d [ i ] , gl_FragCoord , e . xy , e . zz ) ;
    q [ c [ 1 ] . x ] = floatBitsToUint ( tanh ( e . x ) ) ; }",
];

const VERTEX_ASSEMBLY: &str = "!!ARBvp1.0 OPTION ARB_position_invariant ; # comment \n ADDRESS a ; TEMP t , u ; ALIAS w = t ;
    ATTRIB n = vertex . normal ; OUTPUT c = result . color . back . secondary ; PARAM k = { 1 , - .5 , 2e1 } ;
    PARAM m [ 7 ] = { state . matrix . texture [ 1 ] . invtrans , program . env [ 2 .. 3 ] , 4 } ; ARL a . x , n . y ;
    MAD w . xz , m [ a . x - 1 ] , - k . wzyx , state . lightprod [ 0 ] . back . diffuse ; LOG u , vertex . attrib [ 7 ] . x ;
    SWZ c , t , 0 , - 1 , x , - w ; LIT result . texcoord [ 3 ] , u ; POW result . fogcoord , t . x , m [ 6 ] . y ; END";

const FRAGMENT_ASSEMBLY: &str = "!!ARBfp1.0 OPTION ARB_fog_exp2 ; OPTION ARB_fragment_program_shadow ; OPTION ARB_draw_buffers ;
    TEMP t ; TXP_SAT t , fragment . texcoord [ 1 ] , texture [ 2 ] , SHADOW2D ; KIL - t . a ; TXB t . rg , t , texture , 3D ;
    CMP t , t , state . texenv . color , program . local [ 3 ] ; SCS result . depth , t . b ;
    LRP result . color [ 1 ] , fragment . color . secondary , state . depth . range , t ; END";

#[derive(Clone, Debug)]
enum Edit {
    Remove(Index),
    Replace(Index, Index),
    Insert(Index, Index),
    /// A run of words, twice.
    Repeat(Index, usize),
    Byte(Index, u8),
}

fn edits() -> impl Strategy<Value = Vec<Edit>> {
    let edit = prop_oneof![
        2 => any::<Index>().prop_map(Edit::Remove),
        6 => any::<(Index, Index)>().prop_map(|(at, from)| Edit::Replace(at, from)),
        1 => any::<(Index, Index)>().prop_map(|(at, from)| Edit::Insert(at, from)),
        2 => (any::<Index>(), 1..12usize).prop_map(|(at, length)| Edit::Repeat(at, length)),
        1 => any::<(Index, u8)>().prop_map(|(at, byte)| Edit::Byte(at, byte)),
    ];
    prop::collection::vec(edit, 1..4)
}

fn damaged(source: &str, edits: &[Edit]) -> Vec<u8> {
    let mut words: Vec<Vec<u8>> = source.split(' ').filter(|word| !word.is_empty()).map(Vec::from).collect();
    for edit in edits {
        let count = words.len();
        match *edit {
            Edit::Remove(at) => drop(words.remove(at.index(count))),
            Edit::Replace(at, from) => {
                // A word of the same sort gets past the parser more often.
                let sort = |word: &Vec<u8>| (word[0].is_ascii_alphabetic(), word[0].is_ascii_digit());
                let alike: Vec<_> = words.iter().filter(|word| sort(word) == sort(at.get(&words))).collect();
                words[at.index(count)] = from.get(&alike).to_vec();
            }
            Edit::Insert(at, from) => words.insert(at.index(count), from.get(&words).clone()),
            Edit::Repeat(at, length) => {
                let start = at.index(count);
                let run = words[start..count.min(start + length)].to_vec();
                words.splice(start..start, run);
            }
            Edit::Byte(at, byte) => words[at.index(count)].push(byte),
        }
    }
    words.join(&b' ')
}

const INPUTS: [[f32; 4]; 3] = [[0.0, 1.0, 2.0, 3.0], [-1.0, 1e30, f32::NAN, 0.5], [f32::INFINITY, -1e9, 0.0, 1.0]];

/// Whether it links.
fn try_glsl(sources: &[(StageKind, &[u8])]) -> bool {
    match build(sources) {
        Ok(linked) => {
            for stage in linked.stages.code.iter().flatten() {
                run(stage, &linked.initial_words, &INPUTS, Port::Color);
            }
            true
        }
        Err(log) => {
            assert!(log.contains("error: "), "{log}");
            false
        }
    }
}

fn modern() -> Vec<(StageKind, &'static [u8])> {
    StageKind::ALL.into_iter().zip(MODERN.map(str::as_bytes)).collect()
}

fn try_assembly(source: &[u8], kind: StageKind) -> bool {
    let assembled = arb::assemble(source, kind).inspect_err(|error| assert!(error.offset <= source.len()));
    assembled.map(|assembled| run(&assembled.stage, &[], &INPUTS, Port::Color)).is_ok()
}

#[test]
fn the_undamaged_programs_are_valid() {
    build(&[(StageKind::Vertex, VERTEX.as_bytes()), (StageKind::Fragment, FRAGMENT.as_bytes())]).unwrap();
    build(&modern()).unwrap();
    assert!(try_assembly(VERTEX_ASSEMBLY.as_bytes(), StageKind::Vertex));
    assert!(try_assembly(FRAGMENT_ASSEMBLY.as_bytes(), StageKind::Fragment));
}

proptest! {
    #![proptest_config(seeded(4000))]

    #[test]
    fn damaged_glsl_is_refused_or_runs(edits in edits()) {
        try_glsl(&[(StageKind::Vertex, &damaged(VERTEX, &edits)), (StageKind::Fragment, FRAGMENT.as_bytes())]);
        try_glsl(&[(StageKind::Vertex, VERTEX.as_bytes()), (StageKind::Fragment, &damaged(FRAGMENT, &edits))]);
    }

    #[test]
    fn damaged_modern_glsl_is_refused_or_runs(edits in edits(), stage in 0..MODERN.len()) {
        let source = damaged(MODERN[stage], &edits);
        let mut sources = modern();
        sources[stage].1 = &source;
        try_glsl(&sources);
    }

    #[test]
    fn damaged_assembly_is_refused_or_runs(edits in edits()) {
        try_assembly(&damaged(VERTEX_ASSEMBLY, &edits), StageKind::Vertex);
        try_assembly(&damaged(FRAGMENT_ASSEMBLY, &edits), StageKind::Fragment);
    }
}
