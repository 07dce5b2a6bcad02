import * as feature from "tindra/ml/feature";
import { contract } from "../contract.js";

const vectors = { inputCol: "features", outputCol: "out" };
const numbers = { inputCols: ["x", "y"], outputCols: ["a", "b"] };
const takesNulls = { reads: ["x", "y"], rejectsNullIn: [] };

contract([
  {
    make: () => new feature.Binarizer({ ...numbers, thresholds: [2, 0.5] }),
    ...takesNulls,
  },
  {
    make: () =>
      new feature.Bucketizer({
        ...numbers,
        splitsArray: [
          [-Infinity, 1, Infinity],
          [0, 0.5, 1],
        ],
      }),
    ...takesNulls,
  },
  {
    make: () =>
      new feature.QuantileDiscretizer({ ...numbers, numBucketsArray: [3, 5] }),
    ...takesNulls,
  },
  {
    make: () =>
      new feature.Imputer({
        inputCols: ["x", "level"],
        outputCols: ["a", "b"],
        missingValue: 0,
      }),
    reads: ["x", "level"],
    rejectsNullIn: [],
  },
  {
    make: () =>
      new feature.FeatureHasher({
        inputCols: ["x", "y", "colour"],
        outputCol: "out",
        numFeatures: 16,
      }),
    ...takesNulls,
  },
  {
    make: () =>
      new feature.SQLTransformer({
        statement: "SELECT *, x * y AS out FROM __THIS__",
      }),
    ...takesNulls,
  },
  {
    make: () =>
      new feature.Interaction({ inputCols: ["x", "y"], outputCol: "out" }),
    reads: ["x", "y"],
  },
  ...[
    () => new feature.StandardScaler({ ...vectors, withMean: true }),
    () => new feature.MinMaxScaler({ ...vectors, min: -1 }),
    () => new feature.MaxAbsScaler(vectors),
    () => new feature.RobustScaler({ ...vectors, withCentering: true }),
    () => new feature.Normalizer({ ...vectors, p: Infinity }),
    () =>
      new feature.ElementwiseProduct({ ...vectors, scalingVec: [2, 0, -1] }),
    () => new feature.PCA({ ...vectors, k: 2 }),
    () => new feature.PolynomialExpansion(vectors),
    () => new feature.VectorIndexer({ ...vectors, maxCategories: 4 }),
    () => new feature.VectorSlicer({ ...vectors, indices: [2, 0] }),
    () => new feature.IDF(vectors),
  ].map((make) => ({ make, reads: ["features"] })),
]);
