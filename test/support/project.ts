// A project in a temporary folder, driven through the service as a door would drive it.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { readSource } from "../../main/formats/read.ts";
import { createService } from "../../main/service/operations.ts";

export function csvOf(rows) {
  const columns = Object.keys(rows[0]);
  const cell = (value) =>
    value == null || Number.isNaN(value)
      ? ""
      : /[",\n]/.test(value)
        ? `"${value.replaceAll('"', '""')}"`
        : value;
  return [columns, ...rows.map((row) => columns.map((column) => row[column]))]
    .map((row) => `${row.map(cell).join(",")}\n`)
    .join("");
}

/** Call `close`, or declare it with `await using`. */
export function testProject() {
  const folder = mkdtempSync(join(tmpdir(), "moraine-"));
  const path = join(folder, "project.gpkg");
  const { operations, close } = createService();
  const bound = Object.entries(operations).map(([name, call]) => [
    name,
    (input = {}) => call({ project: path, ...input }),
  ]);
  /** Every operation, with the project filled in: `service.predict({ run, name, cell })`. */
  const service = Object.fromEntries(bound);
  let runs = 0;
  const project = {
    folder,
    path,
    service,
    write(name, contents) {
      writeFileSync(join(folder, name), contents);
      return join(folder, name);
    },
    /** Reads a file in this process, with no project: its fields, notes, rows and shapes. */
    async read(file, settings = {}) {
      const source = await readSource([file], { ...settings, scratch: folder });
      const features = (await Array.fromAsync(source.batches())).flat();
      return {
        ...source,
        rows: features.map(({ values }) => values),
        shapes: features.map(({ shape }) => shape),
      };
    },
    importFile: (file, flags = {}) => service.importFile({ file, ...flags }),
    /** Rows are objects, which go through a CSV file. */
    importRows: (name, rows, flags = {}) =>
      project.importFile(project.write(`${name}.csv`, csvOf(rows)), flags),
    fit: (spec, name = `run ${++runs}`) => service.fit({ spec, name }),
    /** A layer or a run as exported to CSV. Keys stay text; empty numbers are NaN. */
    async exportRows(name, flags = {}) {
      const { file } = await service.exportTo({ name, file: join(folder, "export.csv"), ...flags });
      const isText = (cell, column) =>
        ["unit", "time", "variable"].includes(column) ||
        /^0\d/.test(cell) ||
        Number.isNaN(Number(cell));
      const cast = (cell, { header, column }) =>
        header || isText(cell, column) ? cell : cell === "" ? NaN : Number(cell);
      return parse(readFileSync(file), { columns: true, cast });
    },
    async close() {
      await close();
      rmSync(folder, { recursive: true, force: true });
    },
    [Symbol.asyncDispose]: () => project.close(),
  };
  return project;
}
