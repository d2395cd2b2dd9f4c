"""When contributors first appear in print or on record."""

from collections.abc import Sequence

from ...cypher import statement
from .reader import Reader


def first_years(reader: Reader, contributors: Sequence[str]) -> dict[str, int]:
    years: dict[str, int] = {}
    for id, year in reader.runner.rows(statement("first_years_of_contributors"), ids=list(contributors)):
        if year:
            years[id] = min(year, years.get(id, year))
    return years
