// The contract suite's cases as one list, for the tests of the saved format. A new stage joins it by itself.
import { Pipeline } from "tindra/ml";
import {
  DecisionTreeClassifier,
  LogisticRegression,
  OneVsRest,
} from "tindra/ml/classification";
import { MulticlassClassificationEvaluator } from "tindra/ml/evaluation";
import {
  OneHotEncoder,
  StringIndexer,
  VectorAssembler,
} from "tindra/ml/feature";
import {
  CrossValidator,
  ParamGridBuilder,
  TrainValidationSplit,
} from "tindra/ml/tuning";
import { vi } from "vitest";
import type { Case } from "./contract.js";

/** A case, and a name that tells it from the others. */
export interface NamedCase extends Omit<Case, "reads"> {
  readonly name: string;
}

const encoding = () => [
  new StringIndexer({ inputCol: "colour", outputCol: "index" }),
  new OneHotEncoder({ inputCol: "index", outputCol: "code" }),
  new VectorAssembler({ inputCols: ["x", "code"], outputCol: "inputs" }),
];

function tunedPipeline() {
  const tree = new DecisionTreeClassifier({ featuresCol: "inputs" });
  const assembler = new VectorAssembler({
    inputCols: ["x", "y"],
    outputCol: "inputs",
  });
  return {
    estimator: new Pipeline({ stages: [assembler, tree] }),
    estimatorParamMaps: new ParamGridBuilder()
      .addGrid(tree.maxDepth, [1, 3])
      .addGrid(tree.impurity, ["entropy"])
      .build(),
    evaluator: new MulticlassClassificationEvaluator(),
    seed: 1,
  };
}

const regularised = (featuresCol: string) =>
  new LogisticRegression({ featuresCol, regParam: 0.1 });

/** Stages that hold other stages. */
const composites: Omit<Case, "reads">[] = [
  {
    note: "inside another",
    make: () =>
      new Pipeline({
        stages: [new Pipeline({ stages: encoding() }), regularised("inputs")],
      }),
  },
  {
    note: "that ends in OneVsRest",
    make: () =>
      new Pipeline({
        stages: [
          new VectorAssembler({ inputCols: ["x", "y"], outputCol: "inputs" }),
          new OneVsRest({
            classifier: regularised("inputs"),
            featuresCol: "inputs",
            labelCol: "kind",
          }),
        ],
      }),
  },
  {
    note: "over a pipeline",
    make: () => new CrossValidator({ ...tunedPipeline(), numFolds: 2 }),
  },
  {
    note: "over a pipeline, with every model",
    make: () =>
      new TrainValidationSplit({ ...tunedPipeline(), collectSubModels: true }),
  },
];

/** Runs each file in stages/ with a `contract` that only collects. */
async function contractCases(): Promise<Case[]> {
  const found: Case[] = [];
  vi.doMock("./contract.js", () => ({
    contract: (cases: readonly Case[]) => found.push(...cases),
  }));
  for (const load of Object.values(import.meta.glob("./stages/*.test.ts")))
    await load();
  return found;
}

/** Every case. */
export const CASES: readonly NamedCase[] = [
  ...(await contractCases()),
  ...composites,
].map((each) => ({
  ...each,
  name: `${each.make().constructor.name} ${each.note ?? ""}`.trim(),
}));
