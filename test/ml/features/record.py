"""Records PySpark's answers for the feature stages. From the project's root: python test/ml/features/record.py"""

import json

from pyspark.ml import Estimator, feature
from pyspark.ml.linalg import Vector, Vectors
from pyspark.sql import SparkSession

NAN, INF = float("nan"), float("inf")
dense, sparse = Vectors.dense, Vectors.sparse
LONG = "Supercalifragilistic " * 4

ROWS = [
    (0, 1.5, 3, True, "red", "The  quick\tFOX, the end ", ["a", "The", "a", "a term of many bytes"], dense(1, 0, 7, -3), [1, 2, 1]),
    (1, -2.0, None, False, "blue", " ΟΔΟΣ İstanbul naïve 😀", ["I", "b", "ÜBER", "a term of many bytes"], sparse(4, [1, 2], [2, 7]), [7]),
    (2, NAN, 8, None, "red", "", [], sparse(4, [2], [7]), []),
    (3, 4.0, 8, True, "green", " \n", ["b", "a", "c", "b", "b"], dense(-1, 2, 7, 0.5), [-4]),
    (4, 1.5, -4, False, "red", LONG + "x_1-y", ["ı", "c", ""], dense(5, 0, 7, 1e6), [0, 0]),
]
COLUMNS = ["id", "x", "n", "flag", "colour", "text", "words", "v", "codes"]

CASES = [
    ("Binarizer", dict(inputCols=["x", "v"], outputCols=["a", "b"], thresholds=[1.5, -1.0])),
    ("Binarizer", dict(inputCol="assembled", threshold=1.0)),
    *[("Bucketizer", dict(inputCol="x", splits=[-INF, 1.5, 4.0], handleInvalid=how)) for how in ("keep", "skip")],
    ("Bucketizer", dict(inputCol="n", splits=[-4.0, 3.0, 1e10])),
    ("Bucketizer", dict(inputCols=["x", "n"], outputCols=["a", "b"], splitsArray=[[-2.0, 0.0, 5.0], [-9.0, 8.0, 9.0]], handleInvalid="skip")),
    ("QuantileDiscretizer", dict(inputCols=["x", "n"], outputCols=["a", "b"], numBucketsArray=[10, 2], handleInvalid="keep")),
    ("QuantileDiscretizer", dict(inputCol="id", numBuckets=3, relativeError=0.0)),
    *[("Imputer", dict(inputCols=["x", "n"], outputCols=["a", "b"], strategy=how)) for how in ("mean", "median", "mode")],
    ("Imputer", dict(inputCols=["x", "n"], outputCols=["x", "n"], missingValue=1.5)),
    *[("StandardScaler", dict(inputCol="v", withMean=mean, withStd=std)) for mean in (False, True) for std in (False, True)],
    ("MinMaxScaler", dict(inputCol="v", min=-1.0, max=3.0)),
    ("MinMaxScaler", dict(inputCol="assembled")),
    ("MaxAbsScaler", dict(inputCol="assembled")),
    ("RobustScaler", dict(inputCol="assembled")),
    ("RobustScaler", dict(inputCol="v", withCentering=True, lower=0.1, upper=0.7)),
    *[("Normalizer", dict(inputCol="v", p=p)) for p in (1.0, 2.0, 3.5, INF)],
    ("ElementwiseProduct", dict(inputCol="v", scalingVec=dense(2, 0, -1, 0.5))),
    *[("PolynomialExpansion", dict(inputCol="v", degree=degree)) for degree in (1, 3)],
    ("Interaction", dict(inputCols=["index", "id"])),
    ("Interaction", dict(inputCols=["id", "assembled", "index"])),
    ("VectorSlicer", dict(inputCol="v", indices=[2, 0])),
    ("VectorSlicer", dict(inputCol="assembled", indices=[4], names=["index", "x"])),
    ("VectorIndexer", dict(inputCol="v", maxCategories=4)),
    ("VectorIndexer", dict(inputCol="assembled", maxCategories=2, handleInvalid="keep")),
    ("SQLTransformer", dict(statement="SELECT colour, max(id) AS out FROM __THIS__ GROUP BY colour ORDER BY colour")),
    ("Tokenizer", dict(inputCol="text")),
    *[
        ("RegexTokenizer", dict(inputCol="text", pattern=pattern, gaps=gaps, minTokenLength=shortest, toLowercase=shortest != 2))
        for pattern, gaps, shortest in [(r"\s+", True, 0), (r"\s+", True, 2), (r"\W", True, 1), (r"\w+", False, 3), (r"\p{L}+|\d", False, 0), ("[ ,]", True, 1)]
    ],
    ("RegexTokenizer", dict(inputCol="colour", pattern="e*", gaps=False, minTokenLength=0)),
    ("StopWordsRemover", dict(inputCol="words")),
    ("StopWordsRemover", dict(inputCol="words", caseSensitive=True)),
    *[("StopWordsRemover", dict(inputCol="words", stopWords=["ı", "über", "A TERM OF MANY BYTES"], locale=locale)) for locale in ("tr", "de_DE")],
    *[("NGram", dict(inputCol="words", n=n)) for n in (1, 4)],
    ("HashingTF", dict(inputCol="words")),
    ("HashingTF", dict(inputCol="words", numFeatures=3, binary=True)),
    ("HashingTF", dict(inputCol="codes", numFeatures=1000)),
    ("FeatureHasher", dict(inputCols=["x", "n", "flag", "colour"], categoricalCols=["x"])),
    ("FeatureHasher", dict(inputCols=["id", "n", "colour"], numFeatures=2)),
    ("CountVectorizer", dict(inputCol="words")),
    ("CountVectorizer", dict(inputCol="words", vocabSize=3, minDF=0.3, minTF=0.3, binary=True)),
    ("CountVectorizer", dict(inputCol="words", maxDF=1.0)),
    ("IDF", dict(inputCol="v", minDocFreq=3)),
]
ATTRIBUTES = "mean std originalMin originalMax maxAbs median range vocabulary idf docFreq numDocs".split()


def plain(value):
    """Vectors and the numbers that JSON lacks become tagged objects."""
    if isinstance(value, Vector):
        return {"$vector": [len(value), plain(value.indices.tolist()) if hasattr(value, "indices") else None, plain(value.values.tolist())]}
    if isinstance(value, float) and value - value != 0:
        return {"$number": json.dumps(value)}
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    return [plain(item) for item in value] if isinstance(value, (list, tuple)) else value


def answer(table, name, params):
    stage = getattr(feature, name)(**params)
    if stage.hasParam("outputCol") and "outputCols" not in params:
        params = dict(params, outputCol="out")
    model = stage.setParams(**params).fit(table) if isinstance(stage, Estimator) else stage.setParams(**params)
    output = model.transform(table).select(params.get("outputCols", ["out"]))
    return {
        "stage": name,
        "params": params,
        "columns": [[field.name, field.dataType.simpleString(), field.metadata] for field in output.schema],
        "rows": output.collect(),
        "attributes": {key: getattr(model, key) for key in ATTRIBUTES if hasattr(model, key)},
    }


table = SparkSession.builder.master("local[1]").getOrCreate().createDataFrame(ROWS, COLUMNS).coalesce(1)
lines = [{"schema": table.schema.simpleString(), "rows": ROWS}]
table = feature.StringIndexer(inputCol="colour", outputCol="index").fit(table).transform(table)
table = feature.VectorSizeHint(inputCol="v", size=4).transform(table)
assembled = feature.VectorAssembler(inputCols=["x", "index", "v"], outputCol="assembled", handleInvalid="keep").transform(table)
table = assembled.withMetadata("v", {})
lines += [answer(table, name, params) for name, params in CASES]
with open("test/ml/features/answers.jsonl", "w", encoding="utf-8") as file:
    file.writelines(json.dumps(plain(line), ensure_ascii=False) + "\n" for line in lines)
