"""Matrices modulo a prime in plain Python, with the methods of `flint.nmod_mat` that we use.

A row is packed into one long integer, so that a row operation is one integer operation.
"""

from __future__ import annotations

from operator import mul


class ResidueMatrix:
    def __init__(self, rows: list[list[int]], p: int) -> None:
        self.rows, self.p = rows, p
        self._slot = (2 * p.bit_length() + 31) // 8  # bytes: room for 2**24 products

    def nrows(self) -> int:
        return len(self.rows)

    def ncols(self) -> int:
        return len(self.rows[0])

    def entries(self) -> list[int]:
        return [x for row in self.rows for x in row]

    def __getitem__(self, index: tuple[int, int]) -> int:
        return self.rows[index[0]][index[1]]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ResidueMatrix) and self.rows == other.rows

    def transpose(self) -> ResidueMatrix:
        return ResidueMatrix([list(column) for column in zip(*self.rows)], self.p)

    def __add__(self, other: ResidueMatrix) -> ResidueMatrix:
        p, pairs = self.p, zip(self.rows, other.rows)
        return ResidueMatrix([[(x + y) % p for x, y in zip(a, b)] for a, b in pairs], p)

    def __sub__(self, other: ResidueMatrix) -> ResidueMatrix:
        p, pairs = self.p, zip(self.rows, other.rows)
        return ResidueMatrix([[(x - y) % p for x, y in zip(a, b)] for a, b in pairs], p)

    def __mul__(self, other: ResidueMatrix | int) -> ResidueMatrix:
        p = self.p
        if isinstance(other, int):
            return ResidueMatrix([[x * other % p for x in row] for row in self.rows], p)
        width = other.ncols()
        if width < 8 or self.nrows() < 4:
            columns = list(zip(*other.rows))
            rows = [[sum(map(mul, row, column)) % p for column in columns] for row in self.rows]
            return ResidueMatrix(rows, p)
        packed = [self._pack(row) for row in other.rows]
        return ResidueMatrix([self._unpack(sum(map(mul, r, packed)), width) for r in self.rows], p)

    def _pack(self, row: list[int]) -> int:
        return int.from_bytes(b"".join([x.to_bytes(self._slot, "little") for x in row]), "little")

    def _unpack(self, packed: int, width: int) -> list[int]:
        slot, p = self._slot, self.p
        data = packed.to_bytes(slot * width, "little")
        return [int.from_bytes(data[k : k + slot], "little") % p for k in range(0, len(data), slot)]

    def rref(self) -> tuple[ResidueMatrix, int]:
        p, width, bits = self.p, self.ncols(), 8 * self._slot
        mask = (1 << bits) - 1
        waiting = [self._pack(row) for row in self.rows]
        done: list[int] = []
        for column in range(width):
            shift = column * bits
            # Waiting rows are shifted as we go, so their current column is the lowest slot.
            index = next((k for k, row in enumerate(waiting) if (row & mask) % p), None)
            if index is None:
                waiting = [row >> bits for row in waiting]
                continue
            row = self._unpack(waiting.pop(index), width - column)
            inverse = pow(row[0], -1, p)
            pivot = self._pack([x * inverse % p for x in row])
            waiting = [(r + (-(r & mask) % p) * pivot) >> bits for r in waiting]
            pivot <<= shift
            done = [r + (-(r >> shift & mask) % p) * pivot for r in done] + [pivot]
        rows = [self._unpack(row, width) for row in done] + [[0] * width for _ in waiting]
        return ResidueMatrix(rows, p), len(done)

    def rank(self) -> int:
        return self.rref()[1]

    def inv(self) -> ResidueMatrix:
        n = self.nrows()
        wide = [row + [int(j == k) for j in range(n)] for k, row in enumerate(self.rows)]
        rows = ResidueMatrix(wide, self.p).rref()[0].rows
        if not rows[n - 1][n - 1]:
            raise ZeroDivisionError("matrix is singular")
        return ResidueMatrix([row[n:] for row in rows], self.p)
