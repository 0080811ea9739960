"""Time one piece of work in a peer library: peers.py FUNCTION EDGES [COMMUNITIES].

EDGES lists pairs of nodes numbered from 0. The answer and the seconds, which leave out reading, are printed as JSON.
Each function imports its own library, so that the others add nothing to its memory.
"""

from __future__ import annotations

import contextlib
import csv
import json
import random
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, TypedDict

if TYPE_CHECKING:
    import easygraph
    import igraph
    import networkit

K = 50
SOURCES = 256


class Answer(TypedDict, total=False):
    scores: list[float]
    picks: list[int]
    labels: list[int]
    seconds: float


FUNCTIONS: dict[str, Callable[[], Answer]] = {}
timing = Answer()


def entrant(function: Callable[[], Answer]) -> Callable[[], Answer]:
    FUNCTIONS[function.__name__] = function
    return function


@contextlib.contextmanager
def timed() -> Iterator[None]:
    start = time.perf_counter()
    yield
    timing["seconds"] = time.perf_counter() - start


def highest(scores: Iterable[tuple[int, float]]) -> Answer:
    return {"picks": [node for node, _ in sorted(scores, key=lambda item: -item[1])[:K]]}


def read_igraph() -> igraph.Graph:
    import igraph

    random.seed(1)
    # The library's own generator, which is faster than calling back into Python's.
    igraph.set_random_number_generator(None)
    return igraph.Graph.Read_Edgelist(sys.argv[2], directed=False)


def read_networkit() -> tuple[networkit, networkit.Graph]:
    import networkit

    return networkit, networkit.graphio.EdgeListReader(" ", 0).read(sys.argv[2])


def read_easygraph() -> tuple[easygraph, easygraph.Graph]:
    import easygraph

    graph = easygraph.Graph()
    with open(sys.argv[2]) as lines:
        for line in lines:
            graph.add_edge(*map(int, line.split()))
    return easygraph, graph


def read_communities() -> list[frozenset[int]]:
    members: dict[str, set[int]] = {}
    with open(sys.argv[3]) as lines:
        for row in csv.DictReader(lines):
            members.setdefault(row["community"], set()).add(int(row["id"]))
    return [frozenset(nodes) for nodes in members.values()]


@entrant
def igraph_leiden() -> Answer:
    graph = read_igraph()
    with timed():
        found = graph.community_leiden("modularity", n_iterations=2)
    return {"labels": found.membership}


@entrant
def igraph_constraint() -> Answer:
    graph = read_igraph()
    with timed():
        return {"scores": graph.constraint()}


@entrant
def igraph_pagerank() -> Answer:
    graph = read_igraph()
    with timed():
        return {"scores": graph.pagerank()}


@entrant
def igraph_betweenness() -> Answer:
    graph = read_igraph()
    with timed():
        return {"scores": graph.betweenness()}


@entrant
def igraph_sampled_betweenness() -> Answer:
    graph = read_igraph()
    with timed():
        scores = graph.betweenness(sources=random.sample(range(graph.vcount()), SOURCES))
    return highest(enumerate(scores))


@entrant
def networkit_leiden() -> Answer:
    library, graph = read_networkit()
    with timed():
        found = library.community.ParallelLeiden(graph).run()
    return {"labels": found.getPartition().getVector()}


@entrant
def networkit_pagerank() -> Answer:
    library, graph = read_networkit()
    ranking = library.centrality.PageRank(graph, tol=1e-8)
    ranking.norm = library.centrality.Norm.L1_NORM
    with timed():
        ranking.run()
    return {"scores": ranking.scores()}


@entrant
def networkit_top_closeness() -> Answer:
    library, graph = read_networkit()
    with timed():
        found = library.centrality.TopCloseness(graph, K, first_heu=True, sec_heu=False).run()
    return {"picks": found.topkNodesList()}


@entrant
def networkit_betweenness() -> Answer:
    library, graph = read_networkit()
    with timed():
        found = library.centrality.Betweenness(graph).run()
    # It counts each pair in both directions.
    return {"scores": [score / 2 for score in found.scores()]}


@entrant
def networkit_sampled_betweenness() -> Answer:
    library, graph = read_networkit()
    with timed():
        found = library.centrality.EstimateBetweenness(graph, SOURCES, False, True).run()
    return highest(enumerate(found.scores()))


@entrant
def easygraph_his() -> Answer:
    (library, graph), communities = read_easygraph(), read_communities()
    with timed():
        sets, _, spans = library.get_structural_holes_HIS(graph, communities)
    betas = [0.5 - 0.5 ** len(members) for members in sets]
    return highest((node, max(betas[i] * h for i, h in row.items())) for node, row in spans.items())


@entrant
def easygraph_maxd() -> Answer:
    (library, graph), communities = read_easygraph(), read_communities()
    with timed():
        return {"picks": library.get_structural_holes_MaxD(graph, K, communities)}


@entrant
def easygraph_ham() -> Answer:
    library, graph = read_easygraph()
    # It wants known labels, but only to print how well it matches them.
    labels = [[node % 10] for node in graph.nodes]
    with timed():
        return {"picks": library.get_structural_holes_HAM(graph, K, 10, labels)[0]}


@entrant
def easygraph_bicc() -> Answer:
    library, graph = read_easygraph()
    with timed():
        return {"picks": library.BICC(graph, K, 2 * K, 2)}


@entrant
def easygraph_ap_bicc() -> Answer:
    library, graph = read_easygraph()
    with timed():
        return {"picks": library.AP_BICC(graph, K, 2 * K, 2)}


def main() -> None:
    with contextlib.redirect_stdout(sys.stderr):
        answer = FUNCTIONS[sys.argv[1]]()
    json.dump(answer | timing, sys.stdout)


if __name__ == "__main__":
    main()
