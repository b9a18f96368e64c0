"""Reading npy: what NumPy wrote is read rightly, and anything else is refused or harmless."""

import io
import pickle
import tracemalloc
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays

from hypercoord.formats.npy import MAGIC, read_npy
from hypercoord.problems import BodyError
from tests.core.cases import seeded

types = st.one_of(
    arrays.integer_dtypes(),
    arrays.unsigned_integer_dtypes(),
    arrays.floating_dtypes(),
    arrays.complex_number_dtypes(),
)
numbers = arrays.arrays(types, arrays.array_shapes(min_dims=0, min_side=0, max_side=3))


def saved(array, version=None):
    file = io.BytesIO()
    np.lib.format.write_array(file, np.asarray(array), version, allow_pickle=True)
    return file.getvalue()


def with_header(descr="'<i8'", order="False", shape="(1,)", data=bytes(8)):
    header = f"{{'descr': {descr}, 'fortran_order': {order}, 'shape': {shape}}}\n".encode()
    return MAGIC + b"\1\0" + len(header).to_bytes(2, "little") + header + data


@seeded(150)
@given(numbers, st.sampled_from("CF"), st.sampled_from([(1, 0), (2, 0), (3, 0)]))
def test_what_numpy_wrote_is_read(array, order, version):
    found = read_npy(saved(array.copy(order), version))
    assert (found.dtype, found.shape, found.tobytes()) == (
        array.dtype,
        array.shape,
        array.tobytes(),
    )


@seeded(300)
@given(numbers, st.integers(0, 140), st.integers(0, 3), st.binary(max_size=3))
def test_a_damaged_file_is_refused_or_read_as_numpy_reads_it(array, place, removed, added):
    data = saved(array)
    data = data[:place] + added + data[place + removed :]
    with suppress(BodyError):
        found = read_npy(data)
        expected = np.load(io.BytesIO(data))
        assert (found.dtype, found.shape) == (expected.dtype, expected.shape)
        assert found.tobytes() == expected.tobytes()


literals = st.recursive(
    st.none()
    | st.booleans()
    | st.integers()
    | st.floats()
    | st.text("<>|ifucOSUV(,)0148", max_size=5),
    lambda inner: st.lists(inner, max_size=3) | st.lists(inner, max_size=3).map(tuple),
    max_leaves=5,
).map(repr)
shapes = st.lists(st.integers(-1, 2) | st.integers(), max_size=4).map(tuple).map(repr)


@seeded(300)
@given(
    st.just("'<i8'") | literals, st.just("True") | literals, shapes | literals, st.integers(0, 2)
)
def test_any_header_gives_an_array_of_the_data_or_a_refusal(descr, order, shape, count):
    with suppress(BodyError):
        assert read_npy(with_header(descr, order, shape, bytes(8 * count))).nbytes == 8 * count


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "not an npy file"),
        (pickle.dumps([1]), "not an npy file"),
        (MAGIC + b"\2\0\xff\xff\xff\xff", "damaged"),
        (with_header(shape="(" * 1500), "damaged"),
        (saved(np.array([print], object)), "holds object"),
        (saved(np.zeros(2, "i4,i4")), "not numbers"),
        (saved([True]), "holds bool"),
        (with_header(shape="(10000000000,)"), "promises 80000000000 bytes.* 8 follow"),
        (with_header(shape=f"({2**62}, 4)", data=b""), "shape"),
        (with_header(shape=f"({2**62}, 0, 8)", data=b""), "shape"),
        (with_header(shape="(-1,)"), "shape"),
        (with_header(shape=str((1,) * 70)), "shape"),
        (saved([1, 2])[:-1], "promises 16 bytes.* 15 follow"),
        (saved([1]) * 2, "one whole array"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused_before_anything_is_allocated(data, message):
    tracemalloc.start()
    with pytest.raises(BodyError, match=message):
        read_npy(data)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2**20
