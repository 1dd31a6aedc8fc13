// A column for each time (HR60, HR70, …) becomes a row for each time.
import { InputError } from "../../../core/errors.ts";
import { listed } from "../../../core/wording.ts";
import { isCalendarTime } from "../../data/time.ts";
import type { Feature, FeatureSource, Field } from "../../project/layers.ts";
import { type ImportSettings, fullYear } from "../settings.ts";
import { distinctNames } from "./columns.ts";

const TIME = String.raw`(?:1[6-9]|2[0-2])\d\d(?:[-_ ]?Q[1-4]|[-_.M]\d\d(?:[-_.]\d\d)?)?`;
const NAMES = [
  new RegExp(String.raw`^(?<stem>|.*?\D)[_ .-]*(?<time>${TIME})$`, "i"),
  new RegExp(String.raw`^(?<time>${TIME})[_ .-]+(?<stem>.+)$`, "i"),
  /^(?<stem>.*?\p{L})_?(?<time>\d\d)$/u,
];

interface Dated {
  column: number;
  stem: string;
  time: string;
  isShort: boolean;
}

/** Numeric fields that share a stem and differ in a time, by stem. */
function findSeries(fields: Field[], settings: ImportSettings): Map<string, Dated[]> {
  const dated = fields.flatMap(({ name }, column): Dated[] => {
    const parts = NAMES.map((pattern) => pattern.exec(name)?.groups).find(Boolean);
    if (!parts) return [];
    const isShort = parts.time.length === 2;
    const time = isShort
      ? String(fullYear(parts.time, settings))
      : parts.time
          .toUpperCase()
          .replace(/[-_ ]Q/, "Q")
          .replaceAll(/[_.M]/g, "-");
    // R and others put an X before a name that begins with a digit.
    const stem = parts.stem.replace(/[_ .-]+$/, "").replace(/^X$/, "") || "value";
    return isCalendarTime(time) ? [{ column, stem, time, isShort }] : [];
  });
  const series = [...Map.groupBy(dated, ({ stem }) => stem)];
  return new Map(
    series.filter(
      ([, own]) => own.length > 1 && new Set(own.map(({ time }) => time)).size === own.length,
    ),
  );
}

export function reshapeIfAsked(
  file: string,
  source: FeatureSource,
  settings: ImportSettings,
): FeatureSource {
  const { fields, notes } = source;
  const found = findSeries(fields, settings);
  const spelt = (own: Dated[]): string =>
    listed(
      own.map(({ column }) => fields[column].name),
      3,
    );
  if (!settings.wide) {
    const longest = [...found.values()].find((own) => own.length > 2);
    if (longest && settings.wide === undefined)
      notes.push(
        `${spelt(longest)} look like a column for each time. Models need a row for each time: reshape it on import (--wide).`,
      );
    return source;
  }
  const stems = settings.wide === true ? [...found.keys()] : settings.wide;
  const stray = stems.find((stem) => !found.has(stem));
  if (found.size === 0)
    throw new InputError(
      `"${file}" has no columns that differ only by a time, such as pop2010 and pop2020, so there is nothing to reshape.`,
    );
  if (stray !== undefined)
    throw new InputError(
      `"${file}" has no columns of "${stray}" by time. Choose from: ${listed([...found.keys()], 30)}.`,
    );

  const series = stems.map((stem) => found.get(stem)!);
  const all = series.flat();
  const times = [...new Set(all.map(({ time }) => time))].sort();
  const kept = [...fields.keys()].filter((column) => !all.some((each) => each.column === column));
  const areYears = times.every((time) => time.length === 4);
  const types = series.map((own) =>
    (["text", "real", "integer"] as const).find((type) =>
      own.some(({ column }) => fields[column].type === type),
    )!,
  );
  const names = distinctNames(
    [...kept.map((column) => fields[column].name), areYears ? "year" : "time", ...stems],
    notes,
  );
  const century =
    all.some(({ isShort }) => isShort) && settings.century === undefined
      ? " Years of two digits were taken to be past (--century)."
      : "";
  notes.push(
    `Reshaped to a row for each of ${listed(times)}, with the fields ${listed(stems, 20)}.${century}`,
  );
  if (series.some((own) => own.length < times.length))
    notes.push(
      "Those fields do not all have the same times, and are empty at the others. To reshape only some, name them (--wide A,B).",
    );

  const columnsAt = times.map((time) =>
    series.map((own) => own.find((each) => each.time === time)?.column ?? -1),
  );
  const lengthen = ({ values, shape }: Feature): Feature[] =>
    times.map((time, k) => ({
      shape,
      values: [
        ...kept.map((column) => values[column]),
        areYears ? Number(time) : time,
        ...columnsAt[k].map((column) => values[column] ?? null),
      ],
    }));
  return {
    ...source,
    fields: [
      ...kept.map((column) => fields[column].type),
      areYears ? "integer" : "text",
      ...types,
    ].map((type, k) => ({ name: names[k], type }) as Field),
    async *batches() {
      for await (const batch of source.batches()) yield batch.flatMap(lengthen);
    },
  };
}
