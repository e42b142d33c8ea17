"""Everything that talks to a server: streets, place names and tiles. It sees no incidents."""
