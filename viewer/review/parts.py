"""What the page is told, in parts that it asks for as it needs them."""

import base64
import gzip
import json
from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from typing import Any

import numpy as np

from ifccheck.model.arrays import Floats
from ifccheck.model.overview import OUTCOMES, Overview, outcome, role_name, severity
from ifccheck.model.quantities import format_ratio
from ifccheck.model.results import Check, Results
from ifccheck.model.scene import Camera, Scene

from ..drawing import diagrams
from ..drawing.cameras import camera_from
from ..drawing.layer import Layer, bounds
from ..drawing.rebuilt import rebuilt_layers, support_layers
from ..drawing.solids import GHOST_OPACITY, outline_solids
from ..options import Colouring, Direction, Look
from ..palette import GHOST, LEGENDS, swatches
from .details import element_details

DETAILS_PER_PART = 50
ASPECT = 1.6  # that of BCF snapshots, so that one rule fits every camera into the page


class Parts:
    """Positions are relative to the model's centre. Elements are numbered as in the scene."""

    def __init__(self, scene: Scene, results: Results, look: Look) -> None:
        self._scene, self._results, self._look = scene, results, look
        self._overview = Overview(results)
        self._ids = tuple(dict.fromkeys([*scene.global_ids, *self._overview.elements]))
        self.centre, self._size = bounds(scene)
        self._makers: dict[str, Callable[[], Any]] = {"model": self._model, "rebuilt": self._rebuilt}
        for index, case in enumerate(scene.diagrams):
            self._makers[f"case-{index}"] = partial(self._case, case)
        for index, start in enumerate(range(0, len(self._ids), DETAILS_PER_PART)):
            self._makers[f"details-{index}"] = partial(self._details, start)

    @property
    def names(self) -> list[str]:
        return list(self._makers)

    def packed(self, name: str) -> str:
        return pack(self._makers[name]())

    def _model(self) -> dict[str, Any]:
        scene, results, solids = self._scene, self._results, outline_solids(self._scene)
        return {
            "title": results.source.name,
            "look": asdict(self._look),
            "size": self._size,
            "aspect": ASPECT,
            "cameras": {d: camera_data(camera_from(d, scene, (), ASPECT), self.centre) for d in Direction},
            "points": solids.points - self.centre,
            "faces": solids.faces,
            "faceOwners": solids.face_owners,
            "edges": solids.edges,
            "edgeOwners": solids.edge_owners,
            "segmentEnds": scene.segment_ends - self.centre,
            "segmentAxes": diagrams.local_axes(scene),
            "segmentOwners": scene.segment_owners,
            "supportPoints": scene.support_points - self.centre,
            "supportLayers": [self._layer(layer) for layer in support_layers(scene) if len(layer.cells)],
            "elements": self._elements(),
            "detailsPerPart": DETAILS_PER_PART,
            "outcomes": OUTCOMES,
            "coverage": self._overview.coverage(),
            "rules": {
                rule: self._overview.rule_title(rule) for rule in sorted({c.rule for c in results.checks})
            },
            "findings": [
                {**asdict(finding), "point": finding.point and (finding.point - self.centre).tolist()}
                for finding in results.findings
            ],
            "assumptions": results.assumptions,
            "omissions": results.omissions,
            "cases": list(scene.diagrams),
            "forces": {quantity: asdict(force) for quantity, force in diagrams.FORCES.items()},
            "legends": {
                colouring: [{**vars(s), "edge": s.edge} for s in legend]
                for colouring, legend in LEGENDS.items()
            },
            "style": {"ghost": GHOST, "ghostOpacity": GHOST_OPACITY, **diagrams.COLOURS},
            "diagramHeight": diagrams.HEIGHT * self._size,
            "negligibleForce": diagrams.NEGLIGIBLE,
        }

    def _elements(self) -> list[dict[str, Any]]:
        overview = self._overview
        colours = {colouring: swatches(overview, self._ids, colouring) for colouring in Colouring}
        unreached = {member.global_id for member in overview.without_checks()}
        ranks = {verdict.global_id: rank for rank, verdict in enumerate(overview.worst_first())}
        rows = []
        for index, global_id in enumerate(self._ids):
            element, verdict = overview.elements.get(global_id), overview.verdicts.get(global_id)
            rows.append(
                {
                    "id": global_id,
                    "name": overview.name(global_id),
                    "tag": element.tag if element else "",
                    "role": role_name(element.role if element else "ignored"),
                    "outcome": outcome(verdict)
                    if verdict
                    else "not_checked"
                    if global_id in unreached
                    else "none",
                    "ratio": format_ratio(verdict.utilisation if verdict else None),
                    "rank": ranks.get(global_id, len(ranks)),
                    "swatch": {c: LEGENDS[c].index(colours[c][index]) for c in Colouring},
                    "checks": {check.rule: _summary(check) for check in verdict.checks} if verdict else {},
                }
            )
        return rows

    def _rebuilt(self) -> list[dict[str, Any]]:
        return [self._layer(layer) for layer in rebuilt_layers(self._scene, self._results.findings)]

    def _layer(self, layer: Layer) -> dict[str, Any]:
        return {**vars(layer), "points": layer.points - self.centre, "corners": layer.cells.shape[1]}

    def _case(self, case: str) -> dict[str, Any]:
        diagram = self._scene.diagrams[case]
        loads = diagram.loads - [*self.centre, 0]
        return {**vars(diagram), "loads": loads, "stations": diagram.forces.shape[1]}

    def _details(self, start: int) -> list[dict[str, Any]]:
        global_ids = self._ids[start : start + DETAILS_PER_PART]
        return [element_details(self._overview, global_id, self.centre) for global_id in global_ids]


def _summary(check: Check) -> tuple[str, str, float]:
    return outcome(check), format_ratio(check.ratio), round(min(severity(check), 1e9), 4)


def camera_data(camera: Camera, centre: Floats) -> dict[str, Any]:
    return {**asdict(camera), "position": (camera.position - centre).tolist()}


def pack(data: Any) -> str:
    """Base64 of gzipped JSON, which is small and cannot be taken for markup."""
    text = json.dumps(data, default=_typed_array, separators=(",", ":"))
    return base64.b64encode(gzip.compress(text.encode("ascii"), 1, mtime=0)).decode("ascii")


def _typed_array(array: np.ndarray) -> dict[str, str]:
    name, kind = ("Float32Array", "<f4") if array.dtype.kind == "f" else ("Uint32Array", "<u4")
    return {"typed": name, "bytes": base64.b64encode(array.astype(kind).tobytes()).decode("ascii")}
