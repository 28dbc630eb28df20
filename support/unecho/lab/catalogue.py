"""The notebooks of the collection: their ids, titles and parameters."""

import ast
import functools
import io
import json
import tokenize
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from unecho.core.errors import InputError, unknown_name
from unecho.core.locations import is_under, notebooks_folder

SCALES = ("smoke", "standard", "paper")
START = "start.ipynb"
EXPLORE = "## Explore"
"""The heading of a notebook's last section, which holds its widgets."""
INJECTED = "injected-parameters"
"""The tag of the cell in which papermill sets a run's parameters."""


@dataclass(frozen=True)
class Parameter:
    """A value of a notebook's ``parameters`` cell, and the comment beside it."""

    default: Any
    comment: str
    literal: bool = True
    """False where the default is an expression, whose text `default` then holds."""


@dataclass(frozen=True)
class Notebook:
    """A notebook file. Its id is its path in the collection or a copy of it, or else its name."""

    path: Path
    alias: str = ""
    """An id to use instead."""

    @property
    def id(self) -> str:
        """The name under which it is run and reported."""
        path = self.path.resolve()
        copied = (path.parent.parent / START).is_file()
        return self.alias or (f"{path.parent.name}/{path.stem}" if copied else path.stem)

    @functools.cached_property
    def content(self) -> dict[str, Any]:
        """The file's JSON. It is read without nbformat, which takes seconds to import."""
        try:
            content = dict(json.loads(self.path.read_bytes()))
            for cell in content["cells"]:
                cell["source"] = "".join(cell["source"])
                cell.setdefault("metadata", {}).setdefault("tags", [])
        except (ValueError, KeyError, TypeError):
            raise InputError(f"{self.path} is not a Jupyter notebook of format 4.") from None
        return content

    @property
    def cells(self) -> list[dict[str, Any]]:
        """Its cells, each with its source as one string and a list of tags."""
        return list(self.content["cells"])

    @property
    def title(self) -> str:
        """Its first heading."""
        prose = (cell["source"] for cell in self.cells if cell["cell_type"] == "markdown")
        lines = (line for text in prose for line in text.splitlines() if line.startswith("# "))
        return str(next(lines, f"# {self.id}")[2:].strip())

    @property
    def advice(self) -> str:
        """What it says under the heading of its Explore section."""
        sections = (cell["source"] for cell in self.cells if cell["source"].startswith(EXPLORE))
        return str(next(sections, "").partition("\n")[2].strip())

    @property
    def seconds(self) -> dict[str, float]:
        """Rough run times on one core by scale, from its metadata: for ordering and estimates."""
        return dict(self.content.get("metadata", {}).get("unecho", {}).get("seconds", {}))

    @functools.cached_property
    def parameters(self) -> dict[str, Parameter]:
        """The assignments of the cell tagged ``parameters``."""
        return self._assigned_in("parameters")

    @property
    def injected(self) -> list[str]:
        """The parameters that were given a value, if this is the executed notebook of a run."""
        return list(self._assigned_in(INJECTED))

    def _assigned_in(self, tag: str) -> dict[str, Parameter]:
        cells = (c for c in self.cells if tag in c["metadata"]["tags"])
        source = next((cell["source"] for cell in cells), "")
        try:
            return _assignments(source)
        except SyntaxError as error:
            raise InputError(
                f"The parameters cell of {self.path} is not plain Python: {error.msg}."
            ) from None


def _assignments(source: str) -> dict[str, Parameter]:
    statements = ast.parse(source).body
    tokens = tokenize.generate_tokens(io.StringIO(source).readline)
    comments = {t.start[0]: t.string.lstrip("# ") for t in tokens if t.type == tokenize.COMMENT}
    found = {}
    for node in statements:
        if isinstance(node, ast.Assign | ast.AnnAssign) and node.value:
            target = node.targets[0] if isinstance(node, ast.Assign) else node.target
            comment = comments.get(node.end_lineno or node.lineno, "")
            try:
                parameter = Parameter(ast.literal_eval(node.value), comment)
            except ValueError:
                parameter = Parameter(ast.unparse(node.value), comment, literal=False)
            if isinstance(target, ast.Name):
                found[target.id] = parameter
    return found


def notebooks_in(folder: Path) -> list[Notebook]:
    """The notebooks under a folder, but for hidden ones and the executed copies of runs."""
    return [
        Notebook(path)
        for path in sorted(folder.rglob("*.ipynb"))
        if not any(part.startswith(".") for part in path.relative_to(folder).parts)
        and not any(
            path.with_name(record).exists() and path.stem in ("notebook", "failed")
            for record in ("results.json", "failure.json")
        )
    ]


def _experiments_in(folder: Path) -> list[Notebook]:
    """The same, without the start notebook. Those that share a name go by their paths."""
    found = [n for n in notebooks_in(folder) if n.path.name != START]
    uses = Counter(notebook.id for notebook in found)
    return [
        n
        if uses[n.id] == 1
        else Notebook(n.path, n.path.relative_to(folder).with_suffix("").as_posix())
        for n in found
    ]


def collection() -> list[Notebook]:
    """Every experiment that comes with the package."""
    return _experiments_in(notebooks_folder())


def select(names: list[str]) -> list[Notebook]:
    """The notebooks that `names` stand for, each an id, a folder of ids or a path; or all."""
    shipped = collection()
    chosen: dict[str, Notebook] = {} if names else {notebook.id: notebook for notebook in shipped}
    for name in names:
        path, stem = Path(name), name.rstrip("/").removesuffix(".ipynb")
        # The user's own come first, so that an edited copy is never passed over.
        found = [Notebook(p) for p in (path, Path(f"{stem}.ipynb")) if p.is_file()][:1]
        found = found or (_experiments_in(path) if path.is_dir() else [])
        found = found or [notebook for notebook in shipped if is_under(notebook.id, stem)]
        if not found and name.endswith(".ipynb"):
            raise InputError(f"{name} does not exist. Check the path.")
        if not found:
            ids = [notebook.id for notebook in shipped]
            raise unknown_name("experiment", name, {*ids, *(i.partition("/")[0] for i in ids)})
        for notebook in found:
            if chosen.setdefault(notebook.id, notebook).path.resolve() != notebook.path.resolve():
                raise InputError(
                    f"Two notebooks would both be reported as {notebook.id}. Rename one."
                )
    return list(chosen.values())
