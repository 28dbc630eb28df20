"""Small shots and gathers with known signal, and SEG-Y bytes written by the standard's numbers."""

import struct

import numpy as np

LAND = 12.0 * np.arange(1, 33)  # The offsets of a land shot (m).


def ricker(times, frequency):
    squared = (np.pi * frequency * times) ** 2
    return (1 - 2 * squared) * np.exp(-squared)


def land_shot(offsets=LAND):
    """Two reflections at 2 ms, and those under slow ground roll."""
    times, distances = 0.002 * np.arange(400), np.abs(offsets)[:, None]
    signal = sum(ricker(times - np.hypot(t0, distances / 2200), 35) for t0 in (0.22, 0.55))
    return signal, signal + 4 * ricker(times - 0.05 - distances / 480, 13)


def onsets(offsets):
    return np.minimum(np.abs(offsets) / 450, 0.01 + np.abs(offsets) / 1700)


def refraction_shot(offsets, late=0.0):
    """500 samples at 0.25 ms, whose arrivals come `late` after `onsets`."""
    since = np.maximum(0.00025 * np.arange(500) - (onsets(offsets) + late)[:, None], 0)
    wave = np.sin(2 * np.pi * 90 * since) * np.exp(-70 * since)
    return wave + np.random.default_rng(0).normal(0, 0.01, wave.shape)


def raw_segy(path, samples, *, binary=None, words=None, texts=b"", extension=b"", trailer=b""):
    """A big-endian file of IEEE floats at 4 ms, of revision 1 unless `binary` says otherwise.

    `binary` and `words` have a struct code and a value for each first byte, counted from 1.
    """
    count, length = samples.shape
    content = bytearray(b"@" * 3200 + bytes(400))
    usual = {3217: ("H", 4000), 3221: ("H", length), 3225: ("h", 5), 3501: ("B", 1)}
    for first, (kind, value) in (usual | (binary or {})).items():
        struct.pack_into(f">{kind}", content, first - 1, value)
    content += texts
    usual = {1: ("i", np.arange(1, count + 1)), 115: ("H", length), 117: ("H", 4000)}
    for number, trace in enumerate(samples):
        header = bytearray(240)
        for first, (kind, values) in (usual | (words or {})).items():
            struct.pack_into(f">{kind}", header, first - 1, np.broadcast_to(values, count)[number])
        content += header + extension + trace.astype(">f4").tobytes()
    path.write_bytes(content + trailer)
    return path
