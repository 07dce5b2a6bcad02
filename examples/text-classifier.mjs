// Routes made-up support tickets to a team by their words, with TF-IDF and naive Bayes.
import { SparkSession } from "tindra";
import { Pipeline } from "tindra/ml";
import { NaiveBayes } from "tindra/ml/classification";
import { MulticlassClassificationEvaluator } from "tindra/ml/evaluation";
import {
  CountVectorizer,
  IDF,
  IndexToString,
  RegexTokenizer,
  StopWordsRemover,
  StringIndexer,
} from "tindra/ml/feature";

const TOPICS = {
  billing: "invoice refund charged card payment price receipt twice",
  delivery: "parcel courier late tracking address damaged box missing",
  login: "password locked reset code email account expired username",
};
const FILLER =
  "hello please help the my was is and I it again today order thanks";

let seed = 42;
function pick(list) {
  seed = (seed * 48271) % 2147483647;
  return list[seed % list.length];
}

// A ticket mixes filler, its own team's words, and some of any team's.
const teams = Object.keys(TOPICS);
function ticket() {
  const team = pick(teams);
  const word = () =>
    pick(pick([FILLER, FILLER, TOPICS[team], TOPICS[pick(teams)]]).split(" "));
  return { team, text: `${Array.from({ length: 14 }, word).join(" ")}.` };
}

const spark = SparkSession.builder.appName("tickets").getOrCreate();
const tickets = spark.createDataFrame(Array.from({ length: 3000 }, ticket));
const [train, test] = tickets.randomSplit([0.8, 0.2], 42);

const indexer = await new StringIndexer({
  inputCol: "team",
  outputCol: "label",
}).fit(train);
const router = await new Pipeline({
  stages: [
    new RegexTokenizer({
      inputCol: "text",
      outputCol: "words",
      pattern: "\\W+",
    }),
    new StopWordsRemover({ inputCol: "words", outputCol: "terms" }),
    new CountVectorizer({ inputCol: "terms", outputCol: "counts" }),
    new IDF({ inputCol: "counts", outputCol: "features" }),
    new NaiveBayes(),
    new IndexToString({
      inputCol: "prediction",
      outputCol: "routed",
      labels: indexer.labels,
    }),
  ],
}).fit(indexer.transform(train));

const scored = router.transform(indexer.transform(test));
console.log("Where each team's tickets went");
await scored.groupBy("team").pivot("routed").count().orderBy("team").show();
const accuracy = await new MulticlassClassificationEvaluator({
  metricName: "accuracy",
}).evaluate(scored);
console.log(`Accuracy on held-out tickets: ${accuracy.toFixed(3)}`);

// `predictRow` needs no DataFrame and no `await`, so it suits a request handler.
for (const text of [
  "I was charged twice!",
  "Where is my parcel?",
  "My password has expired.",
])
  console.log(`${text} -> ${router.predictRow({ text }).routed}`);
await spark.stop();
