export {
  DecisionTreeRegressionModel,
  DecisionTreeRegressor,
} from "../tree/decision-tree.js";
export { GBTRegressionModel, GBTRegressor } from "../tree/gbt.js";
export {
  RandomForestRegressionModel,
  RandomForestRegressor,
} from "../tree/random-forest.js";
export {
  AFTSurvivalRegression,
  AFTSurvivalRegressionModel,
} from "./aft-survival-regression.js";
export {
  GeneralizedLinearRegression,
  GeneralizedLinearRegressionModel,
} from "./generalized-linear-regression.js";
export {
  GeneralizedLinearRegressionSummary,
  GeneralizedLinearRegressionTrainingSummary,
} from "./generalized-linear-regression-summary.js";
export {
  IsotonicRegression,
  IsotonicRegressionModel,
} from "./isotonic-regression.js";
export {
  LinearRegression,
  LinearRegressionModel,
} from "./linear-regression.js";
export {
  LinearRegressionSummary,
  LinearRegressionTrainingSummary,
} from "./linear-regression-summary.js";
