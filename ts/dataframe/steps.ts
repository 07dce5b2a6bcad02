// The operations whose arguments take some work to check and translate.
import {
  aliased,
  call,
  checkColumn,
  directed,
  toColumnExpression,
  toColumnExpressions,
  toSortOrder,
} from "../column/expressions.js";
import { literal } from "../column/literal.js";
import { AnalysisError } from "../errors/analysis-error.js";
import {
  checkBoolean,
  checkEntries,
  checkInteger,
  checkKeywords,
  checkString,
  checkStrings,
  isPlainObject,
  spread,
  wrongType,
  wrongValue,
} from "../errors/arguments.js";
import type {
  Expression,
  Grouping,
  JoinKind,
  JoinOn,
  Operation,
  SetKind,
} from "../plan/generated/types.js";
import type { Relation } from "../plan/relation.js";
import { relationOf } from "./relation-of.js";

const JOIN_KINDS = {
  inner: "inner",
  cross: "cross",
  outer: "full",
  full: "full",
  fullouter: "full",
  full_outer: "full",
  left: "left",
  leftouter: "left",
  left_outer: "left",
  right: "right",
  rightouter: "right",
  right_outer: "right",
  semi: "semi",
  leftsemi: "semi",
  left_semi: "semi",
  anti: "anti",
  leftanti: "anti",
  left_anti: "anti",
} satisfies Record<string, JoinKind>;

/** The spellings of the kinds of join. */
export type JoinType = keyof typeof JOIN_KINDS;

function joinKind(how: unknown): JoinKind {
  const spelling = checkString("how", how).toLowerCase().replaceAll("_", "");
  if (Object.hasOwn(JOIN_KINDS, spelling))
    return JOIN_KINDS[spelling as JoinType];
  throw new AnalysisError(
    "UNSUPPORTED_JOIN_TYPE",
    `There is no \`${how}\` join. Use inner, cross, left, right, outer, semi or anti.`,
  );
}

function joinOn(on: unknown): JoinOn {
  const keys = on === undefined || on === null ? [] : [on].flat();
  if (keys.length === 0) return "nothing";
  if (typeof keys[0] === "string") return { using: checkStrings("on", keys) };
  return {
    condition: keys
      .map((key) => checkColumn("on", key))
      .reduce((all, next) => call("and", all, next)),
  };
}

/** A join on names, on conditions or on nothing. */
export function join(
  left: Relation,
  other: unknown,
  on: unknown,
  how: unknown,
  lateral = false,
): Operation {
  return {
    join: {
      left,
      right: relationOf("other", other),
      kind: joinKind(how ?? "inner"),
      on: joinOn(on),
      lateral,
    },
  };
}

/** A union, an intersection or a difference, by position unless `byName` is given. */
export function setOperation(
  left: Relation,
  other: unknown,
  kind: SetKind,
  all: boolean,
  byName?: { allowMissingColumns?: unknown },
): Operation {
  const allowMissingColumns = checkBoolean(
    "allowMissingColumns",
    byName?.allowMissingColumns ?? false,
  );
  const right = relationOf("other", other);
  return {
    setOperation: {
      left,
      right,
      kind,
      all,
      byName: byName !== undefined,
      allowMissingColumns,
    },
  };
}

/** A Column, a name, or a position counted from 1. */
function keyExpression(key: unknown): Expression {
  if (typeof key !== "number") return toColumnExpression(key, "cols");
  if (key < 1)
    throw wrongValue(
      "cols",
      "a position counted from 1",
      key,
      "INDEX_NOT_POSITIVE",
    );
  return { ordinal: checkInteger("cols", key) };
}

/** Grouping keys, spread or in one array. */
export function keys(cols: readonly unknown[]): Expression[] {
  return spread(cols).map(keyExpression);
}

/** Grouping sets that are written out. */
export function groupingSets(
  sets: unknown,
  cols: readonly unknown[],
): Grouping {
  if (!Array.isArray(sets) || !sets.every(Array.isArray))
    throw wrongType("groupingSets", "an array of arrays", sets);
  return { sets: { keys: keys(cols), sets: sets.map(keys) } };
}

/** A sort. A negative position sorts that column downward, and so does a false in a trailing `{ ascending }`. */
export function sort(input: Relation, given: readonly unknown[]): Operation {
  const last = given.at(-1);
  const { ascending = true } = isPlainObject(last)
    ? checkKeywords("sort", last, ["ascending"])
    : {};
  const keys = spread(isPlainObject(last) ? given.slice(0, -1) : given);
  if (keys.length === 0)
    throw wrongValue("cols", "at least one column", keys, "CANNOT_BE_EMPTY");
  const directions: unknown[] = Array.isArray(ascending)
    ? ascending
    : keys.map(() => ascending);
  if (directions.length !== keys.length) {
    throw wrongValue(
      "ascending",
      "as long as the list of columns",
      ascending,
      "LENGTH_SHOULD_BE_THE_SAME",
    );
  }
  const order = keys.map((key, i) => {
    const negative = typeof key === "number" && key < 0;
    const expression = keyExpression(negative ? -key : key);
    // PySpark takes 0 and 1 here too.
    const upward =
      directions[i] === 1 ||
      (directions[i] !== 0 && checkBoolean("ascending", directions[i]));
    return upward && !negative
      ? toSortOrder(expression)
      : directed(expression, false);
  });
  return { sort: { input, order } };
}

/** Adds or replaces columns. */
export function withColumns(
  input: Relation,
  columns: Iterable<readonly [unknown, unknown]>,
): Operation {
  const named = [...columns].map(([name, column]) =>
    aliased(checkColumn("col", column), checkString("colName", name)),
  );
  return { withColumns: { input, columns: named } };
}

/** Renames columns, one after another. */
export function rename(input: Relation, colsMap: unknown): Operation {
  const renames = checkEntries("colsMap", colsMap).map(
    ([from, to]): [string, string] => [
      checkString("existing", from),
      checkString("new", to),
    ],
  );
  return { rename: { input, renames } };
}

/** Drops columns, given by name or as Columns. */
export function drop(input: Relation, cols: readonly unknown[]): Operation {
  const names = cols.filter((col) => typeof col === "string");
  return {
    drop: {
      input,
      names,
      columns: toColumnExpressions(
        cols.filter((col) => typeof col !== "string"),
      ),
    },
  };
}

/** Keeps the rows for which a Column or SQL text is true. */
export function filter(input: Relation, condition: unknown): Operation {
  const test =
    typeof condition === "string"
      ? { sql: condition }
      : checkColumn("condition", condition);
  return { filter: { input, condition: test } };
}

/** Keeps the first rows. */
export function limit(input: Relation, num: unknown): Operation {
  return { limit: { input, count: literal(checkInteger("num", num)) } };
}

/** `repartition` and its siblings, whose first argument may be a count or a column. */
export function repartition(
  input: Relation,
  given: readonly unknown[],
  shuffle: boolean,
): Operation {
  const [first] = given;
  if (first === undefined)
    throw wrongType("numPartitions", "a number or a column", first);
  const partitions =
    typeof first === "number" ? checkInteger("numPartitions", first, 1) : null;
  const keys = toColumnExpressions(
    spread(partitions === null ? given : given.slice(1)),
  );
  const columns = keys.map((key) => toSortOrder(key).child);
  return { repartition: { input, partitions, columns, shuffle } };
}

/** A hint, whose parameters are values or Columns. */
export function hint(
  input: Relation,
  name: unknown,
  parameters: readonly unknown[],
): Operation {
  return {
    hint: {
      input,
      name: checkString("name", name),
      parameters: parameters.map((p) => literal(p, "parameters")),
    },
  };
}

/** Turns columns into rows. */
export function unpivot(
  input: Relation,
  ids: unknown,
  values: unknown,
  variable: unknown,
  value: unknown,
): Operation {
  const list = (name: string, given: unknown) =>
    toColumnExpressions([given].flat(), name);
  const all = values === null || values === undefined;
  return {
    unpivot: {
      input,
      ids: list("ids", ids),
      values: all
        ? null
        : list("values", values).map((column) => ({
            columns: [column],
            alias: null,
          })),
      variableName: checkString("variableColumnName", variable),
      valueNames: [checkString("valueColumnName", value)],
      includeNulls: true,
    },
  };
}

/** Statistics of columns. No columns means all that have them, and no statistics means Spark's usual eight. */
export function summary(
  input: Relation,
  cols: readonly unknown[],
  statistics: readonly unknown[],
): Operation {
  const wanted =
    statistics.length > 0
      ? statistics
      : ["count", "mean", "stddev", "min", "25%", "50%", "75%", "max"];
  return {
    summary: {
      input,
      columns: checkStrings("cols", cols),
      statistics: checkStrings("statistics", wanted),
    },
  };
}
