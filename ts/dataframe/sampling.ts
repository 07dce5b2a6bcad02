// Random samples and splits.
import { call, toColumnExpression } from "../column/expressions.js";
import { doubleLiteral, literal } from "../column/literal.js";
import {
  checkBoolean,
  checkEntries,
  checkNumber,
  nameArguments,
  wrongType,
  wrongValue,
} from "../errors/arguments.js";
import { Attachment } from "../plan/attachment.js";
import type { Operation } from "../plan/generated/types.js";
import { Relation } from "../plan/relation.js";
import { seedOrRandom } from "../values/seed.js";

/** The keyword arguments of `sample`. */
export interface SampleOptions {
  withReplacement?: boolean;
  fraction?: number;
  seed?: number | bigint;
}

/** `sample`, whose first argument, `withReplacement`, may be left out altogether. */
export function sample(input: Relation, given: readonly unknown[]): Operation {
  const positional =
    typeof given[0] === "number" ? [undefined, ...given] : given;
  const named = nameArguments(
    "sample",
    ["withReplacement", "fraction", "seed"],
    positional,
  );
  const withReplacement = checkBoolean(
    "withReplacement",
    named.withReplacement ?? false,
  );
  const upper = checkNumber(
    "fraction",
    named.fraction,
    0,
    withReplacement ? Number.MAX_VALUE : 1,
  );
  return {
    sample: {
      input,
      lower: 0,
      upper,
      withReplacement,
      seed: String(seedOrRandom(named.seed)),
    },
  };
}

/** The options of `randomSplit`. */
export interface SplitOptions {
  /** A column, such as the label, each of whose values is split by the weights as exactly as its count allows. */
  stratifyCol?: string | undefined;
}

/** Where the range from 0 to 1 ends for each of a split's parts. */
export function splitEnds(weights: unknown): number[] {
  if (!Array.isArray(weights))
    throw wrongType("weights", "an array of numbers", weights);
  const total = weights.reduce<number>(
    (sum, weight) => sum + checkNumber("weights", weight),
    0,
  );
  if (
    weights.some((weight) => weight < 0) ||
    total === 0 ||
    !Number.isFinite(total)
  ) {
    throw wrongValue(
      "weights",
      "finite, none negative and not all zero",
      weights,
      "VALUE_NOT_POSITIVE",
    );
  }
  const last = weights.findLastIndex((weight) => weight > 0);
  let end = 0;
  return weights.map((weight, i) => {
    // The shares may add up to a little under 1, which would lose rows.
    end = i >= last ? 1 : Math.min(1, end + weight / total);
    return end;
  });
}

/** Samples that draw the same number for each row and keep adjacent ranges of it, so they never overlap. */
export function randomSplit(
  source: Relation,
  ends: readonly number[],
  seed: bigint,
): Operation[] {
  const input = new Relation({
    splitOrder: { input: source, order: new Attachment() },
  });
  return ends.map((upper, i) => ({
    sample: {
      input,
      lower: ends[i - 1] ?? 0,
      upper,
      withReplacement: false,
      seed: String(seed),
    },
  }));
}

/** Keeps each row with the chance given for its value of a column. */
export function sampleBy(
  input: Relation,
  col: unknown,
  fractions: unknown,
  seed: unknown,
): Operation {
  const stratum = toColumnExpression(col);
  const branches = checkEntries("fractions", fractions).flatMap(
    ([key, fraction]) => [
      call("<=>", stratum, literal(key, "fractions")),
      doubleLiteral(checkNumber("fractions", fraction, 0, 1)),
    ],
  );
  const chance =
    branches.length > 0
      ? call("when", ...branches, doubleLiteral(0))
      : doubleLiteral(0);
  return {
    filter: {
      input,
      condition: call("<", call("rand", literal(seedOrRandom(seed))), chance),
    },
  };
}
