"""Conditions as they were written: equations and inequations, joined by "and" and "or"."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from .tree import Formula


class Relation(NamedTuple):
    equal: bool  # Eq, or else Ne
    left: Formula
    right: Formula


class Joined(NamedTuple):
    """All of the parts, for And; one of them, for Or. With no parts, that is True or False."""

    connective: str
    parts: frozenset[Statement]


Statement = Relation | Joined


def members(statement: Statement, connective: str) -> list[Statement]:
    """Its parts, in an order that is the same in every run."""
    if isinstance(statement, Joined) and statement.connective == connective:
        return sorted(statement.parts, key=_spelling)
    return [statement]


def _spelling(statement: Statement) -> str:
    if isinstance(statement, Relation):
        return repr(statement)
    return f"{statement.connective}{sorted(map(_spelling, statement.parts))}"


def joined(connective: str, statements: Iterable[Statement]) -> Statement:
    parts = frozenset(part for x in statements for part in members(x, connective))
    return next(iter(parts)) if len(parts) == 1 else Joined(connective, parts)


def opposite(statement: Statement) -> Statement:
    if isinstance(statement, Relation):
        return statement._replace(equal=not statement.equal)
    return joined("Or" if statement.connective == "And" else "And", map(opposite, statement.parts))


def has_inequation(statement: Statement) -> bool:
    if isinstance(statement, Relation):
        return not statement.equal
    return any(map(has_inequation, statement.parts))
