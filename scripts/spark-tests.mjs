// Checks our recorded answers against PySpark, which it installs, and exchanges saved models with it.
// Needs a build, and Python 3.10 and Java 17, or later ones.
// Usage: npm run test:spark -- [PATTERN] runs the tests whose names match; -- --record [FILE…] fills in missing answers.
import { startVitest } from "vitest/node";
import { python, root, run } from "./commands.mjs";

const interpreter = python("pyspark", "test/spark/requirements.txt");
const args = process.argv.slice(2);

if (args.includes("--record")) {
  run(interpreter, "test/spark/answers.py", ...args);
} else {
  const vitest = await startVitest("test", [], {
    root,
    watch: false,
    include: ["test/spark/exchange.ts"],
    testNamePattern: args[0],
    provide: { python: interpreter },
  });
  const files = vitest.state.getTestModules();
  const [passed, failed] = ["passed", "failed"].map(
    (state) =>
      files.flatMap((file) => [...file.children.allTests(state)]).length,
  );
  // A file that cannot be loaded has no tests to fail.
  const broken = files.filter((file) => file.errors().length > 0).length;
  console.log(`${passed} passed, ${failed + broken} failed`);
  if (passed === 0) process.exitCode = 1;
}
