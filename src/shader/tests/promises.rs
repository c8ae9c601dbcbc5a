//! The tables of docs/glsl.md: the limits, what the specifications leave open, and what is accepted beyond them.

use patina_shader::glsl::{self, Language, LinkOptions};
use patina_shader::{Port, StageKind};

use super::{build, build_fragment, run, shade_in};

/// `text` of each number below `count`, joined.
fn repeated(count: usize, text: impl Fn(usize) -> String) -> String {
    (0..count).map(text).collect()
}

/// The program builds with `limit`, and with one more fails with a message that has `cause`.
fn check_limit(limit: usize, cause: &str, program: impl Fn(usize) -> Result<glsl::Linked, String>) {
    program(limit).unwrap_or_else(|log| panic!("{cause}: {log}"));
    let log = program(limit + 1).expect_err(cause);
    assert!(log.contains(cause), "{log} does not mention {cause}");
}

#[test]
fn a_stage_may_use_all_of_each_resource() {
    let summing = |count: usize, declaration: &dyn Fn(usize) -> String, term: &dyn Fn(usize) -> String, sum: &str| {
        let terms = repeated(count, |n| format!(" + {}", term(n)));
        format!("#version 150\n{} void main() {{ {sum} = vec4(0){terms}; }}", repeated(count, declaration))
    };
    check_limit(16, "no location is left", |count| {
        let source = summing(count, &|n| format!("in vec4 a{n};"), &|n| format!("a{n}"), "gl_Position");
        build(&[(StageKind::Vertex, source.as_bytes())])
    });
    check_limit(128, "varyings have more", |count| {
        let copies = repeated(count, |n| format!("w[{n}] = x;"));
        let vertex = format!("#version 150\nin float x; out float w[{count}]; void main() {{ {copies} }}");
        let declaration = |n| if n == 0 { format!("in float w[{count}];") } else { String::new() };
        let fragment = summing(count, &declaration, &|n| format!("w[{n}]"), "gl_FragColor");
        build(&[(StageKind::Vertex, vertex.as_bytes()), (StageKind::Fragment, fragment.as_bytes())])
    });
    check_limit(16384, "uniform components", |count| {
        build_fragment(&format!("uniform float u[{count}]; void main() {{ gl_FragDepth = u[int(gl_Color.x)]; }}"))
    });
    check_limit(16, "samplers", |count| {
        let term = |n| format!("texture(s{n}, vec2(0))");
        build_fragment(&summing(count, &|n| format!("uniform sampler2D s{n};"), &term, "gl_FragColor"))
    });
    check_limit(14, "uniform blocks", |count| {
        let declaration = |n| format!("uniform B{n} {{ vec4 b{n}; }};");
        build_fragment(&summing(count, &declaration, &|n| format!("b{n}"), "gl_FragColor"))
    });
    check_limit(4096, "bytes", |count| {
        build_fragment(&format!("#version 150\nuniform B {{ vec4 b[{count}]; }}; void main() {{}}"))
    });
    let geometry = |vertices: usize, body: &str| {
        let source = format!(
            "#version 150\nlayout(points) in; layout(points, max_vertices = {vertices}) out; out vec4 w;
            void main() {{ {body} EmitVertex(); }}"
        );
        build(&[(StageKind::Vertex, b"#version 150\nvoid main() {}"), (StageKind::Geometry, source.as_bytes())])
    };
    check_limit(1024, "max_vertices", |count| geometry(count, "gl_Position = vec4(1);"));
    check_limit(512, "could emit", |count| geometry(count, "gl_Position = w = vec4(1);"));
}

#[test]
fn the_compilers_own_limits_are_as_listed() {
    check_limit(32, "structs inside one another", |depth| {
        let outer = repeated(depth - 1, |n| format!("struct S{} {{ S{n} m; }};", n + 1));
        build_fragment(&format!("struct S0 {{ float m; }}; {outer} void main() {{}}"))
    });
    check_limit(65536, "components in one variable", |count| {
        build_fragment(&format!("float a[{count}]; void main() {{}}"))
    });
    check_limit(65536 - 40000, "arrays with variable subscripts", |count| {
        build_fragment(&format!(
            "void main() {{ float a[40000], b[{count}]; ivec2 i = ivec2(gl_Color);
                a[i.x] = b[i.x] = 1.0; gl_FragDepth = a[i.y] + b[i.y]; }}"
        ))
    });
    let crowded = "float a[17000]; void main() { float x = gl_Color.x; while (x < 1.0) {";
    let steps = repeated(17000, |n| format!("x += a[{n}] += x;"));
    let log = build_fragment(&format!("{crowded} {steps} }} gl_FragDepth = x; }}")).unwrap_err();
    assert!(log.contains("more than 16384 values needed at the same time"), "{log}");
}

#[test]
fn what_the_specifications_leave_open_has_the_listed_results() {
    const DENORMAL: f32 = 1e-40;
    let input = [f32::NAN, f32::INFINITY, DENORMAL, 0.0];
    let cases = [
        ("vec4 never; gl_FragColor = never;", [0.0; 4]),
        ("gl_FragColor = vec4(7 / int(v.w), 7u / uint(v.w), 7 % int(v.w), 0);", [0.0, 0.0, 7.0, 0.0]),
        (
            "gl_FragColor = vec4(min(v.x, 2.0), max(3.0, v.x), min(v.w, v.x), clamp(v.x, 4.0, 5.0));",
            [2.0, 3.0, 0.0, 4.0],
        ),
        ("gl_FragColor = v * 0.0;", [0.0; 4]),
        ("gl_FragColor = vec4(v.z + v.z);", [2.0 * DENORMAL; 4]),
        ("gl_FragColor = round(v.w + vec4(0.5, 1.5, 2.5, -3.5));", [0.0, 2.0, 2.0, -4.0]),
        (
            "gl_FragColor = vec4(1 << (33 + int(v.w)), pow(v.w - 2.0, v.w + 0.5), pow(v.w, v.w), log2(v.w - 4.0));",
            [2.0, 0.0, 1.0, 2.0],
        ),
        (
            "lowp float x = v.w + 1.0; mediump int n = int(v.w) + 100000; gl_FragColor = vec4(x + 1e-6, n, 0, 0);",
            [1.0 + 1e-6, 1e5, 0.0, 0.0],
        ),
    ];
    for (body, expected) in cases {
        assert_eq!(shade_in(130, &format!("void main() {{ {body} }}"), &[input]), [Some(expected)], "{body}");
    }
    let linked = build_fragment("varying vec4 w; void main() { gl_FragColor = w; }").unwrap();
    let stage = linked.stages.code[StageKind::Fragment as usize].as_ref().unwrap();
    assert_eq!(run(stage, &[], &[[1.0; 4]], Port::FragColor), [Some([0.0; 4])]);
}

#[test]
fn some_breaches_of_the_rules_are_always_accepted() {
    for source in [
        "uniform sampler2D s[2]; void main() { gl_FragColor = texture2D(s[int(gl_Color.x)], vec2(0)); }",
        "#version 130\nuniform sampler2D s[2]; void main() { for (int i = 0; i < 2; i++) gl_FragColor += texture(s[i], vec2(0)); }",
        "uniform int k; void main() { int n = sign(k) + min(k, 1) + max(k, 2); }",
        "void main() { gl_FragDepth = 0.5f; }",
        "#version 150\nuniform A { float x; } A; uniform B { float B; }; void main() { gl_FragDepth = A.x + B; }",
        "#extension GL_EXT_draw_instanced : require\nvoid main() {}",
        "uniform sampler2DRect s; void main() { gl_FragColor = texture2DRect(s, vec2(0)); }",
    ] {
        build_fragment(source).unwrap_or_else(|log| panic!("{log}{source}"));
    }
}

#[test]
fn the_quirk_accepts_each_listed_breach() {
    const LENIENT: Language = Language { is_lenient: true, ..Language::LATEST };
    let cases = [
        ("", "mat3 m = mat3(mat4(1));"),
        ("#define A\n#version 120", ""),
        ("#version 110", "precision highp float; lowp vec4 c; void f(mediump int n) {}"),
        ("#version 130", "in flat int n;"),
        ("#version 130", "uniform sampler2D s[2]; vec4 f(int n) { return texture(s[n], vec2(0)); }"),
        ("#version 120", "float f() { return 1; }"),
        ("#version 120", "void f(float) {}"),
        ("#version 120", "void f(float x) { int x; }"),
        ("#version 130", "void f() { for (int i = 0; i < 2; i++) { float i; } }"),
        ("#version 130", "void f(int n) { switch (n) { case 0: break; default: } }"),
        ("#version 150", "uniform B { float b; }; float B;"),
        ("#version 120", "uniform sampler2D s; vec4 f() { return texture2DLod(s, vec2(0), 1.0); }"),
        ("#version 130", "flat varying vec4 w;"),
        ("#version 150", "vec4 f() { return gl_Color; }"),
        ("#version 100", "float x;"),
        ("#version 100", "int n;\n#extension GL_OES_standard_derivatives : enable"),
        ("#version 100", "lowp float x = 1.0f;"),
        ("#version 100", "uniform int k; int n = k;"),
        ("#version 300 es", "int sin(int n) { return n; }"),
    ];
    for (version, text) in cases {
        let source = format!("{version}\n{text}\nvoid main() {{}}");
        let log = build_fragment(&source).expect_err(&source);
        assert!(log.contains("PATINA_QUIRKS=lenient-shaders"), "{log}{source}");
        let shader = glsl::compile(source.as_bytes(), StageKind::Fragment, &LENIENT).unwrap();
        assert!(shader.warnings.0.contains("accepted by the quirk"), "{source}");
        glsl::link(&[&shader], &LinkOptions::default()).unwrap();
    }
}
