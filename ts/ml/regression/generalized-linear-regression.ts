import type { CallOptions } from "../../backend/backend.js";
import type { DataFrame } from "../../dataframe/dataframe.js";
import type { Vector } from "../../linalg/index.js";
import { estimator, trainingOf } from "../stage/declare.js";
import { FITTED } from "../stage/internal.js";
import * as shared from "../stage/shared.js";
import * as p from "../stage/spec.js";
import {
  type Figures,
  GeneralizedLinearRegressionSummary,
  GeneralizedLinearRegressionTrainingSummary,
} from "./generalized-linear-regression-summary.js";
import { linearModel, margin } from "./linear-model.js";
import { meanAt } from "./link.js";
import { measure } from "./summary.js";

const params = {
  ...shared.predictor,
  ...shared.weightCol,
  ...shared.regParam,
  ...shared.maxIter(25),
  ...shared.tol(1e-6),
  ...shared.fitIntercept,
  ...shared.aggregationDepth,
  family: p.choice(
    "The distribution of the label.",
    ["gaussian", "binomial", "poisson", "gamma", "tweedie"],
    { default: "gaussian", anyCase: true },
  ),
  link: p.choice(
    "What takes the mean to the linear predictor. By default the family's canonical link; tweedie takes `linkPower` instead.",
    ["identity", "log", "inverse", "logit", "probit", "cloglog", "sqrt"],
    { anyCase: true },
  ),
  variancePower: p.float(
    "The power of the mean that is a tweedie family's variance.",
    {
      default: 0,
      rule: [
        "0, or finite and at least 1",
        (power) => power === 0 || (power >= 1 && Number.isFinite(power)),
      ],
    },
  ),
  linkPower: p.float(
    "The power of a tweedie family's link, with 0 for the logarithm. By default, 1 less `variancePower`.",
    { rule: ["finite", Number.isFinite] },
  ),
  offsetCol: p.text("A column that is added to the linear predictor."),
  linkPredictionCol: p.text(
    "The column of linear predictors. Without a name there is none.",
  ),
  solver: p.choice(
    "The solver: iteratively reweighted least squares.",
    ["irls"],
    { default: "irls" },
  ),
};

/** A fitted {@link GeneralizedLinearRegression}. */
export class GeneralizedLinearRegressionModel extends linearModel(
  "regression.GeneralizedLinearRegressionModel",
  params,
) {
  /** Whether there is a training summary. A loaded model has none. */
  get hasSummary(): boolean {
    return this[FITTED].dataset !== undefined;
  }

  /** The results on the training data. */
  async summary(
    options?: CallOptions,
  ): Promise<GeneralizedLinearRegressionTrainingSummary> {
    const { dataset, training } = trainingOf<{ numIterations: number }>(this);
    const measured = await measure<Figures>(this, "summary", dataset, options);
    const estimates = [...this.coefficientsByName];
    if (this.getFitIntercept()) estimates.push(["(Intercept)", this.intercept]);
    return new GeneralizedLinearRegressionTrainingSummary(measured, {
      ...training,
      estimates,
    });
  }

  /** The results on another DataFrame. */
  async evaluate(
    dataset: DataFrame,
    options?: CallOptions,
  ): Promise<GeneralizedLinearRegressionSummary> {
    return new GeneralizedLinearRegressionSummary(
      await measure<Figures>(this, "evaluate", dataset, options),
    );
  }

  /** The mean for one vector, with no offset. */
  predict(value: Vector): number {
    return meanAt(margin(this, value), {
      family: this.getFamily(),
      link: this.isSet("link") ? this.getLink() : undefined,
      variancePower: this.getVariancePower(),
      linkPower: this.isSet("linkPower") ? this.getLinkPower() : undefined,
    });
  }
}

/** A linear model of a function of the mean, for Gaussian, binomial, Poisson, gamma or Tweedie labels. */
export class GeneralizedLinearRegression extends estimator(
  "regression.GeneralizedLinearRegression",
  params,
  GeneralizedLinearRegressionModel,
) {}
