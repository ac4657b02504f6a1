"""Bolts taken out of a sound floor."""

from dataclasses import replace

from steel.test_joints_from_ifc import AXLE, checks_of, cleated_floor

PROJECT = AXLE.format(load=100, standard="PPBBI")


def statuses(bridge, folder, mark, project=PROJECT):
    return {c.status for (owner, _), c in checks_of(bridge, folder, project)[1].items() if owner == mark}


def test_half_of_the_bolts_removed(tmp_path):
    bridge = cleated_floor()
    assert statuses(bridge, tmp_path, "Web0") == {"pass"}
    bridge.parts["Web0"] = replace(bridge.parts["Web0"], copies=bridge.parts["Web0"].copies[1:3])
    assert checks_of(bridge, tmp_path, PROJECT)[1]["Web0", "bolt.asd.shear"].status == "fail"


def test_all_the_bolts_of_one_end_removed(tmp_path):
    bridge = cleated_floor()
    assert statuses(bridge, tmp_path, "Beam") == {"pass"}
    bridge.remove("Web0", "Leg01", "Leg0-1")
    assert checks_of(bridge, tmp_path, PROJECT)[1]["Beam", "bolt.count"].need.cause == "bare-end"
    welded = PROJECT + 'connections = [{ name = "Beam", type = "welded" }]'
    assert statuses(bridge, tmp_path, "Beam", welded) == {"pass"}


def test_anchors_and_their_bearings_wait_for_the_earthquake_hazard(tmp_path):
    _, found = checks_of(cleated_floor(), tmp_path, PROJECT + "[seismic]\nkh = 0.1")
    waiting = {mark for mark, rule in found if rule == "seismic.spectrum"}
    assert waiting >= {"Anchors00", "Pad00", "Seat0"}
    assert not waiting & {"Beam", "Web0"}
