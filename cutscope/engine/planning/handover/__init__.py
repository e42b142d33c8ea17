"""A plan as files for other programs: GIS layers, KML and a workbook."""
