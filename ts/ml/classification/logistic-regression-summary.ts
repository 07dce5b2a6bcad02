import {
  ClassificationSummary,
  type Curves,
  extended,
  type Measured,
  type TrainingHistory,
} from "./summary.js";

/** A logistic regression's results on one DataFrame. */
export class LogisticRegressionSummary extends ClassificationSummary {
  /** The column of feature vectors. */
  readonly featuresCol: string;
  /** The column of probabilities. */
  readonly probabilityCol: string;

  /** @internal */
  constructor(measured: Measured) {
    super(measured);
    this.featuresCol = measured.model.getOrDefault("featuresCol");
    this.probabilityCol = measured.model.getOrDefault("probabilityCol");
  }
}

/** A logistic regression's results on its training data. */
export class LogisticRegressionTrainingSummary extends extended(
  LogisticRegressionSummary,
)<TrainingHistory>() {}

/** A two-class logistic regression's results on one DataFrame. */
export class BinaryLogisticRegressionSummary extends extended(
  LogisticRegressionSummary,
)<Curves>() {}

/** A two-class logistic regression's results on its training data. */
export class BinaryLogisticRegressionTrainingSummary extends extended(
  BinaryLogisticRegressionSummary,
)<TrainingHistory>() {}
