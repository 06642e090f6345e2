import matplotlib
import pytest

from xlmodel.errors import XlmodelError
from xlmodel.plots.style import literal, new_figure, save_figure, styled


@pytest.mark.parametrize(("name", "start"), [("a.PNG", b"\x89PNG"), ("a.svg", b"<?xml"), ("a.pdf", b"%PDF")])
def test_a_figure_is_saved_by_extension_with_users_text_as_text(tmp_path, name, start):
    before = dict(matplotlib.rcParams)
    with styled():
        figure = new_figure(2, 2)
        axes = figure.subplots()
        axes.plot([1, 2], label=literal("_$\\nonsense{$\x07"))
        assert len(axes.legend().get_texts()) == 1
    axes.set_title("$\\nonsense{$")
    save_figure(figure, tmp_path / name)
    assert (tmp_path / name).read_bytes().startswith(start)
    assert dict(matplotlib.rcParams) == before


def test_another_extension_is_refused(tmp_path):
    with pytest.raises(XlmodelError, match=r"\.png, \.svg or \.pdf"):
        save_figure(new_figure(), tmp_path / "a.gif")
    assert not list(tmp_path.iterdir())
