"""Times single operations (uploads, copies, fill, triangles) on a driver beside llvmpipe.

    python3 -m benches.calls build/lib                 every case in calls.c, median of three alternating pairs
    python3 -m benches.calls build/lib -k copytex      only names containing the text
    python3 -m benches.calls build/lib --cases paths   those in paths.c: other formats, targets, buffers and commands

Speed is the driver's rate over llvmpipe's. It checks no pixels: scenes.py does.
"""

import argparse
import statistics
import subprocess
import sys

from tools.drivers import driver_env
from tools.harness import PROJECT, compiled


def rates(driver: str, cases: str, pattern: str) -> dict[str, tuple[float, str]]:
    program = compiled(PROJECT / f"benches/{cases}.c", "-lOSMesa")
    done = subprocess.run([program, pattern], env=driver_env(driver), text=True, capture_output=True, timeout=300)
    if done.returncode or not done.stdout:
        sys.exit(f"exit {done.returncode} on {driver}: {(done.stdout + done.stderr)[-150:].strip()!r}")
    return {name: (float(rate), unit) for name, rate, unit in map(str.split, done.stdout.splitlines())}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("driver", help="a folder with libOSMesa.so.8, llvmpipe or softpipe")
    parser.add_argument("-k", default="", help="only names containing this text")
    parser.add_argument("--cases", choices=("calls", "paths"), default="calls", help="the program in benches/")
    parser.add_argument("-n", type=int, default=3, help="pairs of runs (3)")
    parser.add_argument("--need", type=float, default=0, help="the geometric mean of speed to reach")
    parser.add_argument("--floor", type=float, default=0, help="the speed that every case must reach")
    args = parser.parse_args()

    pairs = [(rates(args.driver, args.cases, args.k), rates("llvmpipe", args.cases, args.k)) for _ in range(args.n)]
    speeds = []
    print(f"{'case':20} {'rate':>9} {'llvmpipe':>9} {'':9} speed")
    for name, (_, unit) in pairs[0][0].items():
        ours, theirs = (statistics.median(pair[side][name][0] for pair in pairs) for side in (0, 1))
        speeds.append(statistics.median(a[name][0] / b[name][0] for a, b in pairs))
        print(f"{name:20} {ours:9.1f} {theirs:9.1f} {unit:9} {speeds[-1]:5.2f}")
    mean = statistics.geometric_mean(speeds)
    print(f"speed {mean:.2f}x llvmpipe, slowest {min(speeds):.2f}x")
    return int(mean < args.need or min(speeds) < args.floor)


if __name__ == "__main__":
    sys.exit(main())
