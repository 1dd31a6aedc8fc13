import { InputError } from "../../core/errors.ts";
import type { Model } from "../../core/plugin/model.ts";
import { models } from "../../plugins/index.ts";

export type ModelInfo = Pick<
  Model,
  "id" | "title" | "kind" | "question" | "description" | "citation" | "roles" | "options"
> & {
  family: string;
  recommended: boolean;
  /** Where it predicts, if it does. */
  reach: "units" | "anywhere" | null;
  example: { title: string; about: string };
};

export function getModel(id: string): Model {
  const model = models.find((each) => each.id === id);
  if (model) return model;
  throw new InputError(
    `There is no model "${id}". Choose one of: ${models.map((each) => each.id).join(", ")}.`,
  );
}

export function describeModel(model: Model): ModelInfo {
  const { id, title, kind, question, description, citation, roles, options, example } = model;
  return {
    id,
    title,
    family: id.split(".")[0],
    kind,
    question,
    recommended: model.recommended ?? false,
    description,
    citation,
    roles,
    options,
    reach: (model.kind !== "analysis" && model.predict?.reach) || null,
    example: { title: example.title, about: example.about },
  };
}

export function describeModels(): ModelInfo[] {
  return models.map(describeModel);
}
