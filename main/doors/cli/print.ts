// Results for a person at a terminal.
import { rounded } from "../../../core/wording.ts";
import type { ModelInfo } from "../../data/catalogue.ts";
import type { Preview } from "../../jobs/preview.ts";
import type { Scores } from "../../results/scores.ts";
import type { Summary } from "../../results/summary.ts";

export function table(rows: unknown[][]): string {
  const cells = rows.map((row) =>
    row.map((cell) => (typeof cell === "number" ? rounded(cell, 4) : String(cell ?? ""))),
  );
  const widths = (cells[0] ?? []).map((_, column) =>
    cells.reduce((most, row) => Math.max(most, row[column].length), 0),
  );
  return cells
    .map((row) =>
      row
        .map((cell, column) => cell.padEnd(widths[column]))
        .join("  ")
        .trimEnd(),
    )
    .join("\n");
}

function scoreTable(scores: Scores, title: string): string {
  const measures = ["count", "rmse", "transformedRmse", "ape", "mae", "crps", "coverage"].filter(
    (measure) => measure in scores,
  );
  const rows = Object.entries({ "this model": scores, ...scores.baselines });
  return table([
    [title, ...measures],
    ...rows.map(([name, row]) => [name, ...measures.map((measure) => row[measure])]),
  ]);
}

export function summaryText(
  { name, model, seconds, headline, parameters, statistics, scores, comparison }: Summary,
  withDetail: boolean,
): string {
  const shown = parameters.filter((parameter) => withDetail || !parameter.detail);
  const scored = Object.entries(
    scores.variables ?? (scores.baselines ? { "held out": scores } : {}),
  );
  const sections = [
    `${name}: ${model}, ${rounded(seconds)} s`,
    headline,
    shown.length > 0 &&
      table([
        ["parameter", "mean", "sd", "2.5 %", "97.5 %", "R-hat", "bulk ESS", "tail ESS"],
        ...shown.map((p) => [
          p.name,
          p.mean,
          p.sd,
          p.lower,
          p.upper,
          p.rhat,
          Math.round(p.essBulk),
          Math.round(p.essTail),
        ]),
      ]),
    table(Object.entries(statistics)),
    ...scored.map(([title, each]) => scoreTable(each, title)),
    comparison &&
      table([
        ["run", "predictive loss", "held-out CRPS", "seconds"],
        ...comparison.map((row) => [
          row.run,
          row.statistics.predictiveLoss,
          row.scores.crps,
          row.seconds,
        ]),
      ]),
  ];
  return sections.filter(Boolean).join("\n\n");
}

export function modelText({ id, title, description, roles, options, citation }: ModelInfo): string {
  const data = [
    [
      "response",
      roles.response === "numbers"
        ? "one or more numeric fields"
        : `one ${roles.response === "angle" ? "angle" : "numeric"} field`,
    ],
    ["geometry", roles.geometry],
    ...(roles.time === "none" ? [] : [["unit, time", "the fields that say where and when"]]),
    ...(roles.knownErrors ? [["variance, se or moe", "known errors"]] : []),
    ...Object.entries(roles.columns ?? {}).map(([name, role]) => [name, role.help]),
  ];
  const settings = Object.entries(options).map(([name, option]) => {
    const values = option.type === "choice" ? Object.keys(option.choices).join(" | ") : option.type;
    return `${name} (${values}${"default" in option ? `; default ${JSON.stringify(option.default)}` : ""})\n    ${option.help}`;
  });
  return [
    `${id}: ${title}`,
    description,
    `Data\n${table(data)}`,
    `Options\n${settings.join("\n") || "none"}`,
    citation,
  ].join("\n\n");
}

export type ShownPreview = Omit<NonNullable<Preview["content"]>, "drawing"> &
  Pick<Preview, "settings">;

export function previewText({ about, settings, fields, rows }: ShownPreview): string {
  const flags = Object.entries(settings)
    .filter(([name, value]) => value !== undefined && name !== "repair")
    .map(([name, value]) => `--${name} ${JSON.stringify(value)}`);
  const cells = rows.map((row) => row.map((cell) => String(cell ?? "")));
  return [
    `${about}.`,
    `Read as: ${flags.join(" ")}`,
    table([fields.map(({ name }) => name), fields.map(({ type }) => `(${type})`), ...cells]),
  ].join("\n\n");
}
