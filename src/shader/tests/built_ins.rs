//! The built-in functions, against their definitions in chapter 8 of the specification.

use std::f32::consts::{FRAC_PI_2, PI};

use super::{shade, shade_in};

/// Evaluates `expression` of `v` folded, once per draw and in lanes, which must agree.
fn evaluate(expression: &str, input: [f32; 4]) -> [f32; 4] {
    let constant = format!("vec4({:?}, {:?}, {:?}, {:?})", input[0], input[1], input[2], input[3]);
    let with = |declaration: &str| {
        shade(&format!("{declaration}\nvoid main() {{ gl_FragColor = vec4({expression}); }}"), &[input])[0]
    };
    let varying = with("");
    assert_eq!(with(&format!("#undef v\nuniform vec4 v = {constant};")), varying, "{expression} of a uniform");
    let folded = with(&format!("#undef v\nconst vec4 v = {constant};")).unwrap();
    assert_close(expression, folded, varying.unwrap());
    varying.unwrap()
}

fn assert_close(what: &str, actual: [f32; 4], expected: [f32; 4]) {
    let is_close = |(a, b): (&f32, f32)| (a - b).abs() <= 4e-6 * b.abs().max(1.0);
    assert!(actual.iter().zip(expected).all(is_close), "{what} is {actual:?}, not {expected:?}");
}

#[test]
fn elementary_functions_are_accurate_over_their_domains() {
    type Row = (&'static str, fn(f64) -> f64, f32, f32);
    let functions: [Row; 21] = [
        ("sin(v)", f64::sin, -100.0, 100.0),
        ("cos(v)", f64::cos, -100.0, 100.0),
        ("tan(v)", f64::tan, -1.4, 1.4),
        ("asin(v)", f64::asin, -1.0, 1.0),
        ("acos(v)", f64::acos, -1.0, 1.0),
        ("atan(v)", f64::atan, -20.0, 20.0),
        ("exp(v)", f64::exp, -20.0, 20.0),
        ("exp2(v)", f64::exp2, -30.0, 30.0),
        ("log(v)", f64::ln, 0.001, 100.0),
        ("log2(v)", f64::log2, 0.001, 100.0),
        ("sqrt(v)", f64::sqrt, 0.0, 100.0),
        ("inversesqrt(v)", |x| 1.0 / x.sqrt(), 0.01, 100.0),
        ("pow(v, vec4(2.5))", |x| x.powf(2.5), 0.0, 8.0),
        ("pow(v, vec4(11.0))", |x| x.powi(11), 0.0, 2.0),
        ("sinh(v)", f64::sinh, -20.0, 20.0),
        ("cosh(v)", f64::cosh, -20.0, 20.0),
        ("tanh(v)", f64::tanh, -20.0, 20.0),
        ("asinh(v)", f64::asinh, -100.0, 100.0),
        ("acosh(v)", f64::acosh, 1.0, 100.0),
        ("atanh(v)", f64::atanh, -0.999, 0.999),
        ("degrees(radians(v))", |x| x, -720.0, 720.0),
    ];
    for (expression, definition, low, high) in functions {
        let point = |index: usize| low + (high - low) * (index as f32 / 511.0);
        let inputs: Vec<[f32; 4]> =
            (0..128).map(|lane| [0, 1, 2, 3].map(|component| point(lane * 4 + component))).collect();
        let results = shade_in(130, &format!("void main() {{ gl_FragColor = {expression}; }}"), &inputs);
        for (input, result) in inputs.into_iter().zip(results) {
            assert_close(expression, result.unwrap(), input.map(|x| definition(x.into()) as f32));
        }
    }
}

#[test]
fn functions_follow_their_definitions() {
    let input = [-1.5, 0.0, 3.0, 4.0];
    let fifth = 0.2;
    let cases: &[(&str, [f32; 4])] = &[
        ("radians(v * 45.0)", [-0.375 * PI, 0.0, 0.75 * PI, PI]),
        ("atan(v.yzxx, v.xyyx)", [PI, FRAC_PI_2, -FRAC_PI_2, -0.75 * PI]),
        ("abs(v)", [1.5, 0.0, 3.0, 4.0]),
        ("sign(v)", [-1.0, 0.0, 1.0, 1.0]),
        ("floor(v.xy), ceil(v.xz)", [-2.0, 0.0, -1.0, 3.0]),
        ("fract(v - 0.25)", [0.25, 0.75, 0.75, 0.75]),
        ("mod(v, v.z)", [1.5, 0.0, 0.0, 1.0]),
        ("min(v.xz, 1.0), max(v.xz, v.yw)", [-1.5, 1.0, 0.0, 4.0]),
        ("clamp(v, -1.0, v.z)", [-1.0, 0.0, 3.0, 3.0]),
        ("mix(v, v.wzyx, 0.25)", [-0.125, 0.75, 2.25, 2.625]),
        ("step(v.z, v)", [0.0, 0.0, 1.0, 1.0]),
        ("smoothstep(v.y, v.w, v)", [0.0, 0.0, 0.84375, 1.0]),
        ("length(v.zw), length(v.x), distance(v.yz, v.wy), dot(v, v)", [5.0, 1.5, 5.0, 27.25]),
        ("cross(v.xyz, v.wzy), 0", [-9.0, 12.0, -4.5, 0.0]),
        ("normalize(v.yzw), normalize(v.x)", [0.0, 3.0 * fifth, 4.0 * fifth, -1.0]),
        ("faceforward(v.zw, v.xy, v.zw), faceforward(v.zw, v.zw, v.zw)", [3.0, 4.0, -3.0, -4.0]),
        ("reflect(v.xz, vec2(v.y, 1)), 0, 0", [-1.5, -3.0, 0.0, 0.0]),
        (
            "refract(v.wz / vec2(5, -5), vec2(0, 1), 0.75), refract(v.wz / vec2(5, -5), vec2(0, 1), 2.0)",
            [0.6, -0.8, 0.0, 0.0],
        ),
        ("matrixCompMult(mat2(v), mat2(v.wzyx))", [-6.0, 0.0, 0.0, -6.0]),
        ("outerProduct(v.xz, v.zw)", [-4.5, 9.0, -6.0, 12.0]),
        ("transpose(mat2x3(v, 5, 6))", [-1.5, 4.0, 0.0, 5.0]),
        ("mat2(v) * v.zw, v.zw * mat2(v)", [7.5, 16.0, -4.5, 25.0]),
        ("lessThan(v.xz, v.zz), lessThanEqual(v.zw, v.zz)", [1.0, 0.0, 1.0, 0.0]),
        ("greaterThan(ivec2(v.zw), ivec2(3)), greaterThanEqual(ivec2(v.yz), ivec2(3))", [0.0, 1.0, 0.0, 1.0]),
        ("equal(v.xy, v.zy), notEqual(bvec2(v), bvec2(true))", [0.0, 1.0, 0.0, 1.0]),
        ("any(bvec2(v)), all(bvec2(v)), not(bvec2(v))", [1.0, 0.0, 0.0, 1.0]),
        ("ivec4(v * 5.0) / 2", [-3.0, 0.0, 7.0, 10.0]),
    ];
    for &(expression, expected) in cases {
        assert_close(expression, evaluate(expression, input), expected);
    }
}

#[test]
fn derivatives_are_differences_within_each_square() {
    let inputs: Vec<[f32; 4]> = (0..8).map(|lane| [(lane % 4) as f32, (lane / 4) as f32, 0.0, 0.0]).collect();
    let source =
        "void main() { float f = v.x * v.x - 3.0 * v.y; gl_FragColor = vec4(dFdx(f), dFdy(f), fwidth(f), dFdx(1.0)); }";
    let left = Some([1.0, -3.0, 4.0, 0.0]);
    let right = Some([5.0, -3.0, 8.0, 0.0]);
    assert_eq!(shade(source, &inputs), [left, left, right, right, left, left, right, right]);
}

#[test]
fn noise_is_bounded_continuous_and_spread_about_zero() {
    let inputs: Vec<[f32; 4]> =
        (0..128).map(|lane| [0.731, -1.37, 2.113, 0.57].map(|step| step * lane as f32)).collect();
    for argument in ["v.x", "v.xy", "v.xyz", "v"] {
        let source = format!("void main() {{ gl_FragColor = vec4(noise2({argument}), noise2({argument} + 0.001)); }}");
        let samples: Vec<[f32; 4]> = shade(&source, &inputs).into_iter().flatten().collect();
        let mean = samples.iter().map(|s| s[0]).sum::<f32>() / 128.0;
        let widest = samples.iter().map(|s| s[0].abs()).fold(0.0, f32::max);
        assert!(
            mean.abs() < 0.1 && (0.6..=1.0).contains(&widest),
            "{argument}: the mean is {mean} and the range {widest}"
        );
        assert!(samples.iter().all(|s| (s[0] - s[2]).abs() < 0.02) && samples.iter().any(|s| s[0] != s[1]));
    }
}

#[test]
fn lookups_project_their_coordinates_and_choose_their_sampler() {
    let source = "uniform sampler2D maps[2]; void main() { gl_FragColor = texture2DProj(maps[int(v.z)], v); }";
    let results = shade(source, &[[1.0, 2.0, 0.0, 4.0], [3.0, 4.0, 1.0, 2.0]]);
    assert_eq!(results, [Some([0.25, 0.5, 0.0, 0.0]), Some([1.5, 2.0, 0.0, 1.0])]);
}
