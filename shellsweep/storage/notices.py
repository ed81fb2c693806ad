"""The warning that results raise. It has its own module so that ``--help`` loads no Arrow."""


class ResultsWarning(UserWarning):
    """The results, or the answer to a query, may not mean what they seem to."""
