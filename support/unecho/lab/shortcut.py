"""The short way to a notebook's widgets: running only the statements that Explore needs.

The statements are read backwards from the Explore section. One is kept if it may change a name that
a kept one goes on to read. So the scoring, the figures and the claims fall away.
"""

import ast
import dis
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from types import CodeType
from typing import Any

from IPython.core.inputtransformer2 import TransformerManager

from unecho.core.errors import InputError
from unecho.lab.catalogue import EXPLORE, Notebook
from unecho.lab.setting import EXPLORING_NAME, PATH_NAME

_RECORDING = ("figure", "table", "claim", "verdicts")  # Methods of an experiment that only report.
_SHOWING = ("print", "display")
_GENERATORS = ("default_rng", "Generator", "Random", "RandomState")


def _root(node: ast.expr) -> str | None:
    """The name at the bottom of an expression such as ``a.b[c].d()``."""
    while isinstance(node, ast.Attribute | ast.Subscript | ast.Starred | ast.Call):
        node = node.func if isinstance(node, ast.Call) else node.value
    return node.id if isinstance(node, ast.Name) else None


def _called(node: ast.AST) -> str:
    """The name of the function or method that a node calls; empty if it is no call."""
    function = node.func if isinstance(node, ast.Call) else None
    return getattr(function, "attr", None) or getattr(function, "id", "")


class _WithoutReports(ast.NodeTransformer):
    """Takes out the statements that only record or print something."""

    def __init__(self, experiments: set[str]) -> None:
        self._experiments = experiments

    def visit_Expr(self, node: ast.Expr) -> ast.stmt:
        called, root = _called(node.value), _root(node.value)
        reports = root in _SHOWING or (root in self._experiments and called in _RECORDING)
        return ast.copy_location(ast.Pass(), node) if reports else node


def _globals_read(code: CodeType) -> Iterator[str]:
    """The global names that the functions within some code read."""
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            steps = dis.get_instructions(inner)
            yield from (s.argval for s in steps if s.opname in ("LOAD_GLOBAL", "LOAD_NAME"))
            yield from _globals_read(inner)


def _changed_in_place(node: ast.stmt, modules: set[str]) -> set[str]:
    """The names of objects that a statement may alter.

    They are those that it assigns into, and those in a call whose result is thrown away: a
    method's object, or a function's arguments.
    """
    touched: list[ast.expr] = []
    for part in ast.walk(node):
        if isinstance(part, ast.Attribute | ast.Subscript) and not isinstance(part.ctx, ast.Load):
            touched.append(part)
        elif isinstance(part, ast.Expr) and isinstance(call := part.value, ast.Call):
            touched.append(call.func)
            is_function = isinstance(call.func, ast.Name) or _root(call.func) in modules
            if is_function or _called(call) == "shuffle":
                arguments = (*call.args, *(keyword.value for keyword in call.keywords))
                touched += [argument for argument in arguments if isinstance(argument, ast.Name)]
    return {name for name in map(_root, touched) if name} - modules


@dataclass
class _Statement:
    """A statement at the top level of a cell, and what it does to the notebook's names."""

    node: ast.stmt
    code: CodeType
    reads: set[str]
    binds: set[str]
    reads_later: set[str]
    """What its functions read, whenever they are called."""

    @classmethod
    def of(cls, node: ast.stmt, place: str) -> "_Statement":
        code = compile(ast.Module([node], []), place, "exec")
        reads: set[str] = set()
        binds: set[str] = set()
        for step in dis.get_instructions(code):
            if step.opname in ("STORE_NAME", "STORE_GLOBAL", "DELETE_NAME"):
                binds.add(step.argval)
            elif step.opname in ("LOAD_NAME", "LOAD_GLOBAL"):
                is_loop_variable = isinstance(node, ast.For) and step.argval in binds
                reads |= set() if is_loop_variable else {step.argval}
        return cls(node, code, reads, binds, set(_globals_read(code)))

    @property
    def is_import(self) -> bool:
        return isinstance(self.node, ast.Import | ast.ImportFrom)

    @property
    def always_binds(self) -> bool:
        """Whether what its names held before is lost for certain."""
        return isinstance(self.node, ast.Assign | ast.FunctionDef | ast.ClassDef)


def _parsed(notebook: Notebook, values: Mapping[str, Any]) -> tuple[list[ast.stmt], int]:
    """A notebook's statements with the `values` set, and how many come before Explore."""
    nodes: list[ast.stmt] = []
    explore = None
    for cell in notebook.cells:
        if cell["cell_type"] == "markdown" and cell["source"].startswith(EXPLORE):
            explore = len(nodes)
        elif cell["cell_type"] == "code":
            try:
                nodes += ast.parse(TransformerManager().transform_cell(cell["source"])).body
            except SyntaxError as error:
                raise InputError(f"A cell of {notebook.path} is not Python: {error.msg}.") from None
            if "parameters" in cell["metadata"]["tags"]:
                nodes += ast.parse("\n".join(f"{n} = _given[{n!r}]" for n in values)).body
    if explore is None:
        raise InputError(f"{notebook.id} has no section '{EXPLORE}', and so no sliders.")
    return nodes, explore


def _results_of(calls: tuple[str, ...], statements: list[_Statement]) -> set[str]:
    """The names that are given the result of one of some functions."""
    assignments = (s for s in statements if isinstance(s.node, ast.Assign))
    return {n for s in assignments if _called(s.node.value) in calls for n in s.binds}  # type: ignore[attr-defined]


def _all_reads(statement: _Statement, statements: list[_Statement]) -> set[str]:
    """What a statement reads, itself or through any of the notebook's functions."""
    names = statement.reads | statement.reads_later
    while True:
        further = {name for s in statements if s.binds & names for name in s.reads_later}
        if further <= names:
            return names
        names |= further


def needed_code(notebook: Notebook, values: Mapping[str, Any]) -> list[CodeType]:
    """The statements of Explore and those that it depends on, in order."""
    nodes, explore = _parsed(notebook, values)
    place = str(notebook.path)
    experiments = _results_of(("Experiment",), [_Statement.of(node, place) for node in nodes])
    statements = [_Statement.of(_WithoutReports(experiments).visit(n), place) for n in nodes]
    modules = {name for s in statements if s.is_import for name in s.binds}
    generators = _results_of(_GENERATORS, statements)

    kept: list[CodeType] = []
    needed = set(experiments)
    for number, statement in reversed(list(enumerate(statements))):
        reads = _all_reads(statement, statements)
        changes = set(statement.binds)
        if not isinstance(statement.node, ast.FunctionDef | ast.ClassDef):
            changes |= _changed_in_place(statement.node, modules) - experiments
            changes |= reads & generators  # Each draw moves a generator on.
        is_opaque = not changes and isinstance(statement.node, ast.ImportFrom)  # import *
        if number >= explore or changes & needed or is_opaque or _is_set_up(statement.node):
            kept.append(statement.code)
            needed -= statement.binds if statement.always_binds else set()
            needed |= reads
            needed |= set(notebook.parameters) if "globals" in reads else set()
    return kept[::-1]


def _is_set_up(node: ast.stmt) -> bool:
    """Whether a statement is a check of the parameters, or seeds a library's own generator."""
    refuses = isinstance(node, ast.If) and isinstance(node.body[-1], ast.Raise)
    return refuses or (isinstance(node, ast.Expr) and _called(node.value).endswith("seed"))


def run_explore(
    notebook: Notebook,
    values: Mapping[str, Any],
    progress: Callable[[float], None] = lambda _: None,
) -> None:
    """Run a notebook's Explore section in this kernel, with `values` for some parameters.

    What the notebook repeats over its experiment's seeds is done for the first alone.
    """
    namespace: dict[str, Any] = {
        "__name__": "__main__",
        PATH_NAME: str(notebook.path),
        "_given": values,
    }
    namespace[EXPLORING_NAME] = True
    needed = needed_code(notebook, values)
    for done, code in enumerate(needed, 1):
        exec(code, namespace)
        progress(done / len(needed))
