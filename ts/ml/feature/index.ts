export { Binarizer } from "./binning/binarizer.js";
export { Bucketizer, QuantileDiscretizer } from "./binning/bucketizer.js";
export { Imputer, ImputerModel } from "./imputer.js";
export { OneHotEncoder, OneHotEncoderModel } from "./one-hot-encoder.js";
export { Normalizer } from "./scaling/normalizer.js";
export {
  MaxAbsScaler,
  MaxAbsScalerModel,
  MinMaxScaler,
  MinMaxScalerModel,
  RobustScaler,
  RobustScalerModel,
  StandardScaler,
  StandardScalerModel,
} from "./scaling/scalers.js";
export { SQLTransformer } from "./sql-transformer.js";
export {
  IndexToString,
  StringIndexer,
  StringIndexerModel,
} from "./string-indexer.js";
export {
  CountVectorizer,
  CountVectorizerModel,
} from "./text/count-vectorizer.js";
export { FeatureHasher, HashingTF } from "./text/hashing.js";
export { IDF, IDFModel } from "./text/idf.js";
export { StopWordsRemover } from "./text/stop-words-remover.js";
export { NGram, RegexTokenizer, Tokenizer } from "./text/tokens.js";
export { PCA, PCAModel } from "./vector/pca.js";
export {
  ElementwiseProduct,
  Interaction,
  PolynomialExpansion,
} from "./vector/products.js";
export { VectorIndexer, VectorIndexerModel } from "./vector/vector-indexer.js";
export { VectorSlicer } from "./vector/vector-slicer.js";
export { VectorAssembler } from "./vector-assembler.js";
