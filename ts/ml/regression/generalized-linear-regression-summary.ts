import type { DataFrame } from "../../dataframe/dataframe.js";
import { checkString, wrongValue } from "../../errors/arguments.js";
import { unsupported } from "../../errors/refusal.js";
import { INSPECT } from "../../internal.js";
import type { EngineModel } from "../stage/declare.js";
import { derive, describeStage } from "../stage/engine.js";
import { available, type Measured, type Tests } from "./summary.js";

/** What the engine measures of a generalised linear model. */
export type Figures = Pick<
  GeneralizedLinearRegressionSummary,
  | "numInstances"
  | "rank"
  | "residualDegreeOfFreedomNull"
  | "deviance"
  | "nullDeviance"
  | "dispersion"
> & { readonly aic: number | null };

const RESIDUALS = ["deviance", "pearson", "working", "response"] as const;

/** A generalised linear model's results on one DataFrame. */
export class GeneralizedLinearRegressionSummary {
  /** The model's output. */
  readonly predictions: DataFrame;
  /** The column of predictions. */
  readonly predictionCol: string;
  /** How many rows there are. */
  readonly numInstances: number;
  /** How many coefficients there are, with any intercept. */
  readonly rank: number;
  /** The rows less the rank. */
  readonly degreesOfFreedom: number;
  /** The same as {@link degreesOfFreedom}. */
  readonly residualDegreeOfFreedom: number;
  /** The degrees of freedom of the model without features. */
  readonly residualDegreeOfFreedomNull: number;
  /** The model's deviance. */
  readonly deviance: number;
  /** The deviance of the model without features. */
  readonly nullDeviance: number;
  /** 1 for the binomial and Poisson families, and otherwise Pearson's statistic over the degrees of freedom. */
  readonly dispersion: number;
  readonly #model: EngineModel;
  readonly #aic: number | null;

  /** @internal */
  constructor(measured: Measured<Figures>) {
    this.#model = measured.model;
    this.#aic = measured.aic;
    this.predictions = measured.predictions;
    this.predictionCol = measured.model.getOrDefault("predictionCol");
    this.numInstances = measured.numInstances;
    this.rank = measured.rank;
    this.degreesOfFreedom = measured.numInstances - measured.rank;
    this.residualDegreeOfFreedom = this.degreesOfFreedom;
    this.residualDegreeOfFreedomNull = measured.residualDegreeOfFreedomNull;
    this.deviance = measured.deviance;
    this.nullDeviance = measured.nullDeviance;
    this.dispersion = measured.dispersion;
  }

  /** Akaike's information criterion. It throws for a Tweedie family whose density has no closed form. */
  get aic(): number {
    if (this.#aic !== null) return this.#aic;
    throw unsupported(
      "`aic` for the tweedie family",
      "Compare models by `deviance`.",
    );
  }

  /** One column, such as `devianceResiduals`. */
  residuals(residualsType: (typeof RESIDUALS)[number] = "deviance"): DataFrame {
    const wanted = checkString("residualsType", residualsType).toLowerCase();
    if (!RESIDUALS.some((kind) => kind === wanted))
      throw wrongValue(
        "residualsType",
        `one of "${RESIDUALS.join('", "')}"`,
        residualsType,
      );
    const { predictions } = this;
    return derive(
      predictions.sparkSession,
      describeStage(this.#model),
      wanted,
      [predictions],
    );
  }
}

/** What a training summary adds. */
export interface Training {
  readonly numIterations: number;
  /** Each coefficient's name and value, with any intercept last. */
  readonly estimates: readonly (readonly [string, number])[];
}

/** Lines of cells, with each column flush right. */
function aligned(rows: readonly (readonly string[])[]): string[] {
  const width = (column: number) =>
    rows.reduce((most, row) => Math.max(most, row[column]?.length ?? 0), 0);
  const widths = (rows[0] ?? []).map((_, column) => width(column));
  return rows.map((row) =>
    row.map((cell, column) => cell.padStart(widths[column] ?? 0)).join(" "),
  );
}

/** A generalised linear model's results on its training data. It prints as a table of the coefficients. */
export class GeneralizedLinearRegressionTrainingSummary extends GeneralizedLinearRegressionSummary {
  /** How many iterations ran. */
  readonly numIterations: number;
  /** The solver's name. */
  readonly solver: string;
  readonly #tests: Tests | null;
  readonly #report: (tests: Tests) => string;

  /** @internal */
  constructor(measured: Measured<Figures>, training: Training) {
    super(measured);
    this.numIterations = training.numIterations;
    this.solver = measured.model.getOrDefault("solver");
    this.#tests = measured.tests;
    this.#report = (tests) => report(measured, training, tests);
  }

  /** The standard error of each coefficient, and then of any intercept. It throws if the fit has none. */
  get coefficientStandardErrors(): number[] {
    return available(this.#tests).coefficientStandardErrors;
  }

  /** Each estimate over its standard error. */
  get tValues(): number[] {
    return available(this.#tests).tValues;
  }

  /** The two-sided p-value of each of {@link tValues}. */
  get pValues(): number[] {
    return available(this.#tests).pValues;
  }

  override toString(): string {
    return this.#report(available(this.#tests));
  }

  /** @internal */
  [INSPECT](): unknown {
    return this.#tests ? this.toString() : { ...this };
  }
}

function report(
  measured: Measured<Figures>,
  { estimates }: Training,
  tests: Tests,
): string {
  const fixed = (value = Number.NaN) => value.toFixed(4);
  const rows = estimates.map(([name, value], i) => [
    name.length > 20 ? `${name.slice(0, 17)}...` : name,
    ...[
      value,
      tests.coefficientStandardErrors[i],
      tests.tValues[i],
      tests.pValues[i],
    ].map((each) => fixed(each)),
  ]);
  if (measured.model.getOrDefault("fitIntercept"))
    rows.unshift(...rows.splice(-1));
  const { nullDeviance, deviance, numInstances, rank, aic } = measured;
  const family = measured.model.getOrDefault("family");
  return [
    "Coefficients:",
    ...aligned([
      ["Feature", "Estimate", "Std Error", "T Value", "P Value"],
      ...rows,
    ]),
    "",
    `(Dispersion parameter for ${family} family taken to be ${fixed(measured.dispersion)})`,
    `    Null deviance: ${fixed(nullDeviance)} on ${measured.residualDegreeOfFreedomNull} degrees of freedom`,
    `Residual deviance: ${fixed(deviance)} on ${numInstances - rank} degrees of freedom`,
    ...(aic === null ? [] : [`AIC: ${fixed(aic)}`]),
  ].join("\n");
}
