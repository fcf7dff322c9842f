// What passes between the workbook, the pane and the service. docs/dev/add-ins.md describes the service's part.

export type Value = string | number | boolean;
/** `formula` only stands in what is kept to undo a write. */
export type Cell = Value | null | { date: string } | { error: string } | { link: string } | { formula: string };

/** Counted from 0. */
export type Block = [row: number, column: number, height: number, width: number];

export interface Sheet {
  name: string;
  hidden: boolean;
  locked: boolean;
  /** The formula of each defined name whose scope is this sheet. */
  names: Record<string, string>;
}

export interface Book {
  name: string;
  locked: boolean;
  names: Record<string, string>;
  sheets: Sheet[];
  /** Excel's number for 1 January 1970, which depends on the workbook's date system. */
  epoch: number;
}

export interface Style {
  range: string;
  format?: string;
  bold?: boolean;
  size?: number;
  colour?: string;
  fill?: string;
  wrap?: boolean;
}

export interface Picture {
  name: string;
  png: string;
  cell: string;
  width: number;
  height: number;
}

export interface Grid {
  name: string;
  into?: string;
  names?: string[];
  rows: Cell[][];
  empty: boolean;
  skip?: boolean;
  input?: boolean;
  filter?: string | null;
  pictures: Picture[];
  widths: number[];
  styles: Style[];
  frozen_rows: number;
  drop_down?: { cells: string; choices: string };
}

export interface Write {
  sheet: string;
  cell: string;
  rows: Cell[][];
}

export interface Grids {
  headline: string;
  sheets: Grid[];
  run?: string;
  not_input?: string[];
  doubts?: string[];
  question?: string;
  confirm?: { text: string; doubtful: boolean };
  unfinished?: { ended_by: string; next_time_limit_s: number | null };
  writes?: Write[];
  style?: string;
  style_writes?: Write[];
}
