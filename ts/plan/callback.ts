// The JavaScript that a plan can mention. Batches are Arrow IPC streams, and a signal tells that nobody is waiting.
import type { StructField } from "./generated/types.js";

/** A batch of a function's arguments. */
export interface Arguments {
  readonly stream: Uint8Array;
  readonly fields: readonly StructField[];
  /** Whether `tindra.exactNumbers` is set. */
  readonly exact: boolean;
}

/** Computes one column from others. */
export interface BatchFunction {
  apply(given: Arguments, signal: AbortSignal): Promise<Uint8Array>;
}

/** Makes the rows of a step, afresh for each query. */
export interface BatchSource {
  schema(signal: AbortSignal): Promise<readonly StructField[]>;
  batches(signal: AbortSignal): AsyncGenerator<Uint8Array, void>;
}

/** What the engine can call. */
export type Callback = BatchFunction | BatchSource;
