// A run's summary, as tables.
import { Stack, Switch, Text } from "@mantine/core";
import { type ReactNode, useState } from "react";
import { counted, rounded } from "../../core/wording.ts";
import type { Scores, Summary } from "../../main/service/types.ts";
import { NumberTable } from "../charts/NumberTable.tsx";
import { Section } from "./Findings.tsx";

const MEASURES = {
  count: "values",
  rmse: "RMSE",
  ape: "APE",
  mae: "MAE",
  crps: "CRPS",
  coverage: "coverage",
};

/** "unitAndTimeMeans" becomes "unit and time means". */
const inWords = (name: string): string =>
  name.replaceAll(/(?<=[a-z])[A-Z\d]/g, (letter) => ` ${letter.toLowerCase()}`);

function ScoreTable({ title, scores }: { title: string; scores: Scores }): ReactNode {
  const measures = Object.entries(MEASURES).filter(([key]) => key in scores);
  const rows = Object.entries({ thisModel: scores, ...scores.baselines });
  return (
    <Section
      title={title}
      note="Errors on values that the fit never saw, beside simple guesses. Lower is better; coverage should be near 0.95."
    >
      <NumberTable
        columns={["", ...measures.map(([, label]) => label)]}
        rows={rows.map(([name, row]) => [inWords(name), ...measures.map(([key]) => row[key])])}
      />
    </Section>
  );
}

export function Checks({
  summary: { name, scores, statistics, comparison },
  canHoldOut,
}: {
  summary: Summary;
  canHoldOut: boolean;
}): ReactNode {
  const scored = scores.variables
    ? Object.entries(scores.variables)
    : scores.baselines
      ? [["values", scores] as const]
      : [];
  const compared = comparison && [
    { run: name, statistics, scores },
    ...comparison.map((row) => ({ ...row, run: `${row.option} ${String(row.value)}` })),
  ];
  const criteria = ["goodnessOfFit", "penalty", "predictiveLoss", "waic"].filter(
    (key) => key in statistics,
  );
  const measures = Object.entries(MEASURES).filter(([key]) => key in scores && key !== "count");
  return (
    <Stack gap="md">
      {compared && (
        <Section title="Comparison" note="Lower loss and lower errors are better.">
          <NumberTable
            columns={["", ...criteria.map(inWords), ...measures.map(([, label]) => label)]}
            rows={compared.map((row) => [
              row.run,
              ...criteria.map((key) => row.statistics[key]),
              ...measures.map(([key]) => row.scores[key]),
            ])}
          />
        </Section>
      )}
      {scored.map(([variable, each]) => (
        <ScoreTable key={variable} title={`Held-out ${variable}`} scores={each} />
      ))}
      {scored.length === 0 && canHoldOut && (
        <Text size="sm" c="dimmed">
          To see how well this predicts, run it again with a hold-out field (under Advanced).
        </Text>
      )}
      <Section title="Statistics">
        <NumberTable
          columns={["", "value"]}
          rows={Object.entries(statistics).map(([key, value]) => [inWords(key), value])}
        />
      </Section>
    </Stack>
  );
}

export function Parameters({ summary: { parameters } }: { summary: Summary }): ReactNode {
  const [withDetail, setWithDetail] = useState(parameters.every((parameter) => parameter.detail));
  const folded = parameters.filter((parameter) => parameter.detail).length;
  const rows = parameters
    .filter((parameter) => withDetail || !parameter.detail)
    .map((p) => [
      p.label,
      p.mean,
      `${rounded(p.lower)} to ${rounded(p.upper)}`,
      Number.isNaN(p.rhat) ? "" : p.rhat.toFixed(2),
      Math.round(p.essBulk),
    ]);
  return (
    <Stack gap="xs">
      <Text size="xs" c="dimmed">
        R-hat should be at most 1.05, and the effective number of draws (ESS) at least 100.
      </Text>
      {folded > 0 && (
        <Switch
          size="xs"
          label={`Show ${counted(folded, "more", "more")}`}
          checked={withDetail}
          onChange={() => setWithDetail(!withDetail)}
        />
      )}
      <NumberTable columns={["", "mean", "95 % interval", "R\u2011hat", "ESS"]} rows={rows} />
    </Stack>
  );
}
