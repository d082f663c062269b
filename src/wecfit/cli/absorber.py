"""``wecfit absorber``: the power of a heaving cone buoy in regular waves."""

import argparse
import math

from wecfit.cli.options import Commands, add_command
from wecfit.cli.output import print_json, warn
from wecfit.cli.report import add_report_option, write_report


def add_commands(commands: Commands) -> None:
    """Add ``absorber``."""
    parser = add_command(
        commands,
        "absorber",
        _absorber,
        "compute the hydrodynamics and power of a heaving cone buoy",
        "--radius 2 --draft 1 --angle 10 --mass 11800 --damping 2e4 --stiffness 0 --omega 0.8 1.2",
    )
    add = parser.add_argument
    for name, metavar, meaning in [
        ("radius", "M", "at the waterline"),
        ("draft", "M", "the depth of the flat bottom"),
        ("angle", "DEG", "of the wall from the vertical, narrowing downwards; 0 is a cylinder"),
        ("mass", "KG", "of the buoy"),
        ("damping", "C", "of the power take-off, in N s/m"),
        ("stiffness", "K", "of the power take-off, in N/m"),
    ]:
        add(f"--{name}", type=float, required=True, metavar=metavar, help=meaning)
    add(
        "--omega",
        type=float,
        nargs="+",
        action="extend",
        required=True,
        metavar="W",
        help="wave frequencies in rad/s",
    )
    add(
        "--amplitude",
        type=float,
        default=1.0,
        metavar="M",
        help="half the wave height (default: 1)",
    )
    add("--density", type=float, default=1025.0, metavar="RHO", help="in kg/m³ (default: 1025)")
    add("--depth", type=float, default=math.inf, metavar="M", help="default: deep water")
    add("--backend", choices=["rings", "capytaine"], help="default: capytaine only for a --depth")
    add("--json", action="store_true", help="print a JSON list")
    add_report_option(parser)


def _absorber(options: argparse.Namespace) -> None:
    from wecfit.physics import Absorber, Body, heave

    body = Body.cone(options.radius, options.draft, options.angle)
    options.backend = options.backend or ("rings" if math.isinf(options.depth) else "capytaine")
    water = {name: getattr(options, name) for name in ("backend", "depth", "density")}
    device = Absorber(
        heave(body, options.omega, **water),
        options.mass,
        options.damping,
        options.stiffness,
        options.amplitude,
    )
    for note in device.notes:
        warn(note)
    names = ("radius", "draft", "angle", "mass", "damping", "stiffness", "omega", "amplitude")
    water["depth"] = None if math.isinf(options.depth) else options.depth
    write_report(options, "absorber", **{name: getattr(options, name) for name in names}, **water)
    if options.json:
        print_json(device.table().to_dict("records"))
    else:
        print(device.summary())
