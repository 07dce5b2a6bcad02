// Parameters that many stages have, to spread into their declarations.
import * as p from "./spec.js";

/** `inputCol`. */
export const inputCol = { inputCol: p.text("The input column.") };

/** `inputCols`. */
export const inputCols = { inputCols: p.texts("The input columns.") };

/** `outputCol`. */
export const outputCol = {
  outputCol: {
    ...p.text("The output column."),
    default: ({ uid }) => `${uid}__output`,
  } satisfies p.ParamSpec<string> as p.ParamSpec<string>,
};

/** One input and one output. */
export const oneColumn = { ...inputCol, ...outputCol };

/** One input and output, or several. */
export const oneOrMoreColumns = {
  ...oneColumn,
  ...inputCols,
  outputCols: p.texts("The output columns, one for each input."),
};

/** `featuresCol`. */
export const featuresCol = {
  featuresCol: p.text("The column of feature vectors.", {
    default: "features",
  }),
};

/** `labelCol`. */
export const labelCol = {
  labelCol: p.text("The column of labels.", { default: "label" }),
};

/** `predictionCol`. */
export const predictionCol = {
  predictionCol: p.text("The column of predictions.", {
    default: "prediction",
  }),
};

/** `rawPredictionCol`. */
export const rawPredictionCol = {
  rawPredictionCol: p.text(
    "The column of raw predictions, one for each class.",
    { default: "rawPrediction" },
  ),
};

/** `weightCol`. */
export const weightCol = {
  weightCol: p.text(
    "The column of row weights. Without one, every row weighs 1.",
  ),
};

/** The columns of a supervised estimator. */
export const predictor = { ...featuresCol, ...labelCol, ...predictionCol };

/** The columns and thresholds of a classifier that gives probabilities. */
export const probabilisticClassifier = {
  ...predictor,
  ...rawPredictionCol,
  probabilityCol: p.text("The column of probabilities, one for each class.", {
    default: "probability",
  }),
  thresholds: p.floats(
    "One for each class. The class whose probability is largest against its threshold is predicted.",
    {
      min: 0,
      rule: [
        "above 0 in all places but one",
        (all) => all.filter((each) => each === 0).length <= 1,
      ],
    },
  ),
};

/** `maxIter`, with the stage's default. */
export const maxIter = (initial: number) => ({
  maxIter: p.int("The most iterations to run.", { default: initial, min: 0 }),
});

/** `tol`, with the stage's default. */
export const tol = (initial: number) => ({
  tol: p.float("The tolerance at which iterations stop.", {
    default: initial,
    min: 0,
  }),
});

/** `regParam`. */
export const regParam = {
  regParam: p.float("The strength of the penalty.", { default: 0, min: 0 }),
};

/** `elasticNetParam`. */
export const elasticNetParam = {
  elasticNetParam: p.float("The penalty's mix, from 0 for L2 to 1 for L1.", {
    default: 0,
    min: 0,
    max: 1,
  }),
};

/** `fitIntercept`. */
export const fitIntercept = {
  fitIntercept: p.flag("Whether to fit an intercept.", { default: true }),
};

/** `standardization`. */
export const standardization = {
  standardization: p.flag(
    "Whether the penalty applies to the coefficients of standardised features.",
    { default: true },
  ),
};

/** `aggregationDepth`. */
export const aggregationDepth = {
  aggregationDepth: p.int(
    "How a cluster merges partial sums. It has no effect on one machine.",
    { default: 2, min: 2 },
  ),
};

/** `maxBlockSizeInMB`. */
export const maxBlockSizeInMB = {
  maxBlockSizeInMB: p.float(
    "How a cluster stacks rows. It has no effect on one machine.",
    { default: 0, min: 0 },
  ),
};

/** `parallelism`. */
export const parallelism = {
  parallelism: p.int(
    "How many models a cluster fits at once. Here every fit already uses all the threads.",
    { default: 1, min: 1 },
  ),
};

/** `seed`. Its default is that of Spark's Scala API: Java's hash of the class name. */
export const seed = {
  seed: {
    ...p.long("The seed of the random numbers."),
    default: ({ sparkClass }) =>
      [...sparkClass].reduce(
        (hash, letter) => (Math.imul(hash, 31) + letter.charCodeAt(0)) | 0,
        0,
      ),
  } satisfies p.ParamSpec<number | bigint> as p.ParamSpec<number | bigint>,
};

/** `handleInvalid`, for a stage that has all three of its choices. `invalid` says what counts as such. */
export const handleInvalid = (invalid: string) => ({
  handleInvalid: p.choice(
    `What to do with ${invalid}.`,
    ["error", "skip", "keep"],
    { default: "error" },
  ),
});
