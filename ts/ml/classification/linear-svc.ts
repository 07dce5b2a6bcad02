import type { CallOptions } from "../../backend/backend.js";
import type { DataFrame } from "../../dataframe/dataframe.js";
import { DenseVector, type Vector } from "../../linalg/index.js";
import { linearModel, margin } from "../regression/linear-model.js";
import { estimator, trainingOf } from "../stage/declare.js";
import { FITTED } from "../stage/internal.js";
import * as shared from "../stage/shared.js";
import * as p from "../stage/spec.js";
import {
  ClassificationSummary,
  type Curves,
  extended,
  historyOf,
  measure,
  type TrainingHistory,
} from "./summary.js";

const params = {
  ...shared.predictor,
  ...shared.rawPredictionCol,
  ...shared.weightCol,
  ...shared.regParam,
  ...shared.maxIter(100),
  ...shared.tol(1e-6),
  ...shared.fitIntercept,
  ...shared.standardization,
  ...shared.aggregationDepth,
  ...shared.maxBlockSizeInMB,
  threshold: p.float("The model predicts 1 when its margin is above this.", {
    default: 0,
  }),
};

/** A support vector machine's results on one DataFrame. */
export class LinearSVCSummary extends extended(
  ClassificationSummary,
)<Curves>() {}

/** A support vector machine's results on its training data. */
export class LinearSVCTrainingSummary extends extended(
  LinearSVCSummary,
)<TrainingHistory>() {}

/** A fitted {@link LinearSVC}. */
export class LinearSVCModel extends linearModel(
  "classification.LinearSVCModel",
  params,
) {
  /** Always 2. */
  declare readonly numClasses: number;

  /** Whether there is a training summary. A loaded model has none. */
  get hasSummary(): boolean {
    return this[FITTED].dataset !== undefined;
  }

  /** The results on the training data. */
  async summary(options?: CallOptions): Promise<LinearSVCTrainingSummary> {
    const { dataset, training } = trainingOf<TrainingHistory>(this);
    const measured = await measure(this, dataset, "rawPredictionCol", options);
    return new LinearSVCTrainingSummary(
      measured,
      measured.curves as Curves,
      historyOf(training.objectiveHistory),
    );
  }

  /** The results on another DataFrame. */
  async evaluate(
    dataset: DataFrame,
    options?: CallOptions,
  ): Promise<LinearSVCSummary> {
    const measured = await measure(this, dataset, "rawPredictionCol", options);
    return new LinearSVCSummary(measured, measured.curves as Curves);
  }

  /** Each class's margin for one vector. */
  predictRaw(value: Vector): DenseVector {
    const towardsOne = margin(this, value);
    return new DenseVector([-towardsOne, towardsOne]);
  }

  /** The class of one vector. */
  predict(value: Vector): number {
    return Number(margin(this, value) > this.getThreshold());
  }
}

/** A linear support vector machine for two classes: the hinge loss with an L2 penalty. */
export class LinearSVC extends estimator(
  "classification.LinearSVC",
  params,
  LinearSVCModel,
) {}
