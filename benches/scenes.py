"""Runs real OpenGL programs on a driver and on llvmpipe, frame for frame, and compares them.

    python3 -m benches.scenes build/lib                         the programs of programs/old.txt
    python3 -m benches.scenes build/lib --list modern           those of programs/modern.txt, which draw with shaders
    python3 -m benches.scenes build/lib -k openarena -n 5       one of them, in five alternating pairs

Mesa keeps its shader cache between runs, so from the second pair on it compiles nothing.
"""

import functools
import json
import pathlib
import shlex
import sys
import tempfile
from typing import NamedTuple

import numpy
from PIL import Image

from benches.comparison import Play, Run, compare_all, is_selected, parser_for
from tools.drivers import check_renderer, driver_env, driver_settings
from tools.harness import PROJECT, assignments, compiled, run_capped, x_server

SCREEN = "1280x720x24"
PROGRAMS = PROJECT / "benches/programs"


class Scene(NamedTuple):
    version: str
    name: str
    untimed_frames: str
    last_frame: str
    slack: int
    command: list[str]


def read_scenes(name: str) -> list[Scene]:
    """A line `version 3.3` gives the OpenGL version on offer to the programs below it."""
    path = pathlib.Path(name) if pathlib.Path(name).is_file() else PROGRAMS / f"{name}.txt"
    scenes = []
    version = "2.1"
    for row in filter(None, (shlex.split(line, comments=True) for line in path.read_text().splitlines())):
        if row[0] == "version":
            version = row[1]
        else:
            command = [word.replace("$HERE", str(path.resolve().parent)) for word in row[4:]]
            scenes.append(Scene(version, row[0], row[1], row[2], int(row[3]), command))
    return scenes


def lockstep_command(scene: Scene, home: str) -> list[str]:
    """The program under lockstep.c, with no sound and none of the user's settings."""
    settings = {
        "LD_PRELOAD": str(compiled(PROJECT / "benches/lockstep.c", "-shared", "-fPIC", "-ldl", "-lX11")),
        "LOCKSTEP_WARMUP": scene.untimed_frames,
        "LOCKSTEP_FRAMES": scene.last_frame,
        "LOCKSTEP_OUT": f"{home}/out",
        "HOME": home,
        "XDG_CACHE_HOME": f"{home}/.cache",
        "XDG_CONFIG_HOME": f"{home}/.config",
        "XDG_RUNTIME_DIR": home,
        "DBUS_SESSION_BUS_ADDRESS": "disabled:",
        "SDL_AUDIODRIVER": "dummy",
        "ALSOFT_DRIVERS": "null",
    }
    return ["env", *assignments(settings), *scene.command]


def play(scene: Scene, driver: str, display: str, timeout: float = 120) -> Run:
    with tempfile.TemporaryDirectory() as home:
        done = run_capped(lockstep_command(scene, home), driver_env(driver, display, scene.version), home, timeout)
        if done is None:
            raise RuntimeError(f"no last frame in {timeout:.0f} s on {driver}")
        results = pathlib.Path(home, "out.json")
        if not results.exists():
            raise RuntimeError(f"exit {done.returncode} on {driver}: {done.stdout[-200:].strip()!r}")
        figures = json.loads(results.read_text())
        check_renderer(figures.pop("renderer"), driver)
        return Run(**figures, picture=numpy.array(Image.open(f"{home}/out.ppm"), dtype=numpy.int16), slack=scene.slack)


def main() -> int:
    parser = parser_for(__doc__)
    parser.add_argument("--list", default="old", help="old, modern or a file")
    args = parser.parse_args()
    scenes = [scene for scene in read_scenes(args.list) if is_selected(scene.name, args)]
    if args.command:
        for scene in scenes:
            home = tempfile.mkdtemp()
            server = [str(PROJECT / "tools/with-xvfb"), f"-screen 0 {SCREEN}"]
            driver = ["env", "-C", home, *assignments(driver_settings(args.driver, scene.version))]
            print(shlex.join(server + driver + lockstep_command(scene, home)))
        return 0
    with x_server(SCREEN) as display:
        plays: dict[str, Play] = {
            scene.name: functools.partial(play, scene, display=display, timeout=args.timeout) for scene in scenes
        }
        return compare_all(plays, args)


if __name__ == "__main__":
    sys.exit(main())
