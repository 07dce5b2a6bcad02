import { checkStrings, wrongValue } from "../../../errors/arguments.js";
import { estimator, fill, model } from "../../stage/declare.js";
import * as shared from "../../stage/shared.js";
import * as p from "../../stage/spec.js";

const params = {
  ...shared.oneColumn,
  vocabSize: p.int("The most terms to keep, from the most frequent down.", {
    default: 2 ** 18,
    min: 1,
  }),
  minDF: p.float(
    "The fewest documents that a term must be in. Below 1, it is a share of them.",
    { default: 1, min: 0 },
  ),
  maxDF: p.float(
    "The most documents that a term may be in. Below 1, it is a share of them.",
    { default: 2 ** 63, min: 0 },
  ),
  minTF: p.float(
    "The least count in a document that is kept. Below 1, it is a share of its tokens.",
    { default: 1, min: 0 },
  ),
  binary: p.flag("Whether every count is given as 1.", { default: false }),
};

/** A fitted {@link CountVectorizer}. */
export class CountVectorizerModel extends model(
  "feature.CountVectorizerModel",
  params,
) {
  /** The terms, in the order of their indices. */
  declare readonly vocabulary: string[];

  /** A model with these terms in this order. */
  static from_vocabulary(
    vocabulary: readonly string[],
    inputCol: string,
    outputCol?: string,
    minTF?: number,
    binary?: boolean,
  ): CountVectorizerModel {
    const terms = Object.freeze([...checkStrings("vocabulary", vocabulary)]);
    if (terms.length === 0 || new Set(terms).size < terms.length) {
      throw wrongValue(
        "vocabulary",
        "one or more terms, with no repeats",
        vocabulary,
      );
    }
    const data = { vocabulary: terms };
    return fill(new CountVectorizerModel(), {
      data,
      attributes: data,
    }).setParams({
      inputCol,
      outputCol,
      minTF,
      binary,
      vocabSize: terms.length,
    });
  }
}

/** Learns a vocabulary, and counts its terms in each array of tokens. Equally frequent terms go in alphabetical order. */
export class CountVectorizer extends estimator(
  "feature.CountVectorizer",
  params,
  CountVectorizerModel,
) {}
