"""Scores records one at a time on PySpark, after as many calls to warm up. Usage: on_spark.py FOLDER COUNT"""

import json
import statistics
import sys
import time
from pathlib import Path

from pyspark.ml import PipelineModel
from pyspark.sql import SparkSession

folder, count = Path(sys.argv[1]), int(sys.argv[2])
spark = SparkSession.builder.master("local[1]").config("spark.ui.enabled", False).getOrCreate()
model = PipelineModel.load(str(folder / "model"))
records = json.loads((folder / "records.json").read_text())[: 2 * count]
schema = spark.createDataFrame(records[:1]).schema

chances, seconds = [], []
for record in records:
    start = time.perf_counter()
    [row] = model.transform(spark.createDataFrame([record], schema)).collect()
    seconds.append(time.perf_counter() - start)
    chances.append(float(row.probability[1]))
print(json.dumps({"microseconds": 1e6 * statistics.median(seconds[len(seconds) // 2 :]), "chances": chances}))
