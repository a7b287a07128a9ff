"""Tables as people save them. Nothing here knows a fishery.

Bytes become text and rows (`text`, `archives`), rows become columns (`grid`, `headers`), and cells
become numbers and years (`cells`, `values`).
"""
