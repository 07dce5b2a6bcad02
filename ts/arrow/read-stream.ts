// Arrow's stream format, read without apache-arrow, which takes longer to load than most queries take to run.
import { TableReader } from "./flatbuffer.js";

const RECORD_BATCH = 3;

/** A batch's arrays, handed out depth first as Arrow lists them. The caller knows their types. */
export class Batch {
  readonly rows: number;
  readonly #body: Uint8Array;
  readonly #nodes: Iterator<[number, number], undefined>;
  readonly #buffers: Iterator<[number, number], undefined>;

  constructor(header: TableReader, body: Uint8Array) {
    this.rows = header.long(0);
    this.#nodes = header.pairs(1).values();
    this.#buffers = header.pairs(2).values();
    this.#body = body;
  }

  /** The size of the next array. */
  node(): { length: number; nulls: number } {
    const [length, nulls] = this.#nodes.next().value as [number, number];
    return { length, nulls };
  }

  /** The next buffer, as numbers of one type. It is a view, not a copy. */
  buffer<T>(Type: {
    new (buffer: ArrayBuffer, offset: number, length: number): T;
    BYTES_PER_ELEMENT: number;
  }): T {
    const [offset, size] = this.#buffers.next().value as [number, number];
    const { buffer, byteOffset } = this.#body;
    return new Type(
      buffer as ArrayBuffer,
      byteOffset + offset,
      Math.floor(size / Type.BYTES_PER_ELEMENT),
    );
  }
}

/** The batches of an uncompressed stream without dictionaries, as an engine sends. */
export function* readStream(stream: Uint8Array): Generator<Batch> {
  // A typed array must start at a multiple of its elements' size.
  const bytes = stream.byteOffset % 8 === 0 ? stream : new Uint8Array(stream);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let at = 0; at + 8 < bytes.length; ) {
    const body = at + 8 + view.getInt32(at + 4, true);
    const message = new TableReader(view, at + 8);
    at = body + message.long(3);
    if (message.byte(1) === RECORD_BATCH)
      yield new Batch(message.table(2), bytes.subarray(body, at));
  }
}
