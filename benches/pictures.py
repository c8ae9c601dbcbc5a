"""Comparing the pictures of two drivers, which may differ in the last pixel of an edge and in rounding."""

import numpy
from numpy.typing import NDArray
from PIL import Image

from tools.harness import CACHE

PICTURES = CACHE / "pictures"
SAME_PICTURE = 2.0  # percent; where softpipe and llvmpipe look alike, they differ by under 0.7
BLACK = 12  # a pixel with no brighter channel does not count as drawn

Picture = NDArray[numpy.int16]


def unmatched(a: Picture, b: Picture, slack: int) -> NDArray[numpy.bool_]:
    """Where a's colour lies more than `slack` levels outside the range of b's 3x3 neighbourhood."""
    padded = numpy.pad(b, ((1, 1), (1, 1), (0, 0)), mode="edge")
    around = [padded[y : y + a.shape[0], x : x + a.shape[1]] for y in range(3) for x in range(3)]
    outside = (a < numpy.minimum.reduce(around) - slack) | (a > numpy.maximum.reduce(around) + slack)
    return numpy.asarray(outside.any(axis=2))


def compare(ours: Picture, theirs: Picture, slack: int, name: str) -> float:
    """The percentage of drawn pixels that differ. It saves both pictures and those pixels under the name."""
    wrong = unmatched(ours, theirs, slack) | unmatched(theirs, ours, slack)
    marks = numpy.repeat(wrong[..., None], 3, axis=2) * 255
    PICTURES.mkdir(parents=True, exist_ok=True)
    side_by_side = Image.fromarray(numpy.hstack([ours, theirs, marks]).astype(numpy.uint8))
    side_by_side.save(PICTURES / f"{name}.png", compress_level=1)
    drawn = (numpy.maximum(ours, theirs) > BLACK).any(axis=2).sum()
    return float(100 * wrong.sum() / drawn) if drawn else 100.0
