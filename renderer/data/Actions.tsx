import { Button, Menu, Popover, Stack, Text } from "@mantine/core";
import type { ReactNode } from "react";
import { call, refresh, useCall } from "../api.ts";
import { report, show, useProject, useStore } from "../store.ts";
import { exportAs } from "./transfer.ts";

export function ExportMenu({
  name,
  hasDraws = false,
}: {
  name: string;
  hasDraws?: boolean;
}): ReactNode {
  const project = useProject();
  const index = useStore((state) => state.variable);
  const onMap = useCall("layout", { project, name }).data?.variables[index];
  const drawing = useCall("drawing", { project, name }).data;
  const variable = onMap?.surface ? onMap.name : undefined;
  const item = (label: string, ending: string, draws = false): ReactNode => (
    <Menu.Item
      onClick={() =>
        exportAs({ project, name, draws, variable: draws ? undefined : variable }, ending).catch(
          report,
        )
      }
    >
      {label}
    </Menu.Item>
  );
  return (
    <Menu>
      <Menu.Target>
        <Button size="compact-sm" variant="default">
          Export
        </Button>
      </Menu.Target>
      <Menu.Dropdown>
        {variable && <Menu.Label>{onMap?.label}</Menu.Label>}
        {item("Table (.csv)", ".csv")}
        {drawing?.type === "image" && item("Raster (.tif)", ".tif")}
        {drawing?.type === "features" &&
          drawing.onEarth &&
          onMap &&
          item("Features (.geojson)", ".geojson")}
        {hasDraws && item("Draws of the parameters (.csv)", ".csv", true)}
      </Menu.Dropdown>
    </Menu>
  );
}

export function RemoveButton({ name }: { name: string }): ReactNode {
  const project = useProject();
  const remove = async (): Promise<void> => {
    await call("remove", { project, name });
    show(undefined);
    await refresh(name);
  };
  return (
    <Popover shadow="md">
      <Popover.Target>
        <Button size="compact-sm" variant="default">
          Remove
        </Button>
      </Popover.Target>
      <Popover.Dropdown>
        <Stack gap="xs">
          <Text size="sm">This cannot be undone.</Text>
          <Button size="compact-sm" color="red" onClick={() => remove().catch(report)}>
            Remove {name}
          </Button>
        </Stack>
      </Popover.Dropdown>
    </Popover>
  );
}
