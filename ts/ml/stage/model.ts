import { Transformer } from "./transformer.js";

/** A transformer that an estimator fitted. */
export abstract class Model extends Transformer {}
