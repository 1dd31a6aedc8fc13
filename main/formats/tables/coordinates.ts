// Makes points of a table's coordinate columns.
import { InputError } from "../../../core/errors.ts";
import { counted, listed } from "../../../core/wording.ts";
import { CRS_REMEDY, type Crs, WGS84, parseCrs } from "../../crs/crs.ts";
import type { Feature, FeatureSource, Field, Value } from "../../project/layers.ts";
import type { ImportSettings } from "../settings.ts";

const DEGREES = [
  /^(decimal)?(lon|long|lng|longitude|longitud|länge|laenge|längengrad)(dd|deg|degrees|e|wgs84)?$/,
  /^(decimal)?(lat|latitude|latitud|breite|breitengrad)(dd|deg|degrees|n|wgs84)?$/,
];
const PLANAR = [
  /^(point)?(x|east|easting|rechtswert)(m|km|coord)?$/,
  /^(point)?(y|north|northing|hochwert)(m|km|coord)?$/,
];
const SEXAGESIMAL =
  /^([NSEW])?\s*([-−+])?([\d.]+)(?:[°º:d\s]+(?:([\d.]+)(?:['′’:m\s]+(?:([\d.]+)\s*(?:["″”]|'')?)?)?)?)?\s*([NSEW])?$/i;

/** A number, or degrees, minutes and seconds. NaN if it is neither. */
export function parseCoordinate(value: string | number): number {
  if (typeof value === "number") return value;
  const parts = SEXAGESIMAL.exec(value.replace(",", "."));
  if (!parts) return NaN;
  const [, before, sign, degrees, minutes = "0", seconds = "0", after] = parts;
  if (Number(minutes) >= 60 || Number(seconds) > 60) return NaN;
  const size = Number(degrees) + Number(minutes) / 60 + Number(seconds) / 3600;
  return /[SW]/i.test(before ?? after ?? "") || /[-−]/.test(sign ?? "") ? -size : size;
}

function pairNamed(fields: Field[], patterns: RegExp[]): number[] | undefined {
  const bare = fields.map((field) => field.name.toLowerCase().replace(/[^\p{L}\d]/gu, ""));
  const pair = patterns.map((pattern) => bare.findIndex((name) => pattern.test(name)));
  return pair.includes(-1) ? undefined : pair;
}

function pairChosen(file: string, fields: Field[], { x, y }: ImportSettings): number[] | undefined {
  if (x === undefined && y === undefined) return undefined;
  if (x === undefined || y === undefined)
    throw new InputError(`Name both coordinate columns of "${file}" (--x and --y).`);
  const names = fields.map((field) => field.name);
  return [x, y].map((name) => {
    if (names.includes(name)) return names.indexOf(name);
    throw new InputError(`"${file}" has no column "${name}". Choose one of: ${listed(names, 30)}.`);
  });
}

export async function withPoints(
  file: string,
  source: FeatureSource,
  settings: ImportSettings,
): Promise<FeatureSource> {
  const { fields, notes } = source;
  const given = settings.crs === undefined ? undefined : await parseCrs(settings.crs);
  const degrees = pairNamed(fields, DEGREES);
  const planar = pairNamed(fields, PLANAR);
  const pair =
    pairChosen(file, fields, settings) ??
    (given && given.kind !== "geographic" ? (planar ?? degrees) : (degrees ?? planar));
  if (!pair) {
    if (given)
      notes.push(
        `No coordinate columns were recognised, so ${given.id} was not used. To make points, name them (--x and --y).`,
      );
    return source;
  }
  const [x, y] = pair.map((column) => fields[column].name);
  if (!given && !(/lon|lng/i.test(x) && /lat/i.test(y)) && String(pair) !== String(degrees)) {
    if (settings.x)
      throw new InputError(
        `"${file}" does not say what "${x}" and "${y}" are measured in. ${CRS_REMEDY}`,
      );
    notes.push(
      `"${x}" and "${y}" look like coordinates, but in no stated system, so this is a plain table. ${CRS_REMEDY}`,
    );
    return source;
  }
  if (!given) notes.push(`"${x}" and "${y}" were taken as longitude and latitude (EPSG:4326).`);
  const crs = given ?? WGS84;
  Object.assign(settings, { x, y, crs: settings.crs ?? crs.id });

  const pointIn = (values: Value[]): ReturnType<typeof pointOf> =>
    pointOf(values[pair[0]], values[pair[1]], crs);

  // A pass of its own, so that a bad position is refused before the project is touched.
  let row = 0;
  let unplaced = 0;
  let fitsDegrees = crs.kind === "projected" && String(pair) === String(degrees);
  for await (const batch of source.batches()) {
    for (const { values } of batch) {
      const point = pointIn(values);
      row++;
      if (point === null) unplaced++;
      if (point) fitsDegrees &&= Math.abs(point[0]) <= 360 && Math.abs(point[1]) <= 90;
      if (point !== undefined) continue;
      throw new InputError(
        `Row ${row.toLocaleString("en-US")} of "${file}" has "${x}" = ${values[pair[0]]} and "${y}" = ${values[pair[1]]}, which is not a position in ${crs.id}. Mend the row, or check the columns (--x, --y) and the coordinate system (--crs).`,
      );
    }
  }
  if (fitsDegrees && unplaced < row)
    throw new InputError(
      `"${x}" and "${y}" of "${file}" look like degrees, but ${crs.id} is a projected system. --crs says what the file is in, and does not convert it: leave it out, or give a geographic system.`,
    );
  if (unplaced > 0)
    notes.push(`${counted(unplaced, "row")} had no coordinates, and so no place on the map.`);

  const placed = ({ values }: Feature): Feature => {
    const point = pointIn(values);
    return { values, shape: point && [[point]] };
  };
  async function* batches(): AsyncGenerator<Feature[]> {
    for await (const batch of source.batches()) yield batch.map(placed);
  }
  return { fields, notes, geometry: { type: "POINT", crs }, batches };
}

/** Null if a coordinate is missing, and undefined if one is impossible. */
function pointOf(first: Value, second: Value, crs: Crs): Float64Array | null | undefined {
  if (first === null || second === null) return null;
  const x = parseCoordinate(first);
  const y = parseCoordinate(second);
  if (!Number.isFinite(x + y)) return undefined;
  if (crs.kind !== "geographic" || crs.unit !== 1) return Float64Array.of(x, y);
  return Math.abs(y) <= 90 && x >= -180 && x <= 360
    ? Float64Array.of(x > 180 ? x - 360 : x, y)
    : undefined;
}
