// Arrow arrays to JavaScript values. Values are read on demand, so what lies under a null is never looked at.
import type { Batch } from "../arrow/read-stream.js";
import {
  DenseMatrix,
  DenseVector,
  SparseMatrix,
  SparseVector,
} from "../linalg/index.js";
import type { DataType, StructField } from "../plan/generated/types.js";
import { DAY, dateAt } from "./dates.js";
import * as scalars from "./read-scalars.js";
import type { Row } from "./row.js";
import { type Reader, rowShape } from "./row-shape.js";

/** Takes one array, of this length, from each batch of a result. */
type Opener<T = unknown> = (batch: Batch, length: number) => Reader<T>;

interface Context {
  /** The name for messages. */
  readonly column: string;
  /** Whether `tindra.exactNumbers` is set. */
  readonly exact: boolean;
}

/** The length of the next array, and which of its values are not null. */
function header(batch: Batch): {
  length: number;
  valid: Reader<boolean> | undefined;
} {
  const { length, nulls } = batch.node();
  const validity = batch.buffer(Uint8Array);
  return { length, valid: nulls > 0 ? scalars.bits(validity) : undefined };
}

/** The values of the next array, whose header is skipped because its nulls are never read. */
function unchecked<T>(batch: Batch, open: (batch: Batch) => T): T {
  header(batch);
  return open(batch);
}

/** Reads the lists inside vectors and matrices as views of their numbers. */
function numberLists(
  batch: Batch,
  Type: typeof Int32Array | typeof Float64Array,
): Reader<Int32Array | Float64Array> {
  const offsets = unchecked(batch, () => batch.buffer(Int32Array));
  const numbers = unchecked(batch, () =>
    batch.buffer<Int32Array | Float64Array>(Type),
  );
  return (i) => numbers.subarray(offsets[i], offsets[i + 1]);
}

const vectors: Opener = (batch) => {
  const dense = unchecked(batch, () => batch.buffer(Int8Array));
  const sizes = unchecked(batch, () => batch.buffer(Int32Array));
  const [indices, values] = [
    numberLists(batch, Int32Array),
    numberLists(batch, Float64Array),
  ];
  return (i) =>
    dense[i]
      ? new DenseVector(values(i))
      : new SparseVector(sizes[i] as number, indices(i), values(i));
};

const matrices: Opener = (batch) => {
  const dense = unchecked(batch, () => batch.buffer(Int8Array));
  const heights = unchecked(batch, () => batch.buffer(Int32Array));
  const widths = unchecked(batch, () => batch.buffer(Int32Array));
  const [colPtrs, rowIndices] = [
    numberLists(batch, Int32Array),
    numberLists(batch, Int32Array),
  ];
  const values = numberLists(batch, Float64Array);
  const transposed = scalars.bits(
    unchecked(batch, () => batch.buffer(Uint8Array)),
  );
  return (i) => {
    const [height, width] = [heights[i] as number, widths[i] as number];
    return dense[i]
      ? new DenseMatrix(height, width, values(i), transposed(i))
      : new SparseMatrix(
          height,
          width,
          colPtrs(i),
          rowIndices(i),
          values(i),
          transposed(i),
        );
  };
};

function arrays(element: (batch: Batch) => Reader): Opener {
  return (batch) => {
    const offsets = batch.buffer(Int32Array);
    const read = element(batch);
    return (i) => {
      const start = offsets[i] as number;
      const items = new Array((offsets[i + 1] as number) - start);
      for (let k = 0; k < items.length; k++) items[k] = read(start + k);
      return items;
    };
  };
}

function maps(
  key: (batch: Batch) => Reader,
  value: (batch: Batch) => Reader,
): Opener {
  return (batch) => {
    const offsets = batch.buffer(Int32Array);
    const [readKey, readValue] = unchecked(
      batch,
      () => [key(batch), value(batch)] as const,
    );
    return (i) => {
      const map = new Map();
      for (let k = offsets[i] as number; k < (offsets[i + 1] as number); k++)
        map.set(readKey(k), readValue(k));
      return map;
    };
  };
}

/** The columns of a result, or the fields of a struct, as Rows. */
export function rows(
  fields: readonly StructField[],
  exact: boolean,
  parent?: string,
): Opener<Row> {
  const shape = rowShape(fields.map(({ name }) => name));
  const columns = fields.map(({ name, dataType }) =>
    nullable(dataType, { column: parent ? `${parent}.${name}` : name, exact }),
  );
  return (batch, length) =>
    shape(
      columns.map((open) => open(batch)),
      length,
    );
}

function indexed(values: ArrayLike<unknown>): Reader {
  return (i) => values[i];
}

function values(
  type: Exclude<DataType, { kind: "null" }>,
  context: Context,
): Opener {
  const { column, exact } = context;
  switch (type.kind) {
    case "boolean":
      return (batch) => scalars.bits(batch.buffer(Uint8Array));
    case "byte":
      return (batch) => indexed(batch.buffer(Int8Array));
    case "short":
      return (batch) => indexed(batch.buffer(Int16Array));
    case "integer":
      return (batch) => indexed(batch.buffer(Int32Array));
    case "long":
      return (batch) =>
        exact
          ? indexed(batch.buffer(BigInt64Array))
          : scalars.safeIntegers(batch, column);
    case "float":
      return (batch) => indexed(batch.buffer(Float32Array));
    case "double":
      return (batch) => indexed(batch.buffer(Float64Array));
    case "decimal":
      return (batch) => scalars.decimals(batch, type.scale, exact);
    case "string":
      return scalars.strings;
    case "binary":
      return (batch) => {
        const [offsets, bytes] = [
          batch.buffer(Int32Array),
          batch.buffer(Uint8Array),
        ];
        return (i) => bytes.slice(offsets[i], offsets[i + 1]);
      };
    case "date":
      return (batch) => {
        const days = batch.buffer(Int32Array);
        return (i) => dateAt((days[i] as number) * DAY);
      };
    case "timestamp":
    case "timestampNtz":
      return (batch) => {
        const read = scalars.milliseconds(batch, true);
        return (i) => dateAt(read(i));
      };
    case "dayTimeInterval":
      return (batch) => scalars.milliseconds(batch, false);
    case "yearMonthInterval":
      return (batch) => scalars.yearMonthIntervals(batch, type.start, type.end);
    case "calendarInterval":
      return scalars.calendarIntervals;
    case "array":
      return arrays(nullable(type.element, context));
    case "map":
      return maps(nullable(type.key, context), nullable(type.value, context));
    case "struct":
      return rows(type.fields, exact, column);
    case "vector":
      return vectors;
    case "matrix":
      return matrices;
  }
}

/** Takes one column from each batch. */
export function nullable(
  type: DataType,
  context: Context,
): (batch: Batch) => Reader {
  if (type.kind === "null") {
    return (batch) => {
      batch.node();
      return () => null;
    };
  }
  const open = values(type, context);
  return (batch) => {
    const { length, valid } = header(batch);
    const read = open(batch, length);
    return valid ? (i) => (valid(i) ? read(i) : null) : read;
  };
}
