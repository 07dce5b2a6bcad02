import { checkString } from "../errors/arguments.js";
import { refuseMembers } from "../errors/refusal.js";
import { CONNECTION } from "../internal.js";
import {
  type Options,
  type OptionValue,
  optionEntries,
} from "../values/options.js";
import { SparkConf } from "./spark-conf.js";
import { SparkSession } from "./spark-session.js";

/** Gathers settings and makes a session, as `SparkSession.builder`. */
export class Builder {
  readonly #settings = new Map<string, string>();

  /** Names the application. */
  appName(name: string): this {
    return this.config("spark.app.name", checkString("name", name));
  }

  /** Chooses the threads: `local[4]` for four, `local` for one, or `local[*]`, the default, for one on each core. */
  master(master: string): this {
    return this.config("spark.master", checkString("master", master));
  }

  /** Sets one setting, or several. */
  config(key: string, value: OptionValue): this;
  config(map: Options | SparkConf | { conf: SparkConf }): this;
  config(
    keyOrMap: string | Options | SparkConf | { conf: SparkConf },
    value?: OptionValue,
  ): this {
    const conf = (keyOrMap as { conf?: unknown } | null)?.conf ?? keyOrMap;
    if (conf instanceof SparkConf) return this.config(new Map(conf.getAll()));
    const given =
      typeof keyOrMap === "string" ? new Map([[keyOrMap, value]]) : keyOrMap;
    for (const [key, text] of optionEntries("map", given)) {
      if (text === null) this.#settings.delete(key);
      else this.#settings.set(key, text);
    }
    return this;
  }

  /** The active session with these settings applied, or a new one. A session keeps the threads that it began with. */
  getOrCreate(): SparkSession {
    const session = SparkSession.getActiveSession();
    if (!session) return this.create();
    for (const [key, value] of this.#settings) {
      if (key !== "spark.master") session[CONNECTION].configure(key, value);
    }
    return session;
  }

  /** A new session, with views and settings of its own. It becomes the active one if there is none. */
  create(): SparkSession {
    return new SparkSession(new Map(this.#settings));
  }
}

refuseMembers(Builder, {
  remote: "It runs queries in this process; leave the call out.",
  enableHiveSupport: "Read the tables' files with `spark.read`.",
});
