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
  LinearSVC,
  LinearSVCModel,
  LinearSVCSummary,
  LinearSVCTrainingSummary,
} from "./linear-svc.js";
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
export {
  MultilayerPerceptronClassificationModel,
  MultilayerPerceptronClassificationSummary,
  MultilayerPerceptronClassificationTrainingSummary,
  MultilayerPerceptronClassifier,
} from "./multilayer-perceptron.js";
export { NaiveBayes, NaiveBayesModel } from "./naive-bayes.js";
export { OneVsRest, OneVsRestModel } from "./one-vs-rest.js";
