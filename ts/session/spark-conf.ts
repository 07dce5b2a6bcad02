import { checkString } from "../errors/arguments.js";
import { refuseMembers } from "../errors/refusal.js";
import { INSPECT } from "../internal.js";
import { type OptionValue, optionText } from "../values/options.js";

/** Settings for a SparkContext or a session that is yet to be made. Values are held as text. */
export class SparkConf {
  readonly #settings = new Map<string, string>();

  /** Sets a value. Null removes it. */
  set(key: string, value: OptionValue): this {
    const text = optionText("value", value);
    if (text === null) this.#settings.delete(key);
    else this.#settings.set(checkString("key", key), text);
    return this;
  }

  /** Sets a value, unless the key has one. */
  setIfMissing(key: string, value: OptionValue): this {
    return this.contains(key) ? this : this.set(key, value);
  }

  /** Sets the value of each `[key, value]`. */
  setAll(pairs: Iterable<readonly [string, OptionValue]>): this {
    for (const [key, value] of pairs) this.set(key, value);
    return this;
  }

  /** Chooses the threads, as in `local[4]`. */
  setMaster(value: string): this {
    return this.set("spark.master", checkString("value", value));
  }

  /** Names the application. */
  setAppName(value: string): this {
    return this.set("spark.app.name", checkString("value", value));
  }

  /** The value that was set, or else the default. */
  get(key: string): string | null;
  get(key: string, defaultValue: string): string;
  get(key: string, defaultValue: string | null = null): string | null {
    return this.#settings.get(checkString("key", key)) ?? defaultValue;
  }

  /** Every `[key, value]`. */
  getAll(): [key: string, value: string][] {
    return [...this.#settings];
  }

  /** Whether the key has a value. */
  contains(key: string): boolean {
    return this.get(key) !== null;
  }

  /** A line of `key=value` for each setting, sorted. */
  toDebugString(): string {
    return this.getAll()
      .map((pair) => pair.join("="))
      .sort()
      .join("\n");
  }

  /** @internal */
  [INSPECT](): string {
    return `SparkConf<${this.toDebugString().replaceAll("\n", ", ")}>`;
  }
}

refuseMembers(SparkConf, {
  "setExecutorEnv setSparkHome": "It runs in this process; leave the call out.",
});
