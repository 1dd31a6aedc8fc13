import { InputError } from "../../core/errors.ts";
import { counted, listed } from "../../core/wording.ts";
import { type Table, labelsIn } from "./table.ts";

export interface JoinReport {
  matchedRows: number;
  /** Keys of the table that the geometry lacks, and keys of the geometry that the table lacks. */
  withoutGeometry: string[];
  withoutRows: string[];
  warnings: string[];
}

/** For each row of the table, the row of `places` with the same key, or −1. */
export function joinByKey(
  table: Table,
  field: string,
  places: Table,
  key: string,
): { matches: Int32Array; report: JoinReport } {
  const [tableName, placesName] = [table, places].map(({ layer }) => `"${layer.name}"`);
  const wanted = labelsIn(table, field);
  const offered = labelsIn(places, key);
  const rowOf = new Map<string, number>();
  for (const [row, value] of offered.entries()) {
    if (rowOf.has(value)) {
      throw new InputError(
        `"${key}" is "${value}" in both row ${rowOf.get(value)! + 1} and ${places.where(row)}. Choose a key that names each feature once, or merge the two.`,
      );
    }
    if (value !== "") rowOf.set(value, row);
  }

  // A spreadsheet drops the zero of 01001. Such keys still match, if they can match only one way.
  const unpadded = (value: string): string => value.replace(/^0+(?=\d+$)/, "");
  const byNumber = Map.groupBy(rowOf, ([value]) => unpadded(value));
  let padded: number | undefined;
  const matches = Int32Array.from(wanted, (value, row) => {
    const exact = rowOf.get(value);
    if (exact !== undefined) return exact;
    const alike = byNumber.get(unpadded(value));
    if (alike?.length !== 1) return -1;
    padded ??= row;
    return alike[0][1];
  });

  const lost = [...matches.keys()].filter((row) => matches[row] < 0);
  const used = new Set(matches);
  const withoutGeometry = [...new Set(lost.map((row) => wanted[row] || "(empty)"))];
  const withoutRows = offered.filter((_, row) => !used.has(row)).map((value) => value || "(empty)");
  if (lost.length === wanted.length) {
    throw new InputError(
      `No "${field}" of ${tableName} (${listed(withoutGeometry, 3)}) matches a "${key}" of ${placesName} (${listed(withoutRows, 3)}). Choose another key.`,
    );
  }
  const warnings: string[] = [];
  if (padded !== undefined)
    warnings.push(
      `Keys that differ only by leading zeros were matched (${wanted[padded]} with ${offered[matches[padded]]}).`,
    );
  if (lost.length > 0) {
    warnings.push(
      `Left out, with no match in ${placesName}: ${counted(lost.length, "row")} of ${tableName} (${field} ${listed(withoutGeometry)}; first at row ${(lost[0] + 1).toLocaleString("en-US")}).`,
    );
  }
  if (withoutRows.length > 0)
    warnings.push(
      `No rows in ${tableName} for ${counted(withoutRows.length, "feature")} of ${placesName} (${key} ${listed(withoutRows)}).`,
    );
  return {
    matches,
    report: { matchedRows: wanted.length - lost.length, withoutGeometry, withoutRows, warnings },
  };
}
