//! The launcher: runs a program on Patina.

use std::os::unix::process::CommandExt;
use std::process::{Command, ExitCode};

fn main() -> ExitCode {
    let mut arguments = std::env::args_os().skip(1);
    let (Some(program), Ok(launcher)) = (arguments.next(), std::env::current_exe()) else {
        eprintln!("usage: patina PROGRAM [ARGS]");
        return ExitCode::from(2);
    };
    let error = Command::new(program).args(arguments).env("LD_LIBRARY_PATH", launcher.with_file_name("../lib")).exec();
    eprintln!("patina: {error}");
    ExitCode::from(127)
}
