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
