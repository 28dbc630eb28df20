"""``unecho report``, ``compare`` and ``summary``: what is made from finished runs."""

import argparse
from pathlib import Path

from unecho.cli.common import DONE, Commands, add_command, add_out_options, out_folder


def register(commands: Commands) -> None:
    """Add the commands."""
    parser = add_command(commands, "report", report)
    add = parser.add_argument
    add("ids", nargs="*", metavar="ID", help="an id or a folder of ids; by default every run")
    add("--to", type=Path, metavar="DIR", help="where a selection goes; by default OUT/selection")
    add_out_options(parser)

    add = add_command(commands, "compare", compare).add_argument
    add("folders", nargs="+", type=Path, metavar="RUNS", help="an --out folder, a run or a sweep")
    add(
        "--to",
        type=Path,
        default=Path("reports/comparison"),
        metavar="DIR",
        help="by default %(default)s",
    )

    parser = add_command(commands, "summary", summary)
    parser.add_argument("folder", type=Path, metavar="DIR", help="where README.md goes")
    parser.add_argument("figures", nargs="*", metavar="ID:FIGURE", help="a figure to show")
    add_out_options(parser)


def report(options: argparse.Namespace) -> int:
    """Rebuild the report from finished runs, or report on a selection of them."""
    from unecho.report import pages, selection

    out = out_folder(options)
    if options.ids or options.to:
        runs = selection.choose(out, options.ids)
        front_page = selection.build(runs, options.to or out / "selection")
    else:
        front_page = pages.build_with_pdf(out)
    print(f"Report: {front_page.absolute()}")
    return DONE


def compare(options: argparse.Namespace) -> int:
    """Set runs side by side: the parameters that differ, their claims and their figures."""
    from unecho.report import comparison

    page = comparison.build(*comparison.matched(options.folders), options.to)
    print(f"Comparison: {page.absolute()}")
    return DONE


def summary(options: argparse.Namespace) -> int:
    """Write the scoreboard and some figures as Markdown, small enough to commit."""
    from unecho.report import selection, summary

    runs = selection.choose(out_folder(options), [])
    print(f"Wrote {summary.build(runs, options.figures, options.folder)}.")
    return DONE
