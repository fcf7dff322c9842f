// Kept plans, and two plans compared.

import type { MapResult } from "./types.js";

export interface Label {
  name: string;
  note: string;
  made_by: string;
}

export interface KeptPlan extends Label {
  id: string;
  owner: string | null;
  may_change: boolean;
  workbook: string;
  made_at: string;
}

/** The id of a kept plan or of a run, or a file. */
export type PlanSource = string | File;
export type Side = "before" | "after";

export interface PlanFigures {
  name: string;
  postcodes: number;
  average_distance_m: number | null;
  retailers_in_use: number;
  overloaded_retailers: number | null;
}

/** `/plans/compare` in the format `map`. A side's `shops` has a row of its `retailers` for each row of `postcodes`. */
export type DifferenceMap = Pick<MapResult, "headline" | "lines" | "bbox" | "postcodes"> &
  Record<Side, { areas: MapResult["areas"]["new"]; retailers: MapResult["retailers"]; shops: number[] }> & {
    summary: Record<Side, PlanFigures>;
  };
