import {
  type Spread,
  spread,
  wrongType,
  wrongValue,
} from "../errors/arguments.js";
import { WINDOW } from "../internal.js";
import type {
  WindowSpec as Definition,
  FrameBound,
} from "../plan/generated/types.js";
import {
  type ColumnOrName,
  toColumnExpressions,
  toSortOrder,
} from "./expressions.js";
import { literal } from "./literal.js";

/** `side` is -1 for a frame's start and 1 for its end. Any offset too large to be exact means no bound. */
function bound(name: string, given: unknown, side: number): FrameBound {
  const offset = typeof given === "bigint" ? Number(given) : given;
  if (typeof offset !== "number")
    throw wrongType(name, "a whole number", given);
  if (offset * side >= Number.MAX_SAFE_INTEGER) return "unbounded";
  if (!Number.isSafeInteger(offset)) {
    const edge = side < 0 ? "unboundedPreceding" : "unboundedFollowing";
    throw wrongValue(name, `a whole number or \`Window.${edge}\``, given);
  }
  if (offset === 0) return "currentRow";
  // Spark too writes an earlier row as a negative distance after this one, which shows in column names.
  return { following: literal(offset) };
}

/** The partitioning, order and frame of a window. Start one from `Window`. */
export class WindowSpec {
  /** @internal */
  readonly [WINDOW]: Definition;

  /** @internal */
  constructor(definition: Definition) {
    this[WINDOW] = definition;
  }

  /** Gives each group of rows with equal keys a window of its own. */
  partitionBy(...cols: Spread<ColumnOrName>): WindowSpec {
    return new WindowSpec({
      ...this[WINDOW],
      partitionBy: toColumnExpressions(spread(cols)),
    });
  }

  /** Orders the rows within each partition. */
  orderBy(...cols: Spread<ColumnOrName>): WindowSpec {
    return new WindowSpec({
      ...this[WINDOW],
      orderBy: toColumnExpressions(spread(cols)).map(toSortOrder),
    });
  }

  /** Frames the rows at these offsets from the current one, both included. Negative offsets come before it. */
  rowsBetween(start: number | bigint, end: number | bigint): WindowSpec {
    return this.#framed(true, start, end);
  }

  /** Frames the rows whose sort key is within these distances of the current row's, both included. */
  rangeBetween(start: number | bigint, end: number | bigint): WindowSpec {
    return this.#framed(false, start, end);
  }

  #framed(rows: boolean, start: unknown, end: unknown): WindowSpec {
    const frame = {
      rows,
      lower: bound("start", start, -1),
      upper: bound("end", end, 1),
    };
    return new WindowSpec({ ...this[WINDOW], frame });
  }
}
