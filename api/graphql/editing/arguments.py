"""Arguments that several mutations share."""

from typing import Annotated

import strawberry

Id = Annotated[strawberry.ID, strawberry.argument(description="The record's id.")]
Version = Annotated[
    int, strawberry.argument(description="The `version` that you read. If the record has changed since: CONFLICT.")
]
OptionalVersion = Annotated[
    int | None, strawberry.argument(description="If given, and the record has changed since that `version`: CONFLICT.")
]
