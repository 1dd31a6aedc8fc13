// Rasters of one grid, a file for each time, as one layer.
import { basename, extname } from "node:path";
import { InputError } from "../../../core/errors.ts";
import { gridBox } from "../../../core/spatial/grid.ts";
import { counted } from "../../../core/wording.ts";
import { isCalendarTime } from "../../data/time.ts";
import type { RasterBlock, RasterSource } from "../../project/rasters.ts";
import type { Reading } from "../settings.ts";
import { settleRaster } from "./grid.ts";

const YEAR = String.raw`(?<!\d)((?:1[6-9]|2[0-2])\d\d)`;
const SPELLINGS: [string, (parts: string[]) => string][] = [
  [
    String.raw`[-_.]?(\d\d)[-_.]?(\d\d)[T_ .-]?(\d\d)[-_.:h]?(\d\d)?(?:[-_.:]?00)?`,
    ([year, month, day, hour, minute = "00"]) => `${year}-${month}-${day}T${hour}:${minute}`,
  ],
  [String.raw`[-_.]?(\d\d)[-_.]?(\d\d)`, (parts) => parts.join("-")],
  // A day of the year, as satellite products write it.
  [
    String.raw`[-_.]?(00[1-9]|0[1-9]\d|[12]\d\d|3[0-6]\d)`,
    ([year, day]) => new Date(Date.UTC(Number(year), 0, Number(day))).toISOString().slice(0, 10),
  ],
  [String.raw`[-_.M]?(\d\d)`, (parts) => parts.join("-")],
  [String.raw`[-_.]?Q(\d)`, (parts) => parts.join("Q")],
  ["", ([year]) => year],
];

/** The times in files' names, by the fullest spelling that gives each file its own; and the rest of the first name. */
export function timesInNames(paths: string[]): { times: string[]; stem: string } | undefined {
  const stems = paths.map((path) => basename(path, extname(path)));
  for (const [rest, label] of SPELLINGS) {
    const pattern = new RegExp(`${YEAR}${rest}(?!\\d)`, "i");
    const times = stems
      .map((stem) => pattern.exec(stem))
      .map((parts) => (parts ? label(parts.slice(1)) : ""));
    const others = new Set(
      stems.map((stem) => stem.replace(pattern, "").replaceAll(/\d{7,}|^[-_. ]+|[-_. ]+$/g, "")),
    );
    if (times.every(isCalendarTime) && new Set(times).size === times.length && others.size === 1)
      return { times, stem: [...others][0] || "value" };
  }
  return undefined;
}

export async function readStack(
  paths: string[],
  reading: Reading,
  read: (path: string, reading: Reading) => Promise<RasterSource>,
): Promise<RasterSource> {
  const sources: RasterSource[] = [];
  const readings = paths.map(() => ({ ...reading }));
  try {
    for (const [k, path] of paths.entries()) sources.push(await read(path, readings[k]));
  } finally {
    Object.assign(reading, readings[0]);
  }
  const [first] = sources;
  const [firstFile] = paths.map((path) => basename(path));
  const areDated = sources.every(({ times }) => times[0] !== "");
  const named = areDated ? undefined : timesInNames(paths);
  if (!areDated && (!named || sources.some(({ times }) => times.length > 1))) {
    throw new InputError(
      `"${firstFile}" and the other ${counted(paths.length - 1, "file")} do not differ by just a date in their names, such as rain_2020-07.tif. Rename them so, or import them one by one.`,
    );
  }
  for (const [k, { grid, crs, variables }] of sources.entries()) {
    const isSameGrid =
      grid.columns === first.grid.columns &&
      grid.rows === first.grid.rows &&
      gridBox(grid).every(
        (edge, side) => Math.abs(edge - gridBox(first.grid)[side]) < 1e-3 * grid.cellWidth,
      );
    const isSameVariables =
      variables.length === first.variables.length &&
      (variables.length === 1 || String(variables) === String(first.variables));
    if (isSameGrid && crs.wkt === first.crs.wkt && isSameVariables) continue;
    throw new InputError(
      `"${basename(paths[k])}" has a different ${!isSameVariables ? "set of bands" : isSameGrid ? "coordinate system" : "grid"} from "${firstFile}", so they cannot be one stack. Resample it, or leave it out.`,
    );
  }

  const timesOf = (k: number): string[] => (named ? [named.times[k]] : sources[k].times);
  const times = sources
    .flatMap((_, k) => timesOf(k))
    .sort(new Intl.Collator("en", { numeric: true }).compare);
  async function* blocks(): AsyncGenerator<RasterBlock> {
    for (const [k, source] of sources.entries()) {
      const places = timesOf(k).map((time) => times.indexOf(time));
      for await (const block of source.blocks()) yield { ...block, time: places[block.time] };
    }
  }
  const notes = [
    ...new Set(sources.flatMap((source) => source.notes)),
    `${counted(paths.length, "file")} became one stack, from ${times[0]} to ${times.at(-1)}${named ? ", by the dates in their names" : ""}.`,
  ];
  const variables = named && first.variables.length === 1 ? [named.stem] : first.variables;
  return settleRaster(
    firstFile,
    {
      ...first,
      variables,
      times,
      bytes: sources.some(({ bytes }) => bytes === 8) ? 8 : 4,
      notes,
      blocks,
    },
    reading,
  );
}
