import { checkString, wrongType } from "../errors/arguments.js";
import { refuseMembers } from "../errors/refusal.js";
import { SparkError } from "../errors/spark-error.js";
import { type OptionValue, optionText } from "../values/options.js";
import type { Connection } from "./connection.js";

/** A session's settings, as `spark.conf`. Values are held as text. */
export class RuntimeConfig {
  readonly #connection: Connection;

  /** @internal */
  constructor(connection: Connection) {
    this.#connection = connection;
  }

  /** Sets a value for the queries that start from now on. */
  async set(key: string, value: NonNullable<OptionValue>): Promise<void> {
    const text = optionText("value", value);
    if (text === null)
      throw wrongType(
        "value",
        "a string, a number or a boolean (`unset` restores the default)",
        value,
      );
    await this.#connection.effect({
      setConf: { key: checkString("key", key), value: text },
    });
  }

  /** Restores a setting's default. */
  async unset(key: string): Promise<void> {
    await this.#connection.effect({
      setConf: { key: checkString("key", key), value: null },
    });
  }

  /** The value that was set; failing that, the given default, or else the setting's own. */
  get(key: string): Promise<string>;
  get<Default extends string | null>(
    key: string,
    defaultValue: Default,
  ): Promise<string | Default>;
  async get(key: string, defaultValue?: string | null): Promise<string | null> {
    checkString("key", key);
    if (defaultValue !== undefined) {
      const all = await this.getAll();
      return Object.hasOwn(all, key) ? (all[key] as string) : defaultValue;
    }
    const { value } = await this.#connection.query<string | null>({
      getConf: { key },
    });
    if (value !== null) return value;
    throw new SparkError(
      "SQL_CONF_NOT_FOUND",
      `The setting \`${key}\` is not set and has no default. Pass one as the second argument.`,
    );
  }

  /** Every setting that has been set. */
  async getAll(): Promise<Record<string, string>> {
    return (await this.#connection.query<Record<string, string>>("getAllConf"))
      .value;
  }
}

refuseMembers(RuntimeConfig, { isModifiable: "" });
