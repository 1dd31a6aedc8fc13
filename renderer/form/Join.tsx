import { Alert, SimpleGrid, Text } from "@mantine/core";
import { type ReactNode, useEffect } from "react";
import { counted } from "../../core/wording.ts";
import type { DataSpec, LayerInfo } from "../../main/service/types.ts";
import { useCall } from "../api.ts";
import { useProject } from "../store.ts";
import { FieldPicker } from "./FieldPicker.tsx";

export interface RoleProps {
  data: DataSpec;
  change(changes: Partial<DataSpec>): void;
}

export function Join({
  data,
  change,
  table,
  places,
}: RoleProps & { table: LayerInfo; places: LayerInfo }): ReactNode {
  const pair = { project: useProject(), layer: table.name, geometry: places.name };
  const { unit } = data;
  const key = data.geometry?.key;
  const guess = useCall("guessKeys", !key && pair).data;
  useEffect(() => {
    if (guess) change({ unit: guess.unit, geometry: { layer: places.name, key: guess.key } });
  }, [guess, change, places.name]);
  const { data: report, error } = useCall(
    "previewJoin",
    unit !== undefined && key !== undefined && { ...pair, unit, key },
  );
  const names = (layer: LayerInfo): string[] => layer.fields.map((field) => field.name);
  return (
    <>
      <SimpleGrid cols={2}>
        <FieldPicker
          label={`Key in ${table.name}`}
          required
          choices={names(table)}
          value={unit}
          onChange={(name) => change({ unit: name as string })}
        />
        <FieldPicker
          label={`Key in ${places.name}`}
          required
          choices={names(places)}
          value={key}
          onChange={(name) => change({ geometry: { layer: places.name, key: name as string } })}
        />
      </SimpleGrid>
      {error && (
        <Alert color="red" p="xs">
          {error.message}
        </Alert>
      )}
      {report && (
        <Alert color={report.warnings.length > 0 ? "yellow" : "teal"} p="xs">
          <Text size="sm">
            Matched {report.matchedRows.toLocaleString("en-US")} of {counted(table.count, "row")}.
          </Text>
          {report.warnings.map((warning) => (
            <Text key={warning} size="xs">
              {warning}
            </Text>
          ))}
        </Alert>
      )}
    </>
  );
}
