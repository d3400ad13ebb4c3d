"""A file's samples, by the three steps."""

from __future__ import annotations

from collections.abc import Callable

from .columns.groups import find_groups, refuse_ditto_marks
from .columns.labels import label_notes
from .columns.odd_rows import check_all_are_measurements
from .columns.table import Table
from .columns.where import keep_where
from .formats.source import read_table
from .options import FileError, FileOptions
from .roles.asked import find_asked
from .roles.assign import assign_roles, filtered_censored
from .roles.role import Roles
from .samples.dealing import Dealer
from .samples.patterns import pattern_notes
from .samples.sample import Reading, Sample, Use


def _uses(table: Table, roles: Roles) -> list[Use]:
    uses = []
    for measured in roles.values:
        owner = table.title(measured.column)
        own = [(measured.column, "value"), *measured.companions()]
        uses += [Use(table.title(column), role, owner) for column, role in own]
    return uses + [Use(table.title(column), role) for column, role in roles.shared()]


def read_samples(
    path: str, options: FileOptions, progress: Callable[[float], None] = lambda share: None
) -> Reading:
    """A bad row is its sample's `problem`. It is an error only if no sample is left."""
    table = keep_where(read_table(path, options), options.where)
    progress(0.4)

    asked = find_asked(table, options)
    groups = find_groups(table, asked.keys)
    check_all_are_measurements(
        table,
        list(dict.fromkeys(asked.values)),
        asked.keys,
        groups.codes,
        [*asked.ignored, *asked.schema.companions],
    )
    roles = assign_roles(table, asked, groups, options)

    dealer = Dealer(table, roles, groups, options)
    samples: list[Sample] = []
    for done, measured in enumerate(roles.values):
        progress(0.7 + 0.3 * done / len(roles.values))
        samples += dealer.values(measured)
    if all(sample.problem for sample in samples):
        raise FileError(samples[0].problem)
    for measured in roles.covariates:
        samples += dealer.covariate(measured)

    for column in roles.lots:
        refuse_ditto_marks(table, column)
        table.notes += label_notes(table.labels(column), table.names[column])
    if not options.is_by_row:
        table.notes += pattern_notes(table, roles.may_group, samples, options)
    return Reading(
        samples=samples,
        keys=list(map(table.title, roles.keys)),
        columns=list(map(table.title, [*asked.values, *asked.covariates])),
        uses=_uses(table, roles),
        unused=list(map(table.title, roles.unused)),
        notes=list(dict.fromkeys(table.notes)),
        lots=table.labels(roles.lots[0]).distinct if roles.lots else [],
        digests={path: table.digest},
        aligned=options.aligned,
        row_numbers=table.row_numbers,
        balance=dealer.ledger.balance(filtered_censored(table, asked, options)),
    )
