"""Lists of basketball lineups, beside scipy.milp with a cut for each. milp takes 20 minutes."""

import time

import numpy as np
from scipy.optimize import LinearConstraint, milp

import gmckp

from .cases import data_folder
from .measure import MILP_SAME, duration, options_of, publish, ratio, require, table, timed
from .positions import basketball


def list_row(keywords, k, differ):
    """milp is given the cuts of our list, so that ties cannot lead the two lists apart."""
    ours, results = timed(lambda: gmckp.best(gmckp.Problem(**keywords), k, differ=differ), 1)
    model, theirs = gmckp.to_milp(gmckp.Problem(**keywords)), 0
    cuts = np.array([one.x for one in results], float)
    most_shared = len(results[0].selected) - (differ or 1)
    for place, result in enumerate(results):
        rows = [model["constraints"]]
        if place:
            rows.append(LinearConstraint(cuts[:place], -np.inf, most_shared))
        begin = time.perf_counter()
        found = milp(**model | {"constraints": rows}, options={"mip_rel_gap": 0})
        theirs += time.perf_counter() - begin
        require(abs(found.fun + result.objective) < MILP_SAME, f"place {place}")
    name = f"{k} that differ by {differ}" if differ else f"the {k} best"
    return [name, duration(ours), duration(theirs), ratio(theirs / ours)]


def main():
    options = options_of(__doc__)
    if data_folder() is None:
        print("GMCKP_DATA is not set, so there is nothing to measure.")
        return
    rows = [list_row(basketball(), 2 if options.quick else 150, differ) for differ in (None, 3)]
    header = ["lineups", "gmckp", "scipy.milp with cuts, on `to_milp`", "speed-up"]
    publish(options.out, "lineups", "Lists of basketball lineups", [table(header, rows)], ["scipy"])


if __name__ == "__main__":
    main()
