import { NumberInput, SegmentedControl, SimpleGrid, TagsInput, TextInput } from "@mantine/core";
import { type ReactNode, useState } from "react";
import { DialogForm } from "../DialogForm.tsx";
import { type Input, call, useCall } from "../api.ts";
import { useProject } from "../store.ts";
import { FieldPicker, HELP_BELOW } from "./FieldPicker.tsx";
import { unusedName } from "./guess.ts";
import { submit } from "./submit.ts";

type Request = Omit<Input<"predict">, "project" | "run" | "name">;

const PLACES = [
  { value: "grid", label: "On a grid" },
  { value: "layer", label: "At a layer's points or cells" },
  { value: "own", label: "At the data's own places" },
];

export function PredictForm({ run }: { run: string }): ReactNode {
  const project = useProject();
  const layers = useCall("layers", { project }).data ?? [];
  const runs = useCall("runs", { project }).data ?? [];
  const spec = runs.find(({ name }) => name === run)?.spec;
  const model = useCall("models", {}).data?.find(({ id }) => id === spec?.model);
  const times = useCall("layout", { project, name: run }).data?.times ?? [""];
  const [chosenPlace, setPlace] = useState<string>();
  const [chosenName, setName] = useState<string>();
  const [request, setRequest] = useState<Request>({});
  if (!spec || !model) return null;

  const place =
    chosenPlace ??
    (model.reach === "units" ? "own" : model.roles.geometry === "optional" ? "layer" : "grid");
  const name =
    chosenName ??
    unusedName(`${run} ${place === "grid" ? "surface" : "prediction"}`, [...layers, ...runs]);
  const set = (changes: Request): void => setRequest({ ...request, ...changes });
  const named = (...kinds: string[]): string[] =>
    layers.filter((layer) => kinds.includes(layer.kind)).map((layer) => layer.name);
  const number = (value: string | number): number | undefined =>
    value === "" ? undefined : Number(value);
  const covariates = Object.entries(model.roles.columns ?? {}).flatMap(([role, { type }]) =>
    type === "category" ? [] : ([spec.data[role] ?? []].flat() as string[]),
  );
  const hasTime = times[0] !== "";

  return (
    <DialogForm
      title={`Predict from ${run}`}
      action="Predict"
      size="xl"
      onSubmit={() => submit(name, call("predict", { project, run, name, ...request }))}
    >
      {model.reach === "anywhere" && (
        <SegmentedControl
          data={PLACES}
          value={place}
          onChange={(value) => {
            setPlace(value);
            set({ at: undefined, cell: undefined });
          }}
        />
      )}
      <SimpleGrid cols={2} verticalSpacing="xs">
        {place === "grid" && (
          <>
            <TextInput
              label="Cell size"
              description="Such as 5km or 500m. A bare number is in the data's coordinates."
              required
              value={request.cell ?? ""}
              onChange={(event) => set({ cell: event.target.value })}
              {...HELP_BELOW}
            />
            <FieldPicker
              label="Clip to"
              placeholder="The data's extent"
              choices={named("polygons")}
              value={request.at}
              onChange={(at) => set({ at: at as string })}
            />
          </>
        )}
        {place === "layer" && (
          <FieldPicker
            label="Layer"
            help="Its fields supply the times and covariates, by the same names as in the data."
            required
            choices={named("points", "raster", "table", "polygons")}
            value={request.at}
            onChange={(at) => set({ at: at as string })}
          />
        )}
        {hasTime && (
          <>
            <NumberInput
              label="Steps ahead"
              description={`A forecast past ${times.at(-1)}.`}
              placeholder="None"
              min={1}
              allowDecimal={false}
              value={request.ahead ?? ""}
              onChange={(value) => set({ ahead: number(value) })}
              {...HELP_BELOW}
            />
            <TagsInput
              label="Times"
              placeholder={request.ahead ? "Only the forecast" : "All"}
              data={times}
              limit={200}
              value={request.times ?? []}
              onChange={(chosen) => set({ times: chosen.length > 0 ? chosen : undefined })}
            />
          </>
        )}
        {model.roles.response !== "angle" && (
          <NumberInput
            label="Chance of exceeding"
            description="Adds a map of the probability of a value above this."
            placeholder="None"
            hideControls
            value={request.exceeds ?? ""}
            onChange={(value) => set({ exceeds: number(value) })}
            {...HELP_BELOW}
          />
        )}
        {named("raster").length > 0 &&
          covariates.map((covariate) => (
            <FieldPicker
              key={covariate}
              label={`Raster of ${covariate}`}
              placeholder="Found by name"
              choices={named("raster")}
              value={request.covariates?.[covariate]}
              onChange={(raster) =>
                set({ covariates: { ...request.covariates, [covariate]: raster as string } })
              }
            />
          ))}
        <TextInput
          label="Name of the new layer"
          required
          value={name}
          onChange={(event) => setName(event.target.value)}
        />
      </SimpleGrid>
    </DialogForm>
  );
}
