"""The PDF report, and a plan's outputs on the command line."""

import io
import re
import threading
from dataclasses import replace

import geopandas
import numpy as np
import pytest
import shapely

from cutscope import main
from cutscope.engine.graph.graph import Graph
from cutscope.engine.saving import PLAN_FORMATS, save_graph
from cutscope.gui.export.report import write_report
from cutscope.gui.export.report.pages import BODY, BOTTOM, Pages, Style
from tests.engine.planning import cities
from tests.engine.planning.cities import CREDIT, plan_of, three_strips


@pytest.fixture
def pages(qapp, monkeypatch):
    """The lines that are written on each page, its margins last."""
    written, write, finish = [[]], Style.write, Pages._paint_margins

    def record(style, painter, box, text, *side):
        written[-1].append(text)
        write(style, painter, box, text, *side)

    def turn(document, painter, number):
        assert all(box.bottom() <= BOTTOM for _, box in document._pages[number - 1])
        finish(document, painter, number)
        if number < len(document._pages):
            written.append([])

    monkeypatch.setattr(Style, "write", record)
    monkeypatch.setattr(Pages, "_paint_margins", turn)
    return written


@pytest.fixture
def solve(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    graph = cities.with_rules(cities.grid_map(3), plan_reference=dict.fromkeys(range(9), 1))
    save_graph("town.geojson", graph)
    save_graph("plain.graphml", Graph.from_edges(2, [(0, 1)]))

    def run(*argv):
        return main.run(["solve", *argv], io.StringIO()), capsys.readouterr().err

    return run


def text_of(pages):
    return " ".join(line for page in pages for line in page)


def test_a_report_from_another_thread(tmp_path, pages):
    plan, shares = three_strips(), []
    reference = replace(plan, district=np.arange(36, dtype=np.int32) // 7)
    given = tmp_path / "a.pdf", plan, reference, shares.append
    thread = threading.Thread(target=write_report, args=given)
    thread.start()
    thread.join()
    content, text = (tmp_path / "a.pdf").read_bytes(), text_of(pages)
    assert len(re.findall(rb"/Type /Page\b", content)) == len(pages)
    assert re.search(rb"/MediaBox \[0 0 595(\.0*)? 842", content)
    assert b"/FontFile" in content
    assert b"/Subtype /Image" not in content
    for number, page in enumerate(pages, start=1):
        assert page[-2:] == [f"Page {number} of {len(pages)}", CREDIT]
    for words in ("1 node is in no district", "nothing is proved", "reporting and enforcement"):
        assert words in text_of(pages[:1])
    assert "Former district" in text
    assert {"Lane 1", "Station", "0.60 km"} < set(next(p for p in pages if p[0] == "=SUM(A1)"))
    assert (shares, shares[-1]) == (sorted(shares), 1)


def test_a_long_table_goes_on_under_its_headings(tmp_path, pages):
    write_report(tmp_path / "a.pdf", plan_of(Graph.from_edges(3, [(0, 1), (1, 2)]), [1, 0, 60]))
    assert pages[1].count("Pieces") == pages[2].count("Pieces") == 1
    assert {f"District {number}" for number in range(1, 61)} < {*pages[1], *pages[2]}


@pytest.mark.parametrize("has_positions", [False, True])
def test_a_plain_graph_with_nodes_left_out(tmp_path, pages, has_positions):
    graph = replace(cities.grid_map(3), crs=None)
    plan = plan_of(graph if has_positions else replace(graph, positions=None), [0, 1, 3] * 3)
    write_report(tmp_path / "a.pdf", plan, replace(plan, district=plan.district[::-1] // 2))
    assert [page[0] for page in pages[2:5]] == ["What changed", "District 1", "District 3"]


def test_made_up_incidents_are_owned_up_to_on_every_page(tmp_path, pages):
    graph = cities.area_map([shapely.box(x, 0, x + 90, 90) for x in (0, 90)], [(0, 1)])
    write_report(tmp_path / "a.pdf", plan_of(graph, [1, 2], [(5, 5)], made_up=True))
    assert all("made up" in page[-1] for page in pages)


def test_a_cancelled_report_leaves_no_file(tmp_path, qapp):
    def cancel(share):
        if share > 0.4:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        write_report(tmp_path / "a.pdf", three_strips(), progress=cancel)
    assert not list(tmp_path.iterdir())


def test_lines_lose_no_letter(qapp):
    text = "𝔸渋谷🚓" * 40
    lines = BODY.lines(text, 100)
    assert ("".join(lines), max(map(BODY.width, lines)) <= 101) == (text, True)
    assert BODY.lines(text, 100, 2)[1].endswith("…")


def test_solve_writes_every_format_and_the_report(solve, tmp_path, pages):
    outputs = [word for suffix in PLAN_FORMATS for word in ("--output", f"a{suffix}")]
    request = "town.geojson", "--problem", "partition", "--set", "k=2"
    assert solve(*request, *outputs, "--report", "a.pdf")[0] == 0
    assert all((tmp_path / f"a{suffix}").stat().st_size for suffix in (*PLAN_FORMATS, ".pdf"))
    assert 0 < geopandas.read_file("a.gpkg", layer="nodes").moved.sum() < 9
    assert all(words in text_of(pages) for words in ("It is proved", "What changed", "Seed 0"))


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("town.geojson --problem max-cut --output a.gpkg", "max-cut makes none"),
        ("town.geojson --problem max-cut --report a.pdf", "max-cut makes none"),
        ("town.geojson --problem partition --report a.docx", "must end in .pdf"),
        ("town.geojson --problem partition --report absent/a.pdf", "folder does not exist"),
        ("town.geojson --problem partition --report a.pdf --output a.pdf", "overwrite an output"),
        ("a-streets.shp --problem partition --output a.shp", "overwrite an input"),
        ("plain.graphml --problem partition --output a.kml", "KML needs a map"),
    ],
)
def test_solve_refuses_before_the_run(solve, monkeypatch, command, cause):
    monkeypatch.setattr("cutscope.engine.cli.solve.solve_aloud", None)
    status, remarks = solve(*command.split())
    assert (status, cause in remarks) == (2, True)
