// Writes a large simulated table or shapefile: `node large-files.ts FILE COUNT`.
import { appendFileSync, writeFileSync } from "node:fs";
import { Rng } from "../../core/random/rng.ts";
import { shapefile } from "./shapefile.ts";

const VERTICES = 200;
const AREAS = 85_000;
const [file, count] = [process.argv[2], Number(process.argv[3])];
const rng = new Rng(1);

function line(row) {
  const geoid = String(row % AREAS).padStart(5, "0");
  return `${geoid},${1900 + Math.floor(row / AREAS)},${(10 * rng.uniform()).toFixed(2)},${rng.integer(9999)},ok\n`;
}

function polygon(_, k) {
  const ring = new Float64Array(2 * VERTICES + 2);
  for (let vertex = 0; vertex < VERTICES; vertex++) {
    const [angle, radius] = [(-2 * Math.PI * vertex) / VERTICES, 0.03 + 0.01 * rng.uniform()];
    ring.set(
      [
        0.1 * (k % 300) + radius * Math.cos(angle),
        0.1 * Math.floor(k / 300) + radius * Math.sin(angle),
      ],
      2 * vertex,
    );
  }
  return [ring.copyWithin(2 * VERTICES, 0, 2)];
}

if (file.endsWith(".csv")) {
  writeFileSync(file, "geoid,year,rate,count,note\n");
  for (let first = 0; first < count; first += 1e4)
    appendFileSync(file, Array.from({ length: 1e4 }, (_, k) => line(first + k)).join(""));
} else {
  const rows = Array.from({ length: count }, (_, id) => ({ id, name: `Area ${id}` }));
  const parts = shapefile(
    file.slice(0, -".shp".length),
    rows,
    Array.from({ length: count }, polygon),
  );
  for (const [path, contents] of Object.entries(parts)) writeFileSync(path, contents);
}
