// Monthly temperatures at 356 stations of the northeastern US, with cells and whole stations held out.
import { sharedPath, sharedTable } from "../support/shared.ts";

export const SPEC = {
  model: "point.dynamic",
  data: {
    layer: "monthly",
    unit: "station",
    time: "month",
    geometry: { layer: "stations", key: "station" },
    response: ["temp_c"],
    covariates: ["elev_m"],
    holdout: "hidden",
  },
};

/** Imports the stations, the reference knots and the first months. Returns the monthly rows. */
export async function importTemperatures(project, months, keep = (_station) => true) {
  const plane = { crs: "local-km", x: "x_km", y: "y_km" };
  const stations = sharedTable("ne-temperature/stations.csv").filter(keep);
  const kept = new Set(stations.map(({ station }) => station));
  const rows = sharedTable("ne-temperature/monthly.csv")
    .filter(({ station, t }) => Number(t) <= months && kept.has(station))
    .map((row) => ({ ...row, hidden: row.holdout ? 1 : 0 }));
  await project.importRows("stations", stations, plane);
  await project.importRows("monthly", rows);
  await project.importFile(sharedPath("ne-temperature/knots25.csv"), plane);
  return rows;
}
