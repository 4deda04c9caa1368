"""Generalized transport: each unit delivered uses up its own amount of a source."""
