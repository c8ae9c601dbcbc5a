"""Times GLSL programs on a driver beside llvmpipe, and compares their pictures.

    python3 -m benches.shaders build/lib                  every NAME.frag of shaders/, with NAME.vert if there is one
    python3 -m benches.shaders build/lib -k march -n 5    only names containing the text

`first ms` runs from source to the first finished frame, and `build ms` to the end of linking, with Mesa's shader cache
off. The programs long-N are made here and have N lines. shaders.c says what a program is given.
"""

import argparse
import pathlib
import statistics
import subprocess
import sys
import tempfile
from typing import NamedTuple

import numpy
from PIL import Image

from benches.pictures import SAME_PICTURE, Picture, compare
from tools.drivers import driver_env
from tools.harness import CACHE, PROJECT, compiled

LONG_LINES = (250, 1000)
STATEMENTS = (
    "a = mix(a, b.yzx, 0.3 + {small} * c.x);",
    "b = normalize(b + {small} * cross(a, c));",
    "if (a.y > {small}) c = clamp(c * 0.99 + {small} * a, 0.0, 1.0);",
    "c += {small} * (sin(a.x + time) * b - c) * max(dot(a, b), 0.0);",
)


class Result(NamedTuple):
    frame_ms: float
    first_ms: float
    build_ms: float
    picture: Picture


def long_program(lines: int) -> pathlib.Path:
    body = (STATEMENTS[line % len(STATEMENTS)].format(small=0.01 + line / 1e5) for line in range(lines))
    path = CACHE / f"long-{lines}.frag"
    path.write_text(
        "uniform float time; varying vec2 uv;\n"
        "void main() { vec3 a = vec3(uv, 0.5), b = vec3(0.2, uv.yx), c = vec3(uv.x);\n"
        + "\n".join(body)
        + "\ngl_FragColor = vec4(c, 1.0); }\n"
    )
    return path


def play(fragment: pathlib.Path, driver: str) -> Result:
    program = compiled(PROJECT / "benches/shaders.c", "-lOSMesa", "-lm")
    sources = [path for path in (fragment, fragment.with_suffix(".vert")) if path.exists()]
    env = driver_env(driver) | {"MESA_SHADER_CACHE_DISABLE": "true"}
    with tempfile.NamedTemporaryFile(suffix=".ppm") as out:
        done = subprocess.run([program, out.name, *sources], env=env, text=True, capture_output=True, timeout=120)
        if done.returncode:
            sys.exit(f"{fragment.stem}: exit {done.returncode} on {driver}: {done.stdout[-200:].strip()}")
        frame, first, build = map(float, done.stdout.split())
        return Result(frame, first, build, numpy.array(Image.open(out.name), dtype=numpy.int16))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("driver", help="a folder with libOSMesa.so.8, llvmpipe or softpipe")
    parser.add_argument("-k", default="", help="only names containing this text")
    parser.add_argument("-n", type=int, default=3, help="pairs of runs (3)")
    parser.add_argument("--need", type=float, default=0, help="the geometric mean of speed to reach")
    parser.add_argument("--floor", type=float, default=0, help="the speed that every program must reach")
    args = parser.parse_args()

    CACHE.mkdir(parents=True, exist_ok=True)
    fragments = sorted((PROJECT / "benches/shaders").glob("*.frag")) + [long_program(lines) for lines in LONG_LINES]
    fragments = [path for path in fragments if args.k in path.stem]
    if not fragments:
        sys.exit("no program selected")
    speeds = []
    right = 0
    print(f"{'program':12} {'ms/frame':>9} {'llvmpipe':>9} {'speed':>6} {'first ms':>11} {'build ms':>9} {'differ':>7}")
    for fragment in fragments:
        pairs = [(play(fragment, args.driver), play(fragment, "llvmpipe")) for _ in range(args.n)]
        speeds.append(statistics.median(theirs.frame_ms / ours.frame_ms for ours, theirs in pairs))
        ours, theirs = pairs[-1]
        differ = compare(ours.picture, theirs.picture, 12, f"shader-{fragment.stem}")
        right += differ <= SAME_PICTURE
        print(
            f"{fragment.stem:12} {ours.frame_ms:9.2f} {theirs.frame_ms:9.2f} {speeds[-1]:6.2f}"
            f" {ours.first_ms:5.0f}/{theirs.first_ms:<5.0f} {ours.build_ms:9.1f}"
            f" {differ:6.2f}%{'' if differ <= SAME_PICTURE else ' WRONG'}",
            flush=True,
        )
    mean = statistics.geometric_mean(speeds)
    print(f"{right} of {len(speeds)} draw the same picture; speed {mean:.2f}x llvmpipe, slowest {min(speeds):.2f}x")
    return int(right < len(speeds) or mean < args.need or min(speeds) < args.floor)


if __name__ == "__main__":
    sys.exit(main())
