"""One page of results, from the sections that a benchmark lists."""

import re

from .measure import parser_of, publish


def parser_with(description, sections):
    parser = parser_of(description)
    add = parser.add_argument
    add("--quick", action="store_true", help="tiny sizes, to see that it runs")
    add("--only", default="", metavar="REGEX", help="cases whose printed name matches")
    add("--sections", default="", metavar="REGEX", help="of " + "; ".join(sections))
    return parser


def run(options, name, title, sections, packages=()):
    """The page is written after each section, so that a long run leaves what it has done."""
    parts = []
    for heading, report in sections.items():
        if re.search(options.sections, heading, re.IGNORECASE) and (own := report(options)):
            parts += [f"## {heading}", *(re.sub(r"^#+ ", "### ", part) for part in own)]
            publish(options.out, name, title, parts, packages)
