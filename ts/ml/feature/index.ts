export { OneHotEncoder, OneHotEncoderModel } from "./one-hot-encoder.js";
export {
  IndexToString,
  StringIndexer,
  StringIndexerModel,
} from "./string-indexer.js";
export { VectorAssembler } from "./vector-assembler.js";
