"""How bolts are set out: their spacing and their distance from the edges."""

import numpy as np
import shapely

from ifccheck.checking.rule import Context
from ifccheck.geometry.box import long_side
from ifccheck.model.arrays import Floats, as_point
from ifccheck.model.quantities import format_quantity
from ifccheck.model.results import Step
from ifccheck.text import Text

from ..formulas import bolts
from ..formulas.worked import worked
from ..outcome import Outcome
from ..settings import Standard, settings_of
from .clusters import Cluster

DRAWN_TO = 0.0005  # a distance may measure this much off


def spacing(cluster: Cluster, context: Context) -> Outcome | None:
    places = cluster.places
    if len(places) < 2:
        return None
    gaps = np.linalg.norm(places[None] - places[:, None], axis=2) + np.diag(np.full(len(places), np.inf))
    widest = gaps.min(axis=1).max()
    # Bolts on either side of a web may stand far apart, so the limit is on the pitch within a line.
    along = long_side(places)
    across = places @ [-along[1], along[0]]
    if len(places) > 4:
        for offset in across:
            line = np.sort(places[np.abs(across - offset) < 0.002] @ along)
            widest = max(widest, np.median(np.diff(line)) if len(line) > 2 else 0.0)
    limits = bolts.spacing_limits(cluster.bolt, _thinnest(cluster))
    return _within(Text("The spacing of the bolts"), "s", gaps.min(), widest, limits, cluster)


def edge_distance(cluster: Cluster, context: Context) -> Outcome:
    """The upper limit keeps the plies together, so it is measured where they overlap."""
    least = min(_to_boundary(layer.outline, cluster.places).min() for layer in cluster.layers)
    overlap = shapely.intersection_all([layer.outline for layer in cluster.layers])
    corners = shapely.get_coordinates(shapely.multipoints(cluster.places).convex_hull.simplify(0.002))
    most = _to_boundary(overlap, corners).max()
    edges = settings_of(context.project).edges
    limits = bolts.edge_limits(cluster.bolt, _thinnest(cluster), edges or "machine_cut")
    found = _within(Text("The edge distance of the bolts"), "e", least, most, limits, cluster)
    if edges or cluster.bolt.standard is not Standard.T03:
        return found
    note = Text('Edges are cut by machine. If they are sheared, set edges = "sheared" under [steel].')
    return found._replace(working=found.working.assuming(note))


def _thinnest(cluster: Cluster) -> float:
    return min(layer.thickness for layer in cluster.layers)


def _to_boundary(outline: shapely.Geometry, places: Floats) -> Floats:
    parts = [part for part in shapely.get_parts(outline) if part.area > 0]
    distances = shapely.distance(shapely.MultiPolygon(parts).boundary, shapely.points(places))
    return np.where(shapely.contains_xy(outline, *places.T), distances, DRAWN_TO)


def _within(
    what: str, symbol: str, least: float, most: float, limits: tuple[Step, Step], cluster: Cluster
) -> Outcome:
    lower, upper = (limit.value for limit in limits)
    least = max(least, lower) if least > lower - DRAWN_TO else max(least, DRAWN_TO)
    most = min(most, upper) if most < upper + DRAWN_TO else most
    message = Text(
        "{what} is from {least} to {most}, and must lie between {lower} and {upper}.",
        what=what,
        least=format_quantity(least, "m"),
        most=format_quantity(max(least, most), "m"),
        lower=format_quantity(lower, "m"),
        upper=format_quantity(upper, "m"),
    )
    demand, capacity, found = (lower, least, least) if lower / least >= most / upper else (most, upper, most)
    given = Step("d", cluster.bolt.diameter, "m"), Step("t", _thinnest(cluster), "m")
    working = worked(*given, *limits, Step(symbol, float(found), "m"))
    return Outcome(
        float(demand), float(capacity), "m", message, working, point=as_point(cluster.points.mean(axis=0))
    )
