"""Which files hold the rows of a folder. None is left out, or taken in, on a silent guess."""

from typing import Any

from dask.utils import natural_sort_key
from fsspec.core import url_to_fs

from gmckp.errors import InputError, listing, printable, warn
from gmckp.formats.files.source import why

ENDINGS = (".parquet", ".parq", ".pq")
MAGIC = b"PAR1"


def find_files(path: str) -> tuple[Any, list[str]]:
    """The file system of a folder, a file or a pattern, and the files in it to read."""
    try:
        store, root = url_to_fs(path)
        files = _files(store, root)
    except InputError:
        raise
    except (OSError, ValueError, ImportError) as error:
        raise InputError(f"{printable(path)}: cannot be read: {why(error)}") from None
    if not files:
        raise InputError(f"{printable(path)}: there are no Parquet files here")
    return store, sorted(files, key=natural_sort_key)


def _files(store: Any, root: str) -> list[str]:
    matches = [root] if store.exists(root) else store.glob(root)
    if not matches:
        raise FileNotFoundError("there is no such file or folder")
    files = []
    for match in matches:
        if store.isdir(match):
            files += _files_in(store, match)
        elif match == root or not _is_aside(match.rpartition("/")[2]):
            files.append(match)
    return list(dict.fromkeys(files))


def _files_in(store: Any, folder: str) -> list[str]:
    files, left_out = [], []
    for file, about in store.find(folder, detail=True).items():
        name = file.removeprefix(folder).lstrip("/")
        ends_well = name.lower().endswith(ENDINGS)
        if _is_aside(name):
            left_out += [name] if ends_well else []
        elif about.get("islink") and store.isdir(file):  # which `find` does not enter
            raise InputError(
                f"{printable(file)}: this is a link to a folder; move it away, "
                f"or give a pattern such as {printable(folder)}/*"
            )
        elif ends_well:
            files.append(file)
        elif store.cat_file(file, 0, len(MAGIC)) == MAGIC:  # more rows, or a backup of some?
            raise InputError(
                f"{printable(file)}: this is Parquet, but its name does not end in .parquet; "
                f"rename it or move it away, or give a pattern such as {printable(folder)}/*"
            )
        else:
            left_out.append(name)
    if left_out:
        warn(f"{printable(folder)}: left out as hidden or not Parquet: {listing(left_out)}")
    return files


def _is_aside(name: str) -> bool:
    """Writers keep marks and drafts under such names, but `_day=1/` holds rows."""
    return any(step.startswith(("_", ".")) and "=" not in step for step in name.split("/"))
