// A strict stand-in for Microsoft's office.js, over workbook_model.js.
// Commands wait for sync, a property must be loaded, and a member is refused if it is unknown or too new for
// `excel.version`. A batch is refused while a cell is edited, and when it or its answer is too large.

const reads = (since, get, set) => ({ since, get, set });
const leads = (since, kind, get) => ({ since, kind, get });
const does = (since, call, kind) => ({ since, call, kind });
const kept = (since, name) => reads(since, (it) => it[name], (it, value) => (it[name] = value));
const uniform = (values) => (new Set(values).size === 1 ? values[0] : null);
const each = (range, of) => range.sheet.map(range.block, (row, column) => of(range.sheet, row, column));
const rowsIn = ({ block }) => Array.from({ length: block[2] }, (_, at) => block[0] + at);
const inside = ([row, column], [top, left, height, width]) =>
  row >= top && row < top + height && column >= left && column < left + width;
const rangeOf = (sheet, block) => {
  if (!block.every(Number.isInteger) || block[2] < 1 || block[3] < 1) refuse("InvalidArgument");
  return { sheet, block };
};
const looks = (since, name) =>
  reads(
    since,
    (range) => uniform(each(range, (sheet, ...at) => sheet.cell(...at)[name] ?? false).flat()),
    (range, value) => each(range, (sheet, ...at) => sheet.change(...at, { [name]: value })),
  );
const collection = (kind, items, more) => ({ items: { since: 1, items: kind, get: items }, ...more });

function fitted({ block: [, , height, width] }, given) {
  if (height === LAST_ROW) refuse("InvalidArgument", "an unbounded range takes no cell properties");
  if (!Array.isArray(given)) return Array.from({ length: height }, () => Array(width).fill(given));
  return given.length === height && given.every((row) => row.length === width) ? given : refuse("InvalidArgument");
}

function typeOf(sheet, ...at) {
  const value = sheet.value(...at);
  if (sheet.cell(...at).error) return "Error";
  return value === "" ? "Empty" : { string: "String", number: "Double", boolean: "Boolean" }[typeof value];
}

const KINDS = {
  Workbook: {
    name: reads(7, (book) => book.name),
    names: leads(1, "Names", (book) => book),
    protection: leads(7, "Protection", (book) => book),
    worksheets: leads(1, "Worksheets", (book) => book),
    functions: leads(2, "Functions", (book) => book),
    onSelectionChanged: leads(2, "Event", (book) => book.listeners),
    getActiveCell: does(7, (book) => rangeOf(book.active, [...book.selected[0].slice(0, 2), 1, 1]), "Range"),
    getSelectedRange: does(1, (book) => (book.selected[1] ? refuse("InvalidSelection") : rangeOf(book.active, book.selected[0])), "Range"),
    getSelectedRanges: does(9, (book) => book.selected.map((block) => rangeOf(book.active, block)), "RangeAreas"),
  },
  Event: { add: does(1, (listeners, listener) => listeners.push(listener)) },
  Functions: { date: does(2, (_, ...day) => ({ value: serial(...day) }), "FunctionResult") },
  FunctionResult: { value: reads(2, (result) => result.value) },
  Protection: { protected: reads(2, (owner) => owner.locked) },
  Names: collection("Name", (owner) => Object.keys(owner.names).map((name) => ({ owner, name })), {
    add: does(4, (owner, name, formula) => (name in owner.names ? refuse("ItemAlreadyExists") : (owner.names[name] = formula))),
  }),
  Name: {
    name: reads(1, ({ name }) => name),
    formula: reads(7, ({ owner, name }) => owner.names[name]),
    delete: does(4, ({ owner, name }) => delete owner.names[name]),
  },
  Worksheets: collection("Worksheet", (book) => [...book.sheets], {
    getItem: does(1, (book, name) => book.sheet(name), "Worksheet"),
    add: does(1, (book, name) => book.add(name), "Worksheet"),
  }),
  Worksheet: {
    name: reads(1, (sheet) => sheet.name, (sheet, name) => (sheet.name = excel.checkName(name))),
    visibility: kept(1, "visibility"),
    names: leads(4, "Names", (sheet) => sheet),
    protection: leads(2, "Protection", (sheet) => sheet),
    tables: leads(1, "Tables", (sheet) => sheet),
    shapes: leads(9, "Shapes", (sheet) => sheet),
    autoFilter: leads(9, "AutoFilter", (sheet) => sheet),
    freezePanes: leads(7, "FreezePanes", (sheet) => sheet),
    activate: does(1, (sheet) => (sheet.visibility === "Visible" ? excel.select(sheet.name, "A1") : refuse("InvalidOperation"))),
    copy: does(7, (sheet) => excel.add(`${sheet.name.slice(0, 27)} (2)`, sheet), "Worksheet"),
    delete: does(1, (sheet) => excel.sheets.splice(excel.sheets.indexOf(sheet), 1)),
    getCell: does(1, (sheet, row, column) => rangeOf(sheet, [row, column, 1, 1]), "Range"),
    getRange: does(1, (sheet, address) => rangeOf(sheet, blockAt(address)), "Range"),
    getRangeByIndexes: does(7, (sheet, ...block) => rangeOf(sheet, block), "Range"),
    getUsedRangeOrNullObject: does(4, (sheet) => sheet.used() && rangeOf(sheet, sheet.used()), "Range"),
  },
  Tables: collection("Table", (sheet) => (sheet.hasTable ? [sheet] : [])),
  Table: { name: reads(1, () => "Table1"), clearFilters: does(2, (sheet) => (sheet.filteredRows = [])) },
  FreezePanes: { freezeRows: does(7, (sheet, count) => (sheet.frozen = count)) },
  AutoFilter: {
    enabled: reads(9, (sheet) => Boolean(sheet.filter)),
    clearCriteria: does(9, (sheet) => (sheet.filteredRows = [])),
    remove: does(9, (sheet) => Object.assign(sheet, { filter: null, filteredRows: [] })),
    apply: does(9, (sheet, address) => (sheet.filter = address)),
  },
  Shapes: collection("Shape", (sheet) => [...sheet.shapes], {
    addImage: does(9, (sheet, png) => sheet.shapes[sheet.shapes.push({ name: "Picture", bytes: atob(png).length }) - 1], "Shape"),
  }),
  Shape: {
    ...Object.fromEntries(["name", "left", "top", "width", "height", "lockAspectRatio"].map((name) => [name, kept(9, name)])),
    delete: does(9, (shape) => {
      for (const sheet of excel.sheets) sheet.shapes = sheet.shapes.filter((other) => other !== shape);
    }),
  },
  RangeAreas: { areaCount: reads(9, (areas) => areas.length), areas: leads(9, "Ranges", (areas) => areas) },
  Ranges: collection("Range", (areas) => areas),
  Range: {
    ...Object.fromEntries(["rowIndex", "columnIndex", "rowCount", "columnCount"].map((name, at) => [name, reads(1, ({ block }) => block[at])])),
    top: reads(10, ({ block }) => 15 * block[0]),
    left: reads(10, ({ block }) => 48 * block[1]),
    worksheet: leads(1, "Worksheet", ({ sheet }) => sheet),
    format: leads(1, "Format", (range) => range),
    dataValidation: leads(8, "Validation", (range) => range),
    values: reads(1, (range) => each(range, (sheet, ...at) => sheet.value(...at)), (range, rows) => range.sheet.write(range.block, fitted(range, rows))),
    valueTypes: reads(1, (range) => each(range, typeOf)),
    formulas: reads(1, (range) => each(range, (sheet, ...at) => sheet.cell(...at).formula ?? sheet.value(...at))),
    numberFormat: reads(1, (range) => each(range, (sheet, ...at) => sheet.format(...at)), (range, given) => {
      const [formats, [top, left]] = [fitted(range, given), range.block];
      each(range, (sheet, row, column) => formats[row - top][column - left] && sheet.change(row, column, { format: formats[row - top][column - left] }));
    }),
    rowHidden: reads(2, (range) => {
      const hidden = new Set([...range.sheet.hiddenRows, ...range.sheet.filteredRows]);
      return uniform(rowsIn(range).map((row) => hidden.has(row)));
    }, ({ sheet, block }, hidden) => {
      for (const name of hidden ? refuse("NotImplemented") : ["hiddenRows", "filteredRows"]) sheet[name] = sheet[name].filter((row) => !inside([row, block[1]], block));
    }),
    clear: does(1, (range, what) => range.sheet.write(range.block, what === "Contents" ? fitted(range, "") : refuse("NotImplemented"))),
    select: does(1, ({ sheet, block }) => Object.assign(excel, { active: sheet, selected: [block] })),
    getMergedAreasOrNullObject: does(13, ({ sheet, block }) => {
      const merged = sheet.merged.map(blockAt).filter((area) => inside(area, block));
      return merged.length ? merged.map((area) => rangeOf(sheet, area)) : null;
    }, "RangeAreas"),
  },
  Format: {
    font: leads(1, "Font", (range) => range),
    fill: leads(1, "Fill", (range) => range),
    wrapText: looks(1, "wrap"),
    columnWidth: looks(2, "width"),
  },
  Font: { bold: looks(1, "bold"), size: looks(1, "size"), color: looks(1, "colour"), strikethrough: looks(9, "struck") },
  Fill: { color: looks(1, "fill") },
  Validation: { clear: does(8, () => {}), rule: looks(8, "rule"), errorAlert: looks(8, "alert") },
};

/** A fault of the pane's own. It fails the test even if the pane catches it. */
function fault(code, message) {
  console.error(`${code}: ${message}`);
  refuse(code, message);
}

function memberOf(kind, name) {
  const member = KINDS[kind][name] ?? fault("NotImplemented", `${kind}.${name}`);
  return member.since > excel.version ? fault("ApiNotFound", `${kind}.${name}`) : member;
}

/** `state.target` is known once the command that leads to it has run. */
function proxy(context, kind, state) {
  const [loaded, children] = [{}, {}];
  const child = (of, get, sent) => {
    const own = {};
    context.queue.push([sent, () => (own.target = get())]);
    return of && proxy(context, of, own);
  };
  const load = (paths) => {
    if (state.target === null) return [];
    const items = KINDS[kind].items?.get(state.target).map((target) => proxy(context, KINDS[kind].items.items, { target }));
    if (items) return (loaded.items = items).map((item) => item.loadNow(paths.map((path) => path.replace("items/", ""))));
    return paths.map((name) => (loaded[name] = memberOf(kind, name).get(state.target)));
  };
  const self = new Proxy({}, {
    get(_, name) {
      if (name === "then" || typeof name === "symbol") return undefined;
      if (name === "context") return context;
      if (name === "loadNow") return load;
      if (name === "isNullObject") return "target" in state ? state.target === null : fault("PropertyNotLoaded", name);
      if (name === "load") {
        return (names) => {
          context.queue.push([names, () => context.answers.push(load([names].flat().flatMap((each) => each.split(","))))]);
          return self;
        };
      }
      const member = memberOf(kind, name);
      if (member.call) return (...given) => child(member.kind, () => member.call(state.target, ...given), given);
      if (member.kind) return (children[name] ??= child(member.kind, () => member.get(state.target)));
      return name in loaded ? loaded[name] : fault("PropertyNotLoaded", `${kind}.${name}`);
    },
    set(_, name, value) {
      const { set } = memberOf(kind, name);
      return context.queue.push([value, () => set(state.target, value)]);
    },
  });
  return self;
}

function checkSize(content, code) {
  const bytes = new Blob([JSON.stringify(content)]).size;
  if (bytes > excel.limitBytes) refuse(code);
  excel.largestBytes = Math.max(excel.largestBytes, bytes);
}

const tick = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

window.Excel = {
  async run({ delayForCellEdit }, batch) {
    const context = { queue: [] };
    context.workbook = proxy(context, "Workbook", { target: excel });
    context.sync = async (passed) => {
      const commands = context.queue.splice(0);
      if (!commands.length) return passed;
      await null;
      while (excel.editing) await (delayForCellEdit ? tick(20) : refuse("InvalidOperationInCellEditMode"));
      checkSize(commands.map(([sent]) => sent), "RequestPayloadSizeLimitExceeded");
      context.answers = [];
      for (const [, command] of commands) command();
      checkSize(context.answers, "ResponsePayloadSizeLimitExceeded");
      return passed;
    };
    return context.sync(await batch(context));
  },
  async createWorkbook(base64) {
    if (excel.version < 8) fault("ApiNotFound", "createWorkbook");
    checkSize(base64, "RequestPayloadSizeLimitExceeded");
    excel.opened.push(base64);
  },
};
window.OfficeExtension = { Error: ExcelError };
window.Office = {
  FileType: { Compressed: "compressed" },
  onReady: async () => ({ host: "Excel" }),
  context: {
    displayLanguage: excel.language,
    document: {
      // As on the web, there is no file, unless the test gives one.
      getFileAsync(_, done) {
        const bytes = [...atob(excel.file ?? "")].map((letter) => letter.charCodeAt(0));
        const getSliceAsync = (at, got) => got({ value: { data: bytes.slice(4096 * at, 4096 * (at + 1)) } });
        const value = { sliceCount: Math.ceil(bytes.length / 4096), getSliceAsync, closeAsync() {} };
        done(excel.file ? { value } : { error: { code: 1001 } });
      },
    },
    requirements: { isSetSupported: (set, version) => set === "ExcelApi" && Number(version.split(".")[1]) <= excel.version },
  },
};
window.confirm = window.alert = () => fault("NotSupported", "a dialog of the browser");
history.pushState = history.replaceState = null;
