"""Drawing a house of well over a thousand touching solids."""

from math import cos, pi, sin

from benchmarks.harness import best, check, figure
from brep import shapes
from brep.model import Model

WALL, TRIM, GLASS = (0.55, 0.68, 0.6), (0.96, 0.94, 0.87), (0.25, 0.33, 0.42)
SLATE, BRICK = (0.42, 0.42, 0.48), (0.66, 0.33, 0.26)


def house() -> Model:
    """A stand-in with the load of a derived house: siding, windows, brackets, a railed porch and a tower."""
    model = Model()

    def paint(solid, color):
        model.labels.add(solid, "color", color)

    def box(x, y, z, width, depth, height, color=TRIM):
        paint(shapes.box(model, (x, y, z), (x + width, y + depth, z + height)), color)

    def on_walls(along, z, width, height, proud, color=TRIM):
        box(along, -proud, z, width, proud, height, color)
        box(along, 10, z, width, proud, height, color)
        box(-proud, along, z, proud, width, height, color)
        box(10, along, z, proud, width, height, color)

    box(0, -2.5, 0, 10, 12.5, 0.8, BRICK)
    box(0, 0, 0.8, 10, 10, 6.4, WALL)
    box(-0.5, -0.5, 7.2, 11, 11, 0.2)
    box(7, 4, 7.4, 0.8, 1.2, 5, BRICK)
    box(0, -2.6, 3.7, 10, 2.6, 0.25)
    box(0, -2.45, 1.7, 10, 0.12, 0.08)
    eaves = [(-0.5, -0.5, 7.4), (10.5, -0.5, 7.4), (10.5, 10.5, 7.4), (-0.5, 10.5, 7.4)]
    paint(shapes.pyramid(model, eaves, (5, 5, 12)), SLATE)
    paint(shapes.cylinder(model, (0.3, 0.3, 3.95), 1.7, 5.5, 8), WALL)
    ring = [(0.3 + 2 * cos(k * pi / 4), 0.3 + 2 * sin(k * pi / 4), 9.45) for k in range(8)]
    paint(shapes.pyramid(model, ring, (0.3, 0.3, 13.5)), SLATE)
    for bay in range(4):
        for course in range(32):
            on_walls(2.5 * bay, 0.8 + 0.2 * course, 2.5, 0.17, 0.02, WALL)
        for sill in (1.5, 4.7):
            on_walls(2.5 * bay + 0.6, sill, 1.3, 1.9, 0.08)
            on_walls(2.5 * bay + 0.5, sill + 1.9, 1.5, 0.12, 0.2)
            for pane in range(12):  # flush with the frame, so that faces coincide
                on_walls(2.5 * bay + 0.73 + pane % 3 * 0.36, sill + 0.1 + pane // 3 * 0.44, 0.32, 0.4, 0.08, GLASS)
    for place in range(66):
        on_walls(0.15 * place, 7.0, 0.07, 0.2, 0.15)
        paint(shapes.cylinder(model, (0.1 + 0.15 * place, -2.39, 0.8), 0.03, 0.9, 6), TRIM)
    for place in range(5):
        paint(shapes.cylinder(model, (0.15 + 2.425 * place, -2.35, 0.8), 0.11, 2.9, 12), TRIM)
    return model


def pictures() -> None:
    from brep.picture import render

    model = house()
    seconds, image = best(lambda: render(model.solids))
    check(len(image.getcolors(1 << 24)) > 1000, "the picture is blank")
    figure(f"Picture of {len(model.solids):,} solids at 1200x900, against 2 s", f"{seconds:.2f} s", seconds / 2, 1)
