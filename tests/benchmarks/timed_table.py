"""`python timed_table.py EXTRACT PLACES.json TRAVEL` prints the CPU seconds of reading, and of one table.

Any commit can run it: it uses public names.
"""

import json
import sys
from pathlib import Path
from time import process_time

import planner


def measure(extract, places, travel):
    start = process_time()
    network = planner.open_network(extract)
    read = process_time()
    study = planner.Study(
        network=network,
        demand=planner.Demand(range(len(places["points"])), places["points"]),
        sites=planner.Sites(range(len(places["sites"])), places["sites"]),
        scenarios=[planner.Scenario(travel=planner.Travel(**travel))],
    )
    study.distances()
    return read - start, process_time() - read


if __name__ == "__main__":
    places, travel = json.loads(Path(sys.argv[2]).read_text()), json.loads(sys.argv[3])
    # A first, smaller table compiles or loads the loops. The second shares nothing else with it.
    measure(sys.argv[1], {key: rows[:100] for key, rows in places.items()}, travel)
    print(json.dumps(measure(sys.argv[1], places, travel)))
