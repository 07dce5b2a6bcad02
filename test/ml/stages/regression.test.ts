import {
  AFTSurvivalRegression,
  GeneralizedLinearRegression,
  IsotonicRegression,
  LinearRegression,
} from "tindra/ml/regression";
import { contract } from "../contract.js";

const columns = { labelCol: "amount", weightCol: "weight" };
const reads = ["features", "amount", "weight"];

contract([
  {
    make: () =>
      new LinearRegression({
        ...columns,
        regParam: 0.05,
        elasticNetParam: 0.5,
      }),
    reads,
  },
  {
    note: "with the Huber loss",
    make: () => new LinearRegression({ ...columns, loss: "huber" }),
    reads,
  },
  {
    make: () =>
      new GeneralizedLinearRegression({
        ...columns,
        family: "gamma",
        link: "log",
        offsetCol: "y",
        linkPredictionCol: "link",
      }),
    reads: [...reads, "y"],
  },
  {
    make: () =>
      new AFTSurvivalRegression({
        labelCol: "amount",
        censorCol: "label",
        quantilesCol: "quantiles",
      }),
    reads: ["features", "amount", "label"],
  },
  {
    make: () =>
      new IsotonicRegression({ ...columns, featureIndex: 1, isotonic: false }),
    reads,
  },
]);
