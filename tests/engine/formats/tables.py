"""One small graph as tables, and what the tests of tables ask of a dataset."""

import openpyxl

CLEAN = "source,target,weight\nÅsa,Bo,1.5\nBo,Cy,2\nCy,Åsa,3\nCy,Di,4\n"
LINKS = {("Åsa", "Bo"): 1.5, ("Bo", "Cy"): 2, ("Cy", "Åsa"): 3, ("Cy", "Di"): 4}
BODY = CLEAN.split("\n", 1)[1]
NODES = "Id,Label,weight,club\nÅsa,Å. A.,5,007\nBo,B. B.,6,12\nCy,,7,12\nDi,D. D.,8,9\nEd,E,9,1\n"


def links(dataset):
    graph = dataset.graph
    ends = [(graph.ids[u], graph.ids[v]) for u, v in graph.edges]
    return dict(zip(ends, graph.edge_weights, strict=True))


def said(dataset):
    return " ".join(dataset.notes)


def write_workbook(path, **sheets):
    workbook = openpyxl.Workbook()
    for name, text in sheets.items():
        sheet = workbook.create_sheet(name)
        for line in text.splitlines():
            cells = line.split(",")
            sheet.append([float(c) if c[:1] in tuple("123456789") else c or None for c in cells])
    workbook.save(path)
    return path
