export {
  DecisionTreeClassificationModel,
  DecisionTreeClassifier,
} from "../tree/decision-tree.js";
export { GBTClassificationModel, GBTClassifier } from "../tree/gbt.js";
export {
  RandomForestClassificationModel,
  RandomForestClassifier,
} from "../tree/random-forest.js";
export * from "../tree/random-forest-summary.js";
export {
  LogisticRegression,
  LogisticRegressionModel,
} from "./logistic-regression.js";
export {
  BinaryLogisticRegressionSummary,
  BinaryLogisticRegressionTrainingSummary,
  LogisticRegressionSummary,
  LogisticRegressionTrainingSummary,
} from "./logistic-regression-summary.js";
