"""Plans to begin with, which need no distances."""

import heapq

import numpy as np

from cutscope.engine.arrays import Integers
from cutscope.engine.problems.p_median.region import Region


def first_centres(region: Region, random: np.random.Generator) -> Integers:
    """Take the fixed sites, a site in each trap, and others at random where the demand is."""
    if region.is_one_arc:
        return covering_centres(region)
    chances = region.demands + (region.demands.mean() or 1.0) / 100
    sites = np.flatnonzero(region.is_site)
    draws = random.exponential(size=len(sites)) / chances[sites]
    sites = sites[np.lexsort((draws, ~region.is_fixed[sites]))]
    traps, first = np.unique(region.traps[sites], return_index=True)
    is_needed = region.is_fixed[sites]
    is_needed[first[traps >= 0]] = True
    return np.sort(sites[np.argsort(~is_needed, kind="stable")[: region.p]])


def covering_centres(region: Region) -> Integers:
    """Take the sites that must be centres, then each time one that serves the most over one arc."""
    starts, tails = region.inward.indptr.tolist(), region.inward.indices.tolist()
    urgency = (region.size + 1) * (2 * region.is_fixed + (region.traps >= 0))
    sites = np.flatnonzero(region.is_site)
    bonus, hopes = urgency.tolist(), (urgency + np.diff(starts) + 1)[sites]
    queue = sorted(zip((-hopes).tolist(), sites.tolist(), strict=True))
    centres, served = list[int](), set[int]()
    while len(centres) < region.p:
        hope, site = heapq.heappop(queue)
        new = {site, *tails[starts[site] : starts[site + 1]]} - served
        if (worth := bonus[site] + len(new)) < -hope:
            heapq.heappush(queue, (-worth, site))
        else:
            centres.append(site)
            served |= new
    return np.sort(centres)
