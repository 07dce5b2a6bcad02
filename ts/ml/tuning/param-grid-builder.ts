import { wrongType, wrongValue } from "../../errors/arguments.js";
import { SPEC } from "../stage/internal.js";
import { checkParamMap, Param, type ParamMap } from "../stage/param.js";
import { listOf } from "../stage/spec.js";

const MOST_POINTS = 1_000_000;

/** Builds every combination of some parameters' values. */
export class ParamGridBuilder {
  readonly #axes = new Map<Param, readonly unknown[]>();

  /** Varies a parameter over these values. */
  addGrid<T>(param: Param<T>, values: ArrayLike<NoInfer<T>>): this {
    if (!(param instanceof Param))
      throw wrongType("param", "a Param, such as `lr.regParam`", param);
    this.#axes.set(param, listOf(param.name, values, param[SPEC].check));
    return this;
  }

  /** Fixes parameters at one value, given as a map or as pairs. */
  baseOn(
    ...fixed: readonly [ParamMap] | readonly (readonly [Param, unknown])[]
  ): this {
    const map =
      fixed[0] instanceof Map ? fixed[0] : new Map(fixed as [Param, unknown][]);
    for (const [param, value] of checkParamMap("fixed", map))
      this.addGrid(param, [value]);
    return this;
  }

  /** The combinations. The parameter that was added last changes fastest. */
  build(): Map<Param, unknown>[] {
    const size = [...this.#axes.values()].reduce(
      (product, values) => product * values.length,
      1,
    );
    if (size > MOST_POINTS)
      throw wrongValue("the grid's size", `at most ${MOST_POINTS}`, size);
    let points = [new Map<Param, unknown>()];
    for (const [param, values] of this.#axes) {
      points = points.flatMap((point) =>
        values.map((value) => new Map(point).set(param, value)),
      );
    }
    return points;
  }
}
