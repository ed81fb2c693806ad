"""The warnings about a job's results. Those that need its rows are found once, as it ends."""

from contextlib import suppress
from pathlib import Path

from shellsweep.errors import InputError
from shellsweep.storage.cautions import about_rows, faulty_release
from shellsweep.storage.folder import Folder
from shellsweep.storage.results import Results

#: Beside the folder of results, with a warning to a line.
_FILE = "warnings"


def keep_warnings(results: Results) -> None:
    """Look at the rows of a finished job, and record what its readers must be told."""
    if found := about_rows(results):
        results.folder.path.with_name(_FILE).write_text("\n".join(found), "utf-8")


def read_warnings(results: Path) -> list[str]:
    """The warnings of a job, given its folder of results, which need not exist yet."""
    found = []
    with suppress(InputError, OSError):  # a job is listed even if its folder is damaged
        manifest = Folder(results).manifest()
        if manifest and (caution := faulty_release(manifest)):
            found.append(caution)
        found += results.with_name(_FILE).read_text("utf-8").splitlines()
    return found
