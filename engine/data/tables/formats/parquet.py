"""A Parquet file as cells of text."""

import io
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from ....core.compute.threads import map_threads
from ....core.errors import InputError
from .. import limits
from ..cells import Column

_ROWS_AT_A_TIME = 65_536


def read_parquet(content: bytes, name: str) -> tuple[list[str], list[Column], list[str]]:
    """The headers and cells of the columns of plain values, and the headers of those that hold lists or records."""
    try:
        file = pq.ParquetFile(io.BytesIO(content))
        about, fields = file.metadata, list(file.schema_arrow)
        limits.check_shape(name, about.num_rows, max(about.num_columns, len(fields)))
        nested = [field.name for field in fields if pa.types.is_nested(field.type)]
        plain = [field.name for field in fields if field.name not in nested]
        if not (about.num_rows and plain):
            return [], [], nested
        table = pa.Table.from_batches(list(_batches(content, name, about, plain)))
        saved = (file.schema_arrow.pandas_metadata or {}).get("columns", [])
        types = {column.get("field_name"): str(column.get("numpy_type")) for column in saved}
        columns = [(table.column(at), types.get(header, "")) for at, header in enumerate(table.column_names)]
        return table.column_names, map_threads(lambda column: _as_text(*column), columns), nested
    except InputError:
        raise
    except (pa.ArrowException, OSError, ValueError, OverflowError, TypeError):
        raise InputError(f"{name} is a damaged or encrypted Parquet file. Save it again, or as CSV.") from None


def _batches(content: bytes, name: str, about: Any, headers: list[str]) -> Iterator[Any]:
    """Text is read as a dictionary and measured first: one long value in every row takes a few bytes to store."""
    groups = [about.row_group(number) for number in range(about.num_row_groups)]
    chunks = [group.column(number) for group in groups for number in range(about.num_columns)]
    limits.check_bytes(name, sum(chunk.total_uncompressed_size for chunk in chunks), unpacked=True)
    no_dictionary = {chunk.path_in_schema for chunk in chunks if any("DELTA" in way for way in chunk.encodings)}
    coded = [header for header in headers if header not in no_dictionary]
    # In nanoseconds, Spark's old timestamps would wrap round after the year 2262.
    file = pq.ParquetFile(io.BytesIO(content), read_dictionary=coded, coerce_int96_timestamp_unit="ms")
    size = 0
    for batch in file.iter_batches(_ROWS_AT_A_TIME // 64 if no_dictionary else _ROWS_AT_A_TIME, columns=headers):
        size += sum(map(_unpacked_size, batch.columns))
        limits.check_bytes(name, size, unpacked=True)
        columns = [array.dictionary_decode() if pa.types.is_dictionary(array.type) else array for array in batch]
        yield pa.RecordBatch.from_arrays(columns, batch.schema.names)


def _unpacked_size(array: Any) -> int:
    if not pa.types.is_dictionary(array.type):
        return int(array.nbytes)
    lengths = pc.binary_length(array.dictionary.cast(pa.large_binary()))
    return int(pc.sum(lengths.take(array.indices)).as_py() or 0)


def _as_text(array: Any, pandas_type: str) -> Column:
    if pandas_type.startswith("period["):  # stored as a count of periods since 1970
        array = pa.chunked_array([array.to_pandas(types_mapper=lambda _: pd.PeriodDtype(pandas_type)).dt.start_time])
    if pa.types.is_timestamp(array.type):
        array = array.cast(pa.timestamp("s", array.type.tz), safe=False)
    if pa.types.is_duration(array.type):  # in hours, as a workbook's are
        hours = pa.array(array.to_numpy() / np.timedelta64(1, "h"), from_pandas=True)
        array = pc.binary_join_element_wise(hours.cast(pa.string()), "h", " ")
    array = pc.if_else(pc.is_nan(array), None, array) if pa.types.is_floating(array.type) else array
    try:
        text = array.cast(pa.large_string())
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError):  # raw bytes, such as a UUID
        raw = (cell.hex() if isinstance(cell, bytes) else cell for cell in array.to_pylist())
        text = pa.array([None if cell is None else str(cell) for cell in raw], pa.large_string())
    text = text if pa.types.is_primitive(array.type) else pc.utf8_trim_whitespace(text)
    return pd.Series(pd.array(text.fill_null(""), dtype="str"))
