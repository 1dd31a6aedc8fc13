// The two data sets of Bakar, Kokic and Jin (2016), with all but their "fit" rows held out.
import { sharedTable } from "../../../support/shared.ts";

export const OZONE = {
  folder: "ny-ozone",
  file: "ozone.csv",
  data: { time: "date", response: ["o8hrmax"], covariates: ["cMAXTMP"], transform: "sqrt" },
};

export const TEMPERATURE = {
  folder: "murray-darling-tmax",
  file: "tmax.csv",
  data: { time: "month", response: ["tmax"], covariates: ["soi", "grid"] },
};

export const rowsOf = ({ folder, file }) => sharedTable(`${folder}/${file}`);

export function importSet(project, set) {
  const rows = rowsOf(set).map((row) => ({ ...row, held: Number(row.split !== "fit") }));
  return project.importRows(set.folder, rows, { x: "lon", y: "lat", crs: "EPSG:4326" });
}

export function specOf(set, options = {}) {
  const data = { layer: set.folder, unit: "station", holdout: "held", ...set.data };
  return { model: "point.varying", data, options };
}
