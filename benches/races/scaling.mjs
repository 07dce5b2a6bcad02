// How the races scale on Tindra: from one thread to two, and from a tenth of the data to all of it.
import { median } from "../measure.mjs";
import { once, RACES, raceInput, sideBySide } from "./race.mjs";

const THREADS = Object.entries({ one: 1, two: 2 });

const total = (values) => values.reduce((sum, value) => sum + value);

/** A process is quicker in pages that the one before it has just freed, so one thread and two take turns to go first. */
async function round(name, whole, tenth, isSwapped) {
  const found = {};
  for (const [key, threads] of isSwapped ? THREADS.toReversed() : THREADS)
    found[key] = once(name, `tindra-${threads}`, whole);
  found.small = once(name, "tindra-2", tenth);
  // What the machine's second core is worth to this work, with nothing to share or wait for.
  found.apart = { seconds: (await sideBySide(name, whole)) / 2 };
  return found;
}

export async function scaling({ scale, runs, races = Object.keys(RACES) }) {
  let right = true;
  for (const name of races) {
    const [tenth, whole] = [scale / 10, scale].map((size) =>
      raceInput(RACES[name].file, size),
    );
    const rounds = [];
    for (let run = 0; run < runs; run++)
      rounds.push(await round(name, whole, tenth, run % 2 === 1));
    const ratio = (a, b, figure, pick = median) => {
      const [top, bottom] = [a, b].map((key) =>
        pick(rounds.map((found) => found[key][figure])),
      );
      return `${(top / bottom).toFixed(2)}×`;
    };
    // A shared core is either fast or slow for seconds on end, and a median jumps between the two.
    const overall = ratio("one", "two", "seconds", total);
    const busy = median(rounds.map(({ two }) => two.cores)).toFixed(2);
    const same = rounds.every(({ one, two }) => one.result === two.result);
    console.log(
      `${name.padEnd(10)}two threads are ${ratio("one", "two", "seconds")} as fast as one (${overall} in total time, with ${busy} cores busy), and two processes ${ratio("one", "apart", "seconds")}; ten times the data takes ${ratio("two", "small", "seconds")} the time and ${ratio("two", "small", "megabytes")} the memory${same ? "" : ", but the threads change the result"}`,
    );
    right &&= same;
  }
  return right;
}
