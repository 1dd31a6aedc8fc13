import { Anchor, Group, Stack, Text, Title } from "@mantine/core";
import type { ReactNode } from "react";
import type { Output } from "../../core/plugin/outputs.ts";
import type { RunOutputs } from "../../main/service/types.ts";
import { useCall } from "../api.ts";
import { Figure } from "../charts/Figure.tsx";
import { NumberTable } from "../charts/NumberTable.tsx";
import { RoseChart } from "../charts/RoseChart.tsx";
import { chartPlot, intervalsPlot, matrixPlot } from "../charts/plots.ts";
import { update, useProject } from "../store.ts";

function body(output: Output, { times, angles }: RunOutputs): ReactNode {
  switch (output.type) {
    case "table":
      return <NumberTable columns={output.columns} rows={output.rows} />;
    case "chart":
      return <Figure label={output.title} define={(width) => chartPlot(output, width, times)} />;
    case "intervals":
      return <Figure label={output.title} define={() => intervalsPlot(output)} />;
    case "matrix":
      return <Figure label={output.title} define={() => matrixPlot(output)} />;
    case "rose":
      return (
        <Group gap="xs" align="start">
          {output.roses.map((rose) => (
            <RoseChart
              key={rose.name}
              rose={rose}
              angles={angles!}
              size={output.roses.length > 1 ? 168 : 300}
            />
          ))}
        </Group>
      );
    case "map":
      return (
        <Anchor component="button" size="sm" onClick={() => update({ overlays: [output.title] })}>
          Show on the map
        </Anchor>
      );
  }
}

export function Section({
  title,
  note,
  children,
}: {
  title: string;
  note?: string;
  children: ReactNode;
}): ReactNode {
  return (
    <section>
      <Title order={3} size="h6">
        {title}
      </Title>
      {note && (
        <Text size="xs" c="dimmed" mb={4}>
          {note}
        </Text>
      )}
      {children}
    </section>
  );
}

export function Findings({ name }: { name: string }): ReactNode {
  const run = useCall("outputs", { project: useProject(), name }).data;
  return (
    <Stack gap="md">
      {run?.outputs.map((output, index) => (
        <Section key={index} title={output.title} note={output.note}>
          {body(output, run)}
        </Section>
      ))}
    </Stack>
  );
}
