"""The races on PySpark. Usage: on_spark.py NAME PATH spark"""

import os

from harness import PATH, SPEC, measure
from pyspark.ml import Pipeline, classification, evaluation, feature, tuning
from pyspark.sql import SparkSession

settings = {"spark.driver.memory": "12g", "spark.sql.shuffle.partitions": os.cpu_count(), "spark.ui.enabled": False}
spark = SparkSession.builder.config(map=settings).getOrCreate()
spark.range(10).count()
auc = evaluation.BinaryClassificationEvaluator()


def flights() -> float:
    numbers, categories = SPEC["numbers"], SPEC["categories"]
    columns = ["int(int(ARRIVAL_DELAY) > 0) AS label", *(f"int({name}) AS {name}" for name in numbers), *categories]
    table = spark.read.csv(PATH, header=True).selectExpr(*columns).na.drop().cache()
    indices, codes = ([f"{name}_{suffix}" for name in categories] for suffix in ("index", "code"))
    stages = [
        feature.StringIndexer(inputCols=categories, outputCols=indices),
        feature.OneHotEncoder(inputCols=indices, outputCols=codes),
        feature.VectorAssembler(inputCols=numbers + codes, outputCol="features"),
    ]
    train, test = Pipeline(stages=stages).fit(table).transform(table).select("label", "features").randomSplit([0.8, 0.2], 1)
    lr = classification.LogisticRegression()
    grid = tuning.ParamGridBuilder().addGrid(lr.regParam, SPEC["penalties"]).addGrid(lr.elasticNetParam, [0, 1]).build()
    validator = tuning.CrossValidator(estimator=lr, estimatorParamMaps=grid, evaluator=auc, seed=1)
    return auc.evaluate(validator.fit(train.cache()).transform(test))


def routes() -> float:
    spark.read.csv(PATH, header=True).createTempView("flights")
    return spark.sql(SPEC["routes"]).first()[0]


measure(flights, routes)
