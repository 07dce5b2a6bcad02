import type { CallOptions } from "../../../backend/backend.js";
import type { DataFrame } from "../../../dataframe/dataframe.js";
import { declare, transformer } from "../../stage/declare.js";
import { ask, describeStage } from "../../stage/engine.js";
import { Estimator } from "../../stage/estimator.js";
import { inherit } from "../../stage/kind.js";
import * as shared from "../../stage/shared.js";
import * as p from "../../stage/spec.js";
import { relativeError } from "../relative-error.js";

const common = {
  ...shared.oneOrMoreColumns,
  ...shared.handleInvalid(
    "NaN: fail, drop the row, or put it in an extra bucket",
  ),
};

const splits = p.floats(
  "The buckets' ends. A bucket holds its lower end, and the last also its upper one.",
  {
    rule: [
      "three or more numbers in increasing order",
      (ends) =>
        ends.length >= 3 &&
        ends.slice(1).every((end, i) => end > Number(ends[i])),
    ],
  },
);

/** Gives the index of the range that each number is in. */
export class Bucketizer extends transformer("feature.Bucketizer", {
  ...common,
  splits,
  splitsArray: p.arrays("The splits for each of `inputCols`.", splits),
}) {}

/** Finds buckets that hold about equally many rows. Repeated values can leave fewer than were asked for. */
export class QuantileDiscretizer extends declare(
  Estimator<Bucketizer>,
  "feature.QuantileDiscretizer",
  {
    ...common,
    ...relativeError,
    numBuckets: p.int("The most buckets.", { default: 2, min: 2 }),
    numBucketsArray: p.ints("The most buckets for each of `inputCols`.", {
      min: 2,
    }),
  },
) {
  protected async _fit(
    dataset: DataFrame,
    options: CallOptions,
  ): Promise<Bucketizer> {
    const splitsArray = await ask<number[][]>(
      describeStage(this),
      "splits",
      [dataset],
      {},
      options,
    );
    return inherit(new Bucketizer(), this).setParams(
      this.isSet(this.inputCol) ? { splits: splitsArray[0] } : { splitsArray },
    );
  }
}
