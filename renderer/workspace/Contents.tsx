import { Badge, NavLink, Text } from "@mantine/core";
import type { ReactNode } from "react";
import type { LayerInfo } from "../../main/service/types.ts";
import type { Result } from "../api.ts";
import { describeLayer } from "../data/LayerPanel.tsx";
import { show, useStore } from "../store.ts";

export function Contents({
  layers,
  runs,
}: {
  layers: LayerInfo[];
  runs: Result<"runs">;
}): ReactNode {
  const shown = useStore((state) => state.shown);
  const heading = (text: string): ReactNode => (
    <Text size="xs" fw={700} c="dimmed" tt="uppercase" px="sm" pt="sm" pb={4}>
      {text}
    </Text>
  );
  const entry = (name: string, description: string, badge?: string): ReactNode => (
    <NavLink
      key={name}
      component="button"
      py={4}
      label={name}
      description={description}
      active={name === shown}
      style={{ overflowWrap: "anywhere" }}
      onClick={() => show(name)}
      rightSection={
        badge && (
          <Badge size="xs" color={badge === "failed" ? "red" : "gray"}>
            {badge}
          </Badge>
        )
      }
    />
  );
  return (
    <>
      {heading("Layers")}
      {layers.map((layer) => entry(layer.name, describeLayer(layer)))}
      {runs.length > 0 && heading("Runs")}
      {runs.map((run) =>
        entry(run.name, run.model, run.status === "done" ? undefined : run.status),
      )}
    </>
  );
}
