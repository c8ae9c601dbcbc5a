"""Measures start-up time beside llvmpipe, the gain from a second thread, and growth with the amount of work.

python3 -m benches.scaling build/lib
"""

import argparse
import os
import statistics
import subprocess
import time

from benches.scenes import SCREEN, Scene, play, read_scenes
from tools.harness import PROJECT, compiled, driver_env, x_server

THREADED_SCENES = ("openarena", "molecule")
START_UP_PAIRS = 21


def start_up_seconds(driver: str, display: str) -> float:
    start = time.perf_counter()
    subprocess.run(["glxinfo", "-B"], env=driver_env(driver, display), stdout=subprocess.DEVNULL, check=True)
    return time.perf_counter() - start


def frame_ms(scene: Scene, driver: str, display: str, threads: int) -> float:
    limited = scene._replace(command=["env", f"PATINA_THREADS={threads}", *scene.command])
    return play(limited, driver, display, timeout=120)[0]["frame_ms"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("driver", help="a folder with libGL.so.1")
    parser.add_argument("-n", type=int, default=3, help="pairs of runs (3)")
    args = parser.parse_args()
    os.environ.pop("PATINA_THREADS", None)

    with x_server(f"{SCREEN}x24") as display:
        pairs = [[start_up_seconds(d, display) for d in (args.driver, "llvmpipe")] for _ in range(START_UP_PAIRS)]
        ours, theirs = (statistics.median(side) for side in zip(*pairs, strict=True))
        print(f"glxinfo -B: {ours * 1e3:.1f} ms, llvmpipe {theirs * 1e3:.1f} ms, ratio {ours / theirs:.2f}")
        for scene in read_scenes(PROJECT / "benches/scenes.txt"):
            if scene.name in THREADED_SCENES:
                times = [[frame_ms(scene, args.driver, display, threads) for threads in (1, 2)] for _ in range(args.n)]
                print(f"{scene.name}: two threads are {statistics.median(one / two for one, two in times):.2f}x one")

    program = compiled(PROJECT / "benches/scaling.c", "-lOSMesa")
    runs = [subprocess.check_output([program], env=driver_env(args.driver, ""), text=True) for _ in range(args.n)]
    for lines in zip(*(run.splitlines() for run in runs), strict=True):
        ratio = statistics.median(float(line.split()[1]) for line in lines)
        print(f"ten times the {lines[0].split()[0]}: {ratio:.1f}x the time")


if __name__ == "__main__":
    main()
