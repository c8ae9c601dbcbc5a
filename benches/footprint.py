"""Measures what the smallest programs cost on a driver and on llvmpipe: the time of glxinfo and the memory of glxgears.

python3 -m benches.footprint build/lib
"""

import argparse
import statistics
import subprocess
import time

from benches.scenes import SCREEN, play, read_scenes
from tools.drivers import driver_env
from tools.harness import x_server


def glxinfo_ms(driver: str, display: str) -> float:
    env = driver_env(driver, display)
    start = time.perf_counter()
    subprocess.run(["glxinfo", "-B"], env=env, capture_output=True, check=True)
    return 1e3 * (time.perf_counter() - start)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("driver", help="a folder with libGL.so.1")
    parser.add_argument("-n", type=int, default=21, help="pairs of runs of glxinfo (21)")
    args = parser.parse_args()
    drivers = (args.driver, "llvmpipe")
    gears = next(scene for scene in read_scenes("old") if scene.name == "glxgears")
    with x_server(SCREEN) as display:
        pairs = [[glxinfo_ms(driver, display) for driver in drivers] for _ in range(args.n)]
        ours, theirs = map(statistics.median, zip(*pairs, strict=True))
        print(f"glxinfo -B: {ours:.1f} ms, llvmpipe {theirs:.1f} ms, ratio {ours / theirs:.2f}", flush=True)
        ours, theirs = (play(gears, driver, display).peak_mb for driver in drivers)
        print(f"glxgears: {ours:.1f} MB at most, llvmpipe {theirs:.1f} MB")


if __name__ == "__main__":
    main()
