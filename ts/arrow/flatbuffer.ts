// As much of FlatBuffers as the headers of an Arrow stream need.

/** A table being read. Its fields go by their position in Arrow's definition. */
export class TableReader {
  readonly #view: DataView;
  readonly #start: number;

  /** The table that the offset at this place points to. */
  constructor(view: DataView, pointer: number) {
    this.#view = view;
    this.#start = pointer + view.getUint32(pointer, true);
  }

  #place(field: number): number | undefined {
    const directory = this.#start - this.#view.getInt32(this.#start, true);
    const entry = 4 + 2 * field;
    const offset =
      entry < this.#view.getUint16(directory, true)
        ? this.#view.getUint16(directory + entry, true)
        : 0;
    return offset === 0 ? undefined : this.#start + offset;
  }

  byte(field: number): number {
    const place = this.#place(field);
    return place === undefined ? 0 : this.#view.getUint8(place);
  }

  long(field: number): number {
    const place = this.#place(field);
    return place === undefined
      ? 0
      : Number(this.#view.getBigInt64(place, true));
  }

  table(field: number): TableReader {
    return new TableReader(this.#view, this.#place(field) as number);
  }

  /** A vector of structs that each hold two 64-bit numbers. */
  pairs(field: number): [number, number][] {
    const place = this.#place(field);
    if (place === undefined) return [];
    const start = place + this.#view.getUint32(place, true);
    const long = (i: number) =>
      Number(this.#view.getBigInt64(start + 4 + 8 * i, true));
    return Array.from({ length: this.#view.getUint32(start, true) }, (_, i) => [
      long(2 * i),
      long(2 * i + 1),
    ]);
  }
}

/** A table to write, with its fields by position. */
export interface Table {
  readonly fields: readonly Value[];
}

/** A number may be any whole scalar; it must not be negative. */
type Value =
  | number
  | string
  | Table
  | { tables: readonly Table[] }
  | { pairs: readonly number[] }
  | undefined;

/** Writes from the front, each table before its children, so that every offset points forward as it must. */
class Writer {
  #bytes = Buffer.alloc(1024);
  #length = 0;

  /** Claims zeroed bytes, placed so that the byte at `skew` is aligned to eight. */
  #claim(size: number, skew = 0): number {
    const start = Math.ceil((this.#length + skew) / 8) * 8 - skew;
    this.#length = start + size;
    if (this.#length + 8 > this.#bytes.length)
      this.#bytes = Buffer.concat([this.#bytes], 2 * this.#length + 8);
    return start;
  }

  #vector(count: number, size: number): number {
    const start = this.#claim(4 + size, 4);
    this.#bytes.writeUInt32LE(count, start);
    return start;
  }

  /** Every field gets eight bytes. Little-endian, a narrower scalar is then the start of its slot. */
  #table({ fields }: Table): number {
    const directory = this.#claim(4 + 2 * fields.length);
    const start = this.#claim(8 + 8 * fields.length);
    this.#bytes.writeUInt16LE(4 + 2 * fields.length, directory);
    this.#bytes.writeUInt16LE(8 + 8 * fields.length, directory + 2);
    this.#bytes.writeInt32LE(start - directory, start);
    for (const [i, value] of fields.entries()) {
      if (value === undefined) continue;
      this.#bytes.writeUInt16LE(8 + 8 * i, directory + 4 + 2 * i);
      this.#put(start + 8 + 8 * i, value);
    }
    return start;
  }

  #put(place: number, value: NonNullable<Value>): void {
    if (typeof value === "number") {
      this.#bytes.writeBigInt64LE(BigInt(value), place);
      return;
    }
    let start: number;
    if (typeof value === "string") {
      const size = Buffer.byteLength(value);
      start = this.#vector(size, size + 1);
      this.#bytes.write(value, start + 4);
    } else if ("pairs" in value) {
      start = this.#vector(value.pairs.length / 2, 8 * value.pairs.length);
      for (const [i, long] of value.pairs.entries())
        this.#put(start + 4 + 8 * i, long);
    } else if ("tables" in value) {
      start = this.#vector(value.tables.length, 4 * value.tables.length);
      for (const [i, table] of value.tables.entries())
        this.#put(start + 4 + 4 * i, table);
    } else {
      start = this.#table(value);
    }
    this.#bytes.writeUInt32LE(start - place, place);
  }

  finish(root: Table): Uint8Array {
    this.#put(this.#claim(4), root);
    return this.#bytes.subarray(0, this.#claim(0));
  }
}

/** The bytes of a table and all that it holds, padded to a multiple of eight. */
export function writeFlatbuffer(root: Table): Uint8Array {
  return new Writer().finish(root);
}
