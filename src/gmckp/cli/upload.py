"""`--wide`: one row a selection, as a contest's site takes its lineups."""

from collections import Counter
from typing import Any, NamedTuple

from gmckp.cli.output import save_rows
from gmckp.errors import InputError, quoted
from gmckp.formats.assembly import Loaded
from gmckp.formats.tables.cells import listed
from gmckp.formats.writing import item_columns
from gmckp.model.inside import groups_of, is_grouped, positions_of, substitution_of
from gmckp.model.labels import folded, label_text
from gmckp.report.result import Result


class Upload(NamedTuple):
    title: str
    cells: list[Any]  # one an item


def cells_for_upload(loaded: Loaded, title: str) -> Upload:
    problem, table, options = loaded.problem, loaded.table, loaded.options
    if substitution_of(problem) is not None:
        raise InputError("--wide lists chosen items, and this model's variables are not such")
    if table is None:
        columns = {"item": list(range(len(problem)))} | item_columns(problem)
        if folded(title) not in columns:
            raise InputError(
                f"--wide: there is no column {quoted(title)}; give {' or '.join(columns)}"
            )
        return Upload(title, columns[folded(title)])
    if options is not None and folded(title) == options.heading:
        return Upload(title, options.titles * (len(problem) // len(options.titles)))
    cells = listed(table.columns([table.index(title, "--wide")])[0])
    return Upload(title, [cell for cell in cells for _ in range(loaded.columns.width)])


def save_wide(target: str, loaded: Loaded, results: list[Result], upload: Upload) -> None:
    """Each group has as many places as any selection fills, in the order of `choose`.

    With one group, the holders of roles come first and are not repeated. With more, they follow.
    """
    problem = loaded.problem
    grouped = len(groups_of(problem).labels) > 1 or positions_of(problem) is not None
    if is_grouped(problem) and not grouped:
        upload = upload._replace(title=groups_of(problem).texts()[0])
    filled = [_places(result, upload, grouped) for result in results]
    widths = Counter[tuple[bool, str]]()
    for places in filled:
        widths |= Counter({place: len(cells) for place, cells in places.items()})
    labels = [label for is_role, label in widths if not is_role]
    given = loaded.choose if isinstance(loaded.choose, dict) else groups_of(problem).texts()
    rank = {folded(label_text(label)): at for at, label in enumerate(given)}
    labels.sort(key=lambda label: rank.get(folded(label), len(rank)))
    groups = [(False, label) for label in labels]
    roles = [(True, name) for name in results[0].roles]
    order = groups + roles if grouped else roles + groups
    rows = [
        [
            cell
            for place in order
            for cell in (places.get(place, []) + [""] * widths[place])[: widths[place]]
        ]
        for places in filled
    ]
    delimiter = ";" if loaded.table and loaded.table.delimiter == ";" else ","
    save_rows(
        target, [title for place in order for title in [place[1]] * widths[place]], rows, delimiter
    )


def _places(result: Result, upload: Upload, grouped: bool) -> dict[tuple[bool, str], list[Any]]:
    """The cells under each title, which is a role's or else a group's."""
    places = {
        (True, name): [upload.cells[item] for item in items] for name, items in result.roles.items()
    }
    holders = {item for items in result.roles.values() for item in items}
    for item, group in zip(result.selected.tolist(), result.groups, strict=True):
        if grouped or item not in holders:
            place = False, label_text(group) if grouped else upload.title
            places.setdefault(place, []).extend([upload.cells[item]] * result.copies.item(item))
    return places
