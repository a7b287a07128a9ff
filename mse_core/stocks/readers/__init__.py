"""Reading files as people save them. `uploads.read_files` is the way in for other programs' files.

Bytes become text and rows (`text`, `archives`), rows become a table (`grid`, `columns`), cells
become numbers and years (`cells`), each format gives columns (`tabular`, `aspic`, ...), and
`joining` makes one series of them.
"""
