"""The rule in force: adopting it, advising by it each year, and the record of both.

These four functions are `mse adopt`, `mse advise`, `mse withdraw` and `mse history` for Python.
"""

from mse_app.adoption.functions import adopt, advise, history, withdraw

__all__ = ["adopt", "advise", "history", "withdraw"]
