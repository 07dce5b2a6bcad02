import { transformer } from "../stage/declare.js";
import * as p from "../stage/spec.js";

/** Runs a SQL query on the DataFrame, such as `SELECT *, a + b AS c FROM __THIS__`. */
export class SQLTransformer extends transformer("feature.SQLTransformer", {
  statement: p.text("The query, in which the table `__THIS__` is the input."),
}) {}
