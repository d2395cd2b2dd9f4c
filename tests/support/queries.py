"""Valid GraphQL documents, generated from a schema."""

from itertools import count

from graphql import get_named_type, is_abstract_type, is_leaf_type, is_required_argument

_VARIABLES = "$yes: Boolean = true, $no: Boolean = false"
_DIRECTIVES = ["", "", "", "", " @include(if: $yes)", " @skip(if: $no)", " @skip(if: $yes)", " @include(if: false)"]


class Documents:
    """`arguments` has literals by the argument's name. A field that needs another is left out, as are `without`."""

    def __init__(self, schema, chance, arguments, without=()):
        self._schema, self._chance, self._arguments, self._without = schema, chance, arguments, set(without)
        self._numbers, self._fragments = count(), []

    def one(self, depth):
        self._fragments.clear()
        selections = self._selections(self._schema.query_type, depth)
        used = "__typename @include(if: $yes) @skip(if: $no)"
        return f"query ({_VARIABLES}) {{ {used} ... {selections} }} {' '.join(self._fragments)}"

    def _selections(self, type_, depth):
        return "{ " + " ".join(self._selection(type_, depth) for _ in range(self._chance.randint(1, 4))) + " }"

    def _selection(self, type_, depth):
        chance, directive = self._chance, self._chance.choice(_DIRECTIVES)
        if depth and chance.random() < (0.6 if is_abstract_type(type_) else 0.1):
            on = chance.choice(self._schema.get_possible_types(type_)) if is_abstract_type(type_) else type_
            inner = self._selections(on, depth - 1)
            if chance.random() < 0.5:
                return f"... on {on.name}{directive} {inner}"
            self._fragments.append(f"fragment {(name := f'F{next(self._numbers)}')} on {on.name} {inner}")
            return f"...{name}{directive}"
        fields = [(name, one) for name, one in getattr(type_, "fields", {}).items() if self._fits(name, one, depth)]
        if not fields or chance.random() < 0.05:
            return f"__typename{directive}"
        name, field = chance.choice(fields)
        wanted = [key for key, one in field.args.items() if is_required_argument(one) or chance.random() < 0.4]
        given = ", ".join(f"{key}: {chance.choice(self._arguments[key])}" for key in wanted if key in self._arguments)
        head = f"f{next(self._numbers)}: {name}{f'({given})' if given else ''}{directive}"
        if is_leaf_type(inner := get_named_type(field.type)):
            return head
        # A field that stands twice has its selections merged.
        return " ".join(f"{head} {self._selections(inner, depth - 1)}" for _ in range(chance.choice([1, 1, 1, 2])))

    def _fits(self, name, field, depth):
        needed = {key for key, one in field.args.items() if is_required_argument(one)}
        is_leaf = is_leaf_type(get_named_type(field.type))
        return name not in self._without and needed <= self._arguments.keys() and (is_leaf or depth > 0)
