"""Compiled loops for spanning trees."""
