// Learns tastes from made-up film ratings with ALS, and recommends films that a viewer has not rated.
import { SparkSession } from "tindra";
import * as F from "tindra/functions";
import { RegressionEvaluator } from "tindra/ml/evaluation";
import { ALS } from "tindra/ml/recommendation";

const spark = SparkSession.builder.appName("recommendations").getOrCreate();

// Each viewer has a favourite genre, and rates a third of the films. The model is never told the genres.
const genre = F.expr(
  "array('comedy', 'drama', 'horror', 'western')[int(id % 4)]",
);
const viewers = spark
  .range(500)
  .select(F.col("id").alias("viewer"), genre.alias("favourite"));
const films = spark
  .range(120)
  .select(F.col("id").alias("film"), genre.alias("genre"));
const ratings = viewers
  .crossJoin(films)
  .sample(1 / 3, 1)
  .selectExpr(
    "viewer",
    "film",
    "round(if(genre = favourite, 4, 2) + 2 * rand(2) - 1) AS stars",
  )
  .cache();
const [train, test] = ratings.randomSplit([0.8, 0.2], 42);

const model = await new ALS({
  userCol: "viewer",
  itemCol: "film",
  ratingCol: "stars",
  rank: 6,
  regParam: 0.05,
  coldStartStrategy: "drop",
  seed: 42,
}).fit(train);

const error = new RegressionEvaluator({ labelCol: "stars" });
const { mean } = await train.agg(F.avg("stars").alias("mean")).first();
const guessed = await error.evaluate(
  test.withColumn("prediction", F.lit(mean)),
);
const learnt = await error.evaluate(model.transform(test));
console.log(`Error in stars when guessing the mean: ${guessed.toFixed(2)}`);
console.log(`Error in stars with ALS: ${learnt.toFixed(2)}`);

const picks = model
  .recommendForAllUsers(10)
  .select("viewer", F.inline("recommendations"))
  .join(ratings, ["viewer", "film"], "left_anti")
  .join(films, "film")
  .join(viewers, "viewer");
console.log("New films for one viewer");
await picks
  .filter("viewer = 7")
  .select("favourite", "film", "genre", F.round("rating", 1).alias("stars"))
  .orderBy(F.desc("stars"))
  .show(5);
const { share } = await picks
  .selectExpr("avg(int(genre = favourite)) AS share")
  .first();
console.log(`Share of all picks in the favourite genre: ${share.toFixed(2)}`);
await spark.stop();
