"""Large problems, large files, many problems, and a cluster."""

from .page import parser_with, run
from .sections import cluster, files, limits, size, spread

SECTIONS = {
    "Size and stopping": size.report,
    "Limits on the everyday grid": limits.report,
    "Many problems": spread.report,
    "Files and start-up": files.report,
    "One problem on two workers": cluster.report,
}

if __name__ == "__main__":
    parser = parser_with(__doc__, SECTIONS)
    run(parser.parse_args(), "scale", "Scale", SECTIONS, ["pandas", "pyarrow", "distributed"])
