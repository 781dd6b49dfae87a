"""What follows from the signs of real quantities: squares, roots, and what is assumed."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import combinations

from ..backend.polynomials import Polynomial
from ..conversion.generators import is_plain
from ..errors import EffortError
from ..limits import ATTEMPT
from ..numbers.division import integral, primitive, to_polynomial
from ..numbers.roots import indeterminate
from ..numbers.tower import Generator, Generators, Number, generators_of
from ..numbers.zero import pruned, sign
from .cells import changes_sign, has_open_point
from .chains import Chain, Link
from .polynomials import canonical, is_self_conjugate, leading, size, variables
from .polynomials import terms as terms_of
from .squares import as_terms
from .steps import Sign, Source, State, Term

_MOST_DIMENSIONS = 3
_MOST_TERMS = 400


def each_vanishes(terms: Sequence[Term], chain: Chain) -> list[Source]:
    """For terms whose sum vanishes."""
    return [
        Source("squares", term.zeros, terms=terms, term=k, by=chain) for k, term in enumerate(terms)
    ]


def _quotient(c: Number, d: Number) -> Number:
    """The quotient of their rational parts: the candidate for c/d, which the caller checks."""
    return c.tower.rational(*(c.fraction / (d.fraction or 1)).as_integer_ratio())


def by_squares(f: Number) -> list[Source]:
    """For a real fact."""
    terms = as_terms(f) or as_terms(-f) or []
    return each_vanishes(terms, Chain(f.tower)) if terms[1:] or size(f)[0] > 1 else []


def _terms(state: State, scope: Generators) -> Iterator[Term]:
    chain, one = state.chain, state.chain.tower.one
    yield from (Term(one, (h,), one) for h in state.nonnegative)
    for g in scope:
        if g.source.sign:
            yield Term(one, (g.number * g.source.sign,), one)
        if g.is_square_root or g in chain.mains & chain.tower.nonreal:
            yield Term(one, (), g.number)
    for link in chain.links:
        for g in variables(link.f) - chain.mains:
            if g.source.circular and g.degree:  # a sine lies between -1 and 1
                yield from (Term(one, (), one + g.value * turn) for turn in (1, -1))
        if link.degree == 2 and not link.main.conjugate and is_self_conjugate(link.f):
            yield Term(one, (), link.initial * link.main.number * 2 + link.coefficients[1])


def known_signs(state: State, scope: Generators) -> list[Sign]:
    """Reduced real polynomials that are never negative on the chain."""
    chain = state.chain
    found: dict[Number, Sign] = {}
    for term in _terms(state, scope):
        if term.value.size > 10 * _MOST_TERMS:
            continue
        scale, h = primitive(chain.together([chain.tower.one, term.value]))
        h, term = pruned(h * scale.conjugate()), term._replace(square=term.square * scale)
        if len(h.terms) <= _MOST_TERMS and is_self_conjugate(h) and chain.vanishes(h - term.value):
            found.setdefault(h, Sign(h, (term,), chain))
    return list(found.values())


def by_wrong_signs(signs: Sequence[Sign], chain: Chain) -> Iterator[Source]:
    """What is never negative, and never positive either plainly or by another sign, vanishes."""
    one = chain.tower.one
    for known in signs:
        terms = as_terms(-known.value)
        if terms is not None and chain.vanishes(sum((t.value for t in terms), known.value)):
            yield from each_vanishes([*known.terms, *terms], chain)
        elif not known.value.varies and sign(known.value) < 0:
            yield from each_vanishes([*known.terms, Term(-known.value, (), one)], chain)
    for first, second in combinations([known for known in signs if known.value.varies], 2):
        (m, c), (n, d) = leading(first.value), leading(second.value)
        factor = -_quotient(c, d)
        if m == n and factor.fraction > 0 and not first.value + second.value * factor:
            scaled = [term._replace(weight=term.weight * factor) for term in second.terms]
            yield from each_vanishes([*first.terms, *scaled], chain)


def sign_of(h: Number, state: State, scope: Generators) -> Sign | None:
    """A proof that h is never negative on the chain, if it is plainly so."""
    chain = state.chain
    rest = chain.monic.remainder(h)
    options = [as_terms(rest)] if is_self_conjugate(rest) else []
    for term in _terms(state, scope) if rest else ():
        if value := chain.monic.remainder(term.value):
            options += [[term._replace(weight=_quotient(leading(rest)[1], leading(value)[1]))]]
    options += map(as_terms, _traded(rest, chain)) if rest else ()
    for terms in options:
        is_sum = terms is not None and chain.vanishes(sum((t.value for t in terms), -h))
        if is_sum and all(sign(term.weight) > 0 for term in terms or ()):
            return Sign(h, tuple(terms or ()), chain)
    return None


def _traded(h: Number, chain: Chain) -> Iterator[Number]:
    """h with its first term traded by a link of two terms: x + |v|**2 = 0 turns -x into |v|**2."""
    monomial, c = leading(h)
    for f in (canonical(link.f) for link in chain.links if len(link.f.terms) == 2):
        if (d := terms_of(f).get(monomial)) and c.is_rational and d.is_rational:
            other = h - f * _quotient(c, d)
            if is_self_conjugate(other):
                yield other


def by_cells(signs: Sequence[Sign], chain: Chain) -> Iterator[Source]:
    """Where the signs leave no open set, or an equation no smooth zero, more must vanish."""
    signs = [known for known in signs if known.value.varies]
    doubtful = [known for known in signs if as_terms(known.value) is None]
    for known in doubtful:
        yield from _on_cells(None, variables(known.value), signs, chain)
    for link in chain.links:
        if link.degree > 1 or link.main.conjugate:
            yield from _on_cells(link, variables(link.f), signs, chain)


def _on_cells(
    link: Link | None, used: Generators, signs: Sequence[Sign], chain: Chain
) -> Iterator[Source]:
    tower, equations = chain.tower, [canonical(link.f)] if link else []
    for known in signs:
        if variables(known.value) & used and len(used | variables(known.value)) <= _MOST_DIMENSIONS:
            used |= variables(known.value)
    signs = [known for known in signs if variables(known.value) <= used]
    polynomials = equations + [known.value for known in signs]
    if not all(map(is_self_conjugate, equations)) or len(used) > 2 * _MOST_DIMENSIONS:
        return
    if sum(len(f.terms) for f in polynomials) > _MOST_TERMS:
        return
    found = in_real_coordinates(polynomials, link.main if link else used.last)
    if not found or len(found[0]) > _MOST_DIMENSIONS:
        return
    quantities, forms = found
    for k, q in enumerate(quantities):
        if size(q)[0] == 2:  # a squared modulus
            term = Term(tower.one, (), q.generators.last.number)
            signs.append(Sign(q, (term,), chain))
            forms.append({tuple(int(j == k) for j in range(len(quantities))): 1})
    inputs = {"of": quantities, "signs": signs, "forms": list(map(_listed, forms)), "by": chain}
    edges = [known.value for known in signs]
    with suppress(EffortError), tower.effort(ATTEMPT):
        if not link and not has_open_point(forms, tower.spend):
            yield Source("boundary", *edges, **inputs)
        if link and not changes_sign(forms[0], forms[1:], tower.spend):
            slope = {(m[0] - 1, *m[1:]): c * m[0] for m, c in forms[0].items() if m[0]}
            yield Source("extremum", _in_quantities(slope, quantities), *edges, **inputs)


def _listed(f: Polynomial) -> list[list[int | str]]:
    return [[str(c), *m] for m, c in sorted(f.items())]


def _in_quantities(f: Polynomial, quantities: Sequence[Number]) -> Number:
    tower = quantities[0].tower
    return tower.sum(tower.product(map(pow, quantities, m)) * c for m, c in f.items())


def in_real_coordinates(
    polynomials: Sequence[Number], first: Generator
) -> tuple[list[Number], list[Polynomial]] | None:
    """(real quantities, positive multiples of the real polynomials in terms of those).

    A complex symbol z gives |z|**2 if that is enough, and else its real and imaginary parts.
    """
    tower, used = first.tower, generators_of(polynomials) & first.tower.varying
    axes: dict[Generator, Number] = {}
    for g in sorted(used, key=lambda g: first not in (g, g.partner)):
        if not g.conjugate:
            axes[g] = g.number
        elif not (g.partner and is_plain(g)):
            return None
        elif not g.is_mirror:
            u, v = (indeterminate(tower, f"{part}{len(axes)}") for part in "uv")
            if all(g.exponent(m) == g.partner.exponent(m) for f in polynomials for m in f.terms):
                axes[u], images = g.number.abs2(), (u.number, tower.one)
            else:
                axes |= {u: g.number.real(), v: g.number.imag()}
                images = (u.number + v.number * tower.i, u.number - v.number * tower.i)
            if len(axes) > _MOST_DIMENSIONS:
                return None
            polynomials = [
                f.substitute(g, images[0]).substitute(g.partner, images[1]) for f in polynomials
            ]
    if not generators_of(polynomials) <= tower.alphabet.subset(axes):
        return None
    return list(axes.values()), [to_polynomial(integral([f])[0], list(axes)) for f in polynomials]
