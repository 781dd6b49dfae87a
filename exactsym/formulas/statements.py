"""Conditions as they were written: relations, joined by "and" and "or"."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from .tree import Formula


class Relation(NamedTuple):
    operator: str  # ==, !=, > or >=
    left: Formula
    right: Formula


def related(operator: str, left: Formula, right: Formula) -> Relation:
    """< and <= are turned round."""
    if operator[0] == "<":
        return Relation(operator.replace("<", ">"), right, left)
    return Relation(operator, left, right)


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
