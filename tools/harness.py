"""What the measuring tools share: private display servers, and building and running a program."""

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


def assignments(variables: dict[str, str]) -> list[str]:
    """The arguments with which env(1) sets these."""
    return [f"{name}={value}" for name, value in variables.items()]


def run_capped(
    command: list[str], env: dict[str, str], folder: str | pathlib.Path, timeout: float
) -> subprocess.CompletedProcess[str] | None:
    """Runs a program in limited memory, with all its output in `stdout`. None if it takes too long."""
    try:
        return subprocess.run(
            MEMORY_CAP + command,
            env=env,
            cwd=folder,
            timeout=timeout,
            text=True,
            errors="replace",
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        )
    except subprocess.TimeoutExpired:
        return None


def compiled(source: pathlib.Path, *flags: str) -> pathlib.Path:
    """Compiles one C file into the cache, unless that is up to date."""
    output = CACHE / source.stem
    if not output.exists() or output.stat().st_mtime < source.stat().st_ctime:
        CACHE.mkdir(parents=True, exist_ok=True)
        subprocess.run(["cc", "-O2", "-Wall", "-Wextra", "-Werror", "-o", output, source, *flags], check=True)
    return output
