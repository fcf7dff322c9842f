// The parts of the service's answers that the scripts read. /openapi.json describes them in full.

export interface Notice {
  code: string;
  message: string;
  location: string | null;
  retailer_id: string | null;
  postcode: string | null;
  doubt?: boolean;
  question?: Question;
}

/** What to ask about lists that could not be read. */
export interface Question {
  lists?: { name: string; columns: { header: string; first_values: string[]; means: string | null }[] }[];
  choices?: { group: string; label: string; means: string }[];
  missing?: ("retailers" | "postcodes")[];
  setting?: string;
  baseline?: string[];
}

export interface Job {
  id: string;
  name: string;
  operation: string;
  owner: string | null;
  may_change: boolean;
  state: "queued" | "running" | "done" | "failed";
  status: string | null;
  formats: string[];
  parameters: Record<string, string>;
  created_at: string;
  expires_at: string | null;
  stop_requested: boolean;
  waiting: string | null;
  progress: { message: string; seconds: number; objective_m: number | null; share_done: number | null } | null;
  error: { detail: string; errors?: Notice[] } | null;
}

/** What a job is started on. */
export interface Source {
  name: string;
  body: Blob | FormData;
}

export interface Retailer {
  retailer_id: string;
  name: string | null;
  place?: string | null;
  closed: boolean;
  /** As in the input, where that has dates. `closed` is what holds on the day of the plan. */
  closed_always?: boolean;
  closed_from?: string | null;
  closed_until?: string | null;
  outside_area?: boolean;
  optional?: boolean;
  /** By a choice. It then counts as closed. */
  left_out?: boolean;
  capacity_m3: number;
  capacity_source: string;
  reserved_m3: number;
  usable_m3: number;
  load_m3: number;
  current_load_m3: number;
  nearest_rule_load_m3: number;
  /** In the view `first`. The script works it out. */
  first_load_m3: number;
  postcodes: number;
  average_distance_m: number | null;
  overflow_risk: number | null;
  runs_out: string | null;
  safe_capacity_m3: number | null;
  colour: number;
}

export type View = "nearest" | "current" | "new" | "first";
export type Area = { retailer_id: string; flow: string; over_capacity: boolean };
type Areas = GeoJSON.FeatureCollection<GeoJSON.Geometry, Area>;

/** A plan in the format `map`. `postcodes` is a table by column, whose views hold rows of `retailers`. */
export interface MapResult {
  status: string;
  language: string;
  headline: string;
  lines: string[];
  /** Those of `lines` that may be folded away. A result stored by an earlier release has none. */
  background?: string[];
  space_unit?: string;
  warnings: Notice[];
  summary: Record<
    | `${"nearest" | "current" | "average" | "scratch" | "usual"}_distance_m`
    | `${"" | "scratch_"}${"moved_postcodes" | "unplaced_parcels"}`,
    number | null
  >;
  style: "shortest" | "practical";
  move_penalty_m: number;
  area: string | null;
  plan_date: string | null;
  scratch_differs: boolean;
  next_time_limit_s: number | null;
  demand_change_percent: number;
  peak?: Peak;
  choice?: Choice;
  palette: string[];
  bbox: [west: number, south: number, east: number, north: number];
  areas: { nearest: Areas; new: Areas; current?: Areas; first?: Areas };
  retailers: GeoJSON.FeatureCollection<GeoJSON.Point, Retailer>;
  postcodes: Record<"postcode" | "flow" | "reason_text", string[]> &
    Record<View | "lat" | "lon" | "distance_m" | "parcels" | "volume_m3", number[]>;
  /** By postcode. Shops are rows of `retailers`; a postcode that has `distances` may use only those shops. */
  rules: { locked: string[]; barred: Record<string, number[]>; distances: Record<string, Record<number, number>> };
}

/** Cells of one postcode's row, in the field `edits`. */
export interface PostcodeEdit {
  postcode: string;
  locked?: boolean;
  current_retailer_id?: string | null;
  current_retailer_id_asia?: string | null;
}

/** A region as a request body. */
export interface Region {
  retailers: { retailer_id: string }[];
  postcodes: PostcodeEdit[];
  settings?: { move_penalty_m?: number };
}

export interface PeakShop {
  retailer_id: string;
  breaks_at_percent: number | null;
  usual_load_m3: number;
  capacity_m3: number;
  extra_capacity_m3: number | null;
  needed_capacity_m3: number | null;
}

/** Of a plan for more demand: where the usual plan breaks first, and the cure. */
export interface Peak {
  first_percent: number | null;
  usual_distance_m: number;
  retailers: PeakShop[];
}

export interface Step {
  open_count: number;
  added: string[];
  dropped: string[];
  average_distance_m: number;
  gain_m: number | null;
  unplaced_parcels: number;
  fits: boolean;
}

/** Which optional shops a plan uses, by their ids. The last three are the service's words about it. */
export interface Choice {
  chosen: string[];
  left_out: string[];
  /** The side that the headline names. */
  answer: string[];
  open_count: number;
  asked: boolean;
  steps: Step[];
  fewest_that_fit: number | null;
  lines: string[];
  fewest_label: string;
  reading: string;
}

export interface Gain {
  saving_m: number;
  overload_relief_m3: number;
  unplaced_relief: number | null;
}

export interface Advice {
  retailers: Retailer[];
  advice: {
    enlargements: (Gain & { retailer_id: string; extra_capacity_m3: number })[];
    sites: (Gain & { postcode: string; capacity_m3: number; catchment: string[] })[];
    cure: { retailer_ids: string[] } | null;
  };
}

export interface Outcome {
  unplaced_parcels: number | null;
  scenario: string;
  description: string;
  average_distance_m: number;
  distance_change_m: number;
  moved_postcodes: number;
  overloaded_retailers: number;
  split_share: number | null;
  growth_until_overflow_percent: number | null;
  growth_until_no_plan_percent: number | null;
}

export interface LevelBounds {
  level: string;
  elements: number;
  nearest_m: number;
  lp_m: number | null;
  integer: { bound_m: number | null; best_m: number | null; proven: boolean };
  note: string;
}

/** The JSON of a job that is not shown on the map. Each operation has its own part of it. */
export interface Study extends Advice {
  scenarios: Outcome[];
  levels: LevelBounds[];
  summary?: { lines?: string[] };
  warnings?: Notice[];
}

type Days = { first_day: string; last_day: string | null; text: string };

/** The closures to come. Days are written as 2031-07-07. */
export interface Calendar {
  headline: string;
  closures: ({ retailer_id: string; name: string; postcodes: number } & Record<
    "closed_from" | "closed_until",
    string | null
  >)[];
  collisions: (Days & { retailer_ids: string[] })[];
  periods: (Days & { closed: string[]; status: string })[];
}
