"""The thresholds that steer ``auto``, ``exact`` and the goals. None of them bears on a bound's truth.

A pair is a demand point and a site. Work is counted in steps of about one visit to a pair, never in seconds,
so that a seed always gives the same plan.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class StoppingCriterion:
    """Stop after ``steps``, or once ``window`` steps have closed less than ``progress`` of the gap."""

    steps: int
    window: int
    progress: float


# Up to so many sites and pairs, SCIP goes first. Where the relaxation is weak it can take seconds even on a
# few thousand pairs, so the fewest hold there.
TINY_SITES, TINY_PAIRS, FEWEST_PAIRS = 20, 4000, 200
# Up to so many pairs, the LP relaxation goes first.
RELAXED_PAIRS = 8000

# The work that ``auto`` spends on a gap: so much a pair, within these limits.
WORK_PER_PAIR, LEAST_WORK, MOST_WORK = 4000, 6e7, 8e8
# From this gap up, it spends all of that work.
WIDE_GAP = 0.01
# On more pairs than this the least work would close nothing, and shrinks.
LARGE_PAIRS = 2_000_000
# On such a table with zones, each step costs several times as much, and ``auto`` stops at this gap.
ZONED_GAP = 0.001
# And at this one under a service level that binds. After so much work, what is left is mostly the
# relaxation's own gap, and any that is not wide will do.
LEVEL_GAP, LEVEL_WORK = 0.003, 4e8
# The work of the first turn of tabu search and branching. Later turns grow.
FIRST_TURN_WORK = 5e6
# How many times the work of ``auto`` goes into branching before ``exact`` turns to SCIP.
EXACT_EFFORT = 20

# The volume algorithm: a short first ascent finds the sites to rule out, which makes later ones quicker.
FIRST_ASCENT = StoppingCriterion(steps=60, window=15, progress=0.1)
LATER_ASCENTS = StoppingCriterion(steps=600, window=30, progress=0.03)
NODE_ASCENT = StoppingCriterion(steps=120, window=10, progress=0.1)
MOST_ASCENTS = 5
# Under capacities the ascents are repeated so many times, while the gap is wide.
CAPACITY_REPEATS = 3
# The step shrinks after so many steps that fail to raise the bound.
FAILURES_BEFORE_SLOWING = 4

# The augmented Lagrangian method: at the root, from the multipliers of an earlier solve, and at a node.
ROOT_SWEEPS = StoppingCriterion(steps=150, window=5, progress=0.02)
WARM_SWEEPS = StoppingCriterion(steps=8, window=4, progress=0.1)
NODE_SWEEPS = StoppingCriterion(steps=40, window=4, progress=0.1)
# In one round of column generation.
PRICING_SWEEPS = StoppingCriterion(steps=40, window=5, progress=0.1)
# Diving stops after so many dives in a row that close little of the gap, and after so many in all, or in a
# search with less than the usual effort.
IDLE_DIVES, MOST_DIVES, TRIAL_DIVES = 2, 12, 2
# With at least so many sites open and a gap that calls for branching, it allows so many idle dives.
CROSSED_SITES, IDLE_CROSSED_DIVES = 40, 16
# ``auto`` stops at this gap from so many assignments (points × ranks) up, and at one in proportion below.
LARGE_GAP, MANY_ASSIGNMENTS = 0.0015, 300_000
# On a large table, ``auto`` branches for so many times its work while the gap is above this.
BRANCHING_EFFORT, BRANCHING_GAP = 3, 0.0007
# After an edit to a large problem, ``auto`` stops within this much of the gap that it reached before.
RESUMED_GAP = 0.00015
# The gap at which a sample is left, if it only gives a start.
ROUGH_GAP = 0.003

# Up to so many pairs, each point's list holds every site. No search lists more than so many pairs.
COMPLETE_PAIRS, MOST_LISTED_PAIRS = 2_000_000, 350_000_000
# Where the lists would hold more pairs than this, the points take turns in blocks of about that size.
HELD_PAIRS = 45_000_000
# Lists drop the sites that are ruled out once less than this share is left.
NARROWING = 0.7

# The most coefficients in a program that ``auto`` hands to SCIP, and how far it lets SCIP branch.
SMALL_PROGRAM, FEW_NODES = 60_000, 200
# Under a service level, ``auto`` with no plan yet gives SCIP no more pairs than this.
LEVEL_PAIRS = 20_000
# The most patterns in a program that ``auto`` hands to SCIP, and in any.
FEW_PATTERNS, MOST_PATTERNS = 3000, 300_000
# The work of the search under the outage rule: so much a pair, up to a limit.
FAILOVER_WORK_PER_PAIR, FAILOVER_WORK = 20_000, 1e10
# Under this gap the Lagrangian is too blunt for a proof, but has ruled out most sites. SCIP is quick on the
# rest, if they make no more than so many coefficients.
NARROW_GAP, QUICK_PROGRAM = 0.001, 20_000
# ``auto`` runs the paper's greedy method too, up to this size and this much work on the relaxation.
PAPER_PAIRS, PAPER_WORK = 500_000, 1e9

# With a time limit, the goal gets this share of it, and the cost of reaching the goal the rest.
GOAL_SHARE = 0.8
# Up to so many pairs, the cheapest of the plans with the best coverage is sought, with a penalty on the whole
# demand of so many times the cost.
COVERAGE_PAIRS, COVERAGE_PENALTY = 20_000, 1000
# After so many radii in a row with no plan, the p-center bisection tries just below its best plan.
FAILURES_BEFORE_PROOF = 3
