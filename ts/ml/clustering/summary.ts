import type { CallOptions } from "../../backend/backend.js";
import type { DataFrame } from "../../dataframe/dataframe.js";
import { type EngineModel, trainingOf } from "../stage/declare.js";

/** What a summary is made from. */
export interface Clustered {
  /** The model, with a name for each output column. */
  readonly model: EngineModel;
  readonly predictions: DataFrame;
  readonly clusterSizes: number[];
}

const quoted = (name: string) => `\`${name.replaceAll("`", "``")}\``;

/** Runs a model on its training data, and counts the rows of each cluster. */
export async function clustered(
  given: EngineModel,
  options?: CallOptions,
): Promise<Clustered> {
  const { dataset } = trainingOf(given);
  const model = given.copy();
  for (const name of ["predictionCol", "probabilityCol"]) {
    if (model.hasParam(name) && model.getOrDefault(name) === "")
      model.set(name, `${model.uid}_${name}`);
  }
  const predictions = model.transform(dataset);
  const counts = predictions
    .groupBy(quoted(model.getOrDefault("predictionCol")))
    .count();
  const clusterSizes = new Array<number>(model.getOrDefault<number>("k")).fill(
    0,
  );
  for (const row of await counts.collect(options))
    clusterSizes[Number(row.get(0))] = Number(row.get(1));
  return { model, predictions, clusterSizes };
}

/** How a clustering model divides its training data. */
export class ClusteringSummary {
  /** The model's output. */
  readonly predictions: DataFrame;
  /** The column of clusters. */
  readonly predictionCol: string;
  /** The column of features. */
  readonly featuresCol: string;
  /** The number of clusters that was asked for. */
  readonly k: number;
  /** Just the column of clusters. */
  readonly cluster: DataFrame;
  /** The number of rows in each cluster. */
  readonly clusterSizes: number[];
  /** How many iterations ran. */
  readonly numIter: number;

  /** @internal */
  constructor(
    { model, predictions, clusterSizes }: Clustered,
    numIter: number,
  ) {
    this.predictions = predictions;
    this.predictionCol = model.getOrDefault("predictionCol");
    this.featuresCol = model.getOrDefault("featuresCol");
    this.k = model.getOrDefault("k");
    this.cluster = predictions.select(quoted(this.predictionCol));
    this.clusterSizes = clusterSizes;
    this.numIter = numIter;
  }
}

/** The summary of a model with centres. */
class CostSummary extends ClusteringSummary {
  /** The weighted sum of the rows' squared Euclidean, or cosine, distances from their centres. */
  readonly trainingCost: number;

  /** @internal */
  constructor(found: Clustered, numIter: number, trainingCost: number) {
    super(found, numIter);
    this.trainingCost = trainingCost;
  }
}

/** How a `KMeansModel` divides its training data. */
export class KMeansSummary extends CostSummary {}

/** How a `BisectingKMeansModel` divides its training data. As in Spark, `numIter` is `maxIter`. */
export class BisectingKMeansSummary extends CostSummary {}

/** How a `GaussianMixtureModel` divides its training data. */
export class GaussianMixtureSummary extends ClusteringSummary {
  /** The column of probabilities. */
  readonly probabilityCol: string;
  /** Just the column of probabilities. */
  readonly probability: DataFrame;
  /** The weighted sum of the rows' log-likelihoods. */
  readonly logLikelihood: number;

  /** @internal */
  constructor(found: Clustered, numIter: number, logLikelihood: number) {
    super(found, numIter);
    this.probabilityCol = found.model.getOrDefault("probabilityCol");
    this.probability = found.predictions.select(quoted(this.probabilityCol));
    this.logLikelihood = logLikelihood;
  }
}
