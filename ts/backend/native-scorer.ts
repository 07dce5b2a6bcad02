import { fromEngine } from "../errors/from-engine.js";
import type { StructField } from "../plan/generated/types.js";
import type { Relation } from "../plan/relation.js";
import { encode, messageFor } from "../plan/wire.js";
import { loadAddon } from "./addon.js";

/** The records that a scorer takes, and the settings that it works under. */
export interface Shape {
  readonly fields: readonly StructField[];
  readonly settings: Readonly<Record<string, string>>;
  /** Whether `tindra.exactNumbers` is set. */
  readonly exact: boolean;
}

/** The addon reports an engine's error as JSON. */
function translated(error: unknown): unknown {
  return error instanceof Error && error.message.startsWith("{")
    ? fromEngine(JSON.parse(error.message), [])
    : error;
}

/** A plan over one record, compiled in this process. It belongs to no session, and answers at once. */
export class NativeScorer {
  /** The positions of the fields whose cells {@link score} takes. */
  readonly reads: readonly number[];
  /** The columns that the plan adds. */
  readonly outputs: readonly StructField[];
  readonly #addon = loadAddon();
  readonly #handle: object;

  /** The plan's local table stands for the record. `cells` holds a first record, with every field. */
  constructor(relation: Relation, shape: Shape, cells: Uint8Array) {
    const { json, attachments } = encode(messageFor({ execute: { relation } }));
    const handles = attachments.map(
      ({ handle }) => handle ?? this.#addon.createAttachment(),
    );
    try {
      this.#handle = this.#addon.compileScorer(
        json,
        handles,
        JSON.stringify(shape),
        cells,
      );
    } catch (error) {
      throw translated(error);
    }
    const { reads, outputs } = JSON.parse(
      this.#addon.describeScorer(this.#handle),
    );
    this.reads = reads;
    this.outputs = outputs;
  }

  /** True if the outputs have replaced the cells, false if the record is skipped, or else outputs that did not fit. */
  score(cells: Uint8Array): boolean | Uint8Array {
    try {
      return this.#addon.scoreRecord(this.#handle, cells);
    } catch (error) {
      throw translated(error);
    }
  }
}
