"""Writes the files pandas-* of this folder from r-csv.csv. Needs pandas, pyarrow and openpyxl."""

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

d = pd.read_csv("r-csv.csv", index_col=0, dtype={"zip": str, "group": "category"}).reset_index(drop=True)
shuffled = d.set_axis([7, 3, 9, 1])

d.to_csv("pandas-index.csv")
d.to_csv("pandas-excel.csv", sep=";", decimal=",", encoding="utf-8-sig", index=False, na_rep="#N/A")
d.to_csv("pandas-csv.zip", index=False, compression={"method": "zip", "archive_name": "d.csv"})
d.to_excel("pandas.xlsx")
d.set_index("zip").to_parquet("pandas-keyed.parquet")
shuffled.astype({"count": "Int16"}).assign(none=None).to_parquet("pandas-index.parquet", compression="zstd")
shuffled.to_feather("pandas-index.feather")
d.astype({"score": "float32"}).to_stata("pandas-114.dta", write_index=False, byteorder=">")
d.to_stata("pandas-117.dta", version=117, convert_strl=["name"])
d.to_stata("pandas-119.dta", version=119, convert_strl=["name"], byteorder=">")

table = pa.Table.from_pandas(d).replace_schema_metadata()
table = table.set_column(0, "zip", table["zip"].cast(pa.large_string()))
pq.write_table(table, "pandas-pages2.parquet", compression="brotli", data_page_version="2.0", use_dictionary=False)
table = table.set_column(1, "name", table["name"].cast(pa.string_view()))
with pa.ipc.new_file("pandas-views.arrow", table.schema, options=pa.ipc.IpcWriteOptions(compression="zstd")) as file:
    file.write_table(table, max_chunksize=3)
