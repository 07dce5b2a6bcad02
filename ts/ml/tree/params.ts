// The parameters that the tree stages share.
import * as shared from "../stage/shared.js";
import * as p from "../stage/spec.js";

const NO_EFFECT = "It has no effect on one machine.";

const growth = {
  ...shared.weightCol,
  ...shared.seed,
  leafCol: p.text(
    "The column of each row's leaf in each tree, numbered from the left. An empty name leaves it out.",
    { default: "" },
  ),
  maxDepth: p.int("The most splits between the root and a leaf.", {
    default: 5,
    min: 0,
    max: 30,
  }),
  maxBins: p.int(
    "The most bins that a feature is cut into. No categorical feature may have more categories.",
    { default: 32, min: 2 },
  ),
  minInstancesPerNode: p.int("The fewest rows on each side of a split.", {
    default: 1,
    min: 1,
  }),
  minWeightFractionPerNode: p.float(
    "The least share of the total weight on each side of a split.",
    { default: 0, min: 0, below: 0.5 },
  ),
  minInfoGain: p.float("The least that a split must lower the impurity.", {
    default: 0,
    min: 0,
  }),
  maxMemoryInMB: p.int(
    `How much memory a cluster gives to histograms. ${NO_EFFECT}`,
    { default: 256, min: 0 },
  ),
  cacheNodeIds: p.flag(
    `Whether a cluster remembers each row's node. ${NO_EFFECT}`,
    { default: false },
  ),
  checkpointInterval: p.int(
    `How often a cluster saves its progress. ${NO_EFFECT}`,
    {
      default: 10,
      rule: [
        "-1, or at least 1",
        (interval) => interval === -1 || interval >= 1,
      ],
    },
  ),
};

const IMPURITY = "How the mix of a node's labels is measured.";

const variance = {
  impurity: p.choice(IMPURITY, ["variance"], {
    default: "variance",
    anyCase: true,
  }),
};

/** Of trees that predict a class. */
export const classTree = {
  ...shared.probabilisticClassifier,
  ...growth,
  impurity: p.choice(IMPURITY, ["gini", "entropy"], {
    default: "gini",
    anyCase: true,
  }),
  pruneTree: p.flag(
    "Whether sibling leaves that predict the same class are merged, which coarsens the probabilities.",
    { default: true },
  ),
};

/** Of trees that predict a number. */
export const numberTree = { ...shared.predictor, ...growth, ...variance };

function isStrategy(strategy: string): boolean {
  if (/^(auto|all|onethird|sqrt|log2)$/i.test(strategy)) return true;
  if (/^\+?\d+$/.test(strategy))
    return Number(strategy) > 0 && Number(strategy) < 2 ** 31;
  return (
    /^\+?[\d.]+(e[+-]?\d+)?$/i.test(strategy) &&
    Number(strategy) > 0 &&
    Number(strategy) <= 1
  );
}

const sampling = (strategy: string) => ({
  subsamplingRate: p.float(
    "The size of each tree's sample, as a share of the rows.",
    { default: 1, above: 0, max: 1 },
  ),
  featureSubsetStrategy: p.text(
    'How many features each node draws to choose among. "auto" is "sqrt" for a forest of classifiers, "onethird" for one of regressors, and else "all".',
    {
      default: strategy,
      rule: [
        '"auto", "all", "onethird", "sqrt", "log2", a count such as "3", or a share such as "0.5"',
        isStrategy,
      ],
    },
  ),
});

/** What a random forest adds. */
export const forest = {
  ...sampling("auto"),
  numTrees: p.int("How many trees to grow.", {
    default: 20,
    min: 1,
    max: 1_000_000,
  }),
  bootstrap: p.flag("Whether each tree's rows are drawn with replacement.", {
    default: true,
  }),
};

/** Of gradient-boosted trees, but for the loss. */
export const boosting = {
  ...numberTree,
  ...sampling("all"),
  ...shared.maxIter(20),
  stepSize: p.float("The weight of each tree after the first.", {
    default: 0.1,
    above: 0,
    max: 1,
  }),
  validationIndicatorCol: p.text(
    "A boolean column. Rows where it is true are not trained on, and decide when to stop.",
  ),
  validationTol: p.float(
    "Boosting stops when an iteration lowers the validation loss by less than this share of it.",
    { default: 0.01, min: 0 },
  ),
};
