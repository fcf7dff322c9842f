"""Compares a catalogue's keys with what the sources ask for."""

import re
from functools import cache

from tests.catalogue.scanner import HOLE

_ANY = f"{HOLE}.{HOLE}"
_KEY = re.compile(r"[a-z][a-z0-9_]*(\.[a-z0-9_/]+)*")
_FILE_NAME = re.compile(r".*\.(log|conf|json|xlsx|csv|html|toml|lock|js|css|xml|npz|sqlite|zip)")


@cache
def _pattern(template):
    return re.compile(re.escape(template).replace(re.escape(HOLE), "(.+)"))


def _is_template(string):
    return HOLE in string and "." in string and bool(_KEY.fullmatch(string.replace(HOLE, "x")))


def _templates(strings, source, families):
    """Where both the family and the rest are holes, the families are those that the file names."""
    templates = {string for string in strings if _is_template(string)}
    if _ANY in templates:
        templates = (templates - {_ANY}) | {f"{family}.{HOLE}" for family in families & source.strings}
    return {source.prefix + template for template in templates}


@cache
def _families(keys, prefix):
    return {key.removeprefix(prefix).partition(".")[0] for key in keys if key.startswith(prefix) and "." in key}


def unused(keys, sources):
    """Keys that no file writes out, and that no template gives when its holes are filled with words of the sources."""
    keys = frozenset(keys)
    left = set(keys) - {source.prefix + string for source in sources for string in source.strings}
    words = {word for source in sources for word in (*source.strings, *source.names)}
    composed = [_pattern(word) for word in words if word and re.fullmatch(r"[a-z]+_\*", word)]

    def is_word(value):
        return value in words or any(found[1] in words for shape in composed if (found := shape.fullmatch(value)))

    for source in sources:
        for template in _templates(source.strings, source, _families(keys, source.prefix)):
            matches = filter(None, map(_pattern(template).fullmatch, left))
            left -= {match[0] for match in matches if all(map(is_word, match.groups()))}
    return {key for key in left if not (key.endswith(".one") and key.removesuffix(".one") in keys - left)}


def _written_out(source, keys):
    """Keys that go straight to the catalogue, and strings elsewhere in the file that look like one of a family."""
    families = _families(keys, source.prefix)
    alike = {string for string in source.strings if "." in string and string.partition(".")[0] in families}
    endings = {key.partition(".")[2] for key in keys} if alike - keys and not source.prefix else set()
    strings = source.asked | {string for string in alike - endings if not _FILE_NAME.fullmatch(string)}
    return {
        string if string.startswith("locale.") else source.prefix + string
        for string in strings
        if _KEY.fullmatch(string) and not string.endswith(".one")
    }


def _implied(template, keys, lists):
    """Where most of a list of words completes a template to a key, the rest of that list should too."""
    if not any(map(_pattern(template).fullmatch, keys)):
        yield template
    for words in lists if template.count(HOLE) == 1 else ():
        wanted = {template.replace(HOLE, word) for word in words}
        if len(wanted & keys) >= max(2, 2 * len(wanted) / 3):
            yield from wanted


def _module(source):
    """The end of its dotted name: its folder and its own name."""
    return f".{source.path.parent.name}.{source.path.stem}"


def _lists_near(source, sources):
    """A template's words are listed in its own file, in a file that imports it, or in the model that it imports."""
    for other in sources:
        is_caller = any(name.endswith(_module(source)) for name in other.imports)
        if other is source or is_caller or f"catchment{_module(other)}" in source.imports:
            yield from other.lists


def missing(keys, sources):
    """Per key that is asked for and is not in the catalogue, the file that asks."""
    keys, found = frozenset(keys), {}
    for source in sources:
        wanted = _written_out(source, keys)
        for template in _templates(source.asked, source, _families(keys, source.prefix)):
            wanted.update(_implied(template, keys, _lists_near(source, sources)))
        found |= dict.fromkeys(wanted - keys, source.path)
    return found
