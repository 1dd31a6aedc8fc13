import { Group, Pagination, Stack, Text, Title } from "@mantine/core";
import { type ReactNode, useState } from "react";
import { counted } from "../../core/wording.ts";
import type { LayerInfo } from "../../main/service/types.ts";
import { useCall } from "../api.ts";
import { NumberTable } from "../charts/NumberTable.tsx";
import { SitePanel } from "../results/SitePanel.tsx";
import { useProject } from "../store.ts";
import { ExportMenu, RemoveButton } from "./Actions.tsx";

const PAGE_ROWS = 15;

export function describeLayer({ kind, count }: LayerInfo): string {
  return kind === "raster"
    ? `raster, ${counted(count, "cell")}`
    : kind === "table"
      ? `table, ${counted(count, "row")}`
      : counted(count, kind.slice(0, -1));
}

export function Rows({ layer }: { layer: LayerInfo }): ReactNode {
  const project = useProject();
  const [page, setPage] = useState(1);
  const rows =
    useCall(
      "rows",
      { project, name: layer.name, first: (page - 1) * PAGE_ROWS, count: PAGE_ROWS },
      { keep: true },
    ).data ?? [];
  const asWritten = (cell: string | number | null): string =>
    typeof cell === "number" && !Number.isInteger(cell)
      ? String(Number(cell.toPrecision(8)))
      : String(cell ?? "");
  return (
    <Stack gap="xs">
      <NumberTable
        columns={layer.fields.map((field) => field.name)}
        rows={rows.map((row) => row.map(asWritten))}
      />
      <Pagination
        size="xs"
        total={Math.ceil(layer.count / PAGE_ROWS)}
        value={page}
        onChange={setPage}
        getControlProps={(control) => ({ "aria-label": `${control} page` })}
      />
    </Stack>
  );
}

export function LayerPanel({ layer }: { layer: LayerInfo }): ReactNode {
  return (
    <Stack gap="sm" p="sm">
      <div>
        <Title order={2} size="h4">
          {layer.name}
        </Title>
        <Text size="xs" c="dimmed">
          {[describeLayer(layer), layer.crs].filter(Boolean).join(", ")}
        </Text>
      </div>
      <Group gap={6}>
        <ExportMenu name={layer.name} />
        <RemoveButton name={layer.name} />
      </Group>
      {layer.notes.map((note) => (
        <Text key={note} size="sm">
          {note}
        </Text>
      ))}
      {layer.kind === "raster" || layer.origin ? (
        <SitePanel name={layer.name} />
      ) : (
        layer.kind !== "table" && <Rows layer={layer} />
      )}
    </Stack>
  );
}
