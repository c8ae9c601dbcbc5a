//! What GLSL programs compute, where the random programs do not reach.

use super::{build, build_fragment, run, shade, shade_in};
use patina_shader::limits::MAX_ITERATIONS;
use patina_shader::{Port, StageKind};

fn color(source: &str, input: [f32; 4]) -> [f32; 4] {
    shade(source, &[input])[0].unwrap()
}

#[test]
fn text_compiles_however_it_was_saved() {
    let clean = "#version 120\n#define HALF 0.5\n// A comment.\nvoid main() {\n  gl_FragColor = vec4(HALF);\n}\n";
    let variants = [
        clean.replace('\n', "\r\n"),
        clean.replace('\n', "\r"),
        format!("\u{feff}{clean}"),
        clean.replace("A comment", "Größe, 大きさ"),
        clean.replace("HALF 0.5", "HALF \\\r\n 0.5"),
        format!("{clean}// no final newline"),
    ];
    for source in variants {
        let linked = build_fragment(&source).unwrap();
        assert_eq!(run(linked.stages.code[1].as_ref().unwrap(), &[], &[[0.0; 4]], Port::FragColor), [Some([0.5; 4])]);
    }
}

#[test]
fn subscripts_reach_through_structs_matrices_and_swizzles() {
    let source = "struct S { float pad; mat2 m[2]; };
        void main() {
            S s[2] = S[](S(0, mat2[](mat2(1, 2, 3, 4), mat2(5, 6, 7, 8))), S(0, mat2[](mat2(9), mat2(10, 11, 12, 13))));
            ivec4 i = ivec4(v);
            s[i.x].m[i.y][i.z].yx[i.w] += 100.0;
            gl_FragColor = vec4(s[i.x].m[1][i.z], s[0].m[i.y][0]);
        }";
    assert_eq!(color(source, [1.0, 1.0, 1.0, 0.0]), [12.0, 113.0, 5.0, 6.0]);
    assert_eq!(color(source, [0.0, 0.0, 0.0, 1.0]), [5.0, 6.0, 101.0, 2.0]);
}

#[test]
fn a_subscript_out_of_range_touches_nothing_else() {
    let source = "uniform float u[8] = float[](0, 1, 2, 3, 4, 5, 6, 7);
        void main() { float before = 1.0, a[2] = float[](2, 3), after = 4.0; a[int(v.x)] = 9.0;
                      gl_FragColor = vec4(before, a[0] + a[1], after, u[int(v.x)]); }";
    let inputs = [-1.0, 8.0, 1e9, f32::NAN].map(|index| [index; 4]);
    assert_eq!(shade(source, &inputs), [Some([1.0, 5.0, 4.0, 7.0]); 4]);
}

#[test]
fn arguments_are_evaluated_once_from_the_left_and_copied_back() {
    let source = "void f(out int a, inout float b, float c) { a = 7; b += c; c = 0.0; }
        void main() { int i = 0; vec4 r = v; f(r[i++], r[i++], float(i)); gl_FragColor = r + vec4(0, 0, i > 2 && i++ > 0, i); }";
    assert_eq!(color(source, [1.0, 2.0, 3.0, 4.0]), [7.0, 4.0, 3.0, 6.0]);
}

#[test]
fn an_endless_loop_ends_at_the_bound() {
    let source = "void main() { float n = v.x; while (true) n += 1.0; gl_FragColor = vec4(n); }";
    assert_eq!(color(source, [0.0; 4]), [MAX_ITERATIONS as f32; 4]);
}

#[test]
fn a_lane_that_has_left_a_loop_does_not_prolong_an_inner_one() {
    let source = "void main() { float n = 0.0;
        for (int i = 0; i <= int(v.x); i++) for (int j = i; j != int(v.x); j++) n += 1.0;
        gl_FragColor = vec4(n); }";
    assert_eq!(shade(source, &[[1.0; 4], [4.0; 4]]), [Some([1.0; 4]), Some([10.0; 4])]);
}

#[test]
fn shaders_of_a_stage_share_globals_and_functions() {
    let first = b"float a[]; float twice(float); void main() { a[2] = 3.0; gl_FragColor = vec4(twice(1.0)); }";
    let second = b"float a[4]; float twice(float x) { return 2.0 * (x + a[2]); }";
    let linked = build(&[(StageKind::Fragment, first), (StageKind::Fragment, second)]).unwrap();
    assert_eq!(run(linked.stages.code[1].as_ref().unwrap(), &[], &[[0.0; 4]], Port::FragColor), [Some([8.0; 4])]);
}

#[test]
fn only_the_varying_components_that_matter_are_passed() {
    let vertex = b"varying vec4 a, b; void main() { a = gl_Vertex; b = -gl_Vertex; gl_Position = vec4(0); }";
    let fragment = b"varying vec4 a, b; void main() { gl_FragColor = vec4(a.z, b.yw, a.x * 0.0); }";
    let linked = build(&[(StageKind::Vertex, vertex), (StageKind::Fragment, fragment)]).unwrap();
    let passed = run(linked.stages.code[0].as_ref().unwrap(), &[], &[[1.0, 2.0, 3.0, 4.0]], Port::Generic(0));
    assert_eq!(passed, [Some([3.0, -2.0, -4.0, 0.0])]);
}

#[test]
fn a_sampler_survives_a_loop_that_changes_its_struct() {
    let source = "struct Layer { sampler2D map; float shift; }; uniform Layer layer;
        vec4 walk(Layer own) {
            vec4 sum = vec4(0.0);
            while (own.shift < v.x) { own.shift += 1.0; sum += texture2D(own.map, vec2(own.shift, 1.0)); }
            return sum + texture2D(own.map, vec2(100.0));
        }
        void main() { gl_FragColor = walk(layer); }";
    assert_eq!(color(source, [3.0; 4]), [106.0, 103.0, 0.0, 0.0]);
}

#[test]
fn a_logarithm_keeps_infinity_and_nan() {
    let [infinite, zero, undefined, plain] =
        color("void main() { gl_FragColor = log2(v); }", [f32::INFINITY, 0.0, f32::NAN, 8.0]);
    assert_eq!([infinite, zero, plain], [f32::INFINITY, f32::NEG_INFINITY, 3.0]);
    assert!(undefined.is_nan());
}

#[test]
fn a_line_continuation_may_split_any_token() {
    let source = "void main() { float si\\\nze = 1\\\n2.5; size +\\\n= v.x; gl_FragColor = vec4(size); }";
    assert_eq!(color(source, [1.0; 4]), [13.5; 4]);
}

#[test]
fn a_built_in_function_exists_while_its_extension_is_enabled() {
    let function = |name| format!("int {name}(float x) {{ return floatBitsToInt(x); }}\n");
    let switch = |behavior| format!("#extension GL_ARB_shader_bit_encoding : {behavior}\n");
    let enabled = format!("#version 130\n{}{}void main() {{}}\n", switch("enable"), function("f"));
    build_fragment(&enabled).unwrap();
    let log = build_fragment(&format!("{enabled}{}{}", switch("disable"), function("g"))).unwrap_err();
    assert!(log.contains("no function `floatBitsToInt`"), "{log}");
}

#[test]
fn a_loop_counter_chooses_among_samplers() {
    let source = "struct Light { float weight; sampler2D map; }; uniform Light lights[3]; uniform int count = 3;
        void main() {
            vec4 sum = vec4(0.0);
            for (int i = 0; i < count; i++) sum.x = 10.0 * sum.x + texture(lights[i].map, v.xy).w + v.x;
            for (int i = int(v.y); i < count; i++) sum.y = 10.0 * sum.y + texture(lights[i].map, v.xy).w + 1.0;
            for (int i = 0; i < count; i++) sum.zw = 100.0 * sum.zw + vec2(textureSize(lights[i].map, i));
            gl_FragColor = sum;
        }";
    let inputs: Vec<[f32; 4]> =
        (0..40).map(|lane| [4.0, [0, 1, 2, 0, 3][lane % 5].max(lane / 16) as f32, 0.0, 0.0]).collect();
    for (input, color) in inputs.iter().zip(shade_in(130, source, &inputs)) {
        assert_eq!(color, Some([456.0, [123.0, 23.0, 3.0, 0.0][input[1] as usize], 643_216.0, 102.0]));
    }
}

#[test]
fn a_size_may_be_of_one_level_or_of_each_lanes_own() {
    let source = "uniform sampler2D map; uniform int level = 4;
        void main() {
            float count = 0.0;
            for (int i = 0; i < textureSize(map, level).x; i++) count += v.y;
            float own = v.x > 0.0 ? 1.0 / float(textureSize(map, 1).x) : 7.0;
            gl_FragColor = vec4(textureSize(map, int(v.x)).x, count, own, texture(map, vec2(textureSize(map, 0))).x);
        }";
    let colors = shade_in(130, source, &[[0.0, 1.0, 0.0, 0.0], [3.0, 2.0, 0.0, 0.0]]);
    assert_eq!(colors, [Some([64.0, 4.0, 7.0, 64.0]), Some([8.0, 8.0, 1.0 / 32.0, 64.0])]);
}
