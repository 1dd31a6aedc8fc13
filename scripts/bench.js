// Runs each file of test/bench in a process of its own. Arguments pick files by part of their name.
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";

const filters = process.argv.slice(2);
console.log(`${cpus()[0].model}, ${availableParallelism()} cores`);
for (const file of readdirSync("test/bench")) {
  if (filters.length > 0 && !filters.some((filter) => file.includes(filter))) continue;
  // Through npm, so that it is Node 24 even on the run that installed it.
  if (
    spawnSync(`npm exec --no -- node test/bench/${file}`, { shell: true, stdio: "inherit" })
      .status !== 0
  )
    process.exitCode = 1;
}
