import matplotlib

from salmonsim.report import drawing


def draw():
    with drawing.canvas(2) as figure:
        figure.subplots().plot([1, 2], [3, 4], label="50% of Fir_Creek")
        drawing.key_above(figure, *figure.axes)
        return drawing.finish(figure, "Title").svg


def test_a_users_settings_neither_reach_a_figure_nor_are_lost(tmp_path):
    file = tmp_path / "matplotlibrc"
    file.write_text("text.usetex: True\nlines.linewidth: 9\nsavefig.facecolor: black\n")
    plain = draw()
    with matplotlib.rc_context(fname=file):
        assert draw() == plain
        assert matplotlib.rcParams["lines.linewidth"] == 9
