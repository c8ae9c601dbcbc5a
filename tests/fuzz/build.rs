//! Passes on where the library's build left the table of calls.

fn main() {
    let path = std::env::var("DEP_PATINA_CALL_TABLE").expect("the library's build script sets it");
    println!("cargo::rustc-env=PATINA_CALL_TABLE={path}");
}
