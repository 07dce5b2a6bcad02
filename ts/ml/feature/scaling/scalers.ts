import type { Vector } from "../../../linalg/index.js";
import { estimator, model } from "../../stage/declare.js";
import * as shared from "../../stage/shared.js";
import * as p from "../../stage/spec.js";
import { relativeError } from "../relative-error.js";

const standard = {
  ...shared.oneColumn,
  withMean: p.flag(
    "Whether to subtract the mean, which makes sparse vectors dense.",
    { default: false },
  ),
  withStd: p.flag("Whether to divide by the standard deviation.", {
    default: true,
  }),
};

/** A fitted {@link StandardScaler}. */
export class StandardScalerModel extends model(
  "feature.StandardScalerModel",
  standard,
) {
  /** Each feature's mean. */
  declare readonly mean: Vector;
  /** Each feature's sample standard deviation. */
  declare readonly std: Vector;
}

/** Scales each feature to unit variance. A constant feature becomes 0. */
export class StandardScaler extends estimator(
  "feature.StandardScaler",
  standard,
  StandardScalerModel,
) {}

const minMax = {
  ...shared.oneColumn,
  min: p.float("What a feature's least value becomes.", { default: 0 }),
  max: p.float("What a feature's greatest value becomes.", { default: 1 }),
};

/** A fitted {@link MinMaxScaler}. */
export class MinMaxScalerModel extends model(
  "feature.MinMaxScalerModel",
  minMax,
) {
  /** Each feature's least value. */
  declare readonly originalMin: Vector;
  /** Each feature's greatest value. */
  declare readonly originalMax: Vector;
}

/** Moves each feature into one range. A constant feature goes to its middle, and NaN stays. */
export class MinMaxScaler extends estimator(
  "feature.MinMaxScaler",
  minMax,
  MinMaxScalerModel,
) {}

/** A fitted {@link MaxAbsScaler}. */
export class MaxAbsScalerModel extends model(
  "feature.MaxAbsScalerModel",
  shared.oneColumn,
) {
  /** Each feature's largest absolute value. */
  declare readonly maxAbs: Vector;
}

/** Divides each feature by its largest absolute value. Sparse vectors stay sparse. */
export class MaxAbsScaler extends estimator(
  "feature.MaxAbsScaler",
  shared.oneColumn,
  MaxAbsScalerModel,
) {}

const robust = {
  ...shared.oneColumn,
  ...relativeError,
  lower: p.float("The quantile at which the range starts.", {
    default: 0.25,
    above: 0,
    below: 1,
  }),
  upper: p.float("The quantile at which the range ends.", {
    default: 0.75,
    above: 0,
    below: 1,
  }),
  withCentering: p.flag(
    "Whether to subtract the median, which makes sparse vectors dense.",
    { default: false },
  ),
  withScaling: p.flag("Whether to divide by the range.", { default: true }),
};

/** A fitted {@link RobustScaler}. */
export class RobustScalerModel extends model(
  "feature.RobustScalerModel",
  robust,
) {
  /** Each feature's median. */
  declare readonly median: Vector;
  /** The distance between each feature's two quantiles. */
  declare readonly range: Vector;
}

/** Scales each feature by the range between two quantiles, which outliers hardly move. The fit passes over NaN. */
export class RobustScaler extends estimator(
  "feature.RobustScaler",
  robust,
  RobustScalerModel,
) {}
