import { Alert, Button, Group, Spoiler, Stack, Tabs, Text, Title } from "@mantine/core";
import type { ReactNode } from "react";
import { counted, rounded } from "../../core/wording.ts";
import { type Result, call, useCall } from "../api.ts";
import { ExportMenu, RemoveButton } from "../data/Actions.tsx";
import { report, showWhenDone, update, useProject } from "../store.ts";
import { Findings } from "./Findings.tsx";
import { Checks, Parameters } from "./Numbers.tsx";
import { SitePanel } from "./SitePanel.tsx";

export function RunPanel({
  run,
  withFindings,
}: {
  run: Result<"runs">[number];
  withFindings: boolean;
}): ReactNode {
  const project = useProject();
  const { name, status, sampler, spec } = run;
  const isDone = status === "done";
  const model = useCall("models", {}).data?.find(({ id }) => id === run.model);
  const summary = useCall("summary", isDone && { project, name }).data;
  const resume = (draws?: number): void =>
    void showWhenDone(name, call("resume", { project, name, draws })).catch(report);
  const button = (label: string, onClick: () => void, variant = "default"): ReactNode => (
    <Button size="compact-sm" variant={variant} onClick={onClick}>
      {label}
    </Button>
  );
  const effort =
    sampler && `${counted(sampler.chains, "chain")} of ${counted(sampler.draws, "draw")}`;
  const needsLonger = summary?.warnings.some((warning) => warning.includes("Run longer"));
  return (
    <Stack gap="sm" p="sm">
      <div>
        <Title order={2} size="h4">
          {name}
        </Title>
        <Text size="xs" c="dimmed">
          {[
            model?.title ?? run.model,
            effort,
            isDone ? `${rounded(run.seconds, 2)}\u00a0s` : status,
          ]
            .filter(Boolean)
            .join(", ")}
        </Text>
      </div>
      <Group gap={6}>
        {isDone &&
          model?.reach &&
          button("Predict", () => update({ dialog: { type: "predict", run: name } }), "filled")}
        {(status === "interrupted" || status === "cancelled") &&
          button("Resume", () => resume(), "filled")}
        {isDone && <ExportMenu name={name} hasDraws={sampler !== null} />}
        {button("Edit a copy", () => update({ dialog: { type: "model", model: run.model, spec } }))}
        {status !== "running" && <RemoveButton name={name} />}
      </Group>
      {status === "failed" && <Alert color="red">{run.error}</Alert>}
      {isDone && summary && (
        <>
          <SitePanel name={name} />
          {summary.headline && <Text size="sm">{summary.headline}</Text>}
          {summary.warnings.length > 0 && (
            <Alert color="yellow" p="xs">
              <Spoiler
                maxHeight={110}
                showLabel={`All ${counted(summary.warnings.length, "note")}`}
                hideLabel="Fewer"
                styles={{ control: { fontSize: 12 } }}
              >
                <Stack gap={6}>
                  {summary.warnings.map((warning) => (
                    <Text key={warning} size="xs">
                      {warning}
                    </Text>
                  ))}
                </Stack>
              </Spoiler>
            </Alert>
          )}
          {needsLonger && (
            <Group>{button("Run twice as long", () => resume(2 * sampler!.draws))}</Group>
          )}
          <Tabs
            key={String(withFindings)}
            defaultValue={withFindings ? "findings" : "checks"}
            keepMounted={false}
          >
            <Tabs.List mb="sm">
              {withFindings && <Tabs.Tab value="findings">Findings</Tabs.Tab>}
              <Tabs.Tab value="checks">{sampler ? "Scores" : "Statistics"}</Tabs.Tab>
              {sampler && <Tabs.Tab value="parameters">Parameters</Tabs.Tab>}
            </Tabs.List>
            <Tabs.Panel value="findings">
              <Findings name={name} />
            </Tabs.Panel>
            <Tabs.Panel value="checks">
              <Checks summary={summary} canHoldOut={Boolean(model?.reach)} />
            </Tabs.Panel>
            <Tabs.Panel value="parameters">
              <Parameters summary={summary} />
            </Tabs.Panel>
          </Tabs>
        </>
      )}
    </Stack>
  );
}
