// The Adriatic wave directions, as layers with a hold-out.
import { Rng } from "../../../../core/random/rng.ts";
import { sharedTable } from "../../../support/shared.ts";

export const waves = (file) => sharedTable(`adriatic-waves/${file}.csv`);

/** The model and priors of the reference's fits to bench_storm. */
export const STORM_PRIORS = {
  correlation: "exponential",
  nugget: false,
  variancePrior: [3, 0.5],
  decayBounds: [0.01469, 0.3565],
};

/** Imports the training rows with one other set held out, and returns a spec for them. */
export async function benchSpec(project, bench, set = "test") {
  const layer = `${bench} ${set}`;
  const rows = waves(`bench_${bench}`)
    .filter((row) => row.set === "train" || row.set === set)
    .map((row) => ({ ...row, held: Number(row.set === set) }));
  await project.importRows(layer, rows, { x: "x_km", y: "y_km", crs: "local-km" });
  return specOf(layer);
}

/** One hour at all 1,494 sites, of which about `heldShare` are held out. */
export async function hourSpec(project, file, time, heldShare) {
  const rng = new Rng(1);
  const layer = `${time.replace(/\D/g, "")} ${heldShare}`;
  const rows = waves(file)
    .filter((row) => row.time === time)
    .map((row) => ({ ...row, held: Number(rng.uniform() < heldShare) }));
  await project.importRows(layer, rows);
  return specOf(layer);
}

function specOf(layer) {
  const data = { layer, unit: "site", time: "time", response: ["dir_deg"], holdout: "held" };
  return { model: "circular.wrapped", data };
}
