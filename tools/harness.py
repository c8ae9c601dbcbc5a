"""What the measuring tools share: private display servers and the choice of driver."""

import contextlib
import os
import pathlib
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator

PROJECT = pathlib.Path(__file__).resolve().parent.parent
CACHE = PROJECT / "build/tools"
MESA_DRIVERS = ("llvmpipe", "softpipe")
GLSL_VERSIONS = {"2.1": "120", "3.3": "330"}
MEMORY_CAP = ["prlimit", f"--as={6 << 30}", "--core=0"]


@contextlib.contextmanager
def x_server(size: str = "1280x1024x24") -> Iterator[str]:
    """Runs an Xvfb of our own and yields its display name."""
    read, write = os.pipe()
    server = subprocess.Popen(
        ["Xvfb", "-displayfd", str(write), "-screen", "0", size, "-nolisten", "tcp", "-noreset"],
        pass_fds=[write],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    os.close(write)
    try:
        with os.fdopen(read) as pipe:
            number = pipe.readline().strip()
        if not number:
            sys.exit("Xvfb did not start; is it installed?")
        yield f":{number}"
    finally:
        server.terminate()
        server.wait()


@contextlib.contextmanager
def wayland_compositor() -> Iterator[dict[str, str]]:
    """Runs a headless Weston of our own and yields the variables that lead to it."""
    with tempfile.TemporaryDirectory(prefix="patina-weston-") as folder:
        variables = {"XDG_RUNTIME_DIR": folder, "WAYLAND_DISPLAY": "socket"}
        options = ["--backend=headless-backend.so", "--use-pixman", "--shell=kiosk-shell.so", "--no-config"]
        weston = subprocess.Popen(
            ["weston", *options, "--socket=socket", "--log=/dev/null"], env=os.environ | variables
        )
        try:
            while not os.path.exists(f"{folder}/socket"):
                if weston.poll() is not None:
                    sys.exit("Weston did not start")
                time.sleep(0.02)
            yield variables
        finally:
            weston.terminate()
            weston.wait()


def driver_env(driver: str, display: str, version: str = "3.3") -> dict[str, str]:
    """The environment that selects `driver`: a Mesa driver's name, or a folder with libGL.so.1.

    Both offer OpenGL `version` at most, so that a program takes the same path on each, and neither paces its frames.
    """
    env = dict(os.environ, DISPLAY=display, vblank_mode="0")
    if driver in MESA_DRIVERS:
        return env | {
            "GALLIUM_DRIVER": driver,
            "LIBGL_ALWAYS_SOFTWARE": "1",
            "MESA_GL_VERSION_OVERRIDE": version,
            "MESA_GLSL_VERSION_OVERRIDE": GLSL_VERSIONS[version],
        }
    if version != "3.3":
        env["PATINA_GL_VERSION"] = version
    folder = pathlib.Path(driver).resolve()
    if not (folder / "libGL.so.1").exists():
        sys.exit(f"no libGL.so.1 in {driver}; run make")
    # Mesa is put out of reach, so that a pass can only be the library's own.
    return env | {
        "LD_LIBRARY_PATH": str(folder),
        "LIBGL_DRIVERS_PATH": "/nonexistent",
        "__GLX_VENDOR_LIBRARY_NAME": "none",
        "__EGL_VENDOR_LIBRARY_FILENAMES": "/nonexistent",
    }


def compiled(source: pathlib.Path, *flags: str) -> pathlib.Path:
    """Compiles one C file into the cache, unless that is up to date."""
    output = CACHE / source.stem
    if not output.exists() or output.stat().st_mtime < source.stat().st_ctime:
        CACHE.mkdir(parents=True, exist_ok=True)
        subprocess.run(["cc", "-O2", "-Wall", "-Wextra", "-o", output, source, *flags], check=True)
    return output
