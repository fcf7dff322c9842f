"""The Settings sheet. A value that follows the style stays empty, and the text beside it says what is in force."""

from collections.abc import Iterator
from dataclasses import replace

from catchment.model import schema
from catchment.model.catalogue import active_language
from catchment.model.language import LANGUAGE
from catchment.model.notice import text
from catchment.model.origin import quoted_sheet
from catchment.model.region import Extra
from catchment.model.settings import (
    BEFORE_STYLES,
    SETTING_COLUMNS,
    SETTING_GROUPS,
    STYLE_DEFAULTS,
    STYLED,
    Settings,
    follows_style,
)
from catchment.outputs.sheets.input_table import rule_for, style_of
from catchment.outputs.wording import setting_text
from catchment.outputs.xlsx import styles
from catchment.outputs.xlsx.sheet import PLAIN, Block, Cell, Field, Formula, Rule, Sheet

SETTING_NAMES = {"alpha": "packing_efficiency", "beta": "safety_buffer", "default_capacity_m3": "assumed_capacity"}
"""The defined names through which formulas read a setting."""
_FOLDED = ("classic", "expert")
_ON_TOP = ("style", *(name for name in BEFORE_STYLES if SETTING_GROUPS[name] == "everyday"))
"""The style has the row where the release had a heading, so that the released cells keep their places."""


def setting_cell(name: str, settings: Settings, row: int, column: int) -> Cell:
    """The language is the one that the workbook is written in."""
    value = active_language() if name == LANGUAGE else getattr(settings, name)
    shown = setting_text(name, value) if isinstance(value, bool | tuple | str) else value
    return Cell(row, column, shown, replace(style_of(SETTING_COLUMNS[name]), align="right"))


def _sections() -> dict[str, list[str]]:
    """The settings under each heading. Those that came after the release go below the released ones."""
    sections: dict[str, list[str]] = {"search": [], "expert": [], "more": []}
    for name, group in SETTING_GROUPS.items():
        if name not in _ON_TOP:
            sections["expert" if group in _FOLDED else group if name in BEFORE_STYLES else "more"].append(name)
    return sections


def _layout() -> tuple[dict[str, int], dict[str, int]]:
    """The row of each heading, and of each setting."""
    headings: dict[str, int] = {}
    rows = {name: row for row, name in enumerate(_ON_TOP, 2)}
    for section, names in _sections().items():
        headings[section] = 2 + len(headings) + len(rows)
        rows |= {name: row for row, name in enumerate(names, headings[section] + 1)}
    return headings, rows


def _by_style(practical: str, shortest: str) -> str:
    """A formula. It finds the style by its label, in English or in Dutch."""
    sheet = quoted_sheet(schema.SETTINGS.sheet)
    is_practical = f'COUNTIFS({sheet}!$A:$A,"{SETTING_COLUMNS["style"].header}",{sheet}!$B:$B,"pra*")>0'
    return f"IF({is_practical},{practical},{shortest})"


def _lookup(name: str) -> str:
    """Found by its label, so that moving or deleting the row breaks nothing."""
    sheet = quoted_sheet(schema.SETTINGS.sheet)
    found = f'SUMIF({sheet}!$A:$A,"{SETTING_COLUMNS[name].header}",{sheet}!$B:$B)'
    practical, shortest = (f"{getattr(STYLE_DEFAULTS[style], name) or 0:g}" for style in ("practical", "shortest"))
    return f"IF({found}>0,{found},{_by_style(practical, shortest) if name in STYLED else shortest})"


def _literal(words: str) -> str:
    return '"' + words.replace('"', '""') + '"'


def _explanation(name: str, settings: Settings, row: int) -> Formula | str:
    column = SETTING_COLUMNS[name]
    if name == "style" or name not in STYLED:
        return column.help
    now = {
        style: text("style.in_force", value=setting_text(name, getattr(defaults, name))) + " "
        for style, defaults in STYLE_DEFAULTS.items()
    }
    in_force = _by_style(_literal(now["practical"]), _literal(now["shortest"]))
    shown = now[settings.style] if follows_style(settings, name) else ""
    return Formula(f'IF(B{row}="",{in_force},"")&{_literal(column.help)}', shown + column.help)


def _row_cells(name: str, settings: Settings, row: int) -> Iterator[Cell]:
    value = setting_cell(name, settings, row, 2)
    if follows_style(settings, name):
        value = replace(value, value=None)
    elif name in STYLED and value.value is None:
        value = replace(value, value=text("word.none"))
    yield Cell(row, 1, SETTING_COLUMNS[name].header, replace(styles.WORDS, bold=name == "style"))
    yield replace(value, style=replace(value.style, fill=styles.PALE_YELLOW))
    yield Cell(row, 3, _explanation(name, settings, row), replace(styles.WORDS, colour=styles.MUTED))


def _rule(name: str) -> Rule | None:
    """A limit that the style gives is cleared by a word, which a rule for numbers would refuse."""
    takes_words = name == "levels" or (name in STYLED and getattr(Settings(), name) is None)
    return None if takes_words else rule_for(SETTING_COLUMNS[name])


def _in_use(settings: Settings, names: list[str]) -> bool:
    usual = STYLE_DEFAULTS[settings.style]
    chosen = (name for name in names if SETTING_GROUPS[name] == "expert")
    return settings.method == "classic" or any(
        name in settings.pinned or getattr(settings, name) != getattr(usual, name) for name in chosen
    )


def settings_sheet(settings: Settings, own: Extra | None = None) -> Sheet:
    """Headings stand in the last column, which is not read. The expert settings are folded away until used.

    The user's `own` columns have a cell for each setting.
    """
    headings, rows = _layout()
    heading = replace(styles.SECTION, indent=1, align="left")
    cells = [
        Cell(row, column, text(f"settings.{section}") if column == 3 else None, heading)
        for section, row in headings.items()
        for column in (1, 2, 3)
    ]
    cells += [cell for name, row in rows.items() for cell in _row_cells(name, settings, row)]
    fields = [
        Field(column.header, width=width, header_style=styles.header_over(style, styles.HEADER), help=column.help)
        for column, width, style in zip(
            schema.SETTINGS.columns, (27, 15, 118), (styles.WORDS, PLAIN, styles.WORDS), strict=True
        )
    ]
    for header, values in (own or {}).items():
        fields.append(Field(header, width=24, header_style=styles.UNREAD_HEADER))
        cells += [Cell(rows[name], len(fields), value) for name, value in zip(SETTING_GROUPS, values, strict=True)]
    expert = _sections()["expert"]
    return Sheet(
        schema.SETTINGS.sheet,
        (Block(tuple(fields)),),
        tuple(cells),
        heights=dict.fromkeys([1, *headings.values(), *rows.values()], 20),
        rules={f"B{row}": rule for name, row in rows.items() if (rule := _rule(name))},
        names={defined: _lookup(name) for name, defined in SETTING_NAMES.items()},
        folded_rows=range(0) if _in_use(settings, expert) else range(rows[expert[0]], rows[expert[-1]] + 1),
        tab=styles.NAVY,
    )
