"""Inside the engines: node throughput, each technique, floats, and certificates."""

from .page import parser_with, run
from .sections import certificates, floats, techniques, tree

SECTIONS = {
    "Node throughput": tree.report,
    "What each technique is worth": techniques.report,
    "Floats beside integers": floats.report,
    "Certificates": certificates.report,
}

if __name__ == "__main__":
    parser = parser_with(__doc__, SECTIONS)
    parser.add_argument("--checker", metavar="COMMAND", help="viprchk, from scipopt/vipr")
    run(parser.parse_args(), "engine", "Inside the engines", SECTIONS, ["scipy"])
