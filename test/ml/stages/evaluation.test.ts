import * as F from "tindra/functions";
import {
  BinaryClassificationEvaluator,
  ClusteringEvaluator,
  MulticlassClassificationEvaluator,
  RankingEvaluator,
  RegressionEvaluator,
} from "tindra/ml/evaluation";
import { contract } from "../contract.js";

contract([
  {
    make: () =>
      new BinaryClassificationEvaluator({
        rawPredictionCol: "x",
        weightCol: "weight",
      }),
    reads: ["x", "label", "weight"],
  },
  {
    make: () =>
      new MulticlassClassificationEvaluator({
        predictionCol: "kind",
        weightCol: "weight",
      }),
    reads: ["kind", "label", "weight"],
  },
  {
    note: "for logLoss",
    make: () =>
      new MulticlassClassificationEvaluator({
        metricName: "logLoss",
        // Spark wants this column even for a metric that does not read it.
        predictionCol: "kind",
        probabilityCol: "features",
        weightCol: "weight",
      }),
    reads: ["features", "label", "weight"],
  },
  {
    make: () =>
      new RegressionEvaluator({
        predictionCol: "x",
        weightCol: "weight",
        metricName: "r2",
      }),
    reads: ["x", "label", "weight"],
  },
  {
    make: () =>
      new ClusteringEvaluator({ predictionCol: "kind", weightCol: "weight" }),
    reads: ["features", "kind", "weight"],
  },
  {
    make: () =>
      new RankingEvaluator({ predictionCol: "ranked", labelCol: "relevant" }),
    reads: ["ranked", "relevant"],
    prepare: (table) =>
      table.withColumns({
        ranked: F.array("level", "label"),
        relevant: F.array("kind"),
      }),
  },
]);
