// The steps that start a lineage.
import { CHUNK } from "../callback/pace.js";
import { DataFrame } from "../dataframe/dataframe.js";
import { rowGroups } from "../dataframe/results.js";
import { CONNECTION, RELATION } from "../internal.js";
import type { Relation } from "../plan/relation.js";
import type { SparkSession } from "../session/spark-session.js";
import type { Row } from "../values/row.js";
import { Lineage, type Run } from "./lineage.js";

/** Spark's rule for where one of several even shares starts and ends. */
export function share(
  length: number,
  index: number,
  shares: number,
): [from: number, to: number] {
  return [
    Math.floor((index * length) / shares),
    Math.floor(((index + 1) * length) / shares),
  ];
}

/** A span of an array, in chunks. */
export function* sliced<T>(
  items: readonly T[],
  from = 0,
  to = items.length,
): Generator<T[]> {
  for (let at = from; at < to; at += CHUNK)
    yield items.slice(at, Math.min(to, at + CHUNK));
}

/** The items of an array, in even shares. */
export function parallelized<T>(
  items: readonly T[],
  partitions: number,
): Lineage<T> {
  return new Lineage("parallelize", [], partitions, (index) =>
    sliced(items, ...share(items.length, index, partitions)),
  );
}

/** The numbers from a start up to but not including an end. */
export function counted(
  start: number,
  end: number,
  step: number,
  partitions: number,
): Lineage<number> {
  const length = Math.max(0, Math.ceil((end - start) / step));
  return new Lineage("range", [], partitions, function* (index) {
    const [from, to] = share(length, index, partitions);
    for (let at = from; at < to; at += CHUNK)
      yield Array.from(
        { length: Math.min(CHUNK, to - at) },
        (_, i) => start + (at + i) * step,
      );
  });
}

/** A running query, and how far it has been read. */
interface Cursor {
  readonly groups: AsyncGenerator<Row[], void>;
  position: number;
  rest: Row[];
}

async function* advance(
  cursor: Cursor,
  from: number,
  to: number,
): AsyncGenerator<Row[]> {
  while (cursor.position < to) {
    const group =
      cursor.rest.length > 0 ? cursor.rest : (await cursor.groups.next()).value;
    if (!group) return;
    const { position } = cursor;
    cursor.rest = group.slice(to - position);
    cursor.position += group.length - cursor.rest.length;
    yield group.slice(Math.max(0, from - position), to - position);
  }
}

/** The rows of a query, in even shares. Partitions that are read in order share one run of it, after a count. */
export function queried(
  method: string,
  session: SparkSession,
  relation: Relation,
  partitions: number,
  serial = false,
): Lineage<Row> {
  const open = ({ signal }: Run) =>
    rowGroups<Row>(session[CONNECTION], relation, { signal }, serial);
  if (partitions === 1)
    return new Lineage(method, [], 1, (_, run) => open(run));
  const count = ({ signal }: Run) =>
    new DataFrame(session, relation).count({ signal });
  const waiting = () => new Set<Cursor>();
  return new Lineage(method, [], partitions, async function* (index, run) {
    const [from, to] = share(await run.once(count), index, partitions);
    const idle = run.once(waiting);
    let cursor = [...idle].find(({ position }) => position <= from);
    if (!cursor) {
      const groups = open(run);
      run.cleanups.push(() => groups.return());
      cursor = { groups, position: 0, rest: [] };
    }
    idle.delete(cursor);
    // A query that draws random numbers may give more rows than it counted.
    yield* advance(
      cursor,
      from,
      index === partitions - 1 ? Number.POSITIVE_INFINITY : to,
    );
    idle.add(cursor);
  });
}

/** Hadoop takes several paths in one string, with commas between them that are outside a glob's braces. */
function pathsIn(name: string): string[] {
  return name.split(/,(?![^{]*\})/);
}

/** The lines of files, which the engine lists, unpacks, decodes and splits. */
export function lines(
  session: SparkSession,
  name: string,
  partitions: number,
): Lineage<string> {
  const relation = session.read.text(pathsIn(name)).select("value")[RELATION];
  // One thread outruns JavaScript, and more would only pile up lines in memory.
  const rows = queried("textFile", session, relation, partitions, true);
  return new Lineage("textFile", [], partitions, async function* (index, run) {
    for await (const chunk of rows.read(index, run))
      yield chunk.map((row) => row.value as string);
  });
}

/** The URL and the text of each file. */
export function wholeFiles(
  session: SparkSession,
  name: string,
  partitions: number,
): Lineage<[string, string]> {
  const list = () => session.read.text(pathsIn(name)).inputFiles();
  return new Lineage(
    "wholeTextFiles",
    [],
    partitions,
    async function* (index, run) {
      const files = await run.once(list);
      for (const file of files.slice(
        ...share(files.length, index, partitions),
      )) {
        const text = session.read.option("wholetext", true).text(file);
        const [row] = await text.collect<{ value: string }>({
          signal: run.signal,
        });
        yield [[file, row?.value ?? ""] as [string, string]];
      }
    },
  );
}
