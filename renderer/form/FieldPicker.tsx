import { MultiSelect, Select } from "@mantine/core";
import type { ReactNode } from "react";

interface Props {
  label: string;
  help?: string;
  choices: string[];
  value: unknown;
  many?: boolean;
  required?: boolean;
  placeholder?: string;
  /** A list when `many`; undefined when nothing is chosen. */
  onChange(value: string | string[] | undefined): void;
}

/** Help goes under the box, so that boxes side by side line up. */
export const HELP_BELOW = {
  inputWrapperOrder: ["label", "input", "description"] as ("label" | "input" | "description")[],
};

export function FieldPicker({
  label,
  help,
  choices,
  value,
  many,
  required,
  placeholder = required ? "Choose" : "None",
  onChange,
}: Props): ReactNode {
  const chosen = [value ?? []].flat() as string[];
  const shared = {
    label,
    description: help,
    data: [...new Set([...choices, ...chosen])],
    withAsterisk: required,
    placeholder: chosen.length > 0 ? undefined : placeholder,
    searchable: choices.length > 12,
    ...HELP_BELOW,
  };
  if (many)
    return (
      <MultiSelect
        {...shared}
        value={chosen}
        onChange={(names) => onChange(names.length > 0 ? names : undefined)}
      />
    );
  return (
    <Select
      {...shared}
      clearable={!required}
      allowDeselect={false}
      clearButtonProps={{ "aria-label": `Clear ${label}` }}
      value={chosen[0] ?? null}
      onChange={(name) => onChange(name ?? undefined)}
    />
  );
}
