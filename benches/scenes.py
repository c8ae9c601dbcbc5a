"""Runs real OpenGL programs on a driver and on llvmpipe, frame for frame, and compares them.

    python3 -m benches.scenes build/lib                         every program in scenes.txt
    python3 -m benches.scenes build/lib -k openarena -n 5       one of them, median of five alternating pairs
    python3 -m benches.scenes build/lib -k glblur --command     the shell command, to run under perf or gdb

Speed and cpu are llvmpipe's time per frame over the driver's: above 1, the driver is ahead.
`differ` is the share of drawn pixels whose colour is not found nearby in the other picture.
Both pictures and their difference are saved side by side as a PNG: look at them.
"""

import argparse
import json
import pathlib
import shlex
import statistics
import subprocess
import sys
import tempfile
from typing import NamedTuple

import numpy
from numpy.typing import NDArray
from PIL import Image

from tools.harness import CACHE, MEMORY_CAP, PROJECT, compiled, driver_env, x_server

SCREEN = "1280x720"
SAME_PICTURE = 2.0  # percent; where softpipe and llvmpipe look alike, they differ by under 0.7

Picture = NDArray[numpy.int16]


class Scene(NamedTuple):
    name: str
    warmup: str
    frames: str
    slack: int
    command: list[str]


def read_scenes(path: pathlib.Path) -> list[Scene]:
    rows = (shlex.split(line, comments=True) for line in path.read_text().splitlines())
    return [Scene(row[0], row[1], row[2], int(row[3]), row[4:]) for row in rows if row]


def lockstep_env(scene: Scene, home: str) -> dict[str, str]:
    shim = compiled(PROJECT / "benches/lockstep.c", "-shared", "-fPIC", "-ldl", "-lX11")
    return {
        "LD_PRELOAD": str(shim),
        "LOCKSTEP_WARMUP": scene.warmup,
        "LOCKSTEP_FRAMES": scene.frames,
        "LOCKSTEP_OUT": f"{home}/out",
        "HOME": home,
        "SDL_AUDIODRIVER": "dummy",
        "ALSOFT_DRIVERS": "null",
    }


def play(scene: Scene, driver: str, display: str, timeout: float) -> tuple[dict[str, float], Picture]:
    """One run's figures and last frame. Raises RuntimeError where the program does not get there."""
    with tempfile.TemporaryDirectory() as home:
        settings = [f"{key}={value}" for key, value in lockstep_env(scene, home).items()]
        try:
            done = subprocess.run(
                [*MEMORY_CAP, "env", *settings, *scene.command],
                env=driver_env(driver, display, "2.1"),
                cwd=home,
                timeout=timeout,
                text=True,
                errors="replace",
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
            )
        except subprocess.TimeoutExpired:
            raise RuntimeError(f"no last frame in {timeout:.0f} s on {driver}") from None
        figures = pathlib.Path(home, "out.json")
        if not figures.exists():
            raise RuntimeError(f"exit {done.returncode} on {driver}: {done.stdout[-200:].strip()!r}")
        return json.loads(figures.read_text()), numpy.array(Image.open(f"{home}/out.ppm"), dtype=numpy.int16)


def unmatched(a: Picture, b: Picture, slack: int) -> NDArray[numpy.bool_]:
    """Where a's colour lies more than `slack` levels outside the range of b's 3x3 neighbourhood."""
    padded = numpy.pad(b, ((1, 1), (1, 1), (0, 0)), mode="edge")
    around = [padded[y : y + a.shape[0], x : x + a.shape[1]] for y in range(3) for x in range(3)]
    outside = (a < numpy.minimum.reduce(around) - slack) | (a > numpy.maximum.reduce(around) + slack)
    return numpy.asarray(outside.any(axis=2))


def compare(ours: Picture, theirs: Picture, slack: int, picture: pathlib.Path) -> float:
    wrong = unmatched(ours, theirs, slack) | unmatched(theirs, ours, slack)
    marks = numpy.repeat(wrong[..., None], 3, axis=2) * 255
    Image.fromarray(numpy.hstack([ours, theirs, marks]).astype(numpy.uint8)).save(picture, compress_level=1)
    drawn = (numpy.maximum(ours, theirs) > 12).any(axis=2).sum()
    return float(100 * wrong.sum() / drawn) if drawn else 100.0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("driver", help="a folder with libGL.so.1, llvmpipe or softpipe")
    parser.add_argument("-k", default="", help="only these names, separated by commas")
    parser.add_argument("-n", type=int, default=1, help="pairs of runs (1)")
    parser.add_argument("--list", type=pathlib.Path, default=PROJECT / "benches/scenes.txt")
    parser.add_argument("--need", type=float, default=0, help="the geometric mean of speed to reach")
    parser.add_argument("--floor", type=float, default=0, help="the speed that every scene must reach")
    parser.add_argument("--timeout", type=float, default=120, help="seconds for one run (120)")
    parser.add_argument("--command", action="store_true", help="print each scene's command and stop")
    args = parser.parse_args()

    scenes = [s for s in read_scenes(args.list) if not args.k or s.name in args.k.split(",")]
    if not scenes:
        sys.exit("no scene selected")
    if args.command:
        for scene in scenes:
            env = lockstep_env(scene, tempfile.mkdtemp()) | {
                "LD_LIBRARY_PATH": str(pathlib.Path(args.driver).resolve())
            }
            print(
                shlex.join(
                    [
                        "xvfb-run",
                        "-a",
                        "-s",
                        f"-screen 0 {SCREEN}x24",
                        "env",
                        *(f"{key}={value}" for key, value in env.items()),
                        *scene.command,
                    ]
                )
            )
        return 0

    pictures = CACHE / "pictures"
    pictures.mkdir(parents=True, exist_ok=True)
    speeds, right = [], 0
    print(
        f"{'scene':18} {'ms/frame':>9} {'llvmpipe':>9} {'speed':>6} {'cpu':>6} {'first ms':>11} {'MB':>9} {'differ':>7}"
    )
    with x_server(f"{SCREEN}x24") as display:
        for scene in scenes:
            try:
                pairs = [
                    [play(scene, d, display, args.timeout) for d in (args.driver, "llvmpipe")] for _ in range(args.n)
                ]
            except RuntimeError as error:
                print(f"{scene.name:18} {error}", flush=True)
                continue
            speed, cpu = (statistics.median(b[0][key] / a[0][key] for a, b in pairs) for key in ("frame_ms", "cpu_ms"))
            (ours, our_frame), (theirs, their_frame) = pairs[-1]
            differ = compare(our_frame, their_frame, scene.slack, pictures / f"{scene.name}.png")
            speeds.append(speed)
            right += differ <= SAME_PICTURE
            print(
                f"{scene.name:18} {ours['frame_ms']:9.2f} {theirs['frame_ms']:9.2f} {speed:6.2f} {cpu:6.2f}"
                f" {ours['first_ms']:5.0f}/{theirs['first_ms']:<5.0f} {ours['rss_mb']:4.0f}/{theirs['rss_mb']:<4.0f}"
                f" {differ:6.2f}%{'' if differ <= SAME_PICTURE else ' WRONG'}",
                flush=True,
            )
    mean, slowest = (statistics.geometric_mean(speeds), min(speeds)) if speeds else (0, 0)
    print(f"pictures: {pictures}")
    print(f"{right} of {len(scenes)} draw the same picture; speed {mean:.2f}x llvmpipe, slowest {slowest:.2f}x")
    return int(right < len(scenes) or mean < args.need or slowest < args.floor)


if __name__ == "__main__":
    sys.exit(main())
