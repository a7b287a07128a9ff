"""The Bayesian fit beside JAGS: `python -m benchmarks.bayesian_fit [--iterations N]`.

With --calibrate N, it fits N simulated data sets instead, and prints the intervals' coverage.
"""

import argparse
import resource
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
from arviz_stats.base import array_stats

import mse_core as mse
from mse_core.fitting.checks import traces
from mse_core.models.choose import choose_model
from tests.core.fitting import simulated

TARGET = 30
CHAINS, THINNING = 2, 10
MODEL = """model {
  r ~ dlnorm(-3.81, 0.262) T(0.0001, 3)
  k ~ dlnorm(6.8, 1.24)
  first ~ dunif(0.0001, 1.5)
  sigma ~ dunif(0, 10)
  tau <- pow(sigma, -2)
  STATES
  for (i in 1:indices) {
    q[i] ~ dunif(0, 10)
    sd[i] ~ dunif(0.0001, 10)
    precision[i] <- pow(sd[i], -2)
  }
  for (j in 1:count) {
    I[j] ~ dlnorm(log(q[index[j]] * B[year[j]]), precision[index[j]])
  }
}"""
# The model as published, and the same one in B. JAGS mixes well enough in B to check a posterior.
STATES = {
    "P": """P[1] ~ dlnorm(log(first), tau)
  for (t in 2:years) {
    P[t] ~ dlnorm(log(max(P[t-1] + r * P[t-1] * (1 - P[t-1]) - C[t-1] / k, 0.0001)), tau)
  }
  for (t in 1:years) { B[t] <- k * P[t] }""",
    "B": """B[1] ~ dlnorm(log(first * k), tau)
  for (t in 2:years) {
    B[t] ~ dlnorm(log(max(B[t-1] + r * B[t-1] * (1 - B[t-1] / k) - C[t-1], 0.0001 * k)), tau)
  }""",
}


def as_r(**values):
    return "".join(f'"{n}" <- c({", ".join(map(str, np.ravel(v)))})\n' for n, v in values.items())


def run_jags(state, series, draws, iterations):
    """Each parameter's (chains, draws), and CPU seconds. It starts from our posterior, and so
    is spared a burn-in."""
    values = np.column_stack(list(series.indices.values()))
    year, index = np.nonzero(np.isfinite(values))
    data = as_r(
        years=len(values),
        indices=values.shape[1],
        count=len(year),
        C=series.catch,
        I=values[year, index],
        year=year + 1,
        index=index + 1,
    )
    script = ["model in model.txt", "data in data.R", f"compile, nchains({CHAINS})"]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for chain in range(1, CHAINS + 1):
            at = chain * 700
            start = as_r(
                r=draws.r[at],
                k=draws.k[0, at],
                sigma=draws.process_sd[at],
                q=draws.q[:, at],
                sd=draws.sd[:, at],
                first=draws.first_depletion[0, at],
                **{state: draws.biomass[:, 0, at] / (draws.k[0, at] if state == "P" else 1)},
            )
            seed = f'".RNG.name" <- "base::Mersenne-Twister"\n".RNG.seed" <- {chain}\n'
            (folder / f"start{chain}.R").write_text(start + seed)
            script.append(f"parameters in start{chain}.R, chain({chain})")
        script += ["initialize", "adapt 1000"]
        script += [f"monitor {node}, thin({THINNING})" for node in ("r", "k", "sigma", "q")]
        script += [f"update {iterations}", "coda *", "exit", ""]
        model = MODEL.replace("STATES", STATES[state])
        for file, text in (("model.txt", model), ("data.R", data), ("run", "\n".join(script))):
            (folder / file).write_text(text)
        before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
        subprocess.run(["jags", "run"], cwd=folder, check=True, capture_output=True)
        seconds = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before
        rows = np.array([np.loadtxt(f)[:, 1] for f in sorted(folder.glob("CODAchain*"))])
    names = ["r", "k", "process_sd", *(f"q.{name}" for name in series.indices)]
    return dict(zip(names, np.split(rows, len(names), axis=1), strict=True)), seconds


def compare(states, iterations):
    stock = mse.load_stock("plaice-3lno")
    fit = choose_model(stock, "base").fit.changed({"effective_draws": 400, "time_limit": 3600})
    fit.changed({"time_limit": 0.01}).run(stock.series)  # Compiles the kernels.
    began = time.process_time()
    draws = fit.run(stock.series)
    seconds = time.process_time() - began
    for state in states:
        print(f"JAGS sampling {state}" + (f" (target {TARGET}, aim 100)" if state == "P" else ""))
        report(traces(draws), seconds, *run_jags(state, stock.series, draws, iterations))


def report(ours, seconds, theirs, their_seconds):
    sizes = []
    print(f"{'':16}{'median':>10}{'JAGS':>10}{'gap in se':>11}{'ESS':>8}{'JAGS':>8}")
    for name in theirs:
        both = ours[name], theirs[name]
        ess, medians = [float(array_stats.ess(x)) for x in both], [np.median(x) for x in both]
        error = np.hypot(*(array_stats.mcse(x, method="median") for x in both))
        gap = (medians[0] - medians[1]) / error
        print(f"{name:16}{medians[0]:10.4g}{medians[1]:10.4g}{gap:11.1f}{ess[0]:8.0f}{ess[1]:8.0f}")
        sizes.append(ess)
    rate, their_rate = np.min(sizes, axis=0) / [seconds, their_seconds]
    print(f"CPU seconds: {seconds:.1f} to converge, with warm-up; JAGS {their_seconds:.0f}")
    print(f"Lowest ESS a second: {rate:.0f}; JAGS {their_rate:.2f}")
    print(f"Ratio: {rate / their_rate:.0f}\n", flush=True)


def calibrate(count, areas):
    for number in areas:
        fit = (simulated.ONE_AREA, simulated.TWO_AREAS)[number - 1]
        print(f"{number} area(s), {count} data sets: share inside the 50%, 80% and 95% intervals")
        for name, shares in simulated.ranks(fit, range(count)).items():
            print(
                f"  {name:24}", *(f"{simulated.coverage(shares, p):.2f}" for p in (0.5, 0.8, 0.95))
            )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--iterations", type=int, default=200_000, help="of each JAGS chain")
    parser.add_argument("--states", nargs="+", choices=STATES, default=list(STATES))
    parser.add_argument("--calibrate", type=int, metavar="N")
    parser.add_argument("--areas", type=int, nargs="+", choices=(1, 2), default=[1, 2])
    options = parser.parse_args()
    calibrate(options.calibrate, options.areas) if options.calibrate else compare(
        options.states, options.iterations
    )
