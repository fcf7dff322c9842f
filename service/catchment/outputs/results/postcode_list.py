"""What a command says about an imported postcode list."""

from catchment.model.catalogue import text
from catchment.model.postcode_list import Imported
from catchment.outputs.account import Account


def account(imported: Imported) -> Account:
    lines = [text("postcodes.imported", count=imported.count, total=imported.total), imported.credit]
    return Account([line for line in lines if line], asides=imported.warnings, saved=None)
