import * as feature from "tindra/ml/feature";
import { contract } from "../contract.js";

const text = { inputCol: "text", outputCol: "out" };
const words = { inputCol: "words", outputCol: "out" };

contract([
  { make: () => new feature.Tokenizer(text), reads: ["text"] },
  {
    make: () => new feature.RegexTokenizer({ ...text, pattern: "[aeiou ]" }),
    reads: ["text"],
  },
  { make: () => new feature.StopWordsRemover(words), reads: ["words"] },
  { make: () => new feature.NGram(words), reads: ["words"] },
  {
    make: () => new feature.HashingTF({ ...words, numFeatures: 32 }),
    reads: ["words"],
  },
  {
    make: () => new feature.CountVectorizer({ ...words, vocabSize: 8 }),
    reads: ["words"],
  },
]);
