export { Pipeline, PipelineModel } from "./pipeline.js";
export { Estimator } from "./stage/estimator.js";
export { Model } from "./stage/model.js";
export { Param, type ParamMap } from "./stage/param.js";
export { Transformer } from "./stage/transformer.js";
