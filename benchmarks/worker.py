"""Times the cases that `benchmarks.release` sends, through only what every release offers."""

import json
import pickle
import statistics
import sys
import time

import gmckp


def run(keywords, k, limit):
    """Caps come as pairs of labels and a count, since each version has its own Limit."""
    limits = [gmckp.Limit(*cap) for cap in keywords.get("limits", [])]
    problem = gmckp.Problem(**keywords | {"limits": limits or None})
    if k == 1:
        return [gmckp.solve(problem, time_limit=limit)]
    return gmckp.best(problem, k, time_limit=limit)


def main():
    small = {"maximize": [1, 2, 3, 4], "weight": [1, 2, 3, 4], "capacity": 5}
    for k in (1, 2):  # which loads all that is loaded late
        run(small | {"group": [0, 0, 1, 1]}, k, 1)
    while sys.stdin.buffer.peek(1):
        case, times = pickle.load(sys.stdin.buffer), []
        while sum(times) < 0.03 or (len(times) < 3 and sum(times) < 0.2):
            begin = time.perf_counter()
            results = run(*case)
            times.append(time.perf_counter() - begin)
        proved = all(result.stop == "finished" for result in results)
        objectives = [result.objective for result in results] if proved else None
        print(json.dumps([statistics.median(times), objectives]), flush=True)


if __name__ == "__main__":
    main()
