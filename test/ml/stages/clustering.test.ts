import { BisectingKMeans, GaussianMixture, KMeans } from "tindra/ml/clustering";
import { contract } from "../contract.js";

const reads = ["features", "weight"];
const weighted = { k: 5, weightCol: "weight", seed: 7 };

contract([
  { make: () => new KMeans(weighted), reads },
  {
    note: "by cosine, from random rows",
    make: () =>
      new KMeans({ k: 3, distanceMeasure: "cosine", initMode: "random" }),
    reads: ["features"],
  },
  { make: () => new BisectingKMeans(weighted), reads },
  {
    note: "by cosine",
    make: () => new BisectingKMeans({ distanceMeasure: "cosine" }),
    reads: ["features"],
  },
  { make: () => new GaussianMixture({ ...weighted, k: 2, maxIter: 5 }), reads },
]);
