"""Squads and lineups from the public fantasy files, beside scipy.milp and CBC."""

from .page import parser_with, run
from .sections import certificates, hosts, positions, squads, wishes

SECTIONS = {
    "Squads, the k best and the frontier": squads.report,
    "Stacks, captains and exposure": wishes.report,
    "Through PuLP": hosts.report,
    "Items that serve several groups": positions.report,
    "Explanations": certificates.explanations,
}

if __name__ == "__main__":
    parser = parser_with(__doc__, SECTIONS)
    run(parser.parse_args(), "lineups", "Squads and lineups", SECTIONS, ["scipy", "pulp"])
