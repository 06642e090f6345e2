import random
from itertools import combinations

import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

from tests.models.lcac.books import CORRECTED, EXAMPLE
from xlmodel.api.lcac import assess_table, lcac
from xlmodel.errors import XlmodelError
from xlmodel.models.lcac.settings import Settings
from xlmodel.plots.label_placement import spread


def typed(rows):
    text = "name,pillar,avoided_co2e,lcac\n" + "".join(",".join(map(str, row)) + "\n" for row in rows)
    return assess_table(text.encode(), "t.csv", Settings())


def random_rows(count):
    rng = random.Random(count)
    names = ["Steam traps", "Waste heat recovery on the number two kiln and its dryer", "LED lighting"]
    return [
        (
            f"{rng.choice(names)} {n}",
            rng.choice(["CCUS", "efficiency", ""]),
            rng.lognormvariate(3, 2),
            rng.gauss(0, 90),
        )
        for n in range(count)
    ]


def texts(figure):
    return [
        text for text in (*figure.texts, *figure.axes[0].texts, *figure.legends[0].texts) if text.get_text()
    ]


@pytest.fixture(scope="module")
def example():
    return lcac(EXAMPLE)


def test_bars_are_in_order_of_cost_and_as_wide_as_what_they_avoid(example):
    axes = example.curve().axes[0]
    by_cost = sorted(example.measures, key=lambda measure: measure.lcac)
    assert [bar.get_height() for bar in axes.patches] == pytest.approx(sorted(CORRECTED))
    assert [bar.get_width() for bar in axes.patches] == pytest.approx([m.avoided_co2e for m in by_cost])
    assert len({bar.get_facecolor() for bar in axes.patches}) == 3
    average = sum(m.annualized_cost for m in by_cost) / sum(m.avoided_co2e for m in by_cost)
    assert [line.get_ydata()[0] for line in axes.lines if line.is_dashed()] == pytest.approx([average])


def test_pillars_collapse_and_the_controls_apply():
    result = typed([("a", "CCUS", 10, 100), ("b", "CCUS", 30, 20), ("c", "efficiency", 10, -5)])
    figure = result.curve(by_pillar=True, facility="Mill", total_emissions=200, y_min=-50, y_max=70, x_max=90)
    axes = figure.axes[0]
    assert [(bar.get_width(), bar.get_height()) for bar in axes.patches] == [(10, -5), (40, 40)]
    assert (axes.get_ylim(), axes.get_xlim()) == ((-50, 70), (0, 90))
    assert figure.texts[0].get_text() == "Mill" and "25% of the plant" in figure.texts[1].get_text()


@pytest.mark.parametrize(
    ("rows", "options"),
    [
        (random_rows(3), {"legend_rows": 1}),
        (random_rows(9), {"label_side": "end", "facility": "W" * 200}),
        (random_rows(60), {"total_emissions": 1e5}),
        ([*random_rows(6), ("Dear", "", 0.01, 4e6)], {}),
        ([*random_rows(6), ("Vast", "", 4e6, 3)], {"labels": "numbers"}),
    ],
    ids=["3", "9", "60", "extreme cost", "extreme amount"],
)
def test_labels_never_collide_or_leave_the_page(rows, options):
    figure = typed(rows).curve(**options)
    renderer = FigureCanvasAgg(figure).get_renderer()
    figure.draw_without_rendering()
    boxes = [(text.get_text(), text.get_window_extent(renderer)) for text in texts(figure)]
    assert len(figure.axes[0].texts) == len(rows)
    assert [(a, b) for (a, one), (b, other) in combinations(boxes, 2) if one.overlaps(other)] == []
    assert all(figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max) for _, box in boxes)


def test_one_extreme_cost_does_not_flatten_the_rest():
    assert typed([("a", "", 5, -40), ("b", "", 5, 50), ("c", "", 1, 9e5)]).curve().axes[0].get_ylim()[1] < 200


def test_names_show_as_typed():
    names = ["<script>", "=1+1", "$5 to $9", r"$\frac$"]
    figure = typed([(name, "", 10, 5) for name in names]).curve()
    figure.draw_without_rendering()
    for name in names:
        assert any(name in text.get_text() and not text.get_parse_math() for text in texts(figure))


def test_costs_typed_with_no_amounts_get_even_bars():
    assert [
        bar.get_width() for bar in typed([("a", "", "", 3), ("b", "", "", -2)]).curve().axes[0].patches
    ] == [1, 1]


def test_a_measure_that_avoids_nothing_is_not_drawn():
    assert len(typed([("a", "", 4, 3), ("b", "", -1, 2)]).curve().axes[0].patches) == 1
    with pytest.raises(XlmodelError, match="no curve to draw"):
        typed([("b", "", -1, 2)]).curve()


def test_spread_moves_only_what_is_crowded():
    assert spread([0, 50, 50, 99], 10, 0, 95) == [0, 45, 55, 95]
