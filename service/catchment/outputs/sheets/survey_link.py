"""A survey link on a sheet, to scan, print or pass on."""

from catchment.model.catalogue import counted, text
from catchment.model.phone_survey import Invitation
from catchment.model.schema import POSTCODE, RETAILER_ID
from catchment.model.survey import SHOP_NAME
from catchment.outputs.pictures.qr_code import qr_png
from catchment.outputs.xlsx import styles
from catchment.outputs.xlsx.sheet import Block, Cell, Field, Picture, Sheet
from catchment.outputs.xlsx.writer import write_workbook

_CODE_ROW, _CODE_PIXELS = 5, 280
_COLUMNS = ((SHOP_NAME, "name", 70), (RETAILER_ID, "retailer_id", 16), (POSTCODE, "postcode", 13))


def link_workbook(link: Invitation) -> bytes:
    valid = text("link.valid", shops=counted(len(link.visits), "shop"), day=link.expires_at.astimezone().date())
    cells = (
        Cell(1, 1, text("form.title"), styles.TITLE),
        Cell(2, 1, valid, styles.HEADLINE),
        Cell(3, 1, link.warning or text("link.how"), styles.SENTENCE),
        Cell(4, 1, link.url, styles.SENTENCE),
    )
    fields = tuple(
        Field(column.header, [getattr(shop, name) for shop in link.visits], width, styles.TEXT, styles.UNREAD_HEADER)
        for column, name, width in _COLUMNS
    )
    code = Picture("qr", qr_png(link.url), _CODE_PIXELS, _CODE_PIXELS, text("page.survey.qr_code"), _CODE_ROW)
    heights = {1: 36, 2: 24, 3: 84, 4: 36} | ({} if link.warning else {_CODE_ROW: 220})
    shops, pictures = Block(fields, _CODE_ROW + 1), () if link.warning else (code,)
    return write_workbook([Sheet(text("sheet.start"), (shops,), cells, heights=heights, pictures=pictures)])
