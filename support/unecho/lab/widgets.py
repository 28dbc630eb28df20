"""Controls for a notebook's "Explore" section. A batch run makes and draws none of them."""

import math
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any

import ipywidgets
from IPython.display import display
from matplotlib.figure import Figure

from unecho.core.errors import InputError
from unecho.lab.records import FIGURES_VARIABLE
from unecho.lab.setting import Setting
from unecho.lab.tweaks import Keeper
from unecho.lab.views import plain_html
from unecho.plotting.saving import screen_picture

Progress = Callable[[float], None]
"""Takes the share of the work that is done, from 0 to 1."""

_WIDE_LABELS = {"style": {"description_width": "14em"}, "layout": {"width": "38em"}}
_SHELF: ContextVar[Callable[[Any], None]] = ContextVar("shelf", default=display)


@dataclass(frozen=True)
class Slider:
    """A number from `low` to `high`; a whole one if `step` is an int.

    Parameters
    ----------
    label
        The words beside the control, with any unit.
    value
        The value at first. The range is widened if it does not hold this.
    low, high
        The ends of the range.
    step
        The distance between neighbouring values.
    """

    label: str
    value: float
    low: float
    high: float
    step: float

    def widget(self) -> Any:
        """A new widget, which reports a value only when the handle is let go.

        Returns
        -------
        IntSlider or FloatSlider
            From ipywidgets, set to `value`.
        """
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
class LogSlider:
    """A positive number from `low` to `high`, in ten steps to each power of ten.

    Parameters
    ----------
    label
        The words beside the control, with any unit.
    value
        The value at first. The range is widened if it does not hold this.
    low, high
        The ends of the range: the values themselves, not their logarithms.
    """

    label: str
    value: float
    low: float
    high: float

    def widget(self) -> Any:
        """A new widget, which reports a value only when the handle is let go.

        Returns
        -------
        FloatLogSlider
            From ipywidgets, set to `value`.
        """
        return ipywidgets.FloatLogSlider(
            value=self.value,
            min=math.log10(min(self.low, self.value)),
            max=math.log10(max(self.high, self.value)),
            step=0.1,
            description=self.label,
            continuous_update=False,
            **_WIDE_LABELS,
        )


@dataclass(frozen=True)
class Choice:
    """One of some options; at first, the first.

    Parameters
    ----------
    label
        The words beside the control, with any unit.
    options
        The values to choose among.
    """

    label: str
    options: Sequence[Any]

    def widget(self) -> Any:
        """A new widget.

        Returns
        -------
        Dropdown
            From ipywidgets, set to the first option.
        """
        return ipywidgets.Dropdown(options=self.options, description=self.label, **_WIDE_LABELS)


@dataclass(frozen=True)
class Text:
    """A line of text."""

    label: str
    value: str

    def widget(self) -> Any:
        """A new widget, which reports a value only when the typing is done."""
        return ipywidgets.Text(
            self.value, description=self.label, continuous_update=False, **_WIDE_LABELS
        )


Control = Slider | LogSlider | Choice | Text
Actions = Mapping[str, Callable[..., str]]
"""By the label of its button, something to do with the controls' values, which says what it did."""


class Explorer:
    """Controls and buttons above a picture that `draw` makes from the controls' values.

    Under the picture, its `keeper` saves it and gives the command that runs those values.
    """

    def __init__(
        self,
        draw: Callable[..., Figure],
        controls: Mapping[str, Control],
        costly: bool,
        actions: Actions | None = None,
    ) -> None:
        self._draw, self._costly = draw, costly
        self.controls = {name: control.widget() for name, control in controls.items()}
        self.picture = ipywidgets.Image(
            format="png", layout={"max_width": "100%", "display": "none"}
        )
        self.message, self.bar = ipywidgets.HTML(), ipywidgets.FloatProgress(min=0, max=1)
        self._setting = Setting.current()
        self.keeper = Keeper(self._setting, {name: c.label for name, c in controls.items()})
        self.buttons = {}
        for name, action in ({"Run": None} if costly else actions or {}).items():
            self.buttons[name] = ipywidgets.Button(description=name, button_style="primary")
            self.buttons[name].on_click(lambda _, action=action: self.redraw(action))
        if not costly:
            for control in self.controls.values():
                control.observe(lambda _: self.redraw(), "value")
            self.redraw()
        row = ipywidgets.HBox([*self.buttons.values(), self.bar] if self.buttons else [])
        self.box = ipywidgets.VBox(
            [*self.controls.values(), row, self.message, self.picture, self.keeper.box]
        )

    def redraw(self, action: Callable[..., str] | None = None) -> None:
        """Do any `action`, and draw anew. An error is shown, and the last picture stays."""
        values = {name: control.value for name, control in self.controls.items()}
        watching = {"progress": lambda share: setattr(self.bar, "value", share)}
        self.bar.value, self.message.value = 0, ""
        try:
            if action:
                self.message.value, self.bar.value = plain_html(action(**values)), 0.7
            figure = self._draw(**values, **(watching if self._costly else {}))
            self._setting.mark(figure)
            self.picture.value = screen_picture(figure)
            self.keeper.offer(figure, values)
        except Exception as error:
            # Jupyter sends a callback's traceback to a log that few users ever open.
            self.message.value = f"<b>{plain_html(str(error))}</b>"
            if not isinstance(error, InputError):
                raise
        else:
            self.picture.layout.display, self.bar.value = None, 1


def progress_bar(label: str) -> Progress:
    """Something to tell of a long job's progress, which shows a bar unless this is a batch run.

    Parameters
    ----------
    label
        The words beside the bar.

    Returns
    -------
    callable
        Call it with the share of the work that is done, from 0 to 1.
    """
    if not is_interactive():
        return lambda _: None
    bar = ipywidgets.FloatProgress(min=0, max=1, description=label, **_WIDE_LABELS)
    _SHELF.get()(bar)
    return lambda share: setattr(bar, "value", share)


@contextmanager
def shown_by(show: Callable[[Any], None]) -> Iterator[None]:
    """Within the block, hand each new widget to `show`, and not to the running cell's output."""
    outer = _SHELF.set(show)
    try:
        yield
    finally:
        _SHELF.reset(outer)


def is_interactive() -> bool:
    """Whether a person is at the notebook, and not the runner."""
    return FIGURES_VARIABLE not in os.environ


def _show(
    draw: Callable[..., Figure],
    controls: Mapping[str, Control],
    costly: bool,
    actions: Actions | None = None,
) -> None:
    if is_interactive():
        _SHELF.get()(Explorer(draw, controls, costly, actions).box)


def explore(draw: Callable[..., Figure], **controls: Control) -> None:
    """Redraw ``draw(**values)`` whenever a control moves. For work of under a second.

    Parameters
    ----------
    draw
        Takes the controls' values as keywords, and returns a figure. A batch run never calls it.
    controls
        A :class:`Slider`, :class:`LogSlider` or :class:`Choice` for each keyword of `draw`.
    """
    _show(draw, controls, costly=False)


def explore_on_click(draw: Callable[..., Figure], **controls: Control) -> None:
    """Draw ``draw(**values, progress=...)`` at the press of a button, with a progress bar.

    Parameters
    ----------
    draw
        Takes the controls' values as keywords, and returns a figure. It also takes ``progress``,
        which it may call with the share of its work that is done, from 0 to 1. A batch run never
        calls it.
    controls
        A :class:`Slider`, :class:`LogSlider` or :class:`Choice` for each keyword of `draw` but
        ``progress``.
    """
    _show(draw, controls, costly=True)


def explore_with_buttons(
    draw: Callable[..., Figure], actions: Actions, **controls: Control
) -> None:
    """As :func:`explore`, with a button for each action that changes what is drawn."""
    _show(draw, controls, False, actions)
