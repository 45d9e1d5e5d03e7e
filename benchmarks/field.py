"""The field's public sets under GMCKP_DATA, beside three general solvers and the specialists."""

from .page import parser_with, run
from .peers import PEER_PACKAGES
from .sections import public_sets, restatements, specialist

SECTIONS = {
    "The 69 cases": public_sets.report,
    "Restated with Bags, Fee and Synergies": restatements.report,
    "Plain knapsacks, beside a specialist": specialist.report,
}

if __name__ == "__main__":
    parser = parser_with(__doc__, SECTIONS)
    parser.add_argument(
        "--against",
        nargs=3,
        action="append",
        default=[],
        metavar=("NAME", "REGEX", "COMMAND"),
        help="a specialist, and its cases",
    )
    parser.add_argument(
        "--knapsack",
        nargs=2,
        metavar=("NAME", "COMMAND"),
        help="one for plain knapsacks; without it, gmckp meets itself",
    )
    run(parser.parse_args(), "field", "The field", SECTIONS, PEER_PACKAGES)
