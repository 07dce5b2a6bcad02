import { transformer } from "../../stage/declare.js";
import * as shared from "../../stage/shared.js";
import * as p from "../../stage/spec.js";

/** Turns text to lower case, and splits it at each whitespace character. Two in a row give an empty token. */
export class Tokenizer extends transformer(
  "feature.Tokenizer",
  shared.oneColumn,
) {}

/** Splits text by one of Java's regular expressions. */
export class RegexTokenizer extends transformer("feature.RegexTokenizer", {
  ...shared.oneColumn,
  pattern: p.text("The regular expression.", { default: "\\s+" }),
  gaps: p.flag(
    "Whether the pattern matches what lies between tokens, and not the tokens.",
    { default: true },
  ),
  minTokenLength: p.int("The length below which a token is dropped.", {
    default: 1,
    min: 0,
  }),
  toLowercase: p.flag("Whether to turn the text to lower case first.", {
    default: true,
  }),
}) {}

/** Joins each run of `n` tokens with spaces. */
export class NGram extends transformer("feature.NGram", {
  ...shared.oneColumn,
  n: p.int("The number of tokens in a run.", { default: 2, min: 1 }),
}) {}
