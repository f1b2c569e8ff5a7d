"""Usage: write_kinds.py FOLDER   Writes workbooks whose cells are percentages and dates."""
import datetime
import sys

import openpyxl
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow
from odf.text import P

folder = sys.argv[1]

for name, is_iso in (("serial", False), ("iso", True)):
    book = openpyxl.Workbook(iso_dates=is_iso)
    book.active.append(["sex", "birth_date", "date", "seen again", "height", "FEV1", "FVC"])
    book.active.append(["F", datetime.date(1961, 4, 3), datetime.date(2020, 6, 5), datetime.datetime(2026, 3, 4), 165, 2.4, 3.2])
    book.save(f"{folder}/{name}.xlsx")

table = Table(name="People")
for cells in (["sex", "age", "height", "FEV1/FVC", "FVC"], ["F", 59, 165, 0.75, 3.2]):
    row = TableRow()
    for value in cells:
        kind = "percentage" if value == 0.75 else "float"
        cell = TableCell(valuetype="string") if isinstance(value, str) else TableCell(valuetype=kind, value=value)
        cell.addElement(P(text="75 %" if value == 0.75 else str(value)))
        row.addElement(cell)
    table.addElement(row)
sheets = OpenDocumentSpreadsheet()
sheets.spreadsheet.addElement(table)
sheets.save(f"{folder}/kinds.ods")
