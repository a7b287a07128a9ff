"""Set up whatever is missing, then start the dashboard. Arguments go to `mse serve`."""

import sys

from environment import hand_over, prepare

if __name__ == "__main__":
    prepare("requirements.txt")
    hand_over("-m", "mse_app", "serve", *sys.argv[1:])
