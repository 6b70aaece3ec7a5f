"""Writes the files encodings* of this folder: one table in each of Parquet's encodings. Needs pyarrow and duckdb."""

import datetime as dt
import random
from decimal import Decimal

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq

ROWS = 150  # More than a block of deltas.
random.seed(1)
pick = random.randrange
makers = {
    "truth": (pa.bool_(), lambda i: i < 40 or pick(2) == 1),
    "small": (pa.int8(), lambda i: pick(-128, 128)),
    "whole": (pa.int32(), lambda i: pick(-(2**31), 2**31)),
    "long": (pa.int64(), lambda i: pick(-(2**63), 2**63)),
    "real": (pa.float64(), lambda i: pick(-99, 99) + 0.25),
    "text": (pa.string(), lambda i: f"tract é{pick(10 ** pick(1, 5))}"),
    "price": (pa.decimal128(9, 2), lambda i: Decimal(pick(-300, 300)) / 100),
    "day": (pa.date32(), lambda i: dt.date(1960, 1, 1) + dt.timedelta(pick(30000))),
    "time": (pa.timestamp("us"), lambda i: dt.datetime(1960, 1, 1) + dt.timedelta(microseconds=pick(10**15))),
}
columns = {name: [None if 60 <= i < 72 or pick(30) == 0 else make(i) for i in range(ROWS)]
           for name, (_, make) in makers.items()}
columns["id"] = [360050001000000 + 3 * i for i in range(ROWS)]
fields = [pa.field(name, kind) for name, (kind, _) in makers.items()] + [pa.field("id", pa.int64(), nullable=False)]
table = pa.table(columns, schema=pa.schema(fields))


def cell(value):
    if isinstance(value, dt.datetime):
        return f"{value:%Y-%m-%dT%H:%M:%S.%f}0+00:00"
    return "" if value is None else str(value).upper() if isinstance(value, bool) else str(value)


with open("encodings.csv", "w", encoding="utf-8", newline="") as file:
    for row in [columns, *zip(*columns.values())]:
        file.write(",".join(map(cell, row)) + "\n")


def write(name, table=table, **options):
    pq.write_table(table, f"encodings-{name}.parquet", store_schema=False, write_statistics=False, **options)


def encoded(usual, **others):
    return {"use_dictionary": False, "column_encoding": dict.fromkeys(columns, usual) | {"truth": "RLE"} | others}


# Small dictionaries overflow into plain pages.
write("dictionary", compression="none", data_page_version="2.0", write_page_checksum=True, data_page_size=1,
      write_batch_size=12, dictionary_pagesize_limit=200)
write("delta", compression="none", store_decimal_as_integer=True,
      **encoded("DELTA_BINARY_PACKED", real="PLAIN", text="DELTA_BYTE_ARRAY"))
write("split", compression="lz4", data_page_version="2.0",
      **encoded("BYTE_STREAM_SPLIT", text="DELTA_LENGTH_BYTE_ARRAY"))
write("legacy", compression="none", version="1.0", use_deprecated_int96_timestamps=True, row_group_size=100)
write("nested", pa.table({"place": [{"e": 1, "n": 2}, None], "list": [[3, 4], []], "map": pa.array(
    [[(5, 6)], []], pa.map_(pa.int64(), pa.int64())), "x": [7, 8]}))
rows = table
duckdb.sql("copy (select * from rows) to 'encodings-duckdb.parquet' (parquet_version v2, compression uncompressed)")
