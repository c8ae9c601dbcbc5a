//! What the GLSL compiler says about bad programs, and about those past its limits.

use super::{build, build_fragment};
use patina_shader::StageKind;
use patina_shader::limits::{MAX_EXPANDED_NESTING, MAX_NESTING, MAX_SOURCE_BYTES};

#[test]
fn errors_give_line_column_and_cause() {
    let cases = [
        ("void main() {\n  float x = y;\n}", "0:2(13): error: `y` is not declared"),
        ("void main() {\r\n\r\n  int x = 1.0;\r\n}", "0:3(11): error: expected int but found float"),
        ("void main() { vec2 p; p.z = 0.0; }", "0:1(24): error: vec2 has no member `z`"),
        ("#line 40 3\nvoid main() { return }", "3:41(22): error: expected an expression but found `}`"),
        ("#define BAD nothing\nvoid main() {\n BAD; }", "0:3(2): error: `nothing` is not declared"),
        (
            "#version 400\n",
            "0:1(10): error: version `400` is not supported; use 110, 120, 130, 140, 150, 330, 100, 300 es",
        ),
        ("void f();\nvoid main() { f(); }", "0:2(15): error: `f` has no body"),
        ("void f() { f(); }\nvoid main() {}", "0:1(12): error: this call of `f` is recursive"),
        ("float x;", "error: the fragment stage has no `main`"),
    ];
    for (source, log) in cases {
        assert_eq!(build_fragment(source).unwrap_err().trim_end(), log);
    }
}

#[test]
fn the_stages_must_agree() {
    let vertex = b"uniform vec4 u; void main() { gl_Position = u; }";
    let log =
        build(&[(StageKind::Vertex, vertex), (StageKind::Fragment, b"uniform vec3 u; void main() {}")]).unwrap_err();
    assert_eq!(log, "0:1(14): error: `u` is vec3 here and vec4 elsewhere\n");
    let fragment = b"varying float w; void main() { gl_FragDepth = w; }";
    let log = build(&[(StageKind::Vertex, vertex), (StageKind::Fragment, fragment)]).unwrap_err();
    assert_eq!(log, "0:1(15): error: no vertex shader writes the varying `w`\n");
}

fn in_main(expression: &str) -> String {
    format!("void main() {{ float x = gl_Color.x; gl_FragColor = vec4({expression}); }}")
}

fn parenthesized(depth: usize) -> String {
    in_main(&format!("{}x{}", "(".repeat(depth), ")".repeat(depth)))
}

fn call_chain(depth: usize, calls: &str) -> String {
    let function = |level: usize| {
        format!("float f{}(float x) {{ return {}; }}\n", level + 1, calls.replace('f', &format!("f{level}")))
    };
    let functions: String = (0..depth).map(function).collect();
    format!("float f0(float x) {{ return sin(x); }}\n{functions}{}", in_main(&format!("f{depth}(x)")))
}

fn on_small_stack(test: fn()) {
    std::thread::Builder::new().stack_size(128 << 10).spawn(test).unwrap().join().unwrap();
}

#[test]
fn deep_programs_compile_on_a_small_stack() {
    on_small_stack(|| {
        let depth = MAX_NESTING - 8;
        let terms = MAX_EXPANDED_NESTING - 16;
        let branches = format!("void main() {{ {} discard; }}", "if (gl_Color.x > 0.0) ".repeat(depth));
        let loops = format!(
            "void main() {{ vec4 c = gl_Color; {} c *= c; gl_FragColor = c; }}",
            "while (c.x > 0.0) ".repeat(100)
        );
        for source in
            [parenthesized(depth), branches, loops, in_main(&["x"].repeat(terms).join("+")), call_chain(1000, "f(x)")]
        {
            build_fragment(&source).unwrap();
        }
    });
}

#[test]
fn a_struct_may_be_of_any_size_until_it_has_a_value() {
    let huge = "#version 120\nstruct S { vec4 a[16000], b[16000]; }; struct T { S s[2000000000]; };";
    build_fragment(&format!("{huge} void main() {{}}")).unwrap();
    for usage in ["S s;", "uniform T t;", "S f();", "void f(T);", "void main() { S(0); }", "float[70000] a;"] {
        let log = build_fragment(&format!("{huge} {usage}")).unwrap_err();
        assert!(log.contains("components in one variable"), "{usage}: {log}");
    }
}

#[test]
fn programs_past_a_limit_fail_with_a_message() {
    on_small_stack(|| {
        let doubling: String = (0..40).map(|level| format!("#define M{} M{level} M{level}\n", level + 1)).collect();
        let cases = [
            (" ".repeat(MAX_SOURCE_BYTES + 1), "bytes of source"),
            (parenthesized(100_000), "levels of nesting"),
            (format!("#if {}1\n#endif", "!".repeat(100_000)), "levels of nesting"),
            (format!("void main() {}", "{".repeat(100_000)), "levels of nesting"),
            (format!("{doubling}M40"), "tokens"),
            (in_main(&["x"].repeat(100_000).join("+")), "levels of nesting after inlining"),
            (call_chain(40, "f(f(x))"), "operations after inlining"),
            ("mat4 a[1000000];".into(), "components in one variable"),
            ("#version 150\nin B { vec4 a[9000]; } b[9000];".into(), "components in one variable"),
            ("#version 150\nin B { vec4 a[]; } b[9000]; void main() { b[0].a[9000]; }".into(), "components in one"),
            (format!("uniform vec4 a[5000]; {}", in_main("a[1]")), "uniform components"),
        ];
        for (source, cause) in cases {
            let log = build_fragment(&source).unwrap_err();
            assert!(log.contains("more than") && log.contains(cause), "{log} does not mention {cause}");
        }
    });
}
