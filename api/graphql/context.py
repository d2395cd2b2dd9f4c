"""What a request's resolvers share, and how they load in batches."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any, Generic, TypeVar

from ...graph.accounts.tokens import Actor
from ...graph.database.codec import E
from ...graph.log.following import Position
from ...graph.read.lists import Lists
from ...graph.read.long_lists import LongLists
from ...graph.read.reader import Reader
from ...graph.store import Store
from ...schema.entities import Entity
from .limits import Budget

_T = TypeVar("_T")

# `with_fields_of` adds each type, which spares their modules importing one another.
VIEWS: dict[type[Entity], Callable[..., Any]] = {}


class Context:
    def __init__(
        self,
        store: Store,
        reader: Reader,
        base_url: str,
        identify: Callable[[Reader], Actor],
        budget: Budget,
        origin: str,
        position: Callable[[], Position],
        writes: bool = False,
    ) -> None:
        self.reader = reader
        self.base_url = base_url
        self.identify = identify
        self.budget = budget
        self.writes = writes  # whether the operation is a mutation
        self.origin = origin  # what an address starts with that the asker is to fetch
        self.lists = Lists(reader, store.service(LongLists), position)
        self.lasting = True  # whether the answer so far will be the same until the catalogue's next change
        self._store = store
        self._position = position

    @property
    def store(self) -> Store:
        """Leases, peers, files and indexes change without a sequence number, so using it makes an answer fleeting."""
        self.lasting = False
        return self._store

    def follower(self, start: Callable[[Store], _T]) -> _T:
        """A service that depends on the catalogue alone. Tell `answered_as_of` how far it had followed."""
        return self._store.service(start)

    def answered_as_of(self, position: Position) -> None:
        if self.lasting and position != self._position():
            self.lasting = False

    def views(self, entities: Iterable[E], **fetched: Any) -> dict[str, Any]:
        """The GraphQL objects for nodes that arrived together, by id. `fetched` is what arrived with them."""
        cohort = Cohort(self, list(entities), fetched)
        self.budget.afford(0)
        return {one.id: VIEWS[type(one)](id=one.id, cohort=cohort, entity=one) for one in cohort.entities}

    def view(self, entity: Entity | None) -> Any:
        return entity and self.views([entity])[entity.id]


class Cohort(Generic[E]):
    """The nodes at one place in a query. The first to be asked for something fetches it for them all.

    So the number of statements follows the query's shape, and never the number of rows.
    """

    def __init__(self, context: Context, entities: Sequence[E], fetched: Mapping[Any, Any] | None = None) -> None:
        self.context = context
        self.entities = entities
        self._fetched: dict[Hashable, Any] = dict(fetched or {})

    def shared(self, key: Hashable, fetch: Callable[[], _T]) -> _T:
        if key not in self._fetched:
            self._fetched[key] = fetch()
        return self._fetched[key]

    def has_fetched(self, key: Hashable) -> bool:
        return key in self._fetched

    def linked(self, name: str, kind: type[Entity], ids: Callable[[E], Iterable[str | None]]) -> dict[str, Any]:
        """The GraphQL objects, by id, of all the nodes that the cohort points to in one way."""

        def fetch() -> dict[str, Any]:
            wanted = [id for entity in self.entities for id in ids(entity) if id]
            return self.context.views(self.context.reader.get(kind, wanted).values())

        self.context.budget.spend(1)
        return self.shared(name, fetch)
