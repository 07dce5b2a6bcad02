"""Times the queries on DuckDB, and prints its answers. Usage: on_duckdb.py FOLDER RUNS QUERY…"""

import json
import statistics
import sys
import time
from decimal import Decimal
from pathlib import Path

import duckdb

folder, runs, *queries = sys.argv[1:]
for table in Path(folder).glob("*.parquet"):
    duckdb.read_parquet(str(table)).create_view(table.stem)


def timed(query: str) -> dict:
    rows, times = duckdb.sql(query).fetchall(), []
    for _ in range(int(runs)):
        start = time.perf_counter()
        duckdb.sql(query).fetchall()
        times.append(1000 * (time.perf_counter() - start))
    return {"milliseconds": statistics.median(times), "rows": rows}


print(json.dumps([timed(query) for query in queries], default=lambda cell: float(cell) if isinstance(cell, Decimal) else str(cell)))
