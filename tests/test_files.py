"""Compressed and binary files, and the matrices of other libraries."""

import bz2
import datetime
import gzip
import io
import lzma
import sys
import zipfile

import numpy as np
import pytest
import sympy as sp
from support import T1, command

from exactsym import InputError, analyze, parse_matrix

ARRAY = np.array([[1, 2j], [0.1, -4]])
MEANT = sp.Matrix([[1, 2 * sp.I], [sp.Rational(1, 10), -4]])


def written(save, *arguments, **options):
    save(stream := io.BytesIO(), *arguments, **options)
    return stream.getvalue()


def workbook(*sheets):
    book = pytest.importorskip("openpyxl").Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    return written(book.save)


@pytest.mark.parametrize("library", [gzip, bz2, lzma], ids=lambda x: x.__name__)
def test_compression_around_any_format(library, tmp_path):
    for data in (b"1,2i\n0.1,-4", written(np.save, ARRAY), written(np.savez, ARRAY)):
        assert parse_matrix(library.compress(data)) == MEANT
    with pytest.raises(InputError, match="damaged or cut"):
        parse_matrix(library.compress(b"1,2\n3,4")[:-9])
    (tmp_path / "T.z").write_bytes(library.compress(str(T1).encode("utf-16")))
    assert command(tmp_path / "T.z").stdout.startswith("The matrix is UECSM")


def test_the_size_limit_holds_after_unpacking():
    spaces = b" " * (65 * 2**20)
    with zipfile.ZipFile(
        stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1
    ) as file:
        file.writestr("a.npy", spaces)
    for data in (gzip.compress(spaces, 1), stream.getvalue()):
        with pytest.raises(InputError, match="unpacked.*limit"):
            parse_matrix(data)


def test_npz():
    data = written(np.savez_compressed, H=ARRAY, times=np.arange(5))
    assert parse_matrix(data) == MEANT and "'H'" in str(analyze(data))
    for arrays, cause in [
        ({"A": ARRAY, "B": ARRAY}, r"several matrices \('A', 'B'\)"),
        ({"A": np.array([[None]])}, "plain integers"),
    ]:
        with pytest.raises(InputError, match=cause):
            parse_matrix(written(np.savez, **arrays))


def test_mat_and_sparse_npz():
    scipy_io, sparse = map(pytest.importorskip, ("scipy.io", "scipy.sparse"))
    for value in (ARRAY, sparse.csc_matrix(ARRAY)):
        data = written(scipy_io.savemat, {"A": value, "n": 2, "s": "text"}, do_compression=True)
        assert parse_matrix(data) == MEANT
    assert parse_matrix(written(sparse.save_npz, sparse.csr_matrix(ARRAY))) == MEANT
    for bad, cause in [
        (data[:150], "damaged"),
        (written(scipy_io.savemat, {"A": ARRAY, "B": ARRAY}), "several matrices"),
        (written(scipy_io.savemat, {"A": sparse.eye(5000)}), "limit"),
        (b"MATLAB 7.3 MAT-file" + bytes(200), "HDF5"),
    ]:
        with pytest.raises(InputError, match=cause):
            parse_matrix(bad)


def test_xlsx():
    assert parse_matrix(workbook([[], [None, 1, "2i"], [None, 0.1, -4]])) == MEANT
    assert parse_matrix(workbook([[None, "a", "b"], ["a", 1, "2i"], ["b", 0.1, -4]])) == MEANT
    for data, cause in [
        (workbook([[1]], [[2]]), "several sheets"),
        (workbook([[1, "=A1*2"], [3, 4]]), "no stored value"),
        (workbook([[1, datetime.date(2024, 1, 2)], [3, 4]]), "column 2 holds a date"),
        (workbook([[1, None], [3, 4]]), "empty"),
    ]:
        with pytest.raises(InputError, match=cause):
            parse_matrix(data)


def test_a_missing_extra_is_named(monkeypatch):
    files = [workbook([[1]]), written(pytest.importorskip("scipy.io").savemat, {"A": ARRAY})]
    for module in ("openpyxl", "scipy.io"):
        monkeypatch.setitem(sys.modules, module, None)
    for data in files:
        with pytest.raises(InputError, match="the extra 'files'"):
            parse_matrix(data)


def test_other_bytes_are_called_binary():
    with pytest.raises(InputError, match="binary"):
        parse_matrix(b"\x00\xd8\x01" * 21)


def test_symengine():
    se = pytest.importorskip("symengine")
    x = se.Symbol("x")
    found = parse_matrix(se.Matrix([[x, se.I / 2], [se.sqrt(2), 0.1]]))
    assert found == sp.Matrix([[sp.Symbol("x"), sp.I / 2], [sp.sqrt(2), sp.Rational(1, 10)]])


def test_flint():
    flint = pytest.importorskip("flint")
    assert parse_matrix(flint.fmpz_mat([[1, 2], [3, 4]])) == sp.Matrix([[1, 2], [3, 4]])
    assert parse_matrix(flint.fmpq_mat([[flint.fmpq(1, 3)]]))[0] == sp.Rational(1, 3)
    balls = flint.acb_mat([[1, 2j], [flint.arb(1) / 10, -4]])
    assert parse_matrix(balls) == MEANT and "midpoint" in str(analyze(balls))
    with pytest.raises(InputError, match="modulo"):
        parse_matrix(flint.nmod_mat([[1]], 5))
