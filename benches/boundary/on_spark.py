"""The UDF benchmark on PySpark, over Arrow or with pickled rows. Usage: on_spark.py udf ROWS RUNS spark|spark-pickled"""

import json
import math
import os
import statistics
import sys
import time

from pyspark.sql import SparkSession
from pyspark.sql import functions as F

_, rows, runs, engine = sys.argv[1:]
os.environ["PYSPARK_PYTHON"] = sys.executable
spark = SparkSession.builder.config("spark.ui.enabled", False).getOrCreate()
root = F.udf(lambda x: math.sqrt(x * x), "double", useArrow=engine == "spark")

times = []
for _ in range(int(runs) + 1):
    start = time.perf_counter()
    result = spark.range(int(rows)).agg(F.sum(root("id"))).first()[0]
    times.append(time.perf_counter() - start)
print(json.dumps({"seconds": statistics.median(times[1:]), "result": result}))
