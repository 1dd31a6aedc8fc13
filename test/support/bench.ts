import { existsSync, readFileSync, readdirSync } from "node:fs";

/** Resident megabytes and CPU seconds of a process and of each of its descendants (Linux only). */
function usage(pid, found = new Map()) {
  try {
    const fields = readFileSync(`/proc/${pid}/stat`, "utf8").split(") ")[1].split(" ");
    found.set(pid, {
      megabytes: (fields[21] * 4096) / 1e6,
      cpu: (Number(fields[11]) + Number(fields[12])) / 100,
    });
    for (const thread of readdirSync(`/proc/${pid}/task`)) {
      for (const child of readFileSync(`/proc/${pid}/task/${thread}/children`, "utf8").match(
        /\d+/g,
      ) ?? [])
        usage(child, found);
    }
  } catch {
    // The process ended while it was being read.
  }
  return found;
}

/** Times `work`, with the CPU time and the peak memory of this process and its jobs together. */
export async function measure(work) {
  const before = usage(process.pid);
  const latest = new Map();
  let peakMegabytes = existsSync("/proc/self/stat") ? 0 : NaN;
  const look = () => {
    const now = usage(process.pid);
    for (const [pid, { cpu }] of now) latest.set(pid, cpu - (before.get(pid)?.cpu ?? 0));
    peakMegabytes = Math.max(
      peakMegabytes,
      [...now.values()].reduce((sum, each) => sum + each.megabytes, 0),
    );
  };
  const timer = setInterval(look, 50);
  const started = performance.now();
  const result = await Promise.resolve()
    .then(work)
    .finally(() => clearInterval(timer));
  const seconds = (performance.now() - started) / 1000;
  look();
  return {
    result,
    seconds,
    cpuSeconds: [...latest.values()].reduce((a, b) => a + b, 0),
    peakMegabytes,
  };
}

/** Prints one line of the benchmark: a title and named figures. */
export function report(title, figures) {
  const shown = Object.entries(figures).map(
    ([name, value]) =>
      `${name} ${typeof value === "number" ? Number(value.toPrecision(value < 2 ? 4 : 3)) : value}`,
  );
  console.log(`${title}: ${shown.join(", ")}`);
}

/** Fits a spec in a `testProject`, and reports its time, memory and mixing. Returns the summary. */
export async function reportFit(title, project, spec, name) {
  const { result, ...cost } = await measure(() => project.fit(spec, name));
  const sampled = result.parameters.filter((parameter) => Number.isFinite(parameter.essBulk));
  const sizes = sampled.map((parameter) => parameter.essBulk).sort((a, b) => a - b);
  const mixing = sampled.length > 0 && {
    worstRhat: Math.max(...sampled.map((parameter) => parameter.rhat)),
    leastEss: sizes[0],
    leastEssPerCpuSecond: sizes[0] / cost.cpuSeconds,
    medianEssPerCpuSecond: sizes[sizes.length >> 1] / cost.cpuSeconds,
  };
  report(title, { ...cost, ...mixing });
  return result;
}
