"""Runs lists of piglit tests (Debian's package) on a driver and prints what does not pass.

    python3 -m tools.piglit build/lib textures fixed-function     lists from tests/conformance, or paths
    python3 -m tools.piglit build/lib textures -k copytex -v      only names containing the text, with output
    python3 -m tools.piglit llvmpipe shaders                      the same on Mesa

The list `wayland` runs in windows of a headless Weston, and the others through GLX.
A skip counts as a miss. The exit status is 0 if every miss is in tests/conformance/expected-misses.txt.
"""

import argparse
import ast
import collections
import concurrent.futures
import contextlib
import gzip
import json
import os
import pathlib
import platform
import queue
import re
import sys
import time
import xml.etree.ElementTree as ElementTree

from tools.drivers import driver_env
from tools.harness import CACHE, PROJECT, run_capped, wayland_compositor, x_server

ROOT = pathlib.Path(os.environ.get("PIGLIT_DIR", f"/usr/lib/{platform.machine()}-linux-gnu/piglit"))
LISTS = PROJECT / "tests/conformance"
# For a bad glCopyTexImage format piglit wants the specification's error, not the reference pages'.
# gl-1.0-beginend-coverage gives one value for parameters that have several, and expects no error.
SETTINGS = {"PIGLIT_SOURCE_DIR": str(ROOT), "PATINA_QUIRKS": "copy-format-enum,lenient-parameters"}


def catalogue() -> dict[str, list[str]]:
    """Every test's command line by name, as piglit's own runner builds it."""
    cache = CACHE / "piglit-catalogue.json"
    if cache.exists():
        return dict(json.loads(cache.read_text()))
    tests = {}
    for profile in ("opengl", "shader", "glslparser"):
        for test in ElementTree.parse(gzip.open(ROOT / f"tests/{profile}.xml.gz")).getroot():
            options = {o.attrib["name"]: o.attrib["value"] for o in test.findall("option")}
            if test.get("type") == "asm_parser":
                command = ["asmparsertest", *(ast.literal_eval(options[k]) for k in ("type_", "filename"))]
            else:
                command = ast.literal_eval(options["command"])
            if test.get("type") not in ("glsl_parser", "asm_parser"):
                command += ["-auto"] + ["-fbo"] * (options.get("run_concurrent") == "True")
            tests[test.attrib["name"]] = [str(ROOT / "bin" / command[0]), *command[1:]]
    CACHE.mkdir(parents=True, exist_ok=True)
    cache.write_text(json.dumps(tests))
    return tests


def run(command: list[str], env: dict[str, str], timeout: float) -> tuple[str, str]:
    """One test's verdict and output."""
    done = run_capped(command, env, ROOT, timeout)
    if done is None:
        return "timeout", ""
    verdicts = re.findall(r'PIGLIT: \{"result": "(\w+)"', done.stdout)
    if done.returncode < 0 or not verdicts:
        return "crash", done.stdout
    failed_subtest = re.search(r'PIGLIT: \{"subtest": \{.*: "fail"', done.stdout)
    return "fail" if failed_subtest else verdicts[-1], done.stdout


def read_list(entry: str) -> list[str]:
    path = pathlib.Path(entry) if os.path.isfile(entry) else LISTS / f"{entry}.txt"
    return [line for line in path.read_text().splitlines() if line and line[0] != "#"]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("driver", help="a folder with libGL.so.1, llvmpipe or softpipe")
    parser.add_argument("lists", nargs="+")
    parser.add_argument("-k", default="", help="only names containing this text")
    parser.add_argument("-v", action="store_true", help="show each miss's command and output")
    parser.add_argument("--timeout", type=float, default=120, help="seconds for one test (120)")
    parser.add_argument("--json", help="write every verdict and time to this file")
    args = parser.parse_args()

    cases = [(name, entry == "wayland") for entry in args.lists for name in read_list(entry) if args.k in name]
    expected_misses = set(read_list("expected-misses"))
    if not cases:
        sys.exit("no test selected")
    tests = catalogue()
    results = {}
    workers = len(os.sched_getaffinity(0))

    with contextlib.ExitStack() as stack:
        # An X server per worker: overlapping windows would spoil front-buffer reads.
        idle: queue.Queue[dict[str, str]] = queue.Queue()
        for _ in range(workers):
            env = driver_env(args.driver, stack.enter_context(x_server())) | SETTINGS
            if "wayland" in args.lists:
                env |= stack.enter_context(wayland_compositor())
            idle.put(env)

        def one(case: tuple[str, bool]) -> None:
            name, is_on_wayland = case
            command = tests[name]
            window_system = "glx"
            if is_on_wayland:
                # The point is to test the windows, so nothing draws to a framebuffer object instead.
                command = [word for word in command if word != "-fbo"]
                window_system = "wayland"
                name = f"wayland@{name}"
            env = idle.get()
            start = time.monotonic()
            verdict, output = run(command, env | {"PIGLIT_PLATFORM": window_system}, args.timeout)
            idle.put(env)
            results[name] = (verdict, round(time.monotonic() - start, 3))
            if name in expected_misses:
                print(f"{'now passes' if verdict == 'pass' else 'expected miss'}: {name}", flush=True)
            elif verdict != "pass":
                detail = f"\n  $ {' '.join(command)}\n{output[-1500:]}" if args.v else ""
                print(f"{verdict}: {name}{detail}", flush=True)

        with concurrent.futures.ThreadPoolExecutor(workers) as pool:
            list(pool.map(one, cases))

    if args.json:
        pathlib.Path(args.json).write_text(json.dumps(results, indent=0, sort_keys=True))
    counts = collections.Counter(verdict for verdict, _ in results.values())
    share = 100 * counts["pass"] / len(results)
    misses = "".join(f", {n} {verdict}" for verdict, n in counts.items() if verdict != "pass")
    print(f"{counts['pass']} of {len(results)} pass ({share:.1f}%){misses}")
    unexpected = [name for name, (verdict, _) in results.items() if verdict != "pass" and name not in expected_misses]
    print(f"{counts['pass']} passed, {len(unexpected)} failed")
    return int(bool(unexpected))


if __name__ == "__main__":
    sys.exit(main())
