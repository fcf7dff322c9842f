"""The format `html`: one file without scripts, which prints one A4 page for each shop."""

from collections.abc import Iterator
from html import escape

from catchment.model.catalogue import active_language, text
from catchment.model.handover import Handover, handover_of
from catchment.model.report import Report
from catchment.outputs.handover.shop_pages import ShopPage, footnote, shop_pages
from catchment.outputs.pictures.shop_map import HEIGHT, WIDTH, ShopMaps
from catchment.outputs.pictures.svg import SvgCanvas

_STYLE = """
@page { size: A4; margin: 14mm; }
.shop-page {
  box-sizing: border-box; display: flex; flex-direction: column; gap: 3.5mm; width: 182mm; min-height: 262mm;
  margin: 0 auto; break-before: page; font: 10pt/1.35 system-ui, "Segoe UI", Carlito, sans-serif; color: #1f2933;
  overflow-wrap: anywhere; print-color-adjust: exact; -webkit-print-color-adjust: exact;
}
.shop-page:first-of-type { break-before: auto; }
.shop-page :is(h1, h2, p, dl, dd) { margin: 0; }
.shop-page h1 { font-size: 20pt; line-height: 1.15; color: #1f4e79; }
.shop-page h2 { font-size: 1em; font-weight: 700; break-after: avoid; }
.shop-page .opening { font-size: 12.5pt; }
.shop-page :is(dt, .aside) { color: #55616e; font-size: 9pt; }
.shop-page dl { display: flex; gap: 3mm; }
.shop-page dl div { flex: 1; display: flex; flex-direction: column-reverse; padding: 2mm 3mm; background: #f1f4f6; }
.shop-page dd { font-size: 16pt; font-weight: 700; }
.shop-page figure { position: relative; flex: 1; min-height: 60mm; max-height: 118mm; margin: 0; }
.shop-page svg { position: absolute; width: 100%; height: 100%; }
.shop-page .lists { display: grid; gap: 0.7em; }
.shop-page .long { font-size: 8pt; }
.shop-page .very-long { font-size: 6.5pt; gap: 0.4em; }
.shop-page section { padding-left: 2.5mm; border-left: 1.2mm solid #9dc0e2; }
.shop-page .gained { border-color: #3f9a61; }
.shop-page .lost { border-color: #b4500a; }
.shop-page footer { margin-top: auto; }
@media screen { .shop-page { margin: 14mm auto; } }
"""
_LINE, _LONG, _VERY_LONG = 100, 30, 50
"""Characters on a line, and the numbers of lines from which the print gets smaller."""


def _size(page: ShopPage) -> str:
    lengths = (sum(len(letters) + 8 for _, letters in listing.postcodes) for listing in page.listings)
    lines = sum(length // _LINE + 2.5 for length in lengths)
    return " very-long" if lines > _VERY_LONG else " long" if lines > _LONG else ""


def _article(handover: Handover, page: ShopPage, maps: ShopMaps) -> Iterator[str]:
    canvas, shop = SvgCanvas(WIDTH, HEIGHT), escape(handover.region.retailers.ids[page.row])
    maps.draw(canvas, page.row, page.flow)
    yield f'<article class="shop-page" data-shop="{shop}"{" data-changes" * page.changes}>'
    yield f'<div><h1>{escape(page.title)}</h1><p class="aside">{escape(page.subtitle)}</p></div>'
    yield f'<p class="opening">{escape(page.lead)}</p><dl>'
    yield from (f"<div><dt>{escape(label)}</dt><dd>{value}</dd></div>" for value, label in page.figures)
    yield f"</dl><figure>{canvas.markup(text('handover.map', shop=page.title))}</figure>"
    yield f'<div class="lists{_size(page)}">'
    for listing in page.listings:
        postcodes = "&ensp; ".join(f"<b>{digits}</b>&nbsp;{letters}" for digits, letters in listing.postcodes)
        yield f'<section class="{listing.kind}"><h2>{escape(listing.heading)}</h2><p>{postcodes}</p></section>'
    yield f'</div><footer class="aside">{escape(footnote(handover, page))}</footer></article>\n'


def as_html(result: Report | Handover) -> bytes:
    handover = handover_of(result)
    maps = ShopMaps(handover)
    head = f'<meta charset="utf-8"><title>{escape(text("sheet.shop_pages"))}</title><style>{_STYLE}</style>'
    body = "".join(part for page in shop_pages(handover) for part in _article(handover, page, maps))
    return (
        f'<!doctype html>\n<html lang="{active_language()}"><head>{head}</head><body>\n{body}</body></html>\n'.encode()
    )
