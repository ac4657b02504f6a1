"""Force diagrams of a member, and a line drawing of the model for when there is no picture."""

import numpy as np
from markupsafe import Markup

from ..model.arrays import Floats, Ints
from ..model.diagrams import Diagrams
from ..model.effects import MY, MZ, VZ, N
from ..model.framing import frame_camera
from ..model.overview import Overview, outcome
from ..model.results import Check, Figure, Trace
from ..model.scene import Scene
from ..text import Text

CASES = 5  # load cases in one diagram: the largest
MINOR = 0.01  # of the largest force or moment; less than this earns no diagram
_COMPONENTS = {
    N: (Text("Axial force, tension positive"), "N", "N"),
    VZ: (Text("Shear force"), "V", "N"),
    MY: (Text("Major-axis moment, sagging positive"), "M", "N*m"),
    MZ: (Text("Minor-axis moment"), "M", "N*m"),
}


def force_diagrams(scene: Scene, check: Check) -> list[Figure]:
    """Unfactored, by load case. Only for a member that is one line of segments, so not a grillage."""
    if check.global_id not in scene.global_ids or not scene.diagrams:
        return []
    segments = np.flatnonzero(scene.segment_owners == scene.global_ids.index(check.global_id))
    ends = scene.segment_ends[segments]
    if not len(segments) or not np.allclose(ends[1:, 0], ends[:-1, 1], rtol=0, atol=0.05):
        return []
    forces = Diagrams.of(scene.diagrams, len(scene.segment_ends), len(scene.support_nodes)).forces(
        segments.tolist()
    )
    peaks = {case: np.nan_to_num(np.abs(values)).max(axis=(0, 1, 2)) for case, values in forces.items()}
    largest = np.max(list(peaks.values()), axis=0)
    lengths = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
    # Moments are compared with forces through a lever arm of about a section's depth.
    weights = largest / np.array([1, 1, 1, *[max(lengths.sum() / 20, 1e-3)] * 3])
    figures = []
    for component, (title, symbol, unit) in _COMPONENTS.items():
        if weights[component] <= max(MINOR * weights.max(), 1.0):
            continue
        cases = sorted(forces, key=lambda case: -peaks[case][component])[:CASES]
        cases = [c for c in forces if c in cases and peaks[c][component] > 0.01 * largest[component]]
        traces = [trace for c in cases for trace in _traces(c, forces[c][..., component], lengths)]
        if check.position is not None:
            traces.append(Trace("points", ((check.position, 0.0),), Text("Checked here")))
        along = Text("Distance along the member")
        figures.append(Figure(title, tuple(traces), along, "m", symbol, unit, y_down=component == MY))
    return figures[:3]


def _traces(case: str, values: Floats, lengths: Floats) -> list[Trace]:
    """`values` is (segments, stations, least and greatest)."""
    starts = np.cumsum(lengths) - lengths
    along = (starts[:, None] + lengths[:, None] * np.linspace(0, 1, values.shape[1])).ravel().tolist()
    least, greatest = (values[..., side].ravel().tolist() for side in (0, 1))
    sides = [greatest] if np.allclose(least, greatest) else [least, greatest]
    return [
        Trace("line", tuple(zip([0.0, *along, along[-1]], [0.0, *s, 0.0], strict=True)), case) for s in sides
    ]


def line_drawing(scene: Scene, overview: Overview) -> Markup:
    """The members' axes, coloured by outcome."""
    if not len(scene.segment_ends):
        return Markup()
    camera = frame_camera(scene, ())
    flat = scene.segment_ends @ np.array([np.cross(camera.direction, camera.up), np.negative(camera.up)]).T
    flat -= flat.min(axis=(0, 1))
    scale = 1 / max((flat.max(axis=(0, 1)) / (1960, 900)).max(), 1e-9)
    pixels: Ints = np.rint(20 + flat * scale).astype(np.int64)
    verdicts = [overview.verdicts.get(global_id) for global_id in scene.global_ids]
    outcomes = np.array([outcome(verdict) if verdict else "not_checked" for verdict in verdicts])
    lines = [
        Markup('<path class="{}" d="{}"/>').format(
            key, _path(pixels[(outcomes == key)[scene.segment_owners]])
        )
        for key in ("not_checked", "pass", "waived", "fail")  # failures end up on top
    ]
    width, height = pixels.max(axis=(0, 1)) + 20
    return Markup('<svg class="axes" viewBox="0 0 {} {}">{}</svg>').format(
        width, height, Markup().join(lines)
    )


def _path(ends: Ints) -> str:
    """In a long bridge most segments fall on the same pixels as others."""
    rows = ends.reshape(-1, 4)
    _, firsts = np.unique(rows @ (1 << 12 * np.arange(4)), return_index=True)
    return "".join(f"M{x1} {y1}L{x2} {y2}" for x1, y1, x2, y2 in rows[np.sort(firsts)].tolist())
