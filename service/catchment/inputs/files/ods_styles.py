"""The cell styles of an OpenDocument spreadsheet, as far as they say something about a value."""

from dataclasses import dataclass, field

from catchment.inputs.files.markup import Attributes
from catchment.inputs.formatting import CellStyle, Display, display_of

_MOST_PARENTS = 20
_MOST_STYLES = 100_000


@dataclass
class _Declared:
    parent: str = ""
    number_style: str = ""
    struck: bool | None = None
    """None leaves it to the parent."""
    words: str = ""
    divisor: float = 1.0
    positive: str = ""
    """The number style that this one hands positive values to."""


@dataclass
class Styles:
    """Takes the elements of styles.xml, and those of content.xml outside the cells."""

    _declared: dict[str, _Declared] = field(default_factory=dict)
    _resolved: dict[str, CellStyle] = field(default_factory=dict)
    _current: _Declared | None = None
    _in_words: bool = False

    def start(self, tag: str, attributes: Attributes) -> None:
        self._in_words = tag == "text"
        if tag == "number-style" or (tag == "style" and attributes.get("style:family") == "table-cell"):
            parent, number = (attributes.get(f"style:{kind}-style-name", "") for kind in ("parent", "data"))
            self._current = _Declared(parent, number)
            if len(self._declared) < _MOST_STYLES:
                self._declared[attributes.get("style:name", "")] = self._current
        elif self._current is None:
            return
        elif tag == "text-properties" and "style:text-line-through-style" in attributes:
            self._current.struck = attributes["style:text-line-through-style"] != "none"
        elif tag == "number":
            self._current.divisor = float(attributes.get("number:display-factor", 1)) or 1.0
        elif tag == "map" and attributes.get("style:condition", "").startswith("value()>"):
            self._current.positive = attributes.get("style:apply-style-name", "")

    def characters(self, data: str) -> None:
        if self._in_words and self._current:
            self._current.words = (self._current.words + data)[:100]

    def end(self, tag: str) -> None:
        self._in_words = False
        if tag in ("style", "number-style"):
            self._current = None

    def __getitem__(self, name: str) -> CellStyle:
        if name not in self._resolved:
            line = [self._declared.get(name, _Declared())]
            while line[-1].parent and line[-1].parent in self._declared and len(line) < _MOST_PARENTS:
                line.append(self._declared[line[-1].parent])
            number = next((each.number_style for each in line if each.number_style), None)
            struck = next((each.struck for each in line if each.struck is not None), False)
            self._resolved[name] = CellStyle(self._display(number) if number else None, struck)
        return self._resolved[name]

    def _display(self, name: str) -> Display | None:
        style = self._declared.get(name, _Declared())
        style = self._declared.get(style.positive, style) if style.positive else style
        shown = display_of(f'0"{style.words}"')
        return Display(shown.unit, 1 / style.divisor) if shown else None
