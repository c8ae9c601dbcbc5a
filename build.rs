//! Generates the entry points, constants and look-up tables from the Khronos registry, and sets the link options.

mod codegen;

fn main() {
    for input in ["codegen", "src/api", "src/gl", "src/winsys"] {
        println!("cargo::rerun-if-changed={input}");
    }
    // -Bsymbolic: our own calls never reach another libGL. nodelete: worker threads and X hooks outlive dlclose.
    for option in ["-soname,libpatina.so.0", "-Bsymbolic", "-z,nodelete"] {
        println!("cargo::rustc-cdylib-link-arg=-Wl,{option}");
    }
    codegen::generate();
    // For the fuzzer's driver, which is compiled both here and in tests/fuzz.
    let call_table = codegen::output_path("call_table.rs");
    println!("cargo::rustc-env=PATINA_CALL_TABLE={}", call_table.display());
    println!("cargo::metadata=call_table={}", call_table.display());
}
