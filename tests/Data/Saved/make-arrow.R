# Writes the files arrow-* of this folder from r-csv.csv. Needs arrow.
d <- read.csv("r-csv.csv", row.names = 1, colClasses = c(zip = "character", group = "factor"), encoding = "UTF-8")
arrow::write_feather(d, "arrow-lz4.feather")
arrow::write_feather(d, "arrow-zstd.feather", compression = "zstd")
arrow::write_ipc_stream(d, "arrow-stream.arrows")
arrow::write_parquet(d, "arrow-snappy.parquet")
arrow::write_parquet(d, "arrow-gzip.parquet", compression = "gzip", chunk_size = 3)
