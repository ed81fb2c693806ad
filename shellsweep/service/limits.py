"""What one request may ask of a shared service."""

from dataclasses import dataclass, fields, replace

from shellsweep.errors import InputError, unknown


class OverLimit(InputError):
    """A request is past a stated limit, which the message names."""

    def __init__(self, message: str, status: int) -> None:
        super().__init__(message)
        self.status = status


@dataclass(frozen=True)
class Limits:
    """The service's limits; the operator can change each.

    Attributes:
        body_bytes: The size of a request.
        rows: Rows in a study; with scatter, times its samples.
        searches: Rows times starts in a sizing study, or times scattered inputs.
        iterations: Iterations of one search.
        terms: The product of the series terms, and other counts, set above their defaults.
        groups: Combinations of choices in a study; each is compiled.
        parts: Files in a study's results, if it sets ``chunk_rows``.
        queue: Jobs waiting.
        waiting: Evaluations and reports under way or waiting.
        page_rows: Rows in a page of results.
    """

    body_bytes: int = 2**18
    rows: int = 100_000_000
    searches: int = 1_000_000
    iterations: int = 20_000
    terms: int = 50_000
    groups: int = 32
    parts: int = 20_000
    queue: int = 100
    waiting: int = 16
    page_rows: int = 1000

    def changed(self, settings: list[str]) -> "Limits":
        """Apply settings written as ``rows=1000000``."""
        names, changes = [field.name for field in fields(self)], {}
        for setting in settings:
            name, _, value = setting.partition("=")
            if name not in names:
                raise unknown("limit", name, names, "--limit")
            if not value.isdecimal() or int(value) < 1:
                raise InputError(f"--limit {name}: expected a whole number above 0, got {value!r}")
            changes[name] = int(value)
        return replace(self, **changes)

    def hold(self, name: str, asked: int, status: int = 422) -> None:
        """Raise OverLimit, with that HTTP status, if `asked` is past the limit `name`."""
        if asked > (most := getattr(self, name)):
            raise OverLimit(f"{name}: {asked:,} is past this service's limit of {most:,}", status)
