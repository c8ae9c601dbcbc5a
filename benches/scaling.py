"""Measures how the cost grows with the amount of work, and what a second thread gains.

    python3 -m benches.scaling build/lib
    python3 -m benches.scaling build/lib -k draws,threads

Growth is counted in instructions by callgrind, on one thread, so it is free of noise. It fails if ten times the work
takes more than eleven times the instructions.
"""

import argparse
import re
import statistics
import subprocess
import sys

from benches.scenes import SCREEN, Scene, play, read_scenes
from tools.drivers import driver_env
from tools.harness import PROJECT, compiled, x_server

KINDS_OF_WORK = ("triangles", "draws", "instances", "pixels")
MOST_GROWTH = 11
THREADED_SCENES = ("openarena", "molecule")


def instructions(driver: str, kind: str, times: int) -> int:
    program = compiled(PROJECT / "benches/scaling.c", "-lOSMesa", "-lm")
    callgrind = ["valgrind", "--tool=callgrind", "--callgrind-out-file=/dev/null", "--toggle-collect=counted_frame"]
    env = driver_env(driver) | {"PATINA_THREADS": "1", "LP_NUM_THREADS": "0"}
    done = subprocess.run([*callgrind, program, kind, str(times)], env=env, text=True, capture_output=True)
    if done.returncode:
        sys.exit(f"{kind}: exit {done.returncode}: {done.stdout.strip() or done.stderr[-300:]}")
    return int(re.findall(r"Collected : (\d+)", done.stderr)[0])


def gain_of_second_thread(scene: Scene, driver: str, display: str) -> float:
    limited = (scene._replace(command=["env", f"PATINA_THREADS={threads}", *scene.command]) for threads in (1, 2))
    one, two = (play(each, driver, display).frame_ms for each in limited)
    return one / two


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("driver", help="a folder with libGL.so.1")
    parser.add_argument("-k", default=",".join([*KINDS_OF_WORK, "threads"]), help="only some of %(default)s")
    parser.add_argument("-n", type=int, default=3, help="pairs of runs with one and two threads (3)")
    args = parser.parse_args()
    selected = args.k.split(",")

    growths = []
    for kind in (kind for kind in KINDS_OF_WORK if kind in selected):
        once, tenfold = (instructions(args.driver, kind, times) for times in (1, 10))
        growths.append(tenfold / once)
        print(f"ten times the {kind}: {growths[-1]:.2f}x the instructions ({once:,} and {tenfold:,})", flush=True)
    if "threads" in selected:
        with x_server(SCREEN) as display:
            for scene in (scene for scene in read_scenes("old") if scene.name in THREADED_SCENES):
                gain = statistics.median(gain_of_second_thread(scene, args.driver, display) for _ in range(args.n))
                print(f"{scene.name}: two threads are {gain:.2f}x one", flush=True)
    return int(any(growth > MOST_GROWTH for growth in growths))


if __name__ == "__main__":
    sys.exit(main())
