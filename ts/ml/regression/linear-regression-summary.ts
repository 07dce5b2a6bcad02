import type { DataFrame } from "../../dataframe/dataframe.js";
import { col } from "../../functions/index.js";
import { extended, type TrainingHistory } from "../classification/summary.js";
import { available, type Measured, type Tests } from "./summary.js";

/** What the engine measures of a linear regression. */
export type Figures = Pick<
  LinearRegressionSummary,
  | "numInstances"
  | "degreesOfFreedom"
  | "explainedVariance"
  | "meanAbsoluteError"
  | "meanSquaredError"
  | "r2"
  | "r2adj"
  | "devianceResiduals"
>;

const NEEDS =
  ', and the fit must be by the normal equations: squared error, no L1 penalty, no "l-bfgs" and at most 4096 features. Only `summary()` has them';

/** A linear regression's results on one DataFrame. Means are weighted by `weightCol`. */
export class LinearRegressionSummary {
  /** The model's output. */
  readonly predictions: DataFrame;
  /** The column of predictions. */
  readonly predictionCol: string;
  /** The column of labels. */
  readonly labelCol: string;
  /** The column of feature vectors. */
  readonly featuresCol: string;
  /** One column, `residuals`: each label less its prediction. */
  readonly residuals: DataFrame;
  /** How many rows have a weight above 0. */
  readonly numInstances: number;
  /** The rows, less the coefficients and any intercept. */
  readonly degreesOfFreedom: number;
  /** The mean squared distance of the predictions from the labels' mean. */
  readonly explainedVariance: number;
  /** The mean size of a residual. */
  readonly meanAbsoluteError: number;
  /** The mean squared residual. */
  readonly meanSquaredError: number;
  /** The root of {@link meanSquaredError}. */
  readonly rootMeanSquaredError: number;
  /** The share of the labels' squares that is explained: about their mean, or about 0 without an intercept. */
  readonly r2: number;
  /** {@link r2}, adjusted for the number of features. */
  readonly r2adj: number;
  /** The least and the greatest residual, each times the root of its weight. */
  readonly devianceResiduals: number[];
  readonly #tests: Tests | null;

  /** @internal */
  constructor({ model, predictions, ...measured }: Measured<Figures>) {
    this.#tests = measured.tests;
    this.predictions = predictions;
    this.predictionCol = model.getOrDefault("predictionCol");
    this.labelCol = model.getOrDefault("labelCol");
    this.featuresCol = model.getOrDefault("featuresCol");
    this.residuals = predictions.select(
      col(this.labelCol)
        .cast("double")
        .minus(col(this.predictionCol))
        .alias("residuals"),
    );
    this.numInstances = measured.numInstances;
    this.degreesOfFreedom = measured.degreesOfFreedom;
    this.explainedVariance = measured.explainedVariance;
    this.meanAbsoluteError = measured.meanAbsoluteError;
    this.meanSquaredError = measured.meanSquaredError;
    this.rootMeanSquaredError = Math.sqrt(measured.meanSquaredError);
    this.r2 = measured.r2;
    this.r2adj = measured.r2adj;
    this.devianceResiduals = measured.devianceResiduals;
  }

  /** The standard error of each coefficient, and then of any intercept. It throws if the fit has none. */
  get coefficientStandardErrors(): number[] {
    return available(this.#tests, NEEDS).coefficientStandardErrors;
  }

  /** Each estimate over its standard error. */
  get tValues(): number[] {
    return available(this.#tests, NEEDS).tValues;
  }

  /** The two-sided p-value of each of {@link tValues}. */
  get pValues(): number[] {
    return available(this.#tests, NEEDS).pValues;
  }
}

/** A linear regression's results on its training data. */
export class LinearRegressionTrainingSummary extends extended(
  LinearRegressionSummary,
)<TrainingHistory>() {}
