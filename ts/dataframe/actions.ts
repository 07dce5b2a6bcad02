import type { RecordBatch, Table } from "apache-arrow";
import type { CallOptions } from "../backend/backend.js";
import { call } from "../column/expressions.js";
import { literal } from "../column/literal.js";
import {
  checkBoolean,
  checkInteger,
  checkString,
  nameArguments,
  wrongValue,
} from "../errors/arguments.js";
import { CACHES, CONNECTION, INSPECT, RELATION, ROWS_OF } from "../internal.js";
import type {
  Operation,
  Request,
  StructField,
} from "../plan/generated/types.js";
import { Relation } from "../plan/relation.js";
import type { PartitionItems } from "../rdd/partitions.js";
import type { RDD } from "../rdd/rdd.js";
import type { SparkSession } from "../session/spark-session.js";
import { fromWireFields } from "../types/convert.js";
import type { StructType } from "../types/struct-type.js";
import type { Row, TypedRow } from "../values/row.js";
import { summarize } from "./inspect.js";
import {
  collectRows,
  collectTable,
  recordBatches,
  rowGroups,
} from "./results.js";
import { limit } from "./steps.js";
import { StorageLevel } from "./storage-level.js";

/** The keyword arguments of `show`. */
export interface ShowOptions {
  /** The count of rows, by default 20. */
  n?: number;
  /** The width at which cells are cut: true is 20, and false keeps them whole. */
  truncate?: boolean | number;
  /** Prints each value on a line of its own. */
  vertical?: boolean;
}

type ShowArguments =
  | [options: ShowOptions]
  | [n: number | undefined, options: ShowOptions]
  | [
      n: number | undefined,
      truncate: boolean | number | undefined,
      options: ShowOptions,
    ]
  | [n?: number, truncate?: boolean | number, vertical?: boolean];

const EXPLAIN_MODES = [
  "simple",
  "extended",
  "formatted",
  "cost",
  "codegen",
] as const;
type ExplainMode = (typeof EXPLAIN_MODES)[number];

/** The half of `DataFrame` that asks the engine for something: actions, schemas, views and caching. */
export abstract class DataFrameActions {
  /** The session that this DataFrame belongs to. */
  readonly sparkSession: SparkSession;
  /** @internal */
  readonly [RELATION]: Relation;
  /** The last schema that the engine reported, for `console.log`, which cannot wait for one. */
  #known: StructType | undefined;
  #rdd: RDD<Row> | undefined;

  /** @internal */
  constructor(sparkSession: SparkSession, relation: Relation) {
    this.sparkSession = sparkSession;
    this[RELATION] = relation;
  }

  /** The columns' names, types, nullability and metadata. */
  async schema(): Promise<StructType> {
    this.#known = fromWireFields(
      await this.#ask<StructField[]>({ schema: { relation: this[RELATION] } }),
    );
    return this.#known;
  }

  /** The columns' names. */
  async columns(): Promise<string[]> {
    return (await this.schema()).names;
  }

  /** Each column's name and type, such as `["age", "bigint"]`. */
  async dtypes(): Promise<[name: string, type: string][]> {
    return (await this.schema()).fields.map(({ name, dataType }) => [
      name,
      dataType.simpleString(),
    ]);
  }

  /** Prints the schema as a tree, down to a depth if one is given. */
  async printSchema(level?: number): Promise<void> {
    console.log((await this.schema()).treeString(level));
  }

  /** Prints the first rows as a table. */
  async show(...args: ShowArguments): Promise<void> {
    const {
      n = 20,
      truncate = true,
      vertical = false,
    } = nameArguments("show", ["n", "truncate", "vertical"], args);
    const width =
      typeof truncate === "boolean"
        ? Number(truncate) * 20
        : checkInteger("truncate", truncate);
    const show = {
      relation: this[RELATION],
      rows: Math.max(0, checkInteger("n", n)),
      truncate: Math.max(0, width),
      vertical: checkBoolean("vertical", vertical),
    };
    console.log(await this.#ask<string>({ show }));
  }

  /** Prints the plan that the engine will run. `true`, or any mode but `simple`, adds detail. */
  async explain(
    extended?: boolean | ExplainMode,
    mode?: ExplainMode,
  ): Promise<void> {
    const chosen = mode ?? extended ?? false;
    if (typeof chosen !== "boolean" && !EXPLAIN_MODES.includes(chosen)) {
      throw wrongValue(
        "mode",
        `a boolean or one of ${EXPLAIN_MODES.join(", ")}`,
        chosen,
      );
    }
    const explain = {
      relation: this[RELATION],
      extended: chosen !== false && chosen !== "simple",
    };
    console.log(await this.#ask<string>({ explain }));
  }

  /** All the rows. `T` names their columns' types, and is not checked. */
  async collect<T = Row>(options?: CallOptions): Promise<TypedRow<T>[]> {
    return await collectRows(
      this.sparkSession[CONNECTION],
      this[RELATION],
      options,
    );
  }

  /** All the rows as an `apache-arrow` Table. */
  async toArrow(options?: CallOptions): Promise<Table> {
    return await collectTable(
      this.sparkSession[CONNECTION],
      this[RELATION],
      options,
    );
  }

  /** The rows as `apache-arrow` record batches, in bounded memory. Leaving the loop early stops the query. */
  toArrowBatches(options?: CallOptions): AsyncGenerator<RecordBatch, void> {
    return recordBatches(
      this.sparkSession[CONNECTION],
      this[RELATION],
      options,
    );
  }

  /** The rows one by one, in bounded memory. Leaving the loop early stops the query. */
  async *toLocalIterator<T = Row>(
    options?: CallOptions | boolean,
  ): AsyncGenerator<TypedRow<T>, void> {
    // PySpark's argument here asks for prefetching, which is always on.
    const given = typeof options === "boolean" ? undefined : options;
    for await (const group of rowGroups<TypedRow<T>>(
      this.sparkSession[CONNECTION],
      this[RELATION],
      given,
    )) {
      for (const row of group) yield row;
    }
  }

  /** Lets `for await (const row of df)` stream the rows. */
  [Symbol.asyncIterator](): AsyncGenerator<Row, void> {
    return this.toLocalIterator();
  }

  /** Calls a function with each row in turn, and waits for any promise that it returns. */
  async foreach<T = Row>(
    f: (row: TypedRow<T>) => unknown,
    options?: CallOptions,
  ): Promise<void> {
    await (this.rdd as RDD<unknown> as RDD<TypedRow<T>>).foreach(f, options);
  }

  /** Calls a function with the rows of each partition; see {@link RDD.foreachPartition}. */
  async foreachPartition<T = Row>(
    f: (rows: PartitionItems<TypedRow<T>>) => unknown,
    options?: CallOptions,
  ): Promise<void> {
    await (this.rdd as RDD<unknown> as RDD<TypedRow<T>>).foreachPartition(
      f,
      options,
    );
  }

  /** The rows as an RDD. It has one partition, unless the last step is `repartition` with a count. */
  get rdd(): RDD<Row> {
    this.#rdd ??= this.sparkSession.sparkContext[ROWS_OF](this[RELATION]);
    return this.#rdd;
  }

  /** The count of rows. */
  async count(options?: CallOptions): Promise<number> {
    const aggregates = { expressions: [call("count", literal(1))] };
    const grouping = { keys: [] };
    const [row] = await this.#rowsOf(
      {
        aggregate: { input: this[RELATION], grouping, aggregates, pivot: null },
      },
      options,
    );
    return Number(row?.get(0));
  }

  /** Whether there are no rows. */
  async isEmpty(): Promise<boolean> {
    const bare = new Relation({
      project: { input: this[RELATION], columns: [literal(1)] },
    });
    return (await this.#rowsOf(limit(bare, 1))).length === 0;
  }

  /** The first rows. */
  async take<T = Row>(num: number): Promise<TypedRow<T>[]> {
    return await this.#rowsOf<T>(limit(this[RELATION], num));
  }

  /** The last rows. */
  async tail<T = Row>(num: number): Promise<TypedRow<T>[]> {
    return await this.#rowsOf<T>({
      tail: { input: this[RELATION], count: checkInteger("num", num, 0) },
    });
  }

  /** The first row, or null if there is none. */
  async first<T = Row>(): Promise<TypedRow<T> | null> {
    return (await this.take<T>(1))[0] ?? null;
  }

  /** The same as {@link first}, or as {@link take} when given a count. */
  head<T = Row>(): Promise<TypedRow<T> | null>;
  head<T = Row>(n: number): Promise<TypedRow<T>[]>;
  head(n?: number): Promise<Row | Row[] | null> {
    return n === undefined ? this.first() : this.take(n);
  }

  /** The files that this DataFrame reads. */
  async inputFiles(): Promise<string[]> {
    return await this.#ask({ inputFiles: { relation: this[RELATION] } });
  }

  /** Names this DataFrame for the session's SQL. It fails if the name is taken. */
  async createTempView(name: string): Promise<void> {
    await this.#createView(name, false, false);
  }

  /** Names this DataFrame for the session's SQL, in place of any view of that name. */
  async createOrReplaceTempView(name: string): Promise<void> {
    await this.#createView(name, false, true);
  }

  /** The old name of {@link createOrReplaceTempView}. */
  async registerTempTable(name: string): Promise<void> {
    await this.createOrReplaceTempView(name);
  }

  /** Names this DataFrame as `global_temp.<name>`, for every session. It fails if the name is taken. */
  async createGlobalTempView(name: string): Promise<void> {
    await this.#createView(name, true, false);
  }

  /** Names this DataFrame as `global_temp.<name>`, for every session, in place of any view of that name. */
  async createOrReplaceGlobalTempView(name: string): Promise<void> {
    await this.#createView(name, true, true);
  }

  /** Keeps the rows in memory once they have been computed, for this DataFrame and those built on it. */
  cache(): this {
    return this.persist();
  }

  /** The same as {@link cache}, with a level. */
  persist(
    storageLevel: StorageLevel = StorageLevel.MEMORY_AND_DISK_DESER,
  ): this {
    this.sparkSession[CACHES].add(this[RELATION], storageLevel);
    return this;
  }

  /** Frees the cached rows. It never blocks. */
  unpersist(blocking = false): this {
    checkBoolean("blocking", blocking);
    this.sparkSession[CACHES].remove(this[RELATION]);
    return this;
  }

  /** The level that this DataFrame is cached at, or `StorageLevel.NONE`. */
  get storageLevel(): StorageLevel {
    return this.sparkSession[CACHES].levelOf(this[RELATION]);
  }

  /** Whether this DataFrame is cached. */
  get is_cached(): boolean {
    return this[RELATION].cache !== undefined;
  }

  /** Always false. */
  get isStreaming(): boolean {
    return false;
  }

  /** The columns, as in `DataFrame[age: bigint]`, if they are known without the engine; otherwise the steps. */
  toString(): string {
    return summarize(this[RELATION], this.#known);
  }

  /** @internal */
  [INSPECT](): string {
    return this.toString();
  }

  async #ask<T>(request: Request): Promise<T> {
    return (await this.sparkSession[CONNECTION].query<T>(request)).value;
  }

  async #rowsOf<T = Row>(
    operation: Operation,
    options?: CallOptions,
  ): Promise<TypedRow<T>[]> {
    return await collectRows(
      this.sparkSession[CONNECTION],
      new Relation(operation),
      options,
    );
  }

  async #createView(
    name: unknown,
    global: boolean,
    replace: boolean,
  ): Promise<void> {
    const createView = {
      name: checkString("name", name),
      relation: this[RELATION],
      global,
      replace,
    };
    await this.sparkSession[CONNECTION].effect({ createView });
  }
}
