//! The ARB instructions against their definitions, and the positions of errors.

use super::run;
use patina_shader::arb::assemble;
use patina_shader::{Port, StageKind};

const INPUT: [f32; 4] = [-1.5, 0.25, 4.0, 2.0];

/// `v` is the input and `o` the output.
fn result(kind: StageKind, body: &str) -> Option<[f32; 4]> {
    let (header, port) = match kind {
        StageKind::Vertex => ("!!ARBvp1.0 ATTRIB v = vertex.position;", Port::Color),
        _ => ("!!ARBfp1.0 ATTRIB v = fragment.texcoord;", Port::FragColor),
    };
    let source = format!("{header} OUTPUT o = result.color; {body}; END");
    run(&assemble(source.as_bytes(), kind).unwrap().stage, &[], &[INPUT], port)[0]
}

#[test]
fn instructions_of_both_kinds_follow_their_definitions() {
    let cases = [
        ("ABS o, v", [1.5, 0.25, 4.0, 2.0]),
        ("ADD o, v, -v.x", [0.0, 1.75, 5.5, 3.5]),
        ("SUB o, v, {1, 2}", [-2.5, -1.75, 4.0, 1.0]),
        ("MUL o, v, 2", [-3.0, 0.5, 8.0, 4.0]),
        ("MAD o, v, v.w, v.wzyx", [-1.0, 4.5, 8.25, 2.5]),
        ("DP3 o.x, v, v; DP4 o.y, v, v; DPH o.zw, v, v", [18.3125, 22.3125, 20.3125, 20.3125]),
        ("DST o, v, v.wzyx", [1.0, 1.0, 4.0, -1.5]),
        ("EX2 o.x, v.z; LG2 o.y, v.y; RCP o.z, v.z; RSQ o.w, -v.z", [16.0, -2.0, 0.25, 0.5]),
        ("FLR o.xy, v; FRC o.zw, v.x", [-2.0, 0.0, 0.5, 0.5]),
        ("LIT o, v.zyxw", [1.0, 4.0, 0.0625, 1.0]),
        ("LIT o, v", [1.0, 0.0, 0.0, 1.0]),
        ("MAX o.xy, v, 0; MIN o.zw, v, 3", [0.0, 0.25, 3.0, 2.0]),
        ("POW o, v.z, v.x", [0.125; 4]),
        ("SGE o.xy, v, 0.25; SLT o.zw, v, 4", [0.0, 1.0, 0.0, 1.0]),
        ("SWZ o, v, -1, 0, -x, z", [-1.0, 0.0, 1.5, 4.0]),
        ("XPD o.xyz, v, {0, 0, 1}; MOV o.w, 0", [0.25, 1.5, 0.0, 0.0]),
        ("TEMP t; MOV t, v; MOV t, t.yxwz; MOV o, t", [0.25, -1.5, 2.0, 4.0]),
        ("MOV o, state.matrix.mvp.row[1]", [1.0, 5.0, 9.0, 13.0]),
        ("MOV o, state.matrix.mvp.transpose.row[1]", [4.0, 5.0, 6.0, 7.0]),
    ];
    for (body, expected) in cases {
        StageKind::BOTH.into_iter().for_each(|kind| assert_eq!(result(kind, body), Some(expected), "{body}"));
    }
}

#[test]
fn vertex_instructions_follow_their_definitions() {
    let indexed = "ADDRESS a; PARAM p[] = {1, 2, 3}; ARL a.x, v.x; MOV o.xy, p[a.x + 3]; MOV o.zw, p[a.x]";
    assert_eq!(result(StageKind::Vertex, indexed), Some([2.0, 2.0, 0.0, 0.0]));
    assert_eq!(result(StageKind::Vertex, "EXP o.xyw, v.x"), Some([0.25, 0.5, 0.0, 1.0]));
    assert_eq!(result(StageKind::Vertex, "LOG o.xyw, -6.0.x"), Some([2.0, 1.5, 0.0, 1.0]));
}

#[test]
fn fragment_instructions_follow_their_definitions() {
    let cases = [
        ("MOV_SAT o.rgba, v", Some([0.0, 0.25, 1.0, 1.0])),
        ("CMP o, v, 1, 2", Some([1.0, 2.0, 2.0, 2.0])),
        ("LRP o, v.g, v, 4", Some([2.625, 3.0625, 4.0, 3.5])),
        ("SCS o.xy, 0.0.x; SIN o.z, 0.0.x; COS o.w, 0.0.x", Some([1.0, 0.0, 0.0, 1.0])),
        ("TXP o, v, texture[3], 2D", Some([-0.75, 0.125, 0.0, 0.0])),
        ("KIL v.y; MOV o, 1", Some([1.0; 4])),
        ("KIL v; MOV o, 1", None),
    ];
    for (body, expected) in cases {
        assert_eq!(result(StageKind::Fragment, body), expected, "{body}");
    }
}

#[test]
fn an_error_is_at_the_first_byte_that_is_wrong() {
    // `@` marks the place.
    let cases = [
        ("@!!ARBfp1.0 END", "does not start with"),
        ("!!ARBvp1.0 TEMP t; MOV t, @u; END", "`u` is not declared"),
        ("!!ARBvp1.0 TEMP t, @t; END", "already declared"),
        ("!!ARBvp1.0 TEMP t; MOV t.@yx, t; END", "write mask"),
        ("!!ARBvp1.0 TEMP t; MOV t, program.env[@9999]; END", "not below"),
        ("!!ARBvp1.0 TEMP t; ADD t, vertex.normal, @vertex.attrib[2]; END", "alias"),
        ("!!ARBvp1.0 OPTION ARB_position_invariant; MOV @result.position, 0; END", "position-invariant"),
        ("!!ARBvp1.0 TEMP t; @TEX t, t, texture, 2D; END", "expected an instruction"),
        ("!!ARBvp1.0 TEMP t;@", "the end of the program"),
    ];
    for (marked, cause) in cases {
        let error = assemble(marked.replace('@', "").as_bytes(), StageKind::Vertex).err().unwrap();
        assert!(Some(error.offset) == marked.find('@') && error.message.contains(cause), "{marked}: {error:?}");
    }
}
