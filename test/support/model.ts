// Runs a model in memory, as the host would, with no project.
import { DEFAULT_CONVENTION } from "../../core/circular/convention.ts";
import { Chain } from "../../core/plugin/chain.ts";
import { checkOptions } from "../../core/plugin/check-options.ts";
import { ownTargets } from "../../core/plugin/data.ts";
import { emptyPrediction, streamsFor } from "../../core/plugin/prediction.ts";
import { Rng } from "../../core/random/rng.ts";

/** A Dataset from its response and whichever other parts matter. `times` is a count or the steps. */
export function dataset(model, { response, times = 1, variables = ["y"], columns = {}, ...rest }) {
  const steps = typeof times === "number" ? Array.from({ length: times }, (_, t) => t) : times;
  const count = response.length / steps.length / variables.length;
  return {
    units: Array.from({ length: count }, (_, i) => `u${i}`),
    times: { labels: steps.map(String), values: Float64Array.from(steps), step: "step" },
    variables,
    response: Float64Array.from(response),
    transform: "none",
    angles: model.roles.response === "angle" ? DEFAULT_CONVENTION : undefined,
    columns: Object.fromEntries(
      Object.keys(model.roles.columns ?? {}).map((role) => [role, columns[role] ?? []]),
    ),
    ...rest,
  };
}

/** Options with their defaults. A layer option is given as its loaded value. */
export function optionsFor(model, data, given = {}) {
  const isLayer = (value) => value?.surface !== undefined || value?.shapes !== undefined;
  const entries = Object.entries(given);
  const plain = Object.fromEntries(entries.filter(([, value]) => !isLayer(value)));
  const fieldsOf = (role) => data.columns[role].map((column) => column.name);
  return {
    ...checkOptions(model.id, model.options, plain, fieldsOf),
    ...Object.fromEntries(entries.filter(([, value]) => isLayer(value))),
  };
}

export function prepare(model, data, options = {}) {
  return structuredClone(model.prepare(data, optionsFor(model, data, options)));
}

export function analyse(model, data, options = {}, seed = 1) {
  return model.analyse(data, optionsFor(model, data, options), new Rng(seed));
}

/** Runs the chains, and returns a Posterior with `byChain(name)` added. */
export function sample(model, prepared, settings = {}) {
  const sampling = { seed: 1, ...model.sampling(prepared), ...settings };
  const names = model.parameters(prepared).map((parameter) => parameter.name);
  const chains = Array.from({ length: sampling.chains }, (_, index) => {
    const chain = new Chain(model.sampler(prepared), sampling, index);
    const kept = [];
    while (!chain.finished) {
      const draw = chain.advance();
      if (draw) kept.push(draw);
    }
    return kept;
  });
  const all = chains.flat();
  const column = (draws, name) => {
    const index = names.indexOf(name);
    if (index < 0) throw new Error(`No parameter "${name}" among ${names.join(", ")}`);
    return Float64Array.from(draws, (draw) => draw.parameters[index]);
  };
  return {
    chains: chains.length,
    count: all.length,
    parameter: (name) => column(all, name),
    byChain: (name) => chains.map((draws) => column(draws, name)),
    draws: () => all,
  };
}

/** One Prediction for each draw, at the targets or else at the data's own cells. Vary the seed in a calibration. */
export function predict(model, data, prepared, draws, targets = ownTargets(data), seed = 1) {
  const predictor = model.predict.predictor(prepared, targets);
  const surfaces = model.predict.surfaces?.(prepared) ?? [];
  return Array.from(draws, (draw, index) => {
    const out = emptyPrediction(data.variables.length, targets, surfaces);
    predictor(draw, streamsFor(seed, index, 0), out);
    return out;
  });
}
