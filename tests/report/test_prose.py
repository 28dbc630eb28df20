import pytest

from unecho.report.prose import render


def test_equations_become_mathml():
    page = render("Let $\\tau < 1$ in\n\n$$\\frac{a}{b}$$")
    assert "<mi>τ</mi><mo>&lt;</mo>" in page
    assert "<mfrac>" in page
    assert "\\" not in page.striptags()


@pytest.mark.parametrize(
    "text",
    [
        "<script>x</script>",
        "$\\text{<script>x</script>}$",
        "$\\href{javascript:x}{y}$",
        "![picture](a.png)",
        "$\\left( <script>$",
    ],
)
def test_markup_stays_text(text):
    page = render(text)
    assert not any(piece in page for piece in ("<script", "<img", 'href="javascript'))
