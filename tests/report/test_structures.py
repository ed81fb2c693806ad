"""Sketches, buckles, fields and hand checks of the built-in structures."""

import math

import numpy as np
import pytest
from matplotlib.patches import Rectangle

import shellsweep
from shellsweep.kernels.contract.binding import bind
from shellsweep.kernels.contract.registry import get_model
from shellsweep.kernels.winding.dome import Dome
from shellsweep.report.design import Design, _nested
from shellsweep.report.design_plots import buckles
from shellsweep.report.field_plots import field_plots, meridian
from shellsweep.report.gallery import Gallery
from shellsweep.report.hand_checks import hand_checks
from shellsweep.report.sketches import sketch, wound_meridian
from shellsweep.report.view import View
from tests.report.stored import store


@pytest.fixture
def stated(tmp_path):
    """A model's example with some outputs simply stated, so that nothing is compiled."""

    def build(name, outputs, units="mm", **changes):
        model = get_model(name)
        layout, numbers = bind(model, {**model.example.inputs, **changes})
        view = View(store(tmp_path, {"status": ["ok"]}, {"outputs": []}), units)
        view.si |= {k: v.unit for k, v in {**model.outputs, **layout.specs}.items()}
        inputs = layout.constants | numbers
        return view, Design({}, inputs, outputs, {"": outputs}, "", {"": {}}, model)

    return build


def words(figure):
    return {text.get_text() for axes in figure.axes for text in axes.texts}


@pytest.mark.parametrize("section", ["blade", "tee", "angle", "z", "hat"])
def test_a_barrel_is_drawn_to_scale_with_the_models_section(stated, section, x64):
    from shellsweep.kernels.walls.sections import Section

    (plot,) = sketch(*stated("stiffened_cylinder", {}, stringer_section=section))
    assert {"4000", "R 1800", "60", "24", "250", "50", "web 2", "skin 2"} <= words(plot.figure)
    assert {axes.get_aspect() for axes in plot.figure.axes} == {1.0}
    parts = [p.get_bbox() for p in plot.figure.axes[1].patches if isinstance(p, Rectangle)][1:]
    x, y = np.meshgrid(np.arange(-0.02, 0.02, 1e-4) + 5e-5, np.arange(0, 0.03, 1e-4) + 5e-5)
    covered = np.any([(b.x0 < x) & (x < b.x1) & (b.y0 < y) & (y < b.y1) for b in parts], axis=0)
    area = Section(section, 0.024, 0.002, 0.012, 0.002).moments()[0]
    assert covered.sum() * 1e-8 == pytest.approx(float(area))


def test_counted_stiffeners_are_drawn_and_checked_at_their_spacing(stated):
    view, design = stated("stiffened_cylinder", {})
    del design.inputs["stringer_spacing"], design.inputs["ring_spacing"]
    design.inputs |= {"stringer_count": 60 * np.pi, "ring_count": 15.0}
    assert {"60", "250"} <= words(next(sketch(view, design)).figure)
    assert {s.what: s for s in hand_checks(view, design)}["Mass"].result == "411.13 kg"


def test_the_buckle_has_the_stored_waves(stated):
    (plot,) = buckles(*stated("stiffened_cylinder", {"axial_mode_m": 3, "axial_mode_n": 7}))
    shape = np.asarray(plot.figure.axes[0].images[0].get_array())
    assert np.count_nonzero(np.diff(shape[5] > 0)) == 14
    assert np.count_nonzero(np.diff(shape[1:-1, 0] > 0)) == 2
    hull = stated("ring_stiffened_cylinder", {"general_mode_n": 2, "bay_mode_n": 11})
    titles = [axes.get_title() for axes in next(buckles(*hull)).figure.axes]
    assert titles == ["General mode: 2 waves round", "Bay mode: 11 waves round"]


def test_hand_checks_of_a_barrel(stated):
    outputs = {"axial_buckling_load": 5e6, "axial_knockdown": 0.6, "bending_knockdown": 0.7}
    steps = {s.what: s for s in hand_checks(*stated("stiffened_cylinder", outputs))}
    assert steps["Mass"].result == "411.13 kg"
    assert steps["Mean axial stress"].result == "63.157 MPa"  # 2 MN over 2 pi 1800 x 2.8 mm^2
    assert steps["Mean axial stress"].given == "N = 176.84 N/mm, t = 2 mm, as = 0.8 mm"
    assert steps["General instability under P and M alone"].result == "+0.500"
    assert steps["Skin as a long hinged plate"].result == "+3.748"  # 299.87 MPa


@pytest.mark.parametrize("opening", [0.02, 0.1, 0.14])
def test_a_wound_dome_is_drawn_to_the_models_height(stated, opening, x64):
    view, design = stated("wound_vessel", {}, opening_radius=opening)
    r, z = wound_meridian(design)
    assert r[-1] == pytest.approx(opening)
    assert z[-1] == pytest.approx(0.2 * float(Dome(opening / 0.2).size()[0]), rel=1e-3)
    assert {"R 200", "1000"} <= words(next(sketch(view, design)).figure)


def test_a_branch_is_not_joined_to_the_end_of_the_chain(stated):
    fields = {"meridian_r": [1, 1, 1, 1, 1, 1, 1, 2, 3], "meridian_z": [0, 1, 2, 2, 3, 4, 2, 2, 2]}
    (z,) = meridian(stated("shell_of_revolution", fields)[1], "meridian_z")
    np.testing.assert_array_equal(z, [0, 1, 2, 2, 3, 4, np.nan, 2, 2, 2])


def test_a_panel_that_sinks_bodily_is_drawn_sinking(stated):
    phi = np.radians([0, 20, 40, 60, 80])
    theta = np.tile(phi - math.radians(40), (3, 1))
    fields = {"grid_x": [0, 25, 50], "grid_phi": phi.tolist()}
    fields["radial_displacement_field"] = (-0.01 * np.cos(theta)).tolist()
    fields["tangential_displacement_field"] = (0.01 * np.sin(theta)).tolist()
    view, design = stated("cylindrical_panel", fields, "si")
    shape, contours = field_plots(view, design)
    before, after = shape.figure.axes[0].lines
    assert after.get_label() == "deflected, x 300"
    np.testing.assert_allclose(after.get_xydata() - before.get_xydata(), [[0, -3]] * 5, atol=1e-12)
    assert contours.figure.axes[0].get_title() == "radial displacement [m]"
    assert {"32.14", "50", "34.91"} <= words(next(sketch(view, design)).figure)


@pytest.mark.parametrize("name", ["shell_of_revolution", "cylindrical_panel", "wound_vessel"])
def test_nested_inputs_are_rebuilt_from_a_manifest(name):
    model = get_model(name)
    for variant in [{}, *model.variants]:
        changes = {name: value for name, value in variant.items() if name != "outputs"}
        layout, numbers = bind(model, {**model.example.inputs, **changes})
        again, same = bind(model, _nested(model, numbers | layout.constants))
        assert again.constants | same == layout.constants | numbers
        assert [k for k in again.constants if "name" in k] == [
            k for k in layout.constants if "name" in k
        ]


def test_a_tank_gets_the_fields_that_its_study_did_not_store(tmp_path):
    inputs = get_model("storage_tank").example.inputs
    study = {"model": "storage_tank", "inputs": inputs, "outputs": ["mass"]}
    gallery = Gallery(shellsweep.run(study, tmp_path), "us")
    plots = {plot.name: plot.figure for plot in gallery.design_plots()}
    assert list(plots) == ["sketch", "margins", "deflected_shape", "stresses"]
    assert {"R 360", "liquid 312", "312 high, 14 thick"} <= words(plots["sketch"])
    # Timoshenko and Woinowsky-Krieger, art. 117: 13,960 in lb per inch at the base.
    along, moment = plots["stresses"].axes[3].lines[0].get_data()
    assert (along[-1], moment[0]) == pytest.approx((312, -13960), rel=1e-3)
    by_hand = hand_checks(gallery.view, gallery.design)[-1].result
    assert float(by_hand.split()[0]) == pytest.approx(13960, rel=1e-3)
