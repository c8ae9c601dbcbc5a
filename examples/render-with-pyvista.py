"""Usage: render-with-pyvista.py PICTURE.png. Needs `pip install pyvista` and the wheel, but no display or GPU."""

import sys

import patina_gl


def main() -> None:
    patina_gl.enable()
    import pyvista

    surface = pyvista.ParametricRandomHills(u_res=200, v_res=200)
    plotter = pyvista.Plotter(window_size=[480, 360], off_screen=True)
    plotter.add_mesh(
        surface, scalars=surface.points[:, 2], cmap="viridis", smooth_shading=True, specular=0.6, show_scalar_bar=False
    )
    plotter.camera.zoom(1.15)
    plotter.screenshot(sys.argv[1])


if __name__ == "__main__":
    main()
