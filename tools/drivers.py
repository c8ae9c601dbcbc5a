"""The choice of driver: Patina, given as the folder with its libGL.so.1, or one of Mesa's, given by name.

Mesa is held to Patina's versions and extensions, so that a program takes the same path on both. Neither paces its
frames. `python3 -m tools.drivers` says which Mesa is used: the one in $MESA_DIR, else the one that fetch-mesa has
unpacked, else the system's.
"""

import functools
import os
import pathlib
import re
import subprocess
import sys

from tools.harness import CACHE, PROJECT, x_server

MESA_DRIVERS = ("llvmpipe", "softpipe")
MESA = pathlib.Path(os.environ.get("MESA_DIR", CACHE / "mesa")).resolve()
GLSL_VERSIONS = {"2.1": "120", "3.3": "330"}


def plain_mesa(driver: str) -> dict[str, str]:
    return {"GALLIUM_DRIVER": driver, "LIBGL_ALWAYS_SOFTWARE": "1", "LD_LIBRARY_PATH": str(MESA)}


def mesa_glxinfo(extension_override: str = "") -> str:
    with x_server() as display:
        settings = plain_mesa("llvmpipe") | {"DISPLAY": display, "MESA_EXTENSION_OVERRIDE": extension_override}
        return subprocess.run(["glxinfo"], env=os.environ | settings, text=True, capture_output=True, check=True).stdout


@functools.cache
def only_our_extensions() -> str:
    """A MESA_EXTENSION_OVERRIDE that leaves Mesa with no more than Patina has, as far as Mesa allows."""
    ours = set(re.findall(r"^GL_\w+", (PROJECT / "codegen/extensions.txt").read_text(), re.MULTILINE))
    theirs = set(re.findall(r"\bGL_[0-9A-Z]+_\w*[a-z]\w*", mesa_glxinfo()))
    theirs -= set(re.findall(r"'(\w+)' cannot be disabled", mesa_glxinfo(" ".join(f"-{name}" for name in theirs))))
    # Several names share one switch in Mesa, so ours are switched on again last.
    return " ".join([f"-{name}" for name in sorted(theirs - ours)] + [f"+{name}" for name in sorted(theirs & ours)])


def driver_settings(driver: str, version: str = "3.3") -> dict[str, str]:
    """The variables that select a driver, which then offers OpenGL `version` at most."""
    settings = {"vblank_mode": "0"}
    if driver in MESA_DRIVERS:
        settings |= plain_mesa(driver)
        return settings | {
            "MESA_GL_VERSION_OVERRIDE": version,
            "MESA_GLSL_VERSION_OVERRIDE": GLSL_VERSIONS[version],
            "MESA_GLES_VERSION_OVERRIDE": "3.0",
            "MESA_EXTENSION_OVERRIDE": only_our_extensions(),
            "MESA_SHADER_CACHE_DIR": str(CACHE),
        }
    folder = pathlib.Path(driver).resolve()
    if not (folder / "libGL.so.1").exists():
        sys.exit(f"no libGL.so.1 in {driver}; run make")
    if version != "3.3":
        settings["MESA_GL_VERSION_OVERRIDE"] = version
    # Mesa is put out of reach, so that a pass can only be the library's own.
    return settings | {
        "LD_LIBRARY_PATH": str(folder),
        "LIBGL_DRIVERS_PATH": "/nonexistent",
        "__GLX_VENDOR_LIBRARY_NAME": "none",
        "__EGL_VENDOR_LIBRARY_FILENAMES": "/nonexistent",
    }


def driver_env(driver: str, display: str | None = None, version: str = "3.3") -> dict[str, str]:
    """A whole environment for a driver, with the given X display or with none."""
    env = {name: value for name, value in os.environ.items() if name not in ("DISPLAY", "WAYLAND_DISPLAY")}
    return env | ({"DISPLAY": display} if display else {}) | driver_settings(driver, version)


def check_renderer(renderer: str, driver: str) -> None:
    """Raises RuntimeError unless this GL_RENDERER is the driver's."""
    if (driver if driver in MESA_DRIVERS else "patina") not in renderer.lower():
        raise RuntimeError(f"drawn by {renderer!r} instead of {driver}")


if __name__ == "__main__":
    print("Beside", *re.findall(r"OpenGL (?:renderer|version) string: .*?((?:llvmpipe|Mesa).*)", mesa_glxinfo()))
