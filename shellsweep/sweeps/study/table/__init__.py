"""``method = "table"``: one design for each row of a CSV, TSV, xlsx or Parquet file."""

from shellsweep.sweeps.study.table.sampler import Table

__all__ = ["Table"]
