export {
  DecisionTreeRegressionModel,
  DecisionTreeRegressor,
} from "../tree/decision-tree.js";
export { GBTRegressionModel, GBTRegressor } from "../tree/gbt.js";
export {
  RandomForestRegressionModel,
  RandomForestRegressor,
} from "../tree/random-forest.js";
