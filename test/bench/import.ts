import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { measure, report } from "../support/bench.ts";
import { testProject } from "../support/project.ts";

const CASES = [
  ["rows.csv", 1e6, "rows of 5 columns"],
  ["rows.csv", 1e7, "rows of 5 columns"],
  ["polygons.shp", 8500, "polygons of 200 vertices"],
  ["polygons.shp", 85_000, "polygons of 200 vertices"],
];

for (const [name, count, what] of CASES) {
  await using project = testProject();
  const file = join(project.folder, name);
  // Another process makes the file, so that the memory measured is the import's alone.
  execFileSync(process.execPath, ["test/support/large-files.ts", file, String(count)]);
  const { result, ...cost } = await measure(() => project.importFile(file));
  report(`import, ${result.count.toLocaleString("en-US")} ${what}`, {
    ...cost,
    microsecondsEach: (1e6 * cost.seconds) / count,
  });
}
