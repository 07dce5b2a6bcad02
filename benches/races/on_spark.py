"""The races on PySpark. Usage: on_spark.py NAME PATH spark"""

import os

from harness import PATH, SPEC, measure
from pyspark.ml import Estimator, Pipeline, classification, clustering, evaluation, feature, recommendation, tuning
from pyspark.sql import DataFrame, SparkSession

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


def points() -> DataFrame:
    table = spark.read.parquet(PATH)
    assembler = feature.VectorAssembler(inputCols=table.drop("label").columns, outputCol="features")
    return assembler.transform(table).select("label", "features").cache()


def scored(estimator: Estimator, table: DataFrame) -> DataFrame:
    return estimator.fit(table).transform(table.limit(SPEC["scored"]))


def boosting() -> float:
    return auc.evaluate(scored(classification.GBTClassifier(**SPEC["boosting"]), points()))


def forest() -> float:
    return auc.evaluate(scored(classification.RandomForestClassifier(**SPEC["forest"]), points()))


def kmeans() -> float:
    return clustering.KMeans(**SPEC["kmeans"]).fit(points()).summary.trainingCost


def als() -> float:
    return scored(recommendation.ALS(**SPEC["als"]), spark.read.parquet(PATH)).selectExpr("avg(prediction)").first()[0]


def text() -> float:
    stages = [
        feature.StringIndexer(inputCol="kind", outputCol="label"),
        feature.Tokenizer(inputCol="text", outputCol="words"),
        feature.CountVectorizer(inputCol="words", outputCol="counts"),
        feature.IDF(inputCol="counts", outputCol="features"),
        classification.NaiveBayes(),
    ]
    accuracy = evaluation.MulticlassClassificationEvaluator(metricName="accuracy")
    return accuracy.evaluate(scored(Pipeline(stages=stages), spark.read.parquet(PATH)))


measure(flights, routes, boosting, forest, kmeans, als, text)
