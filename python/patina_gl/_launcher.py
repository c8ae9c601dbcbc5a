"""The command `patina`: the launcher of the C library, with the variables of enable()."""

import os
import sys

from . import _environment
from ._loader import FOLDER


def main() -> None:
    _environment.prepare()
    os.execv(FOLDER.parent / "bin/patina", ["patina", *sys.argv[1:]])
