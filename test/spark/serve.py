"""Answers the tests' requests with one Spark session. Each request and each reply is a line of JSON."""

import json
import sys
from pathlib import Path

import answers
import models
from pyspark.sql import SparkSession


def differences(spark: SparkSession, path: str) -> int:
    return answers.process(spark.newSession(), Path(path), record=False)


TASKS = {task.__name__: task for task in (differences, models.use_ours, models.make_own)}


def reply(spark: SparkSession, request: str) -> str:
    task, *arguments = json.loads(request)
    try:
        return json.dumps({"reply": TASKS[task](spark, *arguments)}, allow_nan=False)
    except Exception as error:
        return json.dumps({"reply": None, "error": f"{type(error).__name__}: {error}"[:1000]})


if __name__ == "__main__":
    session = answers.start()
    for line in sys.stdin:
        print(reply(session, line), flush=True)
