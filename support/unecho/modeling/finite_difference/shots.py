"""Shot records of a gridded 2-D earth: checked, run on all cores, and cached."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import Literal, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from unecho.core.arrays import Floats, Integers, Samples, axis, time_step
from unecho.core.cache import Arrays, cached
from unecho.core.compiled import thread_count
from unecho.core.errors import InputError, unknown_name
from unecho.core.line import Line
from unecho.modeling.curved_earth import GridEarth
from unecho.modeling.finite_difference._clock import Clock
from unecho.modeling.finite_difference._medium import (
    ElasticMedium,
    acoustic_medium,
    elastic_medium,
    fastest_velocity,
)
from unecho.modeling.finite_difference._window import Survey, Window
from unecho.modeling.wavelets import centred

_Solver = TypeVar("_Solver")
_BODY_NODES = 3.5  # The fewest nodes in the shortest wavelength of body waves.
_RAYLEIGH_NODES = 6.0  # The same for S waves under a solid free surface.


def _choice(kind: str, value: str, *known: str) -> str:
    if value not in known:
        raise unknown_name(kind, value, known)
    return value


def _check_dispersion(earth: GridEarth, slowest: float, nodes: float, clock: Clock) -> None:
    coarsest = slowest / clock.highest_frequency / nodes
    if earth.spacing > coarsest:
        raise InputError(
            f"A grid of {earth.spacing:g} m would disperse waves of {slowest:.0f} m/s at "
            f"{clock.highest_frequency:.0f} Hz. Use at most {coarsest:.3g} m, or a lower frequency."
        )


def _nodes(columns: Integers, rows: list[int]) -> Integers:
    return np.array([(column, row) for row in rows for column in columns])


def _each_shot(
    count: int, make: Callable[[], _Solver], shoot: Callable[[_Solver, int], Floats]
) -> Arrays:
    """Run the shots on threads, each of which keeps a solver of its own."""
    own = threading.local()

    def run(shot: int) -> Floats:
        if not hasattr(own, "solver"):
            own.solver = make()
        return shoot(own.solver, shot)

    pool = ThreadPoolExecutor(thread_count())
    try:
        samples = np.array(list(pool.map(run, range(count))), np.float32)
    finally:
        pool.shutdown(cancel_futures=True)
    if not np.isfinite(samples).all():
        raise InputError(
            "The simulation became unstable. Smooth the sharpest contrasts of density."
        )
    return {"samples": samples}


@cached
def _acoustic(earth: GridEarth, survey: Survey, times: Floats, wavelet: Floats, top: str) -> Arrays:
    from unecho.modeling.finite_difference._solvers import Acoustic

    spacing = earth.spacing
    free = top == "free"
    fastest = max(fastest_velocity(earth), survey.fastest)
    clock = Clock(times, wavelet, Acoustic.COURANT * spacing / fastest)
    _check_dispersion(earth, float(earth.vp.min()), _BODY_NODES, clock)
    window = Window(earth, survey, clock.central_frequency, free=free)
    if top != "absorbing" and not (window.source_row and window.receiver_row):
        raise InputError(
            "Pressure is zero on a free surface. Put the source and receivers below it."
        )
    signs = [1, -1] if top == "mirrored" else [1]
    sources = _nodes(window.source_columns, [window.surface + s * window.source_row for s in signs])
    receivers = _nodes(
        window.receiver_columns, [window.surface + s * window.receiver_row for s in signs]
    )
    pulse = clock.source()
    recorder = clock.recorder()
    medium = acoustic_medium(earth, free=free)
    courants = np.sqrt(medium.modulus / medium.densities) * clock.step / spacing

    def shoot(solver: Acoustic, shot: int) -> Floats:
        courant = window.cut(courants, shot)
        densities = window.cut(medium.densities, shot)
        # The source's strength follows the earth's own density, not an interface's ripples.
        own_densities = window.cut(earth.densities, shot)
        strengths = (4 * np.pi * courant**2 * np.sqrt(densities) / own_densities)[*sources.T]
        source = np.outer(pulse, np.kron(signs, window.source_weights(shot)) * strengths)
        q = solver.shoot(courant, densities, window.absorption * spacing, source, free)
        reading = np.kron(signs, window.receiver_weights(shot)) * np.sqrt(densities[*receivers.T])
        return _contract(reading, q, recorder)

    return _each_shot(
        survey.sources.size, lambda: Acoustic(window.shape, pulse.size, sources, receivers), shoot
    )


@cached
def _elastic(
    earth: GridEarth,
    survey: Survey,
    times: Floats,
    wavelet: Floats,
    free: bool,
    force: bool,
    geophone: bool,
) -> Arrays:
    from unecho.modeling.finite_difference._solvers import Elastic

    spacing = earth.spacing
    fastest = max(fastest_velocity(earth), survey.fastest)
    clock = Clock(times, wavelet, Elastic.COURANT * spacing / fastest)
    slowest = np.where(earth.vs > 0, earth.vs, earth.vp)
    if free and earth.vs[:, 0].any():
        _check_dispersion(earth, float(slowest[:, 0].min()), _RAYLEIGH_NODES, clock)
    _check_dispersion(earth, float(slowest.min()), _BODY_NODES, clock)
    window = Window(earth, survey, clock.central_frequency, free=free)
    if free and not ((force or window.source_row) and (geophone or window.receiver_row)):
        raise InputError("Put an explosion or a hydrophone below the free surface, not on it.")

    def rows(row: int, staggered: bool) -> list[int]:
        """Vertical velocity lies between rows, so it takes the two beside a depth."""
        above = max(row - 1, 0) if free else row - 1
        return [window.surface + r for r in ([above, row] if staggered else [row])]

    source_rows = rows(window.source_row, force)
    receiver_rows = rows(window.receiver_row, geophone)
    sources = _nodes(window.source_columns, source_rows)
    receivers = _nodes(window.receiver_columns, receiver_rows)
    # Stresses belong to the instants, and velocities to half a step later.
    pulse = clock.source() if force else clock.source(delay=0.5, integrated=True) / clock.step
    # The solver's particle velocities lack the factor of a step over the spacing.
    recorder = (
        clock.recorder(delay=0.5) * np.float32(clock.step / spacing)
        if geophone
        else clock.recorder()
    )
    switches = {"mirror": free, "force": force, "geophone": geophone}
    to_cells = clock.step / spacing  # From m/s to cells a step.
    medium = elastic_medium(earth, free=free).scaled(to_cells**2)

    def shared(weights: Floats, among: list[int]) -> Floats:
        return np.tile(weights, len(among)) / len(among)

    def shoot(solver: Elastic, shot: int) -> Floats:
        local = ElasticMedium(*(window.cut(values, shot) for values in medium))
        if force:
            strengths = 1 / (local.densities_below * spacing)
        else:
            strengths = 4 * np.pi * local.c33 / window.cut(earth.densities, shot)
        weights = shared(window.source_weights(shot), source_rows) * strengths[*sources.T]
        damping = window.absorption * window.cut(earth.vp, shot) * clock.step
        record = solver.shoot(local, damping, np.outer(pulse, weights), switches)
        return _contract(shared(window.receiver_weights(shot), receiver_rows), record, recorder)

    return _each_shot(
        survey.sources.size, lambda: Elastic(window.shape, pulse.size, sources, receivers), shoot
    )


def _contract(reading: Floats, record: Samples, recorder: Samples) -> Floats:
    """From nodes and steps to receivers and samples."""
    return reading.astype(np.float32) @ record.T @ recorder


def _line(arrays: Arrays, survey: Survey, times: Floats) -> Line:
    return Line(
        arrays["samples"], time_step(times), survey.offsets, survey.sources, float(times[0])
    )


def acoustic_shots(
    earth: GridEarth,
    survey: Survey,
    times: ArrayLike,
    wavelet: ArrayLike,
    *,
    top: Literal["free", "absorbing", "mirrored"] = "free",
) -> Line:
    """Pressure from ``p_tt / v² - ρ ∇·(∇p / ρ) = 4π w(t) δ``, with the direct wave.

    The source is the ``"line"`` of :func:`reflectivity_gather`. The sides and the bottom absorb.
    The time step is chosen to be stable, and a grid too coarse for the wavelet is refused.

    Parameters
    ----------
    earth
        Its Vp is v, and its density ρ.
    survey
        Where the shots and their receivers are.
    times
        Regular time axis (s).
    wavelet
        The source w(t): of odd length, with time zero at its centre, and at the sample interval of
        `times`.
    top
        ``"free"`` gives ghosts and surface multiples, and ``"absorbing"`` neither. ``"mirrored"``
        absorbs, with the source and receivers imaged above the surface: ghosts but no multiples.

    Returns
    -------
    Line
        Pressure, ``(shots, receivers, samples)``.
    """
    samples = axis("times", times)
    _choice("kind of top", top, "free", "absorbing", "mirrored")
    return _line(_acoustic(earth, survey, samples, centred(wavelet), top), survey, samples)


def elastic_shots(
    earth: GridEarth,
    survey: Survey,
    times: ArrayLike,
    wavelet: ArrayLike,
    *,
    top: Literal["free", "absorbing"] = "free",
    source: Literal["explosion", "force"] = "force",
    receiver: Literal["hydrophone", "geophone"] = "geophone",
) -> Line:
    """P-SV records, with ground roll under a free top. Otherwise as :func:`acoustic_shots`.

    Parameters
    ----------
    earth
        Its nodes are fluid where Vs is zero.
    survey
        Where the shots and their receivers are.
    times
        Regular time axis (s).
    wavelet
        The source w(t): of odd length, with time zero at its centre, and at the sample interval of
        `times`.
    top
        Whether the surface is ``"free"`` or ``"absorbing"``.
    source
        A downward line ``"force"`` of w(t) N/m, or an ``"explosion"``, which in a fluid is the
        acoustic source.
    receiver
        A ``"geophone"`` gives downward velocity (m/s), and a ``"hydrophone"`` pressure.

    Returns
    -------
    Line
        What the receivers record, ``(shots, receivers, samples)``.
    """
    samples = axis("times", times)
    free = _choice("kind of top", top, "free", "absorbing") == "free"
    force = _choice("kind of source", source, "explosion", "force") == "force"
    geophone = _choice("kind of receiver", receiver, "hydrophone", "geophone") == "geophone"
    return _line(
        _elastic(earth, survey, samples, centred(wavelet), free, force, geophone), survey, samples
    )


class MarineShots(NamedTuple):
    """Shots without their direct wave. Every event of both has its ghosts."""

    total: Line
    surface_multiples: Line


def marine_shots(
    earth: GridEarth, survey: Survey, times: ArrayLike, wavelet: ArrayLike
) -> MarineShots:
    """Acoustic shots under a free surface, and their surface multiples alone.

    The multiples are a free run minus a mirrored one, so no ghost of a primary is left among them.

    Parameters
    ----------
    earth
        Its top must be uniform water down past the source and the receivers.
    survey
        Where the shots and their receivers are.
    times
        Regular time axis (s).
    wavelet
        The source w(t): of odd length, with time zero at its centre, and at the sample interval of
        `times`.

    Returns
    -------
    MarineShots
        Two lines of pressure, `total` and `surface_multiples`, each ``(shots, receivers, samples)``
        and without the direct wave.
    """
    rows = round(max(survey.source_depth, survey.receiver_depth) / earth.spacing) + 1
    if np.ptp(earth.vp[:, :rows]) or np.ptp(earth.densities[:, :rows]):
        raise InputError("Marine shots need uniform water from the surface down past the cable.")
    water = GridEarth(
        earth.vp[:1, :rows], earth.vs[:1, :rows], earth.densities[:1, :rows], earth.spacing
    )
    one_shot = replace(survey, sources=np.zeros(1))

    def without_direct_wave(top: Literal["free", "mirrored"]) -> Samples:
        whole = acoustic_shots(earth, survey, times, wavelet, top=top)
        direct = acoustic_shots(water, one_shot, times, wavelet, top=top)
        return whole.samples - direct.samples

    free = without_direct_wave("free")
    mirrored = without_direct_wave("mirrored")
    total = _line({"samples": free}, survey, axis("times", times))
    return MarineShots(total, total.with_samples(free - mirrored))
