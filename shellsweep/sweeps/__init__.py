"""A study's way to its results, in four parts: study, engine, sizing and running."""

from shellsweep.aliases import old_names

__getattr__ = old_names(__name__)
