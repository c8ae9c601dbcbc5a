//! The launcher: runs a program on Patina.
//!
//! It loads the library like any other program and does not link it, so that it stays small.

use std::env;
use std::ffi::{CStr, CString, OsString, c_char};
use std::io::{ErrorKind, Write};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

const LIBRARY: &str = "libpatina.so.0";
const HELP: &str = "\
usage: patina [OPTIONS] PROGRAM [ARGS]

Runs PROGRAM with Patina, a software renderer, as its OpenGL.

options:
  --capture DIR   save each presented frame in DIR, as frame-000001.png and so on
  --fps           report the frame rate on stderr once a second
  --info          print the version, instruction set, threads and extensions
  -h, --help      print this text
  -V, --version   print the version

environment:
  PATINA_DEBUG=1     explain each GL error on stderr
  PATINA_THREADS=N   draw with N threads
  The manual page, patina(1), has the others.";

/// A message and an exit status, which follows env(1).
struct Failure(String, u8);

fn misuse(message: String) -> Failure {
    Failure(format!("{message}\n{}; see patina --help", HELP.lines().next().unwrap_or_default()), 2)
}

fn trouble(message: String) -> Failure {
    Failure(message, 125)
}

fn main() -> ExitCode {
    match run(env::args_os().skip(1)) {
        Ok(text) => {
            // A reader that has gone, as in `patina --info | head`, is no fault.
            writeln!(std::io::stdout(), "{text}").ok();
            ExitCode::SUCCESS
        }
        Err(Failure(message, status)) => {
            eprintln!("patina: {message}");
            ExitCode::from(status)
        }
    }
}

/// Becomes the program, or returns what to print.
fn run(mut arguments: impl Iterator<Item = OsString>) -> Result<String, Failure> {
    let mut settings: Vec<(&str, OsString)> = Vec::new();
    let program = loop {
        let Some(argument) = arguments.next() else { break None };
        match argument.as_bytes() {
            b"-h" | b"--help" => return Ok(HELP.into()),
            b"-V" | b"--version" => return Ok(format!("patina {}", env!("CARGO_PKG_VERSION"))),
            b"--info" => return describe(&library_folders()?[0].join("libGL.so.1")),
            b"--fps" => settings.push(("PATINA_FPS", "1".into())),
            b"--capture" => settings.push(("PATINA_CAPTURE", capture_folder(&arguments.next().unwrap_or_default())?)),
            b"--" => break arguments.next(),
            option if option.starts_with(b"--capture=") => {
                let folder = std::ffi::OsStr::from_bytes(&option["--capture=".len()..]);
                settings.push(("PATINA_CAPTURE", capture_folder(folder)?));
            }
            [b'-', _, ..] => return Err(misuse(format!("unknown option {}", argument.display()))),
            _ => break Some(argument),
        }
    };
    let program = program.ok_or_else(|| misuse("no program given".into()))?;
    settings.push(("LD_LIBRARY_PATH", search_path()?));
    let error = Command::new(&program).args(arguments).envs(settings).exec();
    let status = if error.kind() == ErrorKind::NotFound { 127 } else { 126 };
    Err(Failure(format!("cannot run {}: {error}", program.display()), status))
}

/// The path is made absolute, because the program may change its working folder.
fn capture_folder(folder: &std::ffi::OsStr) -> Result<OsString, Failure> {
    if folder.is_empty() {
        return Err(misuse("--capture needs a folder".into()));
    }
    let made = std::fs::create_dir_all(folder).and_then(|()| std::path::absolute(folder));
    made.map(Into::into).map_err(|error| trouble(format!("cannot make the folder {}: {error}", folder.display())))
}

/// The folder of the library, installed or just built, and that of the 32-bit one if it exists.
fn library_folders() -> Result<Vec<PathBuf>, Failure> {
    let launcher =
        env::current_exe().map_err(|error| trouble(format!("cannot find the launcher's own file: {error}")))?;
    let prefix = launcher.ancestors().nth(2).unwrap_or(Path::new("/"));
    let is_ours = |folder: &PathBuf| folder.join(LIBRARY).exists();
    let find = |name| [prefix.join(name).join("patina"), prefix.join(name)].into_iter().find(is_ours);
    let missing =
        || trouble(format!("cannot find Patina's {LIBRARY} under {}; run make", prefix.join("lib").display()));
    Ok([find("lib").ok_or_else(missing)?].into_iter().chain(find("lib32")).collect())
}

/// The loader passes over a library of the wrong word size, so one path serves both kinds of program.
fn search_path() -> Result<OsString, Failure> {
    let mut path =
        env::join_paths(library_folders()?).map_err(|error| trouble(format!("bad library folder: {error}")))?;
    if let Some(inherited) = env::var_os("LD_LIBRARY_PATH").filter(|inherited| !inherited.is_empty()) {
        path.extend([":".into(), inherited]);
    }
    Ok(path)
}

fn describe(library: &Path) -> Result<String, Failure> {
    type Describe = extern "C" fn() -> *const c_char;
    type GetProcAddress = extern "C" fn(*const c_char) -> Option<Describe>;
    let failure = || trouble(format!("cannot load {}", library.display()));
    let name = CString::new(library.as_os_str().as_bytes()).map_err(|_| failure())?;
    // SAFETY: the names are terminated, and the two functions have these types. The second returns a static string.
    unsafe {
        let handle = std::ptr::NonNull::new(libc::dlopen(name.as_ptr(), libc::RTLD_NOW)).ok_or_else(failure)?;
        let symbol = libc::dlsym(handle.as_ptr(), c"OSMesaGetProcAddress".as_ptr());
        let find = std::mem::transmute::<*mut libc::c_void, Option<GetProcAddress>>(symbol);
        let describe = find.and_then(|find| find(c"patinaDescribe".as_ptr())).ok_or_else(failure)?;
        Ok(format!("{}\nlibrary:         {}", CStr::from_ptr(describe()).to_string_lossy(), library.display()))
    }
}
