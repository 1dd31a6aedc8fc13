// The Adriatic wave directions, as layers with a hold-out field.
import { Rng } from "../../core/random/rng.ts";
import { sharedTable } from "../support/shared.ts";

const tables = new Map();

function table(file) {
  if (!tables.has(file)) tables.set(file, sharedTable(`adriatic-waves/${file}.csv`));
  return tables.get(file);
}

async function specFor(project, layer, rows, isHidden) {
  const kept = rows.map((row, k) => {
    const { site, lon, lat, time, hm0_m, dir_deg, state } = row;
    return { site, lon, lat, time, hm0_m, dir_deg, state, hidden: Number(isHidden(row, k)) };
  });
  await project.importRows(layer, kept);
  const data = { layer, unit: "site", time: "time", response: ["dir_deg"], holdout: "hidden" };
  return { model: "circular.projected", data };
}

/** A benchmark file's training rows, with one other set held out. */
export function importBenchmark(project, name, set = "test") {
  const rows = table(`bench_${name}`).filter((row) => ["train", set].includes(row.set));
  return specFor(project, `${name}_${set}`, rows, (row) => row.set === set);
}

/** Some of a file's times, by their indices, with all but `training` random sites held out. */
export function importHours(project, file, hours, training) {
  const times = [...new Set(table(file).map(({ time }) => time))];
  const rows = table(file).filter(({ time }) => hours.some((hour) => times[hour] === time));
  const rng = new Rng(1, hours[0], training);
  const sites = [...new Set(rows.map(({ site }) => site))].map((site) => [rng.uniform(), site]);
  const kept = new Set(
    sites
      .sort(([a], [b]) => a - b)
      .slice(0, training)
      .map(([, site]) => site),
  );
  return specFor(project, `${file}_${hours[0]}_${training}`, rows, ({ site }) => !kept.has(site));
}
