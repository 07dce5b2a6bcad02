export { Evaluator } from "../stage/evaluator.js";
export { BinaryClassificationEvaluator } from "./binary-classification-evaluator.js";
export { ClusteringEvaluator } from "./clustering-evaluator.js";
export { MulticlassClassificationEvaluator } from "./multiclass-classification-evaluator.js";
export { RankingEvaluator } from "./ranking-evaluator.js";
export { RegressionEvaluator } from "./regression-evaluator.js";
