"""`mse fit`"""


def fit() -> None:
    """Fit a stock's operating models."""
