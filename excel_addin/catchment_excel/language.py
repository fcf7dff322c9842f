"""The user's choice of language. The ribbon needs it before Python runs, so it also stands in xlwings' settings."""

import locale
from dataclasses import replace

from catchment_excel import settings
from catchment_excel.files import write_whole
from catchment_excel.paths import Layout

CONF_KEY = "LANGUAGE"


def remember_language(layout: Layout, language: str) -> None:
    settings.save(layout, replace(settings.load(layout), language=language))
    encoding = locale.getencoding()
    others = [line for line in layout.xlwings_conf.read_text(encoding).splitlines() if f'"{CONF_KEY}",' not in line]
    lines = ("\n" if layout.is_mac else "\r\n").join([*others, f'"{CONF_KEY}","{language}"'])
    write_whole(layout.xlwings_conf, lines.encode(encoding), 0o644)
