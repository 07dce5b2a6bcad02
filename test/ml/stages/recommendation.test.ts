import { ALS } from "tindra/ml/recommendation";
import { contract } from "../contract.js";

const columns = {
  userCol: "id",
  itemCol: "level",
  ratingCol: "amount",
  rank: 3,
  maxIter: 3,
};

contract([
  { make: () => new ALS(columns), reads: ["id", "level", "amount"] },
  {
    note: "implicit and nonnegative",
    make: () =>
      new ALS({
        ...columns,
        implicitPrefs: true,
        nonnegative: true,
        coldStartStrategy: "drop",
      }),
    reads: ["id"],
  },
]);
