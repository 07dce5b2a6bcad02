export { BisectingKMeans, BisectingKMeansModel } from "./bisecting-k-means.js";
export { GaussianMixture, GaussianMixtureModel } from "./gaussian-mixture.js";
export { KMeans, KMeansModel } from "./k-means.js";
export {
  BisectingKMeansSummary,
  ClusteringSummary,
  GaussianMixtureSummary,
  KMeansSummary,
} from "./summary.js";
