"""Text and tables -> a checked study and its rows of inputs. It compiles nothing."""

from shellsweep.aliases import old_names

__getattr__ = old_names(__name__)
