"""Banking and borrowing: quota that the fleet moves from one year to the next."""

import numpy as np

from mse_core.arrays import Array

TRANSFERS = "transfers"


class Account:
    """The most disruptive use of the allowance, as ICES tests it: bank and borrow in turn."""

    def __init__(self, replicates: int) -> None:
        self._last = np.zeros(replicates)

    def allowed_catch(self, t: int, tac: Array, share: float, is_barred: Array | None) -> Array:
        """TAC(t) + x(t) - x(t - 1), and at least 0, (replicates,). Call it for every year in turn.

        x(t) is -`share` x TAC(t) in years 0, 2, 4... and +`share` x TAC(t) in the others. It is 0
        where `is_barred`, though last year's is still settled.
        """
        moved = (share if t % 2 else -share) * tac
        if is_barred is not None:
            moved[is_barred] = 0
        allowed, self._last = np.maximum(tac + moved - self._last, 0), moved
        return allowed
