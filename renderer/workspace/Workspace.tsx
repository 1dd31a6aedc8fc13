import { Box, Button, Center, FileButton, Group, Stack, Text, Title } from "@mantine/core";
import { type ReactNode, useRef } from "react";
import { useCall } from "../api.ts";
import { LayerPanel, Rows } from "../data/LayerPanel.tsx";
import icon from "../icon.svg";
import { MapArea } from "../map/MapArea.tsx";
import { Findings } from "../results/Findings.tsx";
import { RunPanel } from "../results/RunPanel.tsx";
import { closeProject, fileName, update, useProject, useStore } from "../store.ts";
import { Activities } from "./Activities.tsx";
import { Contents } from "./Contents.tsx";

function AddData(): ReactNode {
  const reset = useRef<() => void>(null);
  const add = (files: File[]): void => {
    update((state) => ({ files: [...state.files, ...files] }));
    reset.current?.();
  };
  return (
    <FileButton multiple resetRef={reset} onChange={add}>
      {(props) => (
        <Button size="xs" variant="default" {...props}>
          Add data
        </Button>
      )}
    </FileButton>
  );
}

function Hint({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <Center flex={1}>
      <Stack gap={4} maw={420} ta="center">
        <Text fw={600}>{title}</Text>
        <Text size="sm" c="dimmed">
          {children}
        </Text>
      </Stack>
    </Center>
  );
}

export function Workspace(): ReactNode {
  const project = useProject();
  const shown = useStore((state) => state.shown);
  const layers = useCall("layers", { project }).data ?? [];
  const runs = useCall("runs", { project }).data ?? [];
  const layer = layers.find(({ name }) => name === shown);
  const run = runs.find(({ name }) => name === shown);
  const ready = layer ?? (run?.status === "done" ? run : undefined);
  const drawing = useCall(
    "drawing",
    ready && layer?.kind !== "table" && { project, name: ready.name },
  );
  // With nothing to map, the findings or the rows take the map's place.
  const isUnmapped = layer?.kind === "table" || drawing.data === null;

  let centre = (
    <Hint title="Ask a question">Choose New analysis, or pick a layer or a run on the left.</Hint>
  );
  if (layers.length === 0)
    centre = (
      <Hint title="Add your data">
        Drop files here, or choose Add data: a shapefile (zipped, or all its files together) or
        another vector file, a CSV table or a workbook, a GeoTIFF, NetCDF or GRIB.
      </Hint>
    );
  else if (drawing.error)
    centre = <Hint title="This cannot be drawn">{drawing.error.message}</Hint>;
  else if (ready && isUnmapped)
    centre = (
      <Box key={shown} p="md" style={{ overflow: "auto" }}>
        {layer ? <Rows layer={layer} /> : <Findings name={ready.name} />}
      </Box>
    );
  else if (ready)
    centre = drawing.data ? (
      <MapArea key={shown} name={ready.name} drawing={drawing.data} isRun={!layer} />
    ) : (
      <Hint title="Drawing…">{shown}</Hint>
    );

  return (
    <div className="workspace">
      <Group component="header" px="sm" gap="xs" wrap="nowrap">
        <img src={icon} alt="" width={26} />
        <Title order={1} size="h5" w={182} title={project} lineClamp={1}>
          {fileName(project)}
        </Title>
        <AddData />
        <Button
          size="xs"
          disabled={layers.length === 0}
          onClick={() => update({ dialog: { type: "chooser" } })}
        >
          New analysis
        </Button>
        <Button size="xs" variant="subtle" ml="auto" onClick={closeProject}>
          Close project
        </Button>
      </Group>
      <nav aria-label="Layers and runs">
        <Activities />
        <Contents layers={layers} runs={runs} />
      </nav>
      <main>{centre}</main>
      <aside aria-label="Details">
        {layer && <LayerPanel key={shown} layer={layer} />}
        {run && <RunPanel key={shown} run={run} withFindings={Boolean(drawing.data)} />}
      </aside>
    </div>
  );
}
