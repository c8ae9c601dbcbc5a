# The Python wheel, in a new virtual environment outside the checkout. WHEEL_CLIENTS=1 adds MuJoCo and PyVista.
. "$(dirname "$0")/support/script.sh"
wheel=$(realpath build/patina_gl-*.whl)
[ "$(stat -c %s "$wheel")" -lt 6000000 ]
cp c-tests/wheel/* "$scratch"
cd "$scratch"
"${PYTHON:-python3}" -m venv venv
PATH=$scratch/venv/bin:$PATH
pip install --quiet --retries 8 "$wheel" -r requirements.txt ${WHEEL_CLIENTS:+-r client-requirements.txt}
auditwheel show "$wheel" | tr '\n' ' ' | grep -Eq 'consistent with +the +following +platform +tag: +"manylinux_2_(17|2[0-8])_'

export __GLX_VENDOR_LIBRARY_NAME=none __EGL_VENDOR_LIBRARY_FILENAMES=/nonexistent
prints 'drawn by the wheel' python draw.py a_display_is_used
unset DISPLAY
for case in osmesa egl egl_after_gl a_later_choice_is_followed moderngl ${WHEEL_CLIENTS:+mujoco mujoco_on_egl pyvista}; do
    prints 'drawn by the wheel' python draw.py $case
    prints 'drawn by the wheel' patina python draw.py $case --unchanged
done
prints 'drawn by the wheel' python draw.py children
prints 'drawn by the wheel' env MUJOCO_GL=egl VTK_DEFAULT_OPENGL_WINDOW=mine python draw.py choices_are_kept
prints "^library: +$scratch/venv" patina --info

# Installing changes nothing by itself, and neither does a call that comes too late.
prints '^/.*/libEGL.so.1 is already loaded' python -c 'import ctypes, os, patina_gl
assert not hasattr(ctypes.CDLL("libEGL.so.1"), "OSMesaMakeCurrent")
before = dict(os.environ)
try:
    patina_gl.enable()
except patina_gl.TooLateError as error:
    print(error)
assert before == os.environ and "libpatina" not in open("/proc/self/maps").read()'
