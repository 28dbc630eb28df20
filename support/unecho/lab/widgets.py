"""Controls for a notebook's "Explore" section. A batch run makes and draws none of them."""

import html
import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import ipywidgets
from IPython.display import display
from matplotlib.figure import Figure

from unecho.core.errors import InputError
from unecho.lab.experiment import screen_picture
from unecho.lab.records import FIGURES_VARIABLE

Progress = Callable[[float], None]
"""Takes the share of the work that is done, from 0 to 1."""

_WIDE_LABELS = {"style": {"description_width": "14em"}, "layout": {"width": "38em"}}


@dataclass(frozen=True)
class Slider:
    """A number from `low` to `high`; a whole one if `step` is an int."""

    label: str
    value: float
    low: float
    high: float
    step: float

    def widget(self) -> Any:
        """A new widget, which reports a value only when the handle is let go."""
        whole = isinstance(self.step, int)
        return (ipywidgets.IntSlider if whole else ipywidgets.FloatSlider)(
            value=self.value,
            min=min(self.low, self.value),
            max=max(self.high, self.value),
            step=self.step,
            description=self.label,
            continuous_update=False,
            readout_format="d" if whole else ".3g",
            **_WIDE_LABELS,
        )


@dataclass(frozen=True)
class Choice:
    """One of some options; at first, the first."""

    label: str
    options: Sequence[Any]

    def widget(self) -> Any:
        """A new widget."""
        return ipywidgets.Dropdown(options=self.options, description=self.label, **_WIDE_LABELS)


class Explorer:
    """Controls above a picture that `draw` makes from their values."""

    def __init__(
        self, draw: Callable[..., Figure], controls: Mapping[str, Slider | Choice], costly: bool
    ) -> None:
        self._draw = draw
        self.controls = {name: control.widget() for name, control in controls.items()}
        self.picture = ipywidgets.Image(
            format="png", layout={"max_width": "100%", "display": "none"}
        )
        self.message = ipywidgets.HTML()
        self.button = (
            ipywidgets.Button(description="Run", button_style="primary") if costly else None
        )
        self.bar = ipywidgets.FloatProgress(min=0, max=1)
        parts = list(self.controls.values())
        if self.button:
            self.button.on_click(self.redraw)
            parts.append(ipywidgets.HBox([self.button, self.bar]))
        else:
            for control in parts:
                control.observe(self.redraw, "value")
            self.redraw()
        self.box = ipywidgets.VBox([*parts, self.message, self.picture])

    def redraw(self, _: object = None) -> None:
        """Draw the picture anew. An error is shown in words, and the last picture stays."""
        values = {name: control.value for name, control in self.controls.items()}
        if self.button:
            values["progress"] = lambda share: setattr(self.bar, "value", share)
        self.bar.value, self.message.value = 0, ""
        try:
            self.picture.value = screen_picture(self._draw(**values))
        except Exception as error:
            # Jupyter sends a callback's traceback to a log that few users ever open.
            self.message.value = f"<b>{html.escape(str(error))}</b>"
            if not isinstance(error, InputError):
                raise
        else:
            self.picture.layout.display, self.bar.value = None, 1


def _show(
    draw: Callable[..., Figure], controls: Mapping[str, Slider | Choice], costly: bool
) -> None:
    if FIGURES_VARIABLE not in os.environ:
        display(Explorer(draw, controls, costly).box)


def explore(draw: Callable[..., Figure], **controls: Slider | Choice) -> None:
    """Redraw ``draw(**values)`` whenever a control moves. For work of under a second."""
    _show(draw, controls, costly=False)


def explore_on_click(draw: Callable[..., Figure], **controls: Slider | Choice) -> None:
    """Draw ``draw(**values, progress=...)`` at the press of a button, with a progress bar."""
    _show(draw, controls, costly=True)
