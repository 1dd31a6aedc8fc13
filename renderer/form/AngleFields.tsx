import { NumberInput, Select, SimpleGrid, TagsInput } from "@mantine/core";
import type { ReactNode } from "react";
import {
  DEFAULT_CONVENTION,
  PERIODS,
  ZERO_BEARINGS,
  isClock,
} from "../../core/circular/convention.ts";
import type { RoleProps } from "./Join.tsx";

const UNITS = {
  degrees: "Degrees, or compass words",
  radians: "Radians",
  hours: "Hours of the day",
  "day-of-year": "Day of the year",
  "axial-degrees": "Axes (0 to 180°)",
};

export function AngleFields({ data, change }: RoleProps): ReactNode {
  const angles = { ...DEFAULT_CONVENTION, ...data.angles };
  const set = (key: string, value: unknown): void =>
    change({ angles: { ...data.angles, [key]: value } });
  const select = (
    key: "unit" | "zero" | "sense" | "heading",
    label: string,
    choices: Record<string, string>,
  ): ReactNode => (
    <Select
      label={label}
      allowDeselect={false}
      data={Object.entries(choices).map(([value, text]) => ({ value, label: text }))}
      value={angles[key]}
      onChange={(value) => set(key, value)}
    />
  );
  return (
    <SimpleGrid cols={3} verticalSpacing="xs">
      {select("unit", "Angles are in", UNITS)}
      {!isClock(angles) &&
        select(
          "zero",
          "Zero is",
          Object.fromEntries(Object.keys(ZERO_BEARINGS).map((name) => [name, name])),
        )}
      {!isClock(angles) &&
        select("sense", "They run", {
          clockwise: "clockwise",
          counterclockwise: "counterclockwise",
        })}
      {!isClock(angles) &&
        select("heading", "They say", { towards: "where it goes", from: "where it comes from" })}
      <NumberInput
        label="One full cycle"
        placeholder={String(Number(PERIODS[angles.unit].toFixed(3)))}
        hideControls
        value={angles.period ?? ""}
        onChange={(value) => set("period", Number(value) || undefined)}
      />
      <TagsInput
        label="Codes for calm or missing"
        placeholder="such as 999"
        value={angles.missing?.map(String) ?? []}
        onChange={(codes) => set("missing", codes)}
      />
    </SimpleGrid>
  );
}
