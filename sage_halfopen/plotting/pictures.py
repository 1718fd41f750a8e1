"""Pictures of a parallelepiped and of its lattice flow, in dimensions 1 to 3."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from typing import Any

from gmpy2 import mpq
from sage.plot.colors import hue, to_mpl_color
from sage.plot.line import line
from sage.plot.point import point
from sage.plot.polygon import polygon

from ..engines.sweep.listing import scaled_coordinates
from ..regions.moving_parallelepiped import MovingParallelepiped
from ..support.limits import LimitError
from ..support.rationals import Q, dot, floor, return_time
from ..support.reals import approximate
from .canvas import canvas, hollow_points

_MOST_DRAWN = 20_000  # points or segments in one picture
_DASHES = 8  # on an open edge in space, where lines have no style
_FACETS = ("royalblue", "orange", "limegreen")  # the closed facets of a solid


class _View:
    """The map from coordinates to the page: the ambient space, or else the span's lattice."""

    def __init__(self, region: MovingParallelepiped) -> None:
        self.region, lattice = region, region.lattice()
        if lattice.dimension > 3:
            raise ValueError(f"cannot draw dimension {lattice.dimension}; pictures go up to 3")
        in_ambient = len(region.generators[0]) <= 3
        self.rows = list(zip(*(w if in_ambient else lattice.along(w) for w in region.generators)))
        self.solid = len(self.rows) == 3

    def __call__(self, coordinates: Sequence[Q]) -> tuple[float, ...]:
        place = tuple(float(dot(row, coordinates)) for row in self.rows)
        return (*place, 0.0) if len(place) == 1 else place

    def dots(self, coordinates: Sequence[Sequence[Q]], color: Any, size: Any) -> Any:
        """Return dots at the given coordinates."""
        places = list(map(self, coordinates))
        if not places:
            return 0
        return (
            point(places, color=color, size=0.4 * size)
            if self.solid
            else point(places, color=color, size=size, zorder=6)
        )

    def hollow(self, coordinates: Sequence[Q], color: Any) -> Any:
        """Return the mark of a vertex that is left out."""
        if self.solid:
            return point([self(coordinates)], color="silver", size=18, opacity=0.5)
        return hollow_points([self(coordinates)], color, 50)

    def edge(self, ends: Sequence[Sequence[Q]], closed: bool, color: Any, thickness: Any) -> Any:
        """Return a solid or a dashed segment."""
        if not self.solid:
            places, style = list(map(self, ends)), "solid" if closed else "dashed"
            edge = line(places, color=color, thickness=thickness, linestyle=style, zorder=4)
            # An axis below would fill the gaps between the dashes.
            return (
                edge
                if closed
                else line(places, color="white", thickness=thickness, zorder=3) + edge
            )
        steps = 1 if closed else 2 * _DASHES - 1
        marks = [
            self([a + (b - a) * mpq(i, steps) for a, b in zip(*ends)]) for i in range(steps + 1)
        ]
        return sum(
            line(marks[i : i + 2], color=color, thickness=thickness) for i in range(0, steps, 2)
        )


def _require_drawable(size: Any, what: str, mend: str) -> None:
    if size > _MOST_DRAWN:
        raise LimitError(f"the picture needs {size} {what}, but the limit is {_MOST_DRAWN}; {mend}")


def _ticks(values: Sequence[float]) -> list[int]:
    """Return about ten integers that span the ``values``."""
    low, high = math.floor(min(*values, 0)), math.ceil(max(*values, 0))
    steps = (k * 10**i for i in itertools.count() for k in (1, 2, 5))
    step = next(step for step in steps if high - low <= 12 * step)
    return [k for k in range(low + -low % step, high + 1, step) if min(values) <= k <= max(values)]


def framed(shapes: list[Any], places: list[Any], rank: int, options: dict[str, Any]) -> Any:
    """Return the ``shapes`` as one picture of a space of dimension ``rank``, with ``options``."""
    if rank == 3:
        picture: Any = sum(shapes)
        picture._extra_kwds = {"aspect_ratio": 1, "frame": False, **options}
        return picture
    across, up = (_ticks(values) for values in zip(*places))
    options.setdefault("ticks", [across, up if rank == 2 else []])
    options.setdefault(*(("figsize", (6, 1)) if rank == 1 else ("aspect_ratio", 1)))
    picture = canvas(options)
    if options:
        raise TypeError(f"{', '.join(options)} is no option of this plot; see Graphics.show")
    return sum(shapes, picture)


def _with(picture: Any, shapes: list[Any]) -> Any:
    """Return the ``picture`` with more ``shapes``. A sum of solids would forget its options."""
    whole = sum(shapes, picture)
    whole._extra_kwds = dict(picture._extra_kwds)
    return whole


def _outline(view: _View, t: Q, options: dict[str, Any], is_cone: bool = False) -> Any:
    """Return the faces of the dilate. Closed ones are solid; open ones dashed, bare or hollow."""
    flipped = view.region.flipped
    given = options.pop("color", options.pop("rgbcolor", None))
    color = given if given is not None else "black" if view.solid else "blue"
    alpha, thickness = options.pop("alpha", 0.15), options.pop("thickness", 2)
    label = options.pop("legend_label", None)
    shapes: list[Any] = []
    # A face fixes some coordinates at an end, 0 or 1, and leaves the others free.
    for face in itertools.product((0, None) if is_cone else (0, 1, None), repeat=len(flipped)):
        closed = all(end is None or end == side for end, side in zip(face, flipped))
        sides = [(0, t) if end is None else (end * t,) for end in face]
        vertices = list(itertools.product(*sides))
        if len(vertices) == 4:
            ring = [view(vertices[i]) for i in (0, 1, 3, 2)]
            if not view.solid:
                shapes.append(polygon(ring, color=color, alpha=alpha, thickness=0))
            elif closed:
                own = _FACETS[next((j for j, end in enumerate(face) if end is not None), 0)]
                shapes.append(
                    polygon(ring, color=own if given is None else given, opacity=3 * alpha)
                )
        elif len(vertices) == 2:
            shapes.append(view.edge(vertices, closed, color, thickness))
        elif len(vertices) == 1 and closed:
            shapes.append(view.dots(vertices, color, 50))
        elif len(vertices) == 1:
            shapes.append(view.hollow(vertices[0], color))
    if not view.solid:
        shapes.append(line([view([0] * len(flipped))] * 2, color=color, legend_label=label))
    places = list(map(view, itertools.product((0, t), repeat=len(flipped))))
    return framed(shapes, places, len(view.rows), options)


def point_color(options: dict[str, Any]) -> Any:
    """Take the colour of the lattice points from ``options``. By default it is not the region's."""
    red, green, blue = to_mpl_color(options.get("color", options.get("rgbcolor", "blue")))[:3]
    return options.pop("point_color", "black" if red > 0.5 > max(green, blue) else "red")


def dilate(
    region: MovingParallelepiped,
    t: Any,
    x: Q,
    count: int | None,
    options: dict[str, Any],
    is_cone: bool = False,
) -> Any:
    """
    Return the picture of the dilate by ``t``, or of that much of its cone.

    Unless ``count`` is ``None``, it has that many lattice points, those of the dilate by ``x``.
    """
    view, e = _View(region), region.lattice().exponent
    size, color = options.pop("size", None), point_color(options)
    picture = _outline(view, approximate(t), options, is_cone)
    if count is None:
        return picture
    _require_drawable(count, "points", "leave them out with points=False")
    found = [[mpq(c, e) for c in p] for p in scaled_coordinates(region, x)]
    return _with(picture, [view.dots(found, color, size or (25 if count < 200 else 6))])


def _geodesic(start: Sequence[Q], velocity: Sequence[Q]) -> list[tuple[list[Q], list[Q]]]:
    """Return the segments, within the unit cube, of the closed line through ``start``."""
    times = {mpq(0), lap := return_time(velocity)}
    for b, r in zip(start, velocity):
        low, high = sorted((b, b + r * lap))
        times.update((k - b) / r for k in range(floor(low) + 1, -floor(-high)) if r)
    segments = []
    for begin, end in zip(sorted(times), sorted(times)[1:]):
        cell = [floor(b + r * (begin + end) / 2) for b, r in zip(start, velocity)]
        first, last = (
            [b + r * s - k for b, r, k in zip(start, velocity, cell)] for s in (begin, end)
        )
        segments.append((first, last))
    return segments


def flow_frames(
    region: MovingParallelepiped, v: Sequence[Q], times: Sequence[Q], options: dict[str, Any]
) -> list[Any]:
    """Return for each time the closed geodesics, each in its colour, and the points on them."""
    view, lattice = _View(region), region.lattice()
    if any(lattice.across(v)) or not any(v):
        raise ValueError("v is 0 or leaves the span, so nothing flows; give a vector in the span")
    velocity, period = [-dot(form, v) for form in lattice.duals], return_time(v)
    segments = lattice.order * (1 + floor(period * sum(map(abs, velocity))))
    _require_drawable(segments, "segments", "choose a shorter v or a smaller volume")

    def moved(beta: Sequence[Q], s: Q) -> tuple[Q, ...]:
        places = (b + r * s for b, r in zip(beta, velocity))
        return tuple(1 - -c % 1 if flipped else c % 1 for c, flipped in zip(places, region.flipped))

    cosets = scaled_coordinates(region, mpq(1))
    left, orbits = {tuple(mpq(c, lattice.exponent) for c in p) for p in cosets}, []
    while left:
        orbits.append(
            [moved(min(left), i * period) for i in range(int(return_time(velocity) / period))]
        )
        left -= set(orbits[-1])
    colors = [hue(i / len(orbits), 0.9, 0.8) for i in range(len(orbits))]
    size = options.pop("size", 45)
    options.setdefault("color", "gray")
    background = _outline(view, mpq(1), options)
    for orbit, color in zip(orbits, colors):
        for first, last in _geodesic(orbit[0], velocity):
            # A line along a flipped side runs on the far facet.
            lift = [int(f and not r and not b) for f, r, b in zip(region.flipped, velocity, first)]
            ends = [[c + k for c, k in zip(end, lift)] for end in (first, last)]
            background = _with(background, [view.edge(ends, True, color, 1)])
    return [
        _with(
            background,
            [view.dots([moved(b, s) for b in o], color, size) for o, color in zip(orbits, colors)],
        )
        for s in times
    ]
