import type { Model } from "../../core/plugin/model.ts";
import { mstm } from "./mstm/index.ts";

export const areal: Model[] = [mstm];
