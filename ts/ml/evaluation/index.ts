export { Evaluator } from "../stage/evaluator.js";
export { BinaryClassificationEvaluator } from "./binary-classification-evaluator.js";
