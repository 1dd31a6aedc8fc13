// Writes small polygon shapefiles, for tests of the reader.
import { zipSync } from "fflate";

export const WGS84_PRJ =
  'GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]]';

/** A clockwise ring, as an outline must be. */
export const square = (x, y, size = 1) => [
  x,
  y,
  x,
  y + size,
  x + size,
  y + size,
  x + size,
  y,
  x,
  y,
];

const integers = (...values) => Buffer.from(Int32Array.from(values).buffer);

function shp(shapes) {
  const records = shapes.map((rings, index) => {
    const starts = rings?.map((_, k) =>
      rings.slice(0, k).reduce((sum, ring) => sum + ring.length / 2, 0),
    );
    const points = Float64Array.from(rings?.flatMap((ring) => [...ring]) ?? []);
    const content = rings
      ? Buffer.concat([
          integers(5),
          Buffer.alloc(32),
          integers(rings.length, points.length / 2, ...starts),
          Buffer.from(points.buffer),
        ])
      : integers(0);
    return Buffer.concat([integers(index + 1, content.length / 2).swap32(), content]);
  });
  const body = Buffer.concat(records);
  return Buffer.concat([
    integers(9994, 0, 0, 0, 0, 0, 50 + body.length / 2).swap32(),
    integers(1000, 5),
    Buffer.alloc(64),
    body,
  ]);
}

const WIDTH = 40;

function dbf(rows, encode, deleted) {
  const names = Object.keys(rows[0]);
  const header = Buffer.alloc(32 * (names.length + 1) + 1);
  header.writeUInt32LE(rows.length, 4);
  header.writeUInt16LE(header.length, 8);
  header.writeUInt16LE(1 + WIDTH * names.length, 10);
  names.forEach((name, k) => {
    header.write(name, 32 * (k + 1));
    header.write(typeof rows[0][name] === "number" ? "N" : "C", 32 * (k + 1) + 11);
    header[32 * (k + 1) + 16] = WIDTH;
  });
  header[header.length - 1] = 0x0d;
  const cell = (value) =>
    Buffer.concat([encode(String(value ?? "")), Buffer.alloc(WIDTH, " ")], WIDTH);
  return Buffer.concat([
    header,
    ...rows.flatMap((row, k) => [
      Buffer.from(deleted.includes(k) ? "*" : " "),
      ...names.map((name) => cell(row[name])),
    ]),
  ]);
}

/** Files by name. Each shape is a list of rings, or null. */
export function shapefile(
  stem,
  rows,
  shapes,
  { prj = WGS84_PRJ, cpg, encode = Buffer.from, deleted = [] } = {},
) {
  const parts = Object.entries({ shp: shp(shapes), dbf: dbf(rows, encode, deleted), prj, cpg });
  return Object.fromEntries(
    parts
      .filter(([, contents]) => contents)
      .map(([ending, contents]) => [`${stem}.${ending}`, Buffer.from(contents)]),
  );
}

export const zipped = (files) => Buffer.from(zipSync(files));
