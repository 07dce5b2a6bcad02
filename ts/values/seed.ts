import { checkLong, MAX_INT } from "../errors/arguments.js";

/** The given seed, or a new one. It is drawn when the plan is built, so every action sees the same rows. */
export function seedOrRandom(seed: unknown): bigint {
  return checkLong("seed", seed ?? Math.floor(Math.random() * MAX_INT));
}
