"""Reading the cells of .xlsx, .xls and .ods workbooks, as Excel and LibreOffice show them. `books.py` is the way in.

What a laboratory's workbook means lies partly outside its values. A number format shows 0.5 as `<0.5` or as 50%, a
hidden row has been set aside, and a merged cell names the hole of several samples. These readers are our own because no
library that we can count on gives all of that:

- GDAL, which every QGIS has, gives 0.5 for both of those cells, returns hidden rows like any other, and does not say
  which cells are merged. Outside QGIS, condsim depends only on rasterio, which reads no tables.
- openpyxl reads only .xlsx, and QGIS does not require it: Debian's packages do not bring it, nor did the Windows
  installer of 3.28.10. It gives a cell's format as a code that it does not apply. It knows of hidden rows and merged
  cells only if it holds the whole workbook in memory.
- xlrd comes with QGIS on Windows but not with Debian's. Since version 2 it reads only .xls, and it applies no format.
- Neither of those two reads .ods.

`tests/core/test_workbooks.py` holds our plain cells to GDAL's in all three kinds of file, and our plain cells and dates
to openpyxl's in .xlsx. Formats, hidden rows and merged cells are tested against expected values that are written out.
"""
