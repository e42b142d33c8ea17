"""Say what a file holds."""

import argparse

from cutscope.engine.cli.console import Console
from cutscope.engine.cli.options import add_input, add_json, load_input
from cutscope.engine.solving.result import plain


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments."""
    add_input(parser)
    add_json(parser)


def run(arguments: argparse.Namespace, console: Console) -> None:
    """Print the format and the size of the graph."""
    dataset = load_input(arguments, console)
    graph, incidents = dataset.graph, dataset.incidents
    facts = {
        "format": dataset.format,
        "nodes": graph.node_count,
        "edges": graph.edge_count,
        "components": graph.components[0],
        "total_node_weight": plain(float(graph.node_weights.sum())),
    }
    if dataset.suggested_problem:
        facts["suggested_problem"] = dataset.suggested_problem
    if incidents:
        facts["incidents_used"] = incidents.used
        facts["incidents_outside"] = incidents.outside
        facts["incidents_without_coordinates"] = incidents.without_coordinates
        facts["incidents_filtered_out"] = incidents.filtered_out
        if incidents.period:
            facts["incidents_from"], facts["incidents_to"] = map(str, incidents.period)
    if arguments.json:
        console.answer_json(facts)
    else:
        console.answer_table([(key.replace("_", " "), str(value)) for key, value in facts.items()])
