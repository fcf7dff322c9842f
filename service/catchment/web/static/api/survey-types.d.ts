// What the service says about survey links and the surveys that came back.

import type { Notice } from "./types.js";

export interface Visit {
  retailer_id: string;
  name: string;
  postcode: string;
  capacity_m3: number | null;
  surveyed_on: string | null;
}

export interface ShelfSize {
  length_cm: number;
  depth_cm: number;
  height_cm: number;
  count: number;
}

export interface PhoneForms {
  id: string;
  visits: Visit[];
  expires_at: string;
}

export interface Link extends PhoneForms {
  owner: string | null;
  may_change: boolean;
  name: string;
  created_at: string;
}

export interface Invitation extends Link {
  url: string;
  qr_code: string | null;
  warning: string | null;
}

export interface PhoneSurvey {
  id: string;
  shop: Visit;
  shelves: ShelfSize[];
  surveyed_on: string;
  remark: string;
  received_at: string;
  merged_at: string | null;
}

export interface Verdict {
  shop: string;
  source: string;
  volume_m3: number;
  outcome: string;
  message: string;
}

export interface Merged {
  summary: { surveys: Verdict[]; phone_surveys?: string[] };
  warnings: Notice[];
}
