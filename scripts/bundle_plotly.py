"""Remake assets/vendor/plotly.min.js, which needs npm: python -m scripts.bundle_plotly

It holds only the kinds of chart in use. The whole library is four times the size, and adds over a
second to the first page. Run it after upgrading plotly, or to add a kind.
"""

import json
import subprocess
import tempfile
from pathlib import Path

from plotly.offline import get_plotlyjs_version

BUNDLE = Path(__file__).resolve().parent.parent / "assets/vendor/plotly.min.js"
TRACES = ("scatter", "bar", "box", "heatmap", "scatterpolar")

_ENTRY = """
const Plotly = (window.Plotly = require("plotly.js/lib/core"));
Plotly.register([%s]);
"""
_BUILD = """
require("esbuild").build({
  entryPoints: ["entry.js"], bundle: true, minify: true, target: "es2016", outfile: %s,
  banner: { js: %s }, define: { global: "window", "define.amd": "false" },
  plugins: [require("esbuild-plugin-inline-css")()],
}).catch(() => process.exit(1));
"""


def banner() -> str:
    return f"/* plotly.js v{get_plotlyjs_version()} ({', '.join(TRACES)}). MIT licence. */"


def main() -> None:
    packages = [f"plotly.js@{get_plotlyjs_version()}", "esbuild", "esbuild-plugin-inline-css"]
    with tempfile.TemporaryDirectory() as folder:
        parts = ", ".join(f'require("plotly.js/lib/{name}")' for name in TRACES)
        Path(folder, "entry.js").write_text(_ENTRY % parts)
        subprocess.run(["npm", "install", "--prefix", folder, *packages], check=True)
        build = _BUILD % (json.dumps(str(BUNDLE)), json.dumps(banner()))
        subprocess.run(["node", "--eval", build], cwd=folder, check=True)


if __name__ == "__main__":
    main()
