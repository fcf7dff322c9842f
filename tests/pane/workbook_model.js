// A workbook as Excel keeps it, for the stand-in in office.js. Tests reach it as `window.excel`.
// Where Excel's behaviour is not documented, it takes the less forgiving one.

class ExcelError extends Error {
  constructor(code, message = code) {
    super(message);
    this.code = code;
  }
}
const refuse = (code, message) => {
  throw new ExcelError(code, message);
};

const LAST_ROW = 1048576;
const ERRORS = ["#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A", "#SPILL!"];
const serial = (year, month, day) => Date.UTC(year, month - 1, day) / 864e5 + (excel.date1904 ? 24107 : 25569);

function blockAt(address) {
  const column = (name) => [...name].reduce((number, letter) => 26 * number + letter.charCodeAt(0) - 64, 0) - 1;
  const found = address.replaceAll("$", "").match(/^([A-Z]*)(\d*)(?::([A-Z]*)(\d*))?$/) ?? refuse("InvalidArgument");
  const [, left, top, right = left, bottom = top] = found;
  const [row, first] = [top ? top - 1 : 0, left ? column(left) : 0];
  return [row, first, (bottom || LAST_ROW) - row, (right ? column(right) + 1 : 16384) - first];
}

/** What typing this in US English leaves in a cell. */
function parsed(text, format) {
  if (text === "") return {};
  if (text[0] === "'" && !(format === "@" && excel.keepsApostrophe)) return { value: text.slice(1) };
  if (format === "@") return { value: text };
  if (/^\s*[+-]?(\d[\d,]*\.?\d*|\.\d+)(e[+-]?\d+)?\s*$/i.test(text)) return { value: Number(text.replaceAll(",", "")) };
  if (/^[=+-]./.test(text)) return { formula: text[0] === "=" ? text : `=${text}` };
  if (/^(true|false)$/i.test(text)) return { value: /^t/i.test(text) };
  if (ERRORS.includes(text)) return { error: text };
  let found = text.match(/^(\d{4})-(\d\d)-(\d\d)(?: (\d\d):(\d\d))?/);
  if (found) return { value: serial(...found.slice(1, 4)) + (found[4] ?? 0) / 24 + (found[5] ?? 0) / 1440, format: "m/d/yyyy" };
  found = text.match(/^(\d\d?)[-/](\d\d?)$/);
  if (found) return { value: serial(2026, found[1], found[2]), format: "d-mmm" };
  return /^\d+ [AP]M$/.test(text) ? { value: 0.5, format: "h:mm AM/PM" } : { value: text };
}

class Sheet {
  static made = 0;

  constructor(given) {
    const blank = { cells: {}, columnFormats: {}, names: {}, hiddenRows: [], filteredRows: [], merged: [], shapes: [] };
    Object.assign(this, blank, { visibility: "Visible", locked: false, filter: null }, given, { id: ++Sheet.made });
  }

  cell(row, column) {
    return this.cells[`${row},${column}`] ?? {};
  }

  format(row, column) {
    return this.cell(row, column).format ?? this.columnFormats[column] ?? "General";
  }

  /** Only links and plain references are worked out. Other formulas keep the value that the file had. */
  value(row, column) {
    const { formula = "", value, error } = this.cell(row, column);
    const link = formula.match(/^=HYPERLINK\(".*","(.*)"\)$/);
    const reference = formula.match(/^=(\w+)!([A-Z]+\d+)$/);
    if (reference) return excel.sheet(reference[1]).value(...blockAt(reference[2]));
    return link?.[1].replaceAll('""', '"') ?? error ?? value ?? (formula ? 0 : "");
  }

  change(row, column, changes) {
    if (this.locked) refuse("AccessDenied");
    this.cells[`${row},${column}`] = { ...this.cell(row, column), ...changes };
  }

  enter(row, column, given) {
    if (given === null) return;
    if (typeof given === "object" || given === undefined || String(given).length > 32768) refuse("InvalidArgument");
    const content = typeof given === "string" ? parsed(given, this.format(row, column)) : { value: given };
    this.change(row, column, { value: undefined, formula: undefined, error: undefined, ...content });
  }

  /** Over filtered rows a block comes out scrambled, and an emptied header loses its filter. */
  write([top, left], rows) {
    if (excel.refusesWrite?.(this, top)) refuse("GeneralException");
    const shown = rows.filter((_, at) => !this.filteredRows.includes(top + at)).length;
    for (const [at, row] of rows.entries()) {
      for (const column of row.keys()) this.enter(top + at, left + column, (shown < rows.length ? rows[0] : row)[column]);
    }
    if (this.filter && !this.filled().some(([row]) => row === blockAt(this.filter)[0])) this.filter = null;
  }

  filled() {
    const has = ({ value, formula, error }) => (value ?? formula ?? error) !== undefined;
    return Object.keys(this.cells).filter((key) => has(this.cells[key])).map((key) => key.split(",").map(Number));
  }

  used() {
    const filled = this.filled();
    const [top, left, bottom, right] = [Math.min, Math.max].flatMap((end) =>
      [0, 1].map((axis) => filled.reduce((so, cell) => end(so, cell[axis]), filled[0]?.[axis])),
    );
    return filled.length ? [top, left, bottom - top + 1, right - left + 1] : null;
  }

  map([top, left, height, width], of) {
    if (height * width > 5e6) return null;
    return Array.from({ length: height }, (_, row) => Array.from({ length: width }, (_, at) => of(top + row, left + at)));
  }

  rows() {
    const [top, left, height, width] = this.used() ?? [0, 0, 0, 0];
    return this.map([0, 0, top + height, left + width], (row, column) => this.value(row, column));
  }
}

const excel = (window.excel = {
  version: 18,
  language: "en-US",
  limitBytes: 5 * 2 ** 20,
  editing: false,
  locked: false,
  opened: [],
  listeners: [],
  largestBytes: 0,
  ...window.givenWorkbook,

  sheet: (name) => excel.sheets.find((sheet) => sheet.name.toLowerCase() === name.toLowerCase()) ?? refuse("ItemNotFound"),

  checkName(name) {
    if (excel.locked) refuse("AccessDenied");
    if (name.length > 31 || /[\\/?*:[\]]/.test(name)) refuse("InvalidArgument");
    if (excel.sheets.some((sheet) => sheet.name.toLowerCase() === name.toLowerCase())) refuse("ItemAlreadyExists");
    return name;
  },

  add(name, like = {}) {
    excel.sheets.push(new Sheet({ ...structuredClone({ ...like }), name: excel.checkName(name) }));
    return excel.sheets.at(-1);
  },

  // What a user does by hand
  type: (name, address, text) => excel.sheet(name).enter(...blockAt(address).slice(0, 2), text),
  select(name, ...addresses) {
    Object.assign(excel, { active: excel.sheet(name), selected: addresses.map(blockAt) });
    for (const listener of excel.listeners) listener({});
  },
});
excel.sheets = excel.sheets.map((given) => new Sheet(given));
excel.select(excel.sheets[0].name, "A1");
