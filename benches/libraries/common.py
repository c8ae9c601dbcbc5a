"""What the scripts share: timing frames, and saving the last one. Import it first: that starts the clock."""

import json
import pathlib
import re
import time
from collections.abc import Callable
from typing import Any

import numpy

HERE = pathlib.Path(__file__).resolve().parent
START = time.perf_counter()


def run(
    draw: Callable[[int], Any],
    renderer: Callable[[], str],
    frames: int,
    slack: int = 12,
    paint: Callable[[Any], numpy.ndarray] = numpy.asarray,
) -> None:
    """Times `frames` calls of `draw` after two untimed ones, and writes out.json and out.npy for clients.py.

    `draw` returns the frame of that number as rows of RGB or RGBA bytes, top first, or as something that `paint`
    turns into those afterwards. `renderer` returns GL_RENDERER as the library sees it. `slack` is how far colours
    may differ between drivers, in levels of 255.
    """
    draw(0)
    first = time.perf_counter()
    draw(1)
    warm = time.perf_counter()
    warm_cpu = time.process_time()
    for number in range(2, 2 + frames):
        frame = draw(number)
    end = time.perf_counter()
    end_cpu = time.process_time()
    peak = re.findall(r"VmHWM:\s*(\d+)", pathlib.Path("/proc/self/status").read_text())[0]
    mesa = re.findall(r"/\S*(?:libOSMesa|libgallium|_dri\.so)\S*", pathlib.Path("/proc/self/maps").read_text())
    picture = paint(frame)
    if (picture[..., :3] == picture[0, 0, :3]).all():
        raise SystemExit("the last frame is blank")
    numpy.save("out.npy", picture[..., :3])
    pathlib.Path("out.json").write_text(
        json.dumps(
            {
                "frame_ms": (end - warm) * 1e3 / frames,
                "cpu_ms": (end_cpu - warm_cpu) * 1e3 / frames,
                "first_ms": (first - START) * 1e3,
                "peak_mb": int(peak) / 1024,
                "slack": slack,
                "renderer": renderer(),
                "mesa_files": sorted(set(mesa)),
            }
        )
    )
