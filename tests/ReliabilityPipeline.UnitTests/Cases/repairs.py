"""Writes examples/gearboxes.jsonl and, beside this script, SciPy's answers for it and for Weibulls with a threshold.

Run it from the repository's root. The likelihoods are written out from their definitions, and share nothing with ours.
"""
import datetime
import json
from pathlib import Path

import numpy as np
from scipy import optimize, stats

HERE = Path(__file__).parent
TODAY = datetime.date(2026, 6, 1)
Z = stats.norm.ppf(0.975)


def maximise(function, start):
    options = {"xatol": 1e-9, "fatol": 1e-11, "maxiter": 20000, "maxfev": 20000}
    found = optimize.minimize(lambda x: -function(x), start, method="Nelder-Mead", options=options)
    return found.x, -found.fun


def gearboxes():
    """(entry, end, failures) in whole days, under Kijima's second type. Every fifth is watched only from day 500."""
    random = np.random.default_rng(3)
    for number in range(30):
        end, day, age, failures = 900 + 30 * number, 0, 0.0, []
        while True:
            run = int(np.ceil(600 * ((age / 600) ** 2.8 + random.exponential()) ** (1 / 2.8) - age))
            day += run
            if day >= end:
                break
            failures.append(day)
            age = 0.5 * (age + run)
        yield (500 if number % 5 == 4 else 0), end, failures


def write_records(units):
    records = [{"type": "component", "component": "gearbox"}, {"type": "complete", "until": f"{TODAY}T00:00:00Z"}]
    for number, (entry, end, failures) in enumerate(units):
        def date(day):
            return str(TODAY - datetime.timedelta(days=end - day))

        vehicle = {"type": "vehicle", "vehicle": f"T{number:02}", "inServiceAt": date(0)}
        records.append(vehicle | ({"observedFrom": date(entry)} if entry else {}))
        for day in failures:
            records.append({"type": "warranty", "vehicle": vehicle["vehicle"], "component": "gearbox", "at": date(day)})
    lines = [json.dumps({"id": f"r{index}"} | record, separators=(",", ":")) for index, record in enumerate(records)]
    Path("examples/gearboxes.jsonl").write_text("\n".join(lines) + "\n")


def process_likelihood(units, second_type, shape, scale, q):
    total = 0.0
    for entry, end, failures in units:
        age, start = 0.0, 0
        for day in failures + [end]:
            if day > entry:
                first, last = age + max(0, entry - start), age + day - start
                total -= (last / scale) ** shape - (first / scale) ** shape
                total += np.log(shape / scale * (last / scale) ** (shape - 1)) if day < end else 0
            age = q * (age + day - start) if second_type else age + q * (day - start)
            start = day
    return total


def fixed_q(name, units, q):
    """With Wald's bounds on the log scale."""
    def likelihood(x):
        return process_likelihood(units, False, *np.exp(x), q)

    point, top = maximise(likelihood, np.log([2, 500]))
    steps = 1e-4 * np.eye(2)
    hessian = [[sum(s * t * likelihood(point + s * a + t * b) for s in (1, -1) for t in (1, -1)) / 4e-8
                for a in steps] for b in steps]
    errors = np.sqrt(np.diag(np.linalg.inv(-np.array(hessian))))
    shape, scale = (list(np.exp([x, x - Z * error, x + Z * error])) for x, error in zip(point, errors))
    return {"name": name, "logLikelihood": top, "shape": shape, "scale": scale}


def kijima(name, units, second_type):
    """With profile-likelihood bounds."""
    def likelihood(x):
        return process_likelihood(units, second_type, *np.exp(x)) if x[2] <= 0 else -1e9

    point, top = maximise(likelihood, np.log([2, 500, 0.4]))
    answer = {"name": name, "logLikelihood": top}
    for index, (parameter, reach) in enumerate([("shape", 0.5), ("scale", 0.5), ("ageKept", 2)]):
        def excess(value):
            rest = maximise(lambda x: likelihood(np.insert(x, index, value)), np.delete(point, index))
            return rest[1] - top + Z * Z / 2

        highest = 0 if parameter == "ageKept" else point[index] + reach
        lower = optimize.brentq(excess, point[index] - reach, point[index])
        upper = highest if excess(highest) > 0 else optimize.brentq(excess, point[index], highest)
        answer[parameter] = list(np.exp([point[index], lower, upper]))
    return answer


def threshold_case(name, rows):
    """Rows are (lower, upper, entry), with no upper for a survivor. The search starts at the truth."""
    lower, upper, entry = np.array([[np.inf if x is None else x for x in row] for row in rows]).T
    exact = lower == upper

    def likelihood(x):
        life = stats.weibull_min(x[0], scale=x[1], loc=x[2])
        within = np.log(life.sf(lower[~exact]) - life.sf(upper[~exact]))
        return life.logpdf(lower[exact]).sum() + within.sum() - life.logsf(entry).sum()

    with np.errstate(all="ignore"):
        (shape, scale, threshold), top = maximise(likelihood, [2.2, 400, 250])
    if name == "complete":
        assert np.allclose(stats.weibull_min.fit(lower, 2.2, loc=250, scale=400), [shape, threshold, scale], rtol=1e-4)
    return {"name": name, "logLikelihood": top, "shape": shape, "scale": scale, "threshold": threshold, "rows": rows}


def threshold_cases():
    lives = np.round(stats.weibull_min(2.2, scale=400, loc=250).rvs(60, random_state=5), 1).tolist()
    ends = [200 + 13 * number for number in range(60)]
    exact = [(life, life, 0) for life in lives]
    censored = [(life, life, 0) if life <= end else (end, None, 0) for life, end in zip(lives, ends)]
    late = [(life, life, number % 3 * 200) for number, life in enumerate(lives) if life > number % 3 * 200]
    inspected = [(life // 90 * 90, life // 90 * 90 + 90, 0) for life in lives]
    left = [(0, 500, 0) if life < 500 else (500, None, 0) for life in lives]
    mixed = censored[:20] + late[20:35] + inspected[35:52] + left[52:]
    samples = {"complete": exact, "censored": censored, "late entry": late, "intervals": inspected, "mixed": mixed}
    return [threshold_case(name, rows) for name, rows in samples.items()]


def write_cases(name, cases):
    (HERE / name).write_text('{"cases": [\n' + ",\n".join(json.dumps(case) for case in cases) + "\n]}\n")


units = list(gearboxes())
write_records(units)
write_cases("repairs.json", [fixed_q("Renewal", units, 0), fixed_q("Minimal", units, 1),
                             kijima("KijimaI", units, False), kijima("KijimaII", units, True)])
write_cases("threshold.json", threshold_cases())
