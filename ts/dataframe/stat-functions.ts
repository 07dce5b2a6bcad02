import { Column } from "../column/column.js";
import { type ColumnOrName, call, named } from "../column/expressions.js";
import { doubleLiteral, type Literal, literal } from "../column/literal.js";
import { AnalysisError } from "../errors/analysis-error.js";
import {
  checkNumber,
  checkString,
  checkStrings,
  MAX_INT,
  wrongType,
  wrongValue,
} from "../errors/arguments.js";
import { DERIVE, RELATION } from "../internal.js";
import type { Expression } from "../plan/generated/types.js";
import { NumericType } from "../types/atomic-types.js";
import type { Row } from "../values/row.js";
import type { DataFrame } from "./dataframe.js";
import { sampleBy } from "./sampling.js";

/** The share of rows to keep for each value of a column. */
export type Fractions =
  Readonly<Record<string, number>> | ReadonlyMap<Literal, number>;

/** What `approxQuantile` gives for one column, or for several. */
export type Quantiles<Columns> = Columns extends string ? number[] : number[][];

/** Statistics of columns, as `df.stat`. */
export class DataFrameStatFunctions {
  readonly #df: DataFrame;

  /** @internal */
  constructor(df: DataFrame) {
    this.#df = df;
  }

  /**
   * The values at these probabilities, with ranks off by at most `relativeError` times the count of rows; 0 is exact.
   * Nulls and NaN are left out, and a column with nothing else gives an empty array.
   */
  async approxQuantile<Columns extends string | readonly string[]>(
    col: Columns,
    probabilities: readonly number[],
    relativeError: number,
  ): Promise<Quantiles<Columns>> {
    if (!Array.isArray(probabilities))
      throw wrongType("probabilities", "an array of numbers", probabilities);
    const wanted = call(
      "array",
      ...probabilities.map((p) =>
        doubleLiteral(checkNumber("probabilities", p, 0, 1)),
      ),
    );
    const inverse = Math.ceil(
      1 / Math.abs(checkNumber("relativeError", relativeError, 0)),
    );
    const accuracy = literal(Math.max(1, Math.min(MAX_INT, inverse)));
    const found = await this.#aggregate(
      "approxQuantile",
      checkStrings("col", col),
      (columns) =>
        columns.map((column) =>
          call(
            "percentile_approx",
            call("nanvl", column, literal(null)),
            wanted,
            accuracy,
          ),
        ),
    );
    const quantiles = found.map((values) => values ?? []);
    return (
      typeof col === "string" ? quantiles[0] : quantiles
    ) as Quantiles<Columns>;
  }

  /** Pearson's correlation of two columns. As in Spark, a null counts as 0 here, unlike in `F.corr`. */
  async corr(
    col1: string,
    col2: string,
    method: "pearson" = "pearson",
  ): Promise<number> {
    if (method !== "pearson") throw wrongValue("method", '"pearson"', method);
    return (await this.#ofPair("corr", "corr", col1, col2)) ?? Number.NaN;
  }

  /** The sample covariance of two columns. As in Spark, a null counts as 0 here, unlike in `F.covar_samp`. */
  async cov(col1: string, col2: string): Promise<number> {
    return (await this.#ofPair("cov", "covar_samp", col1, col2)) ?? 0;
  }

  /** The count of each pair of values: a row for each value of the first column, and a column for each of the second. */
  crosstab(col1: string, col2: string): DataFrame {
    const [first, second] = [
      checkString("col1", col1),
      checkString("col2", col2),
    ];
    return this.#df[DERIVE]({
      crosstab: { input: this.#df[RELATION], first, second },
    });
  }

  /** For each column, the values found in at least this share of rows, perhaps with some rarer ones. */
  freqItems(cols: readonly string[], support = 0.01): DataFrame {
    const columns = checkStrings("cols", cols);
    checkNumber("support", support, 1e-4, 1);
    return this.#df[DERIVE]({
      frequentItems: { input: this.#df[RELATION], columns, support },
    });
  }

  /** A sample with its own fraction for each value of a column. Rows with other values are left out. */
  sampleBy(
    col: ColumnOrName,
    fractions: Fractions,
    seed?: number | bigint,
  ): DataFrame {
    return this.#df[DERIVE](sampleBy(this.#df[RELATION], col, fractions, seed));
  }

  async #ofPair(
    method: string,
    aggregate: string,
    col1: unknown,
    col2: unknown,
  ): Promise<number | null> {
    const [value] = await this.#aggregate(
      method,
      [checkString("col1", col1), checkString("col2", col2)],
      (columns) => [
        call(
          aggregate,
          ...columns.map((column) =>
            call("coalesce", column, doubleLiteral(0)),
          ),
        ),
      ],
    );
    return value as number | null;
  }

  /** The values of aggregates over numeric columns, which are handed to `build` as doubles. */
  async #aggregate(
    method: string,
    names: string[],
    build: (columns: Expression[]) => Expression[],
  ): Promise<unknown[]> {
    const doubles = names.map(
      (name): Expression => ({
        cast: { child: named(name), to: { kind: "double" }, orNull: false },
      }),
    );
    const result = this.#df.select(
      build(doubles).map((aggregate) => new Column(aggregate)),
    );
    for (const { name, dataType } of await this.#df.select(names).schema()) {
      if (dataType instanceof NumericType) continue;
      throw new AnalysisError(
        "DATATYPE_MISMATCH.UNEXPECTED_INPUT_TYPE",
        `\`${method}\` needs numbers, and \`${name}\` is ${dataType.simpleString()}. Cast it first.`,
      );
    }
    return [...((await result.first()) as Row)];
  }
}
