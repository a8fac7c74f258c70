"""The cells of .xlsx, .xls and .ods workbooks, as Excel and LibreOffice show them.

These readers are our own because no library that every QGIS has gives what a laboratory's workbook needs. GDAL loses
the number formats that turn 0.5 into `<0.5` or 50%, and does not say which rows are hidden or which cells merged;
rasterio's wheels lack its drivers besides. openpyxl and xlrd come only with some installers, and neither reads .ods.
The tests hold the plain cells to those of GDAL and openpyxl.
"""
