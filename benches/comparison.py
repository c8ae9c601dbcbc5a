"""Running one piece of work on a driver and on llvmpipe in turn, and the table of the results.

Speed and cpu are llvmpipe's time for a frame over the driver's: above 1, the driver is ahead. Each figure is a median.
`first ms` is the time to the first frame and `MB` the peak memory, the driver's and then llvmpipe's.
`differ` is the share of drawn pixels whose colour is not found nearby in the other picture.
Both pictures and their difference are saved side by side as a PNG: look at them.
"""

import argparse
import statistics
from collections.abc import Callable, Sequence
from typing import NamedTuple

from benches.pictures import PICTURES, SAME_PICTURE, Picture, compare


class Run(NamedTuple):
    frame_ms: float
    cpu_ms: float
    first_ms: float
    peak_mb: float
    picture: Picture
    slack: int
    """How far colours may differ between drivers, in levels of 255."""


# Runs on the driver that it is given. It raises RuntimeError if it does not get to its last frame.
Play = Callable[[str], Run]


def parser_for(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        description=description, epilog=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("driver", help="a folder with libGL.so.1, llvmpipe or softpipe")
    parser.add_argument("-k", default="", help="only names that start with one of these, separated by commas")
    parser.add_argument("-n", type=int, default=1, help="pairs of runs (1)")
    parser.add_argument("--need", type=float, default=0, help="the geometric mean of speed to reach")
    parser.add_argument("--floor", type=float, default=0, help="the speed that each must reach")
    parser.add_argument("--timeout", type=float, default=120, help="seconds for one run (120)")
    parser.add_argument("--command", action="store_true", help="print each shell command, for perf or gdb, and stop")
    return parser


def is_selected(name: str, args: argparse.Namespace) -> bool:
    return name.startswith(tuple(args.k.split(",")))


def median_run(runs: Sequence[Run]) -> Run:
    """With the last picture."""
    figures = ("frame_ms", "cpu_ms", "first_ms", "peak_mb")
    return runs[-1]._replace(**{name: statistics.median(getattr(run, name) for run in runs) for name in figures})


def compare_all(plays: dict[str, Play], args: argparse.Namespace) -> int:
    """Prints the table, and returns an exit status: 0 if all pictures agree and the speed is as asked."""
    if not plays:
        raise SystemExit("nothing is selected")
    speeds = []
    right = sooner = smaller = 0
    print(f"{'':20} {'ms/frame':>9} {'llvmpipe':>9} {'speed':>6} {'cpu':>6} {'first ms':>11} {'MB':>9} {'differ':>7}")
    for name, play in plays.items():
        try:
            pairs = [(play(args.driver), play("llvmpipe")) for _ in range(args.n)]
        except RuntimeError as error:
            print(f"{name:20} {error}", flush=True)
            continue
        # The machine's speed drifts, so each ratio is taken within its pair.
        speeds.append(statistics.median(theirs.frame_ms / ours.frame_ms for ours, theirs in pairs))
        cpu = statistics.median(theirs.cpu_ms / ours.cpu_ms for ours, theirs in pairs)
        ours, theirs = map(median_run, zip(*pairs, strict=True))
        differ = compare(ours.picture, theirs.picture, ours.slack, name)
        right += differ <= SAME_PICTURE
        sooner += ours.first_ms < theirs.first_ms
        smaller += ours.peak_mb < theirs.peak_mb
        print(
            f"{name:20} {ours.frame_ms:9.2f} {theirs.frame_ms:9.2f} {speeds[-1]:6.2f} {cpu:6.2f}"
            f" {ours.first_ms:5.0f}/{theirs.first_ms:<5.0f} {ours.peak_mb:4.0f}/{theirs.peak_mb:<4.0f}"
            f" {differ:6.2f}%{'' if differ <= SAME_PICTURE else ' WRONG'}",
            flush=True,
        )
    if not speeds:
        return 1
    mean = statistics.geometric_mean(speeds)
    print(f"pictures: {PICTURES}")
    print(f"of {len(plays)}, {right} draw the same picture, {sooner} start sooner and {smaller} take less memory")
    print(f"speed {mean:.2f}x llvmpipe, slowest {min(speeds):.2f}x")
    return int(right < len(plays) or mean < args.need or min(speeds) < args.floor)
