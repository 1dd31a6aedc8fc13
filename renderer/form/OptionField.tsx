import { Autocomplete, MultiSelect, NumberInput, Select, TextInput } from "@mantine/core";
import { type ReactNode, useState } from "react";
import type { Option } from "../../core/plugin/options.ts";
import type { DataSpec, LayerInfo } from "../../main/service/types.ts";
import { HELP_BELOW } from "./FieldPicker.tsx";

interface Props {
  option: Option;
  /** Undefined leaves it to the model. */
  value: unknown;
  data: DataSpec;
  layers: LayerInfo[];
  onChange(value: unknown): void;
}

/** A number if the text is one, a boolean if it is one, and otherwise the text. */
export function parseValue(text: string): unknown {
  const trimmed = text.trim();
  if (trimmed === "true" || trimmed === "false") return trimmed === "true";
  return trimmed === "" ? undefined : Number.isNaN(Number(trimmed)) ? trimmed : Number(trimmed);
}

export function OptionField({ option, value, data, layers, onChange }: Props): ReactNode {
  const usual = "default" in option ? option.default : undefined;
  const shared = {
    label: option.label,
    description: option.help,
    placeholder: usual === undefined ? "Automatic" : String(usual),
    ...HELP_BELOW,
  };
  const namesOf = (kind: string): string[] =>
    layers.filter((layer) => layer.kind === kind).map((layer) => layer.name);
  // What is typed is kept as it is, since "1, " is on its way to being a list.
  const [typed, setTyped] = useState(value === undefined ? "" : [value].flat().join(", "));
  const typing = (parse: (text: string) => unknown) => (text: string) => {
    setTyped(text);
    onChange(text.trim() === "" ? undefined : parse(text));
  };
  switch (option.type) {
    case "number":
    case "integer":
      return (
        <NumberInput
          {...shared}
          hideControls
          allowDecimal={option.type === "number"}
          value={typed}
          onChange={(text) => typing(Number)(String(text))}
        />
      );
    case "numbers":
    case "text": {
      const parse =
        option.type === "text"
          ? String
          : (text: string) =>
              text
                .split(/[,;\s]+/)
                .filter(Boolean)
                .map(parseValue);
      return (
        <TextInput
          {...shared}
          value={typed}
          onChange={(event) => typing(parse)(event.target.value)}
        />
      );
    }
    case "points":
      return (
        <Autocomplete
          {...shared}
          data={namesOf("points")}
          value={typed}
          onChange={typing(parseValue)}
        />
      );
    case "polygons":
      return (
        <Select
          {...shared}
          placeholder="None"
          clearable
          data={namesOf("polygons")}
          value={(value as string) ?? null}
          onChange={(name) => onChange(name ?? undefined)}
        />
      );
    case "fields": {
      const choices = [...(option.also ?? []), ...([data[option.of] ?? []].flat() as string[])];
      const chosen = (value ?? usual) as string[] | undefined;
      return (
        <MultiSelect
          {...shared}
          placeholder={chosen === undefined ? "Automatic" : chosen.length > 0 ? undefined : "None"}
          data={choices}
          value={chosen ?? []}
          onChange={onChange}
        />
      );
    }
    case "boolean":
    case "choice": {
      const choices = Object.entries(
        option.type === "choice" ? option.choices : { true: "Yes", false: "No" },
      );
      const chosen = value ?? usual;
      const pick = (key: string | null): void =>
        onChange(key === null ? undefined : option.type === "choice" ? key : key === "true");
      return (
        <Select
          {...shared}
          clearable={usual === undefined}
          allowDeselect={false}
          data={choices.map(([key, label]) => ({ value: key, label }))}
          value={chosen === undefined ? null : String(chosen)}
          onChange={pick}
        />
      );
    }
  }
}
