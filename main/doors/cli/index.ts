// The command line. Everything heavy is imported on demand, so that --help answers at once.
import { readFileSync } from "node:fs";
import { Command, CommanderError, InvalidArgumentError, Option } from "commander";
import { InputError } from "../../../core/errors.ts";
import { counted } from "../../../core/wording.ts";
import { isAlive } from "../../jobs/alive.ts";
import type { LayerInfo, Operations } from "../../service/operations.ts";
import { type ShownPreview, modelText, previewText, summaryText, table } from "./print.ts";
import { showProgress } from "./progress.ts";

const EXIT = { failure: 1, mistake: 2, cancelled: 130 };

const program = new Command("moraine")
  .description("An offline GIS for Bayesian space-time and directional statistics.")
  .exitOverride();

function command(usage: string, description: string, isDefault = false): Command {
  return program
    .command(usage, { isDefault })
    .description(description)
    .option("--json", "print one JSON value");
}

function number(text: string): number {
  if (text.trim() === "" || !Number.isFinite(Number(text)))
    throw new InvalidArgumentError("Give a number.");
  return Number(text);
}

const list = (text: string): string[] => text.split(",");

function print<T>(flags: { json?: boolean }, result: T, text: (result: T) => string): void {
  process.stdout.write(`${flags.json ? JSON.stringify(result) : text(result)}\n`);
}

/** Runs one operation with progress, lets Ctrl-C cancel it, and prints its result. */
async function perform<T>(
  flags: { json?: boolean },
  call: (operations: Operations) => Promise<T>,
  text: (result: T) => string,
  remarks?: (result: T) => string[],
): Promise<void> {
  const { operations, close } = (await import("../../service/operations.ts")).createService();
  for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => void operations.cancel({}));
  const result = await call(operations).finally(showProgress(operations)).finally(close);
  for (const remark of remarks?.(result) ?? []) process.stderr.write(`Note: ${remark}\n`);
  print(flags, result, text);
}

function readSpec(file: string): unknown {
  try {
    return JSON.parse(readFileSync(file, "utf8").replace(/^\ufeff/, ""));
  } catch (error) {
    const cause =
      error instanceof SyntaxError
        ? `is not valid JSON (${error.message}). Mend it`
        : "cannot be read. Check the path";
    throw new InputError(`The spec "${file}" ${cause}.`);
  }
}

const added = ({ name, kind, count, crs }: LayerInfo): string =>
  `Added "${name}": ${kind}, ${counted(count, kind === "raster" ? "cell" : "row")}${crs ? `, ${crs}` : ""}.`;
const notes = (layer: LayerInfo): string[] => layer.notes;
const warnings = (summary: { warnings: string[] }): string[] => summary.warnings;

async function preview(
  moraine: Operations,
  request: Parameters<Operations["previewImport"]>[0],
): Promise<ShownPreview> {
  const { settings, problem, content } = await moraine.previewImport(request);
  if (!content) throw new InputError(problem);
  return {
    about: content.about,
    settings,
    fields: content.fields,
    rows: content.rows,
    notes: content.notes,
  };
}

async function serve(
  project: string | undefined,
  flags: { json?: boolean; port?: number; open?: boolean },
): Promise<void> {
  const address = await (
    await import("../browser/index.ts")
  ).serveUntilStopped({ project, port: flags.port, open: flags.open ?? true });
  print(flags, { url: address }, () => `Moraine is at ${address}`);
}

command("open [project]", "open the desktop app", true).action(async (project, flags) => {
  const failure = await (await import("../electron/launch.ts")).launchDesktop(project);
  if (!failure) return flags.json && print(flags, {}, String);
  process.stderr.write(`${failure}, so Moraine is opening in your browser.\n`);
  return serve(project, flags);
});

command("serve [project]", "serve the app to a browser on this machine")
  .option("--port <n>", "the port (default: any free one)", number)
  .option("--no-open", "only print the address")
  .action(serve);

command(
  "import <project> <file...>",
  "add a vector file, table or raster (several dated rasters make one stack); creates the project if needed",
)
  .option("--name <layer>", "the layer's name (default: the file's)")
  .option("--crs <crs>", "EPSG:n, WKT, local (a plane in metres) or local-km")
  .option("--x <column>", "the column of longitude or x")
  .option("--y <column>", "the column of latitude or y")
  .option("--encoding <encoding>", "the text encoding, such as windows-1252")
  .option("--member <file>", "one dataset of a zip or a folder")
  .option("--layer <name>", "one layer of a file, or one sheet of a workbook")
  .option("--variable <name>", "one variable of a raster")
  .option("--delimiter <mark>", "what separates cells: a character, tab or space")
  .option("--header <line>", "the line of the columns' names", number)
  .addOption(new Option("--decimal <mark>", "the decimal mark").choices(["point", "comma"]))
  .addOption(new Option("--dates <order>", "how to read 01/02/2024").choices(["dmy", "mdy"]))
  .option("--century <year>", "of two-digit years, such as 1900", number)
  .option("--missing <codes>", "further codes for a missing value, separated by commas", list)
  .option("--text <columns>", "columns to keep exactly as written", list)
  .option("--serials <columns>", "columns of spreadsheet day numbers", list)
  .option("--wide [stems]", "reshape a column for each time to a row for each time", list)
  .option("--no-repair", "keep invalid rings, and shapes across 180°, as they are")
  .option("--preview", "show what would be imported, and change nothing")
  .action((project, file, flags) =>
    flags.preview
      ? perform(
          flags,
          (moraine) => preview(moraine, { file, ...flags }),
          previewText,
          ({ notes }) => notes,
        )
      : perform(flags, (moraine) => moraine.importFile({ project, file, ...flags }), added, notes),
  );

command("example <model> <folder>", "write project.gpkg and spec.json, ready to fit").action(
  (model, folder, flags) =>
    perform(
      flags,
      (moraine) => moraine.example({ model, folder }),
      ({ project, specFile }) => `Now run: moraine fit "${project}" "${specFile}" --name first`,
    ),
);

command("layers <project>", "list the layers").action((project, flags) =>
  perform(
    flags,
    (moraine) => moraine.layers({ project }),
    (layers) =>
      table([
        ["name", "kind", "count", "crs", "fields"],
        ...layers.map((l) => [
          l.name,
          l.kind,
          l.count,
          l.crs,
          l.fields.map((field) => field.name).join(", "),
        ]),
      ]),
  ),
);

command("sample <project> <raster>", "read a raster at a point")
  .requiredOption("--at <lon,lat>", "the point", (text) => text.split(",").map(number))
  .option("--variable <band>", "the band (default: the first)")
  .action((project, raster, flags) =>
    perform(
      flags,
      (moraine) => moraine.sample({ project, raster, ...flags }),
      ({ times, values }) => table(times.map((time, k) => [time, String(values[k] ?? "no data")])),
    ),
  );

command("models [id]", "list the models, or show one model's roles and options").action(
  (id, flags) => {
    if (id) return perform(flags, (moraine) => moraine.model({ id }), modelText);
    const brief = async (moraine: Operations) =>
      (await moraine.models({})).map(({ id, title, family, kind, question, recommended }) => ({
        id,
        title,
        family,
        kind,
        question,
        recommended,
      }));
    return perform(flags, brief, (models) =>
      table(models.map((model) => [model.id, model.kind, model.question])),
    );
  },
);

command("fit <project> <spec>", "fit the model that a spec describes")
  .requiredOption("--name <run>", "the run's name")
  .action((project, spec, flags) =>
    perform(
      flags,
      async (moraine) => moraine.fit({ project, name: flags.name, spec: readSpec(spec) }),
      (summary) => summaryText(summary, false),
      warnings,
    ),
  );

command("runs <project>", "list the runs").action((project, flags) =>
  perform(
    flags,
    (moraine) => moraine.runs({ project }),
    (runs) =>
      table([["name", "model", "status"], ...runs.map((run) => [run.name, run.model, run.status])]),
  ),
);

command("resume <project> <run>", "continue or extend a run")
  .option("--draws <n>", "the new total of draws in each chain", number)
  .action((project, name, flags) =>
    perform(
      flags,
      (moraine) => moraine.resume({ project, name, ...flags }),
      (summary) => summaryText(summary, false),
      warnings,
    ),
  );

command("summary <project> <run>", "show a run's parameters, statistics and scores").action(
  (project, name, flags) =>
    perform(
      flags,
      (moraine) => moraine.summary({ project, name }),
      (summary) => summaryText(summary, true),
      warnings,
    ),
);

command("predict <project> <run>", "predict from a finished run into a new layer")
  .requiredOption("--name <layer>", "the new layer's name")
  .option("--at <layer>", "points, a raster whose cells to use, or polygons to clip the grid to")
  .option("--cell <size>", "a grid's cell size, in the data's coordinates or as 500m or 10km")
  .option("--ahead <n>", "forecast this many steps past the last time", number)
  .option("--times <list>", "only these times, separated by commas", list)
  .option("--exceeds <x>", "add the chance of a value above x", number)
  .option("--covariate <name=raster...>", "the raster that supplies a covariate")
  .option("--draws <n>", "how many stored draws to use", number)
  .action((project, run, flags) => {
    const covariates = Object.fromEntries(
      (flags.covariate ?? []).map((pair: string) => pair.split("=")),
    );
    return perform(
      flags,
      (moraine) => moraine.predict({ project, run, ...flags, covariates }),
      added,
      notes,
    );
  });

command("export <project> <name> <file>", "write a layer or a run as .csv, .geojson or .tif")
  .option("--draws", "write a run's draws")
  .option("--variable <name>", "only this variable, or this surface of the model")
  .action((project, name, file, flags) =>
    perform(
      flags,
      (moraine) => moraine.exportTo({ project, name, file, ...flags }),
      (result) => `Wrote ${result.file}.`,
    ),
  );

command("remove <project> <name>", "delete a layer or a run").action((project, name, flags) =>
  perform(
    flags,
    (moraine) => moraine.remove({ project, name }).then(() => ({ removed: name })),
    () => `Removed "${name}".`,
  ),
);

// On an old Node, bin/moraine.js stays as our parent. Killing it must stop the work too.
const launcher = Number(process.env.MORAINE_LAUNCHER);
delete process.env.MORAINE_LAUNCHER;
if (launcher) setInterval(() => isAlive(launcher) || process.exit(EXIT.failure), 100).unref();

try {
  // A first word that is no command is a project to open, unless it looks like a slip.
  const [first = ""] = process.argv.slice(2);
  if (
    /^[a-z]+$/.test(first) &&
    first !== "help" &&
    !program.commands.some((each) => each.name() === first)
  ) {
    throw new InputError(`There is no command "${first}". See moraine --help.`);
  }
  await program.parseAsync();
} catch (caught) {
  const error = caught as Error;
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : EXIT.mistake;
  else {
    process.stderr.write(`${process.env.MORAINE_DEBUG ? error.stack : error.message}\n`);
    process.exitCode =
      error instanceof InputError
        ? EXIT.mistake
        : error.name === "Cancelled"
          ? EXIT.cancelled
          : EXIT.failure;
  }
}
