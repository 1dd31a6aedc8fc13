// KML placemarks. GDAL's own light reader drops their ExtendedData, which is where the values are.
import { createReadStream } from "node:fs";
import { basename } from "node:path";
import { InputError } from "../../../core/errors.ts";
import { WGS84 } from "../../crs/crs.ts";
import type { Parts } from "../../project/geometry-blob.ts";
import type { FeatureSource } from "../../project/layers.ts";
import type { Reading } from "../settings.ts";
import { ColumnSurvey, distinctNames } from "../tables/columns.ts";
import { type Element, walkXml } from "../xml.ts";
import { chooseKind, settleFeatures } from "./features.ts";

const fresh = (): { cells: Map<string, string>; parts: Parts } => ({
  cells: new Map(),
  parts: { points: [], lines: [], polygons: [] },
});

/** "lon,lat[,height] lon,lat[,height] …" */
function ringOf(text: string): Float64Array {
  const tuples = text
    .trim()
    .replaceAll(/\s*,\s*/g, ",")
    .split(/\s+/);
  return Float64Array.from(
    tuples.flatMap((tuple) => [0, 1].map((axis) => Number.parseFloat(tuple.split(",")[axis]))),
  );
}

export async function readKml(path: string, reading: Reading): Promise<FeatureSource> {
  const file = basename(path);
  const placemarks: ReturnType<typeof fresh>[] = [];
  const folders = new Map<Element | undefined, string>();
  const notes: string[] = [];
  let current = fresh();
  let rings: Float64Array[] = [];
  let fixes: string[] = [];
  await walkXml(file, createReadStream(path), ({ name, attributes, text, parent }) => {
    const { cells, parts } = current;
    const within = parent?.name;
    const set = (field: string | undefined, value = text): void =>
      void (field && cells.set(cells.has(field) ? `${field}_2` : field, value.trim()));
    if (name === "name" && within === "Folder") folders.set(parent, text.trim());
    else if (
      (name === "name" || name === "description" || name === "address") &&
      within === "Placemark"
    )
      set(name);
    else if (name === "SimpleData") set(attributes.name);
    else if (name === "value" && within === "Data" && parent?.parent?.parent?.name === "Placemark")
      set(parent.attributes.name);
    else if (/^Time(Stamp|Span)$/.test(within ?? "") && parent?.parent?.name === "Placemark")
      set(name === "when" ? "time" : name);
    else if (name === "coord") fixes.push(text.trim().split(/\s+/).join(","));
    else if (name === "Track" && fixes.length > 0) {
      parts.lines.push([ringOf(fixes.join(" "))]);
      fixes = [];
    } else if (name === "coordinates" && text.trim() !== "") {
      const boundary = parent?.parent?.name;
      if (within === "Point") parts.points.push([ringOf(text)]);
      else if (boundary === "outerBoundaryIs") rings.unshift(ringOf(text));
      else if (boundary === "innerBoundaryIs") rings.push(ringOf(text));
      else if (within === "LineString" || within === "LinearRing") parts.lines.push([ringOf(text)]);
    } else if (name === "Polygon" && rings.length > 0) {
      parts.polygons.push(rings);
      rings = [];
    } else if (name === "Placemark") {
      if (folders.has(parent)) set("folder", folders.get(parent));
      placemarks.push(current);
      current = fresh();
    } else if (/^(NetworkLink|GroundOverlay)$/.test(name) && notes.length === 0)
      notes.push("Links to other files, and image overlays, were not followed.");
  });
  if (placemarks.length === 0)
    throw new InputError(`"${file}" has no placemarks. ${notes.join(" ")}`.trim());

  const keys = [...new Set(placemarks.flatMap(({ cells }) => [...cells.keys()]))];
  const columns = distinctNames(keys, notes).map((name, k) => {
    const survey = new ColumnSurvey(name, reading);
    placemarks.forEach(({ cells }, row) => survey.see(cells.get(keys[k]) ?? "", row + 1));
    return survey.conclude(file, reading.decimal ?? "point", notes);
  });
  const rows = placemarks.map(({ cells, parts }) => ({
    values: columns.map((column, k) => column.read(cells.get(keys[k]) ?? "")),
    parts: Object.values(parts).some((kind) => kind.length > 0) ? parts : null,
  }));
  return settleFeatures(
    file,
    {
      fields: columns.map((column) => column.field),
      ...chooseKind(file, "placemarks", rows, reading, notes),
      crs: WGS84,
      notes,
    },
    reading,
  );
}
