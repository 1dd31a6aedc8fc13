import { Select, SimpleGrid } from "@mantine/core";
import { type ReactNode, useState } from "react";
import type { LayerInfo, ModelInfo } from "../../main/service/types.ts";
import { AngleFields } from "./AngleFields.tsx";
import { FieldPicker, HELP_BELOW } from "./FieldPicker.tsx";
import { Join, type RoleProps } from "./Join.tsx";

const TRANSFORMS = [
  { value: "none", label: "As they are" },
  { value: "log", label: "Log: positive and skewed" },
  { value: "sqrt", label: "Square root: zero or more" },
  { value: "logit", label: "Logit: shares from 0 to 1" },
];
const ERRORS = [
  { value: "moe", label: "Margins of error (90 %)" },
  { value: "se", label: "Standard errors" },
  { value: "variance", label: "Variances" },
];

type Props = RoleProps & { model: ModelInfo; layers: LayerInfo[] };

const fieldsOf = (layer: LayerInfo | undefined, numeric = false): string[] =>
  layer?.fields.filter((field) => !numeric || field.type !== "text").map((field) => field.name) ??
  [];

function binding(
  { data, change }: RoleProps,
  role: string,
): { value: unknown; onChange(value: unknown): void } {
  return { value: data[role], onChange: (value) => change({ [role]: value }) };
}

export function DataRoles(props: Props & { onLayer(layer: LayerInfo): void }): ReactNode {
  const { model, layers, data, change, onLayer } = props;
  const { roles } = model;
  const [table, places] = [data.layer, data.geometry?.layer].map((name) =>
    layers.find((layer) => layer.name === name),
  );
  const joinable = layers.filter(
    (layer) =>
      layer !== table &&
      (layer.kind === "polygons" || (layer.kind === "points" && roles.geometry !== "areas")),
  );
  const rasters = layers
    .filter((layer) => layer.kind === "raster" && layer !== table)
    .flatMap(({ name, fields }) =>
      fields.length === 1 ? [name] : fields.map((field) => `${name}:${field.name}`),
    );
  const isRaster = table?.kind === "raster";
  const isPanel = roles.time !== "none" && !isRaster;
  const [errorRole, setErrorRole] = useState(
    ERRORS.find(({ value }) => data[value])?.value ?? "moe",
  );
  return (
    <>
      <SimpleGrid cols={2}>
        <FieldPicker
          label="Data"
          required
          choices={layers.map((layer) => layer.name)}
          value={data.layer}
          onChange={(name) => onLayer(layers.find((layer) => layer.name === name)!)}
        />
        {!isRaster && (
          <FieldPicker
            label="Join to"
            placeholder={table?.kind === "table" ? "None" : "It has its own geometry"}
            choices={joinable.map((layer) => layer.name)}
            value={places?.name}
            onChange={(name) => change({ geometry: name ? { layer: name as string } : undefined })}
          />
        )}
      </SimpleGrid>
      {table && places && <Join data={data} change={change} table={table} places={places} />}
      <SimpleGrid cols={2} verticalSpacing="xs">
        <FieldPicker
          label={roles.response === "angle" ? "Directions" : "Values"}
          required
          many={roles.response === "numbers"}
          choices={fieldsOf(table, roles.response !== "angle")}
          {...binding(props, "response")}
        />
        {roles.response !== "angle" && (
          <Select
            label="Scale"
            allowDeselect={false}
            data={TRANSFORMS}
            value={data.transform ?? "none"}
            onChange={(value) => change({ transform: value as typeof data.transform })}
          />
        )}
        {isPanel && !places && (
          <FieldPicker
            label="Station or area"
            placeholder="By position"
            choices={fieldsOf(table)}
            {...binding(props, "unit")}
          />
        )}
        {isPanel && (
          <FieldPicker label="Time" choices={fieldsOf(table)} {...binding(props, "time")} />
        )}
        {Object.entries(roles.columns ?? {}).map(([name, role]) => (
          <FieldPicker
            key={name}
            label={role.label}
            help={role.help}
            many={role.many}
            required={role.required}
            choices={[
              ...fieldsOf(table, role.type === "number"),
              ...fieldsOf(places, role.type === "number"),
              ...(role.type === "category" ? [] : rasters),
            ]}
            {...binding(props, name)}
          />
        ))}
        {roles.knownErrors && (
          <>
            <FieldPicker
              label="Known errors"
              help="One field for each of the values, in the same order."
              many={roles.response === "numbers"}
              choices={fieldsOf(table, true)}
              {...binding(props, errorRole)}
            />
            <Select
              label="The errors are"
              allowDeselect={false}
              disabled={!data[errorRole]}
              data={ERRORS}
              value={errorRole}
              onChange={(role) => {
                change({ [errorRole]: undefined, [role!]: data[errorRole] });
                setErrorRole(role!);
              }}
              {...HELP_BELOW}
            />
          </>
        )}
      </SimpleGrid>
      {roles.response === "angle" && <AngleFields data={data} change={change} />}
    </>
  );
}

/** The roles that most runs leave empty. */
export function FurtherRoles(props: Props): ReactNode {
  const { model, layers, data } = props;
  const choices = fieldsOf(layers.find((layer) => layer.name === data.layer));
  return (
    <>
      {model.reach && (
        <FieldPicker
          label="Hold out"
          help="A 0/1 field. Rows marked 1 are hidden from the fit and used to score it."
          choices={choices}
          {...binding(props, "holdout")}
        />
      )}
      {model.roles.response === "numbers" && (
        <FieldPicker
          label="Variable"
          help="For a long table: the field that says what each row measures."
          choices={choices}
          {...binding(props, "variable")}
        />
      )}
    </>
  );
}
