import {
  Accordion,
  Button,
  Code,
  NumberInput,
  Select,
  SimpleGrid,
  Text,
  TextInput,
} from "@mantine/core";
import { type ReactNode, useCallback, useState } from "react";
import type { DataSpec, LayerInfo, ModelInfo, Spec } from "../../main/service/types.ts";
import { DialogForm } from "../DialogForm.tsx";
import { call, useCall } from "../api.ts";
import { saveText } from "../data/transfer.ts";
import { useProject, useStore } from "../store.ts";
import { DataRoles, FurtherRoles } from "./DataRoles.tsx";
import { HELP_BELOW } from "./FieldPicker.tsx";
import { OptionField, parseValue } from "./OptionField.tsx";
import { guessData, guessLayer, unusedName } from "./guess.ts";
import { submit } from "./submit.ts";

const SAMPLER = {
  chains: "Chains",
  warmup: "Warm-up",
  draws: "Draws",
  thin: "Thinning",
  seed: "Seed",
} as const;

export function ModelForm({ id, spec }: { id: string; spec?: Spec }): ReactNode {
  const project = useProject();
  const model = useCall("models", {}).data?.find((each) => each.id === id);
  const layers = useCall("layers", { project }).data;
  const runs = useCall("runs", { project }).data;
  return (
    model &&
    layers &&
    runs && <Form model={model} layers={layers} taken={[...layers, ...runs]} start={spec} />
  );
}

function Form({
  model,
  layers,
  taken,
  start,
}: {
  model: ModelInfo;
  layers: LayerInfo[];
  taken: { name: string }[];
  start?: Spec;
}): ReactNode {
  const project = useProject();
  const [spec, setSpec] = useState<Spec>(
    () =>
      start ?? {
        model: model.id,
        data: guessData(model, guessLayer(layers, useStore.getState().shown), layers),
      },
  );
  const [chosenName, setName] = useState<string>();
  const [comparison, setComparison] = useState(() => {
    const [option, values] = Object.entries(start?.compare ?? {})[0] ?? [];
    return { option: option as string | null, values: values?.join(", ") ?? "" };
  });
  const change = useCallback(
    (changes: Partial<DataSpec>) =>
      setSpec((old) => ({ ...old, data: { ...old.data, ...changes } })),
    [],
  );
  const { data } = spec;
  const name =
    chosenName ??
    unusedName(
      `${[data.response ?? data.layer].flat()[0] ?? data.layer} ${model.id.split(".")[1]}`,
      taken,
    );
  const values = comparison.values
    .split(",")
    .map(parseValue)
    .filter((value) => value !== undefined);
  const whole: Spec = {
    ...spec,
    compare: comparison.option && values.length > 0 ? { [comparison.option]: values } : undefined,
  };
  const text = JSON.stringify(whole, null, 2);
  const options = Object.entries(model.options);
  const optionFields = (advanced: boolean): ReactNode =>
    options
      .filter(([, option]) => Boolean(option.advanced) === advanced)
      .map(([key, option]) => (
        <OptionField
          key={key}
          option={option}
          value={spec.options?.[key]}
          data={data}
          layers={layers}
          onChange={(value) => setSpec({ ...spec, options: { ...spec.options, [key]: value } })}
        />
      ));
  const roles = { model, layers, data, change };

  return (
    <DialogForm
      title={model.question}
      action="Run"
      size="820px"
      onSubmit={() => submit(name, call("fit", { project, name, spec: whole }))}
    >
      <Text size="sm" c="dimmed">
        <b>{model.title}.</b> {model.description}
      </Text>
      <DataRoles
        {...roles}
        onLayer={(layer) => setSpec({ ...spec, data: guessData(model, layer, layers) })}
      />
      <SimpleGrid cols={2} verticalSpacing="xs">
        <TextInput
          label="Name of the run"
          required
          value={name}
          onChange={(event) => setName(event.target.value)}
        />
        {optionFields(false)}
      </SimpleGrid>
      <Accordion variant="contained" multiple>
        <Accordion.Item value="advanced">
          <Accordion.Control>Advanced</Accordion.Control>
          <Accordion.Panel>
            <SimpleGrid cols={2} verticalSpacing="xs">
              <FurtherRoles {...roles} />
              {optionFields(true)}
            </SimpleGrid>
            {model.kind !== "analysis" && (
              <>
                <SimpleGrid cols={2} mt="sm">
                  <Select
                    label="Compare values of"
                    description="Adds a run for each value, and a table of how they do."
                    placeholder="Nothing"
                    clearable
                    data={options
                      .filter(([, option]) => !["numbers", "fields"].includes(option.type))
                      .map(([value, { label }]) => ({ value, label }))}
                    value={comparison.option}
                    onChange={(option) => setComparison({ ...comparison, option })}
                    {...HELP_BELOW}
                  />
                  <TextInput
                    label="Values to compare"
                    placeholder="5, 10, 25"
                    disabled={!comparison.option}
                    value={comparison.values}
                    onChange={(event) =>
                      setComparison({ ...comparison, values: event.target.value })
                    }
                  />
                </SimpleGrid>
                <SimpleGrid cols={5} mt="sm">
                  {Object.entries(SAMPLER).map(([key, label]) => (
                    <NumberInput
                      key={key}
                      label={label}
                      placeholder="Automatic"
                      hideControls
                      allowDecimal={false}
                      allowNegative={false}
                      value={spec.sampler?.[key as keyof typeof SAMPLER] ?? ""}
                      onChange={(value) =>
                        setSpec({
                          ...spec,
                          sampler: {
                            ...spec.sampler,
                            [key]: value === "" ? undefined : Number(value),
                          },
                        })
                      }
                    />
                  ))}
                </SimpleGrid>
              </>
            )}
          </Accordion.Panel>
        </Accordion.Item>
        <Accordion.Item value="spec">
          <Accordion.Control>As a spec, for the command line</Accordion.Control>
          <Accordion.Panel>
            <Code block>{text}</Code>
            <Button
              size="compact-sm"
              variant="default"
              mt="xs"
              onClick={() => saveText(`${name}.json`, text)}
            >
              Save the spec
            </Button>
            <Text size="xs" c="dimmed" mt="xs">
              {model.citation}
            </Text>
          </Accordion.Panel>
        </Accordion.Item>
      </Accordion>
    </DialogForm>
  );
}
