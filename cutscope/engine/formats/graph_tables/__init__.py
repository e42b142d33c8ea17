"""Edge tables, node tables and adjacency matrices. See docs/formats/tables.md."""
