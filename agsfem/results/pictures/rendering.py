"""Fields rendered by pyvista. These functions need OpenGL, so they are called only in the child process."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from agsfem.arrays import Floats, Indices
from agsfem.results.pictures.child import NoOpenGL

Image = NDArray[np.uint8]


def raster(
    points: Floats,
    triangles: Indices,
    positions: Floats,
    palette: Floats,
    frame: Floats,
    size: tuple[int, int],
) -> Image:
    """An image of so many pixels (across, up) that covers `frame` exactly, coloured by `positions`."""
    import pyvista

    # OpenGL works in single precision, so it gets pixels and not map coordinates.
    pixels = (points - frame.mean(axis=0)) / np.ptp(frame, axis=0) * size
    plotter = pyvista.Plotter(off_screen=True, window_size=list(size))
    try:
        plotter.set_background("white")
        plotter.disable_anti_aliasing()
        paint(plotter, surface(pixels, triangles, positions), palette)
        plotter.enable_parallel_projection()
        plotter.camera_position = [(0, 0, 1000), (0, 0, 0), (0, 1, 0)]
        plotter.camera.parallel_scale = size[1] / 2
        return screenshot(plotter)
    finally:
        plotter.close()


def surface(points: Floats, triangles: Any, positions: Floats) -> Any:
    """Triangles in the plane z = 0, with the position of each point on the colour bar."""
    import pyvista

    mesh = pyvista.PolyData.from_regular_faces(np.column_stack([points, np.zeros(len(points))]), triangles)
    mesh.point_data["position"] = positions
    return mesh


def paint(plotter: Any, mesh: Any, palette: Floats, **options: Any) -> Any:
    """Add a `surface` to the plotter. It is not lit, so that its colours are those of the colour bar."""
    from matplotlib.colors import ListedColormap

    defaults = {"lighting": False, "show_scalar_bar": False, "reset_camera": False, "render": False}
    colours = ListedColormap(palette)
    return plotter.add_mesh(mesh, scalars="position", cmap=colours, clim=(0, 1), **defaults | options)


def screenshot(plotter: Any) -> Image:
    """What the plotter shows. Some broken drivers draw nothing, and report no error."""
    image = np.array(plotter.screenshot(return_img=True))[:, :, :3]
    if image.min() == image.max():
        raise NoOpenGL("the picture is blank")
    return image
