"""The driver stock method on synthetic years. Usage: python -m benchmarks.driver_stock"""

from dataclasses import replace

import numpy as np

from benchmarks.pages import record, table
from salmonsim.assessment.driver_stock.folder import read_driver_stocks
from salmonsim.assessment.driver_stock.terminal_run import TerminalRun
from salmonsim.estimators.estimates import Z90
from salmonsim.files.bundled import bundled


def sampled(true, random):
    """Take a stock's data as the truth, and sample its genetics, ages and tags afresh."""
    size, rates = true.fisheries.genetic_sample, true.fisheries.tag_sampling_rate[:, None]
    share = random.binomial(size.astype(int), true.share) / size
    classes = true.composition.reshape(len(size), -1)
    # The indicator is caught in each fishery as the driver stock is, so it truly represents it.
    caught = true.catch_shares("combined") * true.fisheries.harvest[:, None]
    tags = caught * true.fishery_tags.sum(axis=0) / caught.sum(axis=0)
    home = true.terminal_sampling_rate
    return replace(
        true,
        share=share,
        share_sd=np.sqrt(share * (1 - share) / size),
        aged=random.multinomial(true.sample_size.astype(int), classes).reshape(true.aged.shape),
        fishery_tags=random.poisson(tags * rates) / rates,
        terminal_tags=random.poisson(true.terminal_tags * home) / home,
    )


def trial(years, stock="WAC", age="4"):
    """Give a combined run's bias, the coverage of both forms' 90% intervals, and false doubts."""
    true = next(s for s in read_driver_stocks(bundled()["seak-2011"])[0] if s.name == stock)
    run = TerminalRun(true).by_age("combined")
    ages = dict(zip(true.ages, np.nan_to_num(run / np.nansum(run)), strict=True))
    true = replace(true, terminal_ages=ages)

    def row(own):
        return next(r for r in own.rows() if (r["origin"], r["age"]) == ("combined", age))

    truth, random = row(TerminalRun(true))["estimate"], np.random.default_rng(0)
    runs = [TerminalRun(sampled(true, random)) for _ in range(years)]
    rows = [row(run) for run in runs]
    return (
        np.mean([r["estimate"] for r in rows]) / truth - 1,
        np.mean([r["lower"] <= truth <= r["upper"] for r in rows]),
        np.mean([abs(r["estimate"] - truth) <= Z90 * r["se_published_form"] for r in rows]),
        np.mean([bool(run.doubt) for run in runs]),
    )


def main():
    rows = []
    for stock in ("UCF", "NOC", "WAC"):
        for age in ("4", "all"):
            bias, *coverage = trial(2000, stock, age)
            rows.append((stock, age, f"{bias:+.1%}", *(f"{share:.1%}" for share in coverage)))
    columns = ("Modelled on", "Age", "Bias", "Coverage", "Coverage, published form", "Doubted")
    record("reference/driver-stock.md", "synthetic", table(columns, rows))


if __name__ == "__main__":
    main()
