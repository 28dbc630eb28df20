"""Small files for tests, made without the package's own writers."""

import json
import struct

import numpy as np
import segyio

SEGYIO_TYPES = {1: "f4", 2: "i4", 3: "i2", 5: "f4", 6: "f8", 8: "i1"}
RECORDING = """
from unecho import lab, plotting
experiment = lab.Experiment(globals())
size = experiment.scaled("size", smoke=1, standard=2, paper=3)
experiment.figure("4.2", plotting.panels(["A"], columns=1, height=1)[0], words)
experiment.table("t", {words: [words]}, words)
experiment.claim("c", words, measured=size, baseline=0, baseline_is=words, rule=lab.at_least(2))
"""
WAITING = """
import os, time
with open('kernels', 'a') as log:
    print(os.getpid(), file=log)
while not os.path.exists('go'):
    time.sleep(0.05)
"""
SLIDERS = (
    """
from unecho import lab, plotting
experiment = lab.Experiment(globals())
def draw(gap, power=1):
    figure, (panel,) = plotting.panels(["A line"], columns=1, height=1.5)
    panel.plot([0, gap**power])
    return figure
experiment.figure("1", draw(gap), "A line.")
""",
    "lab.explore(draw, gap=lab.Slider('Gap', gap, 0, 1, 0.1), power=lab.Choice('Power', [1, 2]))",
)
PARAMETERS = "scale = 'standard'\nsize = None  # a size (m)\nwords = ''\ngap = 0.5"
HOSTILE = '<script>alert("é")</script> {x} #panic() $5 *a* @b | 5% \\n \''


def segy(path, samples, *, code=5, endian="big", dt=4000, binary=None, **words):
    """A SEG-Y file by segyio. Each of `words` is a header word's value, or one for each trace."""
    spec = segyio.spec()
    spec.format, spec.endian, spec.tracecount = code, endian, len(samples)
    spec.samples = range(samples.shape[1])
    words = {"ns": samples.shape[1], "dt": dt} | words
    with segyio.create(str(path), spec) as file:
        file.bin.update({segyio.BinField.Interval: dt} | (binary or {}))
        for i, trace in enumerate(samples):
            file.trace[i] = trace.astype(SEGYIO_TYPES[code])
            file.header[i] = {
                getattr(segyio.su, name): int(np.broadcast_to(value, len(samples))[i])
                for name, value in words.items()
            }
    return path


def su(path, traces, order=">", dt=4000):
    """An SU file, byte by byte, whose traces may differ in length."""
    with path.open("wb") as stream:
        for number, trace in enumerate(traces, 1):
            header = bytearray(240)
            struct.pack_into(order + "i", header, 0, number)
            struct.pack_into(order + "i", header, 36, 25 * number)
            struct.pack_into(order + "HH", header, 114, len(trace), dt)
            stream.write(header + np.asarray(trace, order + "f4").tobytes())
    return path


def patch(path, position, replacement):
    """Overwrite some bytes of a file."""
    content = bytearray(path.read_bytes())
    content[position : position + len(replacement)] = replacement
    path.write_bytes(content)


def notebook(path, *sources, parameters="", prose="# A title"):
    """A notebook that names a kernel which does not exist."""

    def code(source, *tags):
        fields = {"outputs": [], "execution_count": None, "metadata": {"tags": list(tags)}}
        return {"cell_type": "code", "source": source} | fields

    cells = [{"cell_type": "markdown", "source": prose, "metadata": {}}]
    cells += [code(parameters, "parameters"), *map(code, sources)]
    kernel = {"name": "elsewhere", "display_name": "Elsewhere", "language": "python"}
    content = {
        "cells": cells,
        "metadata": {"kernelspec": kernel},
        "nbformat": 4,
        "nbformat_minor": 4,
    }
    path.write_text(json.dumps(content))
    return path


def explorable(path, body, explore):
    """A notebook with the usual parameters, one cell of work, and an Explore section."""
    content = json.loads(notebook(path, body, explore, parameters=PARAMETERS).read_text())
    heading = {"cell_type": "markdown", "source": "## Explore\n\nTry it.", "metadata": {}}
    content["cells"].insert(-1, heading)
    path.write_text(json.dumps(content))
    return path


def seg2(path, samples, order="<", kind="f4", units="METERS", general=None, **keywords):
    """A SEG-2 file by the standard. A keyword's value may be a list, with one for each trace."""

    def strings(pairs):
        texts = [f"{key} {value}\0".encode() for key, value in pairs]
        block = b"".join(struct.pack(order + "H", len(t) + 2) + t for t in texts) + bytes(2)
        return block + bytes(-len(block) % 4)

    blocks, count, code = [], len(samples), {"i2": 1, "i4": 2, "f4": 4, "f8": 5}[kind]
    for k, trace in enumerate(np.asarray(samples, order + kind)):
        text = strings((key, np.broadcast_to(value, count)[k]) for key, value in keywords.items())
        head = struct.pack(
            order + "HHIIB19x", 0x4422, 32 + len(text), trace.nbytes, trace.size, code
        )
        blocks.append(head + text + trace.tobytes())
    text = strings([("UNITS", units), *(general or {}).items()])
    starts = 32 + 4 * count + len(text) + np.cumsum([0, *map(len, blocks[:-1])])
    head = struct.pack(f"{order}4H3B21x{count}I", 0x3A55, 1, 4 * count, count, 1, 0, 0, *starts)
    path.write_bytes(head + text + b"".join(blocks))
    return path
