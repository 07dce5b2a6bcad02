// Checks our recorded answers against PySpark, which it installs. Needs Python 3.10 and Java 17, or later ones.
import { python, run } from "./commands.mjs";

run(
  python("pyspark", "test/spark/requirements.txt"),
  "test/spark/answers.py",
  ...process.argv.slice(2),
);
