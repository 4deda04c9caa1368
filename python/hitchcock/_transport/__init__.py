"""Least-cost transport and assignment."""
