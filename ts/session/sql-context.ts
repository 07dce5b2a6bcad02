import type { UserDefinedFunction } from "../callback/user-defined-function.js";
import type { DataFrame } from "../dataframe/dataframe.js";
import type { SqlResult } from "../dataframe/sql-result.js";
import { wrongType } from "../errors/arguments.js";
import { refuseMembers } from "../errors/refusal.js";
import { SESSION } from "../internal.js";
import { SparkContext } from "../rdd/spark-context.js";
import type { DataType } from "../types/data-type.js";
import type { DataFrameReader } from "./dataframe-reader.js";
import { SparkSession } from "./spark-session.js";
import type { UDFRegistration } from "./udf-registration.js";

/** The way in to DataFrames before there was SparkSession. Each member passes on to the session. */
export class SQLContext {
  /** The session that does the work. */
  readonly sparkSession: SparkSession;

  /** Older programs pass a session in place of its context, and that works too. */
  constructor(
    sparkContext: SparkContext | SparkSession,
    sparkSession?: SparkSession,
  ) {
    const given = sparkSession ?? sparkContext;
    if (given instanceof SparkSession) this.sparkSession = given;
    else if (given instanceof SparkContext) this.sparkSession = given[SESSION];
    else throw wrongType("sparkContext", "a SparkContext", given);
  }

  /** A context on the session of this SparkContext. */
  static getOrCreate(sc: SparkContext): SQLContext {
    return new SQLContext(sc);
  }

  /** A context on {@link SparkSession.newSession}. */
  newSession(): SQLContext {
    return new SQLContext(this.sparkSession.newSession());
  }

  /** A new reader of files. */
  get read(): DataFrameReader {
    return this.sparkSession.read;
  }

  /** Names JavaScript functions for SQL. */
  get udf(): UDFRegistration {
    return this.sparkSession.udf;
  }

  /** The same as {@link SparkSession.sql}. */
  sql(...args: Parameters<SparkSession["sql"]>): SqlResult {
    return this.sparkSession.sql(...args);
  }

  /** The same as {@link SparkSession.table}. */
  table(tableName: string): DataFrame {
    return this.sparkSession.table(tableName);
  }

  /** The same as {@link SparkSession.range}. */
  range(...args: Parameters<SparkSession["range"]>): DataFrame {
    return this.sparkSession.range(...args);
  }

  /** The same as {@link SparkSession.createDataFrame}. */
  createDataFrame(
    ...args: Parameters<SparkSession["createDataFrame"]>
  ): DataFrame {
    return this.sparkSession.createDataFrame(...args);
  }

  /** The same as {@link UDFRegistration.register}. */
  registerFunction<Args extends unknown[]>(
    name: string,
    f: (...args: Args) => unknown,
    returnType?: DataType | string,
  ): UserDefinedFunction<Args> {
    return this.udf.register(name, f, returnType);
  }

  /** The same as {@link DataFrame.createOrReplaceTempView}. */
  registerDataFrameAsTable(df: DataFrame, tableName: string): Promise<void> {
    return df.createOrReplaceTempView(tableName);
  }

  /** Drops a view. */
  async dropTempTable(tableName: string): Promise<void> {
    await this.sparkSession.catalog.dropTempView(tableName);
  }

  /** The views, as `SHOW TABLES` gives them. */
  tables(dbName?: string): DataFrame {
    const place =
      dbName === undefined ? "" : ` IN \`${dbName.replaceAll("`", "``")}\``;
    return this.sql(`SHOW TABLES${place}`).select("*");
  }

  /** The views' names. */
  async tableNames(dbName?: string): Promise<string[]> {
    return (await this.sparkSession.catalog.listTables(dbName)).map(
      ({ name }) => name,
    );
  }

  /** Keeps a view's rows in memory once they have been computed. */
  cacheTable(tableName: string): Promise<void> {
    return this.sparkSession.catalog.cacheTable(tableName);
  }

  /** Frees a view's cached rows. */
  uncacheTable(tableName: string): Promise<void> {
    return this.sparkSession.catalog.uncacheTable(tableName);
  }

  /** Frees every cached view and DataFrame. */
  clearCache(): Promise<void> {
    return this.sparkSession.catalog.clearCache();
  }

  /** Sets one of the session's settings. */
  setConf(key: string, value: string | number | boolean): Promise<void> {
    return this.sparkSession.conf.set(key, value);
  }

  /** One of the session's settings. */
  getConf(key: string, defaultValue?: string): Promise<string> {
    const { conf } = this.sparkSession;
    return defaultValue === undefined
      ? conf.get(key)
      : conf.get(key, defaultValue);
  }
}

refuseMembers(SQLContext, {
  "readStream streams": "It has no streaming queries.",
  "createExternalTable registerJavaFunction udtf": "",
});
