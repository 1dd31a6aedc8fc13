import { appendFileSync } from "node:fs";
import { Rng } from "../../core/random/rng.ts";
import { measure, report } from "../support/bench.ts";
import { testProject } from "../support/project.ts";
import { shapefile } from "../support/shapefile.ts";

const VERTICES = 200;
const rng = new Rng(1);

async function time(title, write) {
  await using project = testProject();
  const file = write(project);
  // The megabytes are those of the import, not of making its file.
  globalThis.gc?.();
  const { result, ...cost } = await measure(() => project.importFile(file));
  report(title, { ...cost, microsecondsEach: (1e6 * cost.seconds) / result.count });
}

for (const rows of [1e6, 1e7]) {
  await time(`import, a table of ${rows.toLocaleString("en-US")} rows`, (project) => {
    const file = project.write("table.csv", "geoid,year,rate,count,note\n");
    for (let first = 0; first < rows; first += 1e4) {
      const line = (_, k) =>
        `${String((first + k) % 85000).padStart(5, "0")},${1900 + Math.floor((first + k) / 85000)},${(10 * rng.uniform()).toFixed(2)},${rng.integer(9999)},ok\n`;
      appendFileSync(file, Array.from({ length: 1e4 }, line).join(""));
    }
    return file;
  });
}

for (const count of [8500, 85_000]) {
  await time(
    `import, ${count.toLocaleString("en-US")} polygons of ${VERTICES} vertices`,
    (project) => {
      const shapes = Array.from({ length: count }, (_, k) => {
        const ring = new Float64Array(2 * VERTICES + 2);
        for (let v = 0; v < VERTICES; v++) {
          const [angle, radius] = [(-2 * Math.PI * v) / VERTICES, 0.03 + 0.01 * rng.uniform()];
          ring.set(
            [
              0.1 * (k % 300) + radius * Math.cos(angle),
              0.1 * Math.floor(k / 300) + radius * Math.sin(angle),
            ],
            2 * v,
          );
        }
        return [ring.copyWithin(2 * VERTICES, 0, 2)];
      });
      const files = shapefile(
        "areas",
        shapes.map((_, id) => ({ id, name: `Area ${id}` })),
        shapes,
      );
      return Object.entries(files).map(([name, contents]) => project.write(name, contents))[0];
    },
  );
}
