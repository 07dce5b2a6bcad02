import {
  IndexToString,
  OneHotEncoder,
  StringIndexer,
  VectorAssembler,
} from "tindra/ml/feature";
import { contract } from "../contract.js";

contract([
  {
    make: () => new StringIndexer({ inputCol: "colour", outputCol: "out" }),
    reads: ["colour"],
    acceptsEmpty: true,
  },
  {
    make: () =>
      new IndexToString({
        inputCol: "level",
        outputCol: "out",
        labels: [..."abcd"],
      }),
    reads: ["level"],
    rejectsNullIn: [],
  },
  {
    make: () =>
      new OneHotEncoder({
        inputCols: ["level", "kind"],
        outputCols: ["a", "b"],
      }),
    reads: ["level", "kind"],
  },
  {
    make: () =>
      new VectorAssembler({ inputCols: ["x", "features"], outputCol: "out" }),
    reads: ["x", "features"],
  },
]);
