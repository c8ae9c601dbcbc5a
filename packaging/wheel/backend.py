"""Builds the wheel of patina_gl, as the build back end that pyproject.toml names (PEP 517).

The package has no extension module, so one wheel serves every Python. Wheels hold no links, so each of the library's
names is a stub.
"""

from __future__ import annotations

import base64
import hashlib
import importlib.util
import json
import os
import pathlib
import platform
import re
import subprocess
import tempfile
import zipfile

ROOT = pathlib.Path(__file__).resolve().parents[2]
VERSION = re.findall(r'^version = "(.*)"', (ROOT / "Cargo.toml").read_text(), re.MULTILINE)[0]
NAME = f"patina_gl-{VERSION}"
GLIBC = "2.28"
TAG = f"py3-none-manylinux_{GLIBC.replace('.', '_')}_{platform.machine()}"
METADATA = f"""Metadata-Version: 2.1
Name: patina-gl
Version: {VERSION}
Summary: OpenGL in software, for rendering with no GPU and no display
License: MIT OR Apache-2.0
Requires-Python: >=3.9
Description-Content-Type: text/markdown

"""


def link(*target: str) -> bytes:
    """Builds one target of the crate in this folder, and returns its file."""
    zig = importlib.util.find_spec("ziglang")
    assert zig and zig.origin, "pyproject.toml requires ziglang"
    settings = {
        "ZIG": str(pathlib.Path(zig.origin).with_name("zig")),
        "ZIG_TARGET": f"{platform.machine()}-linux-gnu.{GLIBC}",
    }
    command = [os.environ.get("CARGO", "cargo"), "rustc", "--release", "--package", "patina-wheel", *target]
    command += ["--message-format=json-render-diagnostics", "--", "-Cstrip=symbols"]
    command += [f"-Clinker={ROOT / 'packaging/wheel/zig-gcc'}"]
    output = subprocess.check_output(command, cwd=ROOT, env={**os.environ, **settings}, text=True)
    built = [message["filenames"] for message in map(json.loads, output.splitlines()) if "filenames" in message]
    return pathlib.Path(built[-1][0]).read_bytes()


def stub(name: str) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        path = pathlib.Path(folder, name)
        subprocess.run([str(ROOT / "packaging/make-stub"), "libpatina.so.0", str(path), "$ORIGIN"], check=True)
        return path.read_bytes()


def contents() -> dict[str, bytes]:
    sources = ROOT / "python"
    files = {str(path.relative_to(sources)): path.read_bytes() for path in sorted(sources.glob("patina_gl/*.py"))}
    files["patina_gl.pth"] = (sources / "patina_gl.pth").read_bytes()
    files["patina_gl/py.typed"] = b""
    files["patina_gl/bin/patina"] = link("--bin", "patina-wheel-launcher")
    files["patina_gl/lib/libpatina.so.0"] = link("--lib")
    files |= {f"patina_gl/lib/{name}": stub(name) for name in (ROOT / "packaging/names").read_text().split()}
    about = {
        "METADATA": METADATA + (ROOT / "docs/python.md").read_text(),
        "WHEEL": f"Wheel-Version: 1.0\nGenerator: patina\nRoot-Is-Purelib: false\nTag: {TAG}\n",
        "entry_points.txt": "[console_scripts]\npatina = patina_gl._launcher:main\n",
        **{path.name: path.read_text() for path in sorted(ROOT.glob("LICENSE-*"))},
    }
    return files | {f"{NAME}.dist-info/{name}": text.encode() for name, text in about.items()}


def record_line(path: str, content: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
    return f"{path},sha256={digest},{len(content)}\n"


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    files = contents()
    record = f"{NAME}.dist-info/RECORD"
    files[record] = ("".join(record_line(*file) for file in files.items()) + f"{record},,\n").encode()
    name = f"{NAME}-{TAG}.whl"
    with zipfile.ZipFile(pathlib.Path(wheel_directory, name), "w") as wheel:
        for path, content in files.items():
            entry = zipfile.ZipInfo(path)
            entry.external_attr = (0o100755 if content.startswith(b"\x7fELF") else 0o100644) << 16
            wheel.writestr(entry, content, zipfile.ZIP_DEFLATED, compresslevel=9)
    return name


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    """The source is the last commit."""
    path = pathlib.Path(sdist_directory, f"{NAME}.tar.gz").resolve()
    command = ["git", "archive", f"--prefix={NAME}/", f"--add-virtual-file={NAME}/PKG-INFO:{METADATA}"]
    subprocess.run([*command, "-o", str(path), "HEAD"], cwd=ROOT, check=True)
    return path.name
