"""The public functions, which scripts and the plugin's algorithms both call.

Each checks its arguments, has the other folders of the core do the work, and writes the files. They alone call the
reports. A parameter in capitals, such as CELL_SIZE, is the id by which Processing and all messages know an argument.
"""
