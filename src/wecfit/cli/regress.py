"""``wecfit regress``: the stepwise procedure on a user's table."""

import argparse
from typing import TYPE_CHECKING, Any

from wecfit.cli.options import Commands, add_command, add_table_options, at_least, names, reading
from wecfit.cli.output import print_json, warn
from wecfit.errors import InputError, counted, listing, naming

if TYPE_CHECKING:
    from wecfit.io.tables import Table
    from wecfit.regression import StepwiseResult


def add_commands(commands: Commands) -> None:
    """Add ``regress``."""
    parser = add_command(
        commands,
        "regress",
        _regress,
        "select, fit and check a linear model of one column of a table",
        "tank.csv --target efficiency --inputs K,B,d --terms quadratic",
    )
    add = parser.add_argument
    add("file", metavar="FILE", help="a CSV, text or xlsx table with a row of column names")
    add("--target", required=True, metavar="COL", help="the column to predict")
    add("--inputs", type=names, metavar="A,B", help="default: all other numeric columns")
    add("--terms", type=names, default="linear", help="linear (default), quadratic, or 1,A,A^2,A*B")
    add("--no-select", dest="select", action="store_false", help="fit all the terms as given")
    add(
        "--outliers",
        choices=["none", "after", "before", "each-step"],
        default="none",
        help="when to reject outliers, relative to the selection (default: none)",
    )
    add(
        "--reweight",
        action=argparse.BooleanOptionalAction,
        help="refit with weights if the scatter varies enough (default: yes, unless --no-select)",
    )
    add(
        "--covariance",
        choices=["hc3-scaled", "hc3", "hc4", "classical"],
        default="hc3-scaled",
        help="of the standard errors (default: hc3-scaled, which is HC3 times n/(n-p))",
    )
    add("--alpha", type=float, default=0.05, help="the level of the tests (default: 0.05)")
    add("--seed", type=at_least(0), default=0, help="of the normality test (default: 0)")
    add("--paper", action="store_true", help="follow the paper exactly, so that units matter")
    add("--json", action="store_true", help="print one JSON object")
    add_table_options(parser)


def _regress(options: argparse.Namespace) -> None:
    from wecfit.arrays import require_level
    from wecfit.io.tables import read_table
    from wecfit.regression import stepwise
    from wecfit.regression.terms import FAMILIES, expand

    require_level(options.alpha, "--alpha")
    table = read_table(options.file, **reading(options))
    for note in table.notes:
        warn(note)
    target = table.find(options.target)
    inputs = _inputs(table, target, options.inputs)
    terms = options.terms
    if len(terms) == 1 and terms[0] in FAMILIES:
        terms = terms[0]
    elif used := {j for term in expand(terms, inputs) for j, _ in term.factors}:
        inputs = [inputs[j] for j in sorted(used)]  # A gap in an unused column costs no row.
    frame, missing = table.numeric([*inputs, target])
    if missing:
        lost = f"{counted(len(missing), 'row')} of {len(table.lines)}"
        warn(f"{table.path}: left out {lost} for a missing value: {naming('row', missing)}")
    try:
        result = stepwise(
            frame[inputs],
            frame[target],
            terms,
            select=options.select,
            outliers=options.outliers,
            reweight=options.reweight,
            alpha=options.alpha,
            covariance=options.covariance,
            mode="paper" if options.paper else "default",
            seed=options.seed,
            rows=frame.index,
        )
    except InputError as error:
        raise InputError(f"{table.path}: fitting {target!r}: {error}") from None
    if options.json:
        for note in result.notes:
            warn(note)
        print_json({"target": target, **_describe(result), "missing_rows": missing})
    else:
        print(f"Model of {target} from {listing(inputs)}\n\n{result.summary()}")


def _inputs(table: "Table", target: str, given: list[str] | None) -> list[str]:
    if given:
        inputs = [table.find(name) for name in given]
        if target in inputs:
            raise InputError(f"--inputs holds the target, {target!r}")
        if len(set(inputs)) < len(inputs):
            raise InputError(f"--inputs names a column twice: {listing(inputs)}")
        return inputs
    others = [column for column in table.cells if column != target]
    inputs = [column for column in others if table.is_numeric(column)]
    if unused := [repr(column) for column in others if column not in inputs]:
        warn(f"{table.path}: left out as text or empty: {naming('column', unused)}")
    if not inputs:
        raise InputError(f"{table.path}: has no numeric column besides {target!r}")
    return inputs


def _describe(result: "StepwiseResult") -> dict[str, Any]:
    from wecfit.regression.diagnostics import TESTS

    fit, tests = result.fit, {name: getattr(result.diagnostics, name) for name in TESTS}
    return {
        "inputs": result.inputs,
        "n": fit.n,
        "terms": fit.terms,
        "coefficients": fit.coefficients,
        "standard_errors": fit.standard_errors,
        "p_values": fit.table()["p_value"],
        "covariance": fit.covariance_type,
        "weighted": fit.weights is not None,
        "exact_fit": fit.exact,
        "aliased": result.aliased,
        "outliers": result.outliers,
        "metrics": result.metrics.table().to_dict("records")[0],
        "diagnostics": {
            name: test and test.table().to_dict("records")[0] for name, test in tests.items()
        },
        "steps": result.selection.table().to_dict("records"),
    }
