import type { Column } from "../column/column.js";
import { checkColumn } from "../column/expressions.js";
import { DataFrame } from "../dataframe/dataframe.js";
import { refuseMembers } from "../errors/refusal.js";
import { Relation } from "../plan/relation.js";
import type { SparkSession } from "./spark-session.js";

/** The functions that give a table, as `spark.tvf`. In a lateral join, their arguments may use `Column.outer()`. */
export class TableValuedFunction {
  readonly #session: SparkSession;

  /** @internal */
  constructor(session: SparkSession) {
    this.#session = session;
  }

  /** The same as `spark.range`. */
  range(...args: Parameters<SparkSession["range"]>): DataFrame {
    return this.#session.range(...args);
  }

  /** A row for each element of an array, or each entry of a map. */
  explode(collection: Column): DataFrame {
    return this.#call("explode", [collection]);
  }

  /** As {@link explode}, with one row of nulls for a null or empty collection. */
  explode_outer(collection: Column): DataFrame {
    return this.#call("explode_outer", [collection]);
  }

  /** As {@link explode}, with each element's position first. */
  posexplode(collection: Column): DataFrame {
    return this.#call("posexplode", [collection]);
  }

  /** As {@link posexplode}, with one row of nulls for a null or empty collection. */
  posexplode_outer(collection: Column): DataFrame {
    return this.#call("posexplode_outer", [collection]);
  }

  /** A row for each struct in an array, with a column for each field. */
  inline(input: Column): DataFrame {
    return this.#call("inline", [input]);
  }

  /** As {@link inline}, with one row of nulls for a null or empty array. */
  inline_outer(input: Column): DataFrame {
    return this.#call("inline_outer", [input]);
  }

  /** One row with these fields of a JSON object, as text. */
  json_tuple(input: Column, ...fields: Column[]): DataFrame {
    return this.#call("json_tuple", [input, ...fields]);
  }

  /** The values laid out in `n` rows. */
  stack(n: Column, ...fields: Column[]): DataFrame {
    return this.#call("stack", [n, ...fields]);
  }

  #call(name: string, given: readonly Column[]): DataFrame {
    const tableFunction = {
      name,
      arguments: given.map((argument) => checkColumn("argument", argument)),
    };
    return new DataFrame(this.#session, new Relation({ tableFunction }));
  }
}

refuseMembers(TableValuedFunction, {
  "collations python_worker_logs sql_keywords variant_explode variant_explode_outer":
    "",
});
