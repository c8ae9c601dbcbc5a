"""Runs Python rendering libraries with no display on a driver and on llvmpipe, and compares them.

    python3 -m benches.clients build/lib                       every script in libraries/
    python3 -m benches.clients build/lib -k mujoco,vispy -n 5  some of them, in five alternating pairs

The first use installs libraries/requirements.txt in a virtual environment under build/, which takes 1.4 GB.
A frame includes reading it back and the library's own work, and the first also includes importing the library.
Mesa's shader cache is off, as on the new machine of a CI job.
"""

import functools
import json
import pathlib
import shlex
import subprocess
import sys
import tempfile

import numpy

from benches.comparison import Play, Run, compare_all, is_selected, parser_for
from tools.drivers import MESA, MESA_DRIVERS, check_renderer, driver_env, driver_settings
from tools.harness import CACHE, PROJECT, assignments, run_capped

SCRIPTS = PROJECT / "benches/libraries"
SETTINGS = {"MESA_SHADER_CACHE_DISABLE": "true", "PYTHONDONTWRITEBYTECODE": "1"}


def installed_python() -> str:
    """Makes the virtual environment, unless it was made from the same requirements."""
    folder = CACHE / "clients"
    requirements = SCRIPTS / "requirements.txt"
    stamp = folder / "installed.txt"
    python = str(folder / "bin/python")
    if not stamp.exists() or stamp.read_text() != requirements.read_text():
        print(f"Installing the libraries in {folder}", file=sys.stderr)
        subprocess.run([sys.executable, "-m", "venv", "--clear", folder], check=True)
        subprocess.run([python, "-m", "pip", "install", "--quiet", "--retries", "8", "-r", requirements], check=True)
        stamp.write_text(requirements.read_text())
    return python


def check_mesa_files(paths: list[str], driver: str) -> None:
    """Libraries find OpenGL in ways of their own, which may lead to the system's Mesa."""
    for path in paths:
        if driver not in MESA_DRIVERS or (MESA.exists() and not pathlib.Path(path).is_relative_to(MESA)):
            raise RuntimeError(f"{path} was loaded on {driver}")


def play(command: list[str], driver: str, timeout: float) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        done = run_capped(command, driver_env(driver) | SETTINGS, folder, timeout)
        if done is None:
            raise RuntimeError(f"no last frame in {timeout:.0f} s on {driver}")
        if done.returncode:
            raise RuntimeError(f"exit {done.returncode} on {driver}: {done.stdout[-200:].strip()!r}")
        figures = json.loads(pathlib.Path(folder, "out.json").read_text())
        check_renderer(figures.pop("renderer"), driver)
        check_mesa_files(figures.pop("mesa_files"), driver)
        return Run(**figures, picture=numpy.load(f"{folder}/out.npy").astype(numpy.int16))


def main() -> int:
    parser = parser_for(__doc__)
    parser.add_argument("--python", help="a Python that has the libraries already")
    args = parser.parse_args()
    python = args.python or installed_python()
    scripts = [path for path in sorted(SCRIPTS.glob("*.py")) if path.stem != "common" and is_selected(path.stem, args)]
    if args.command:
        settings = assignments(driver_settings(args.driver) | SETTINGS)
        for script in scripts:
            print(shlex.join(["env", "-u", "DISPLAY", "-C", tempfile.mkdtemp(), *settings, python, str(script)]))
        return 0
    plays: dict[str, Play] = {
        script.stem: functools.partial(play, [python, str(script)], timeout=args.timeout) for script in scripts
    }
    return compare_all(plays, args)


if __name__ == "__main__":
    sys.exit(main())
