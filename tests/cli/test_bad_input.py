"""Bad input exits 2 before any work, names its file, line and cause, and writes nothing."""

import pytest

from salmonsim.files.bundled import bundled

GOOD = bundled()["three-rivers"].read_text(encoding="utf-8")
BOMB = "".join(f"  p{n + 1}: &p{n + 1} [{f'*p{n}, ' * 9}*p{n}]\n" for n in range(9))


def refused(cli, tmp_path, text, *options):
    (tmp_path / "mine.yaml").write_text(text, encoding="utf-8")
    done = cli("run", "mine.yaml", *options)
    assert (done.status, done.out) == (2, "")
    assert [path.name for path in tmp_path.iterdir()] == ["mine.yaml"]
    return done.err


@pytest.mark.parametrize(
    ("right", "wrong", "cause"),
    [
        ("replicates:", "replicats:", "unknown key 'replicats'; did you mean 'replicates'?"),
        ("watershed: Watershed 1", "watershed: Watershd 1", "did you mean 'Watershed 1'?"),
        ("cfm_rate: 50%", "cfm_rate: 25", "did you mean 25%?"),
        ("cfm_rate: 50%", "cfm_rate: -5%", "not a rate from 0 to 1"),
        ("cfm_rate: 50%", "cfm_rate: true", "'true' is not a number"),
        ("cfm_rate: 50%", "cfm_rate: .nan", "is not a number"),
        ("cfm_rate: 50%", "cfm_rate: 1/0", "not a finite number"),
        ("cfm_rate: 50%", "cfm_rate: 0,5", "write decimals with a point"),
        ("cfm_rate: 50%", "cfm_rate:", "has no value"),
        ("[55%, 60%, 65%]", "[62%, 60%, 65%]", "the minimum, 62%, is above the mode, 60%"),
        ("[55%, 60%, 65%]", "[55%, 60%]", "expected [minimum, mode, maximum]"),
        ("Watershed 2: 60%", "Watershed 2: 50%", "the shares add to 90%, not 100%"),
        ("ad_hoc: 40000", "ad_hoc: 3950000", "more than the total of 4,000,000"),
        ("total: 4000000", "total: 4,000,000", "write numbers without commas"),
        ("total: 4000000", "total: 4e12", "past the limit of 999,999,999"),
        ("recruits: 300000", "recruits: 4_2", "'4_2' is not a number"),
        (", surrogate: Hatchery 1}", "}", "life_history: is missing"),
        ("surrogate: Hatchery 1}", "surrogate: Coleman}", "unknown hatchery 'Coleman'"),
        ("flows_to: Ocean", "flows_to: Watershed 1", "the river loops"),
        ("flows_to: Ocean", "flows_to: Lake", "never reaches the sea"),
        ("gear: {", "gear: {type: trawl, ", "the known types are: basic, gillnet, ocean_sport"),
        ("May 1 - Aug 31", "May 1 - Aug 32", "is not a date"),
        ("$cfm_rate", "$cfm", "unknown parameter 'cfm'"),
        ("replicates: 1000", "replicates: 1e9", "past the limit of 1,000,000"),
        ("replicates: 1000", "years: 5000", "past the limit of 1,000"),
        ("replicates: 1000", "name: Again", "'name' is given twice"),
        ("replicates: 1000", "\treplicates: 1000", "indent with spaces"),
        ("replicates: 1000", "replicates: " + "[" * 5000, "nested more than 20 deep"),
        ("replicates: 1000", "extend: mine.yaml", "in a circle"),
        ("format: 1", "format: 2", "needs a newer salmonsim"),
    ],
    ids=lambda text: text[:24],
)
def test_a_mistake_is_reported_at_its_line(right, wrong, cause, cli, tmp_path):
    line = GOOD[: GOOD.index(right)].count("\n") + 1
    error = refused(cli, tmp_path, GOOD.replace(right, wrong, 1))
    assert any(f"mine.yaml, line {line}: " in told and cause in told for told in error.split("\n"))


def test_all_mistakes_are_reported_at_once(cli, tmp_path):
    text = GOOD.replace("km: 120", "kn: 120").replace("90%, nat", "190%, nat", 1)
    error = refused(cli, tmp_path, text.replace("at: Mainstem", "at: Mainstream"))
    assert error.count("error: ") == 3


@pytest.mark.parametrize(
    ("options", "told"),
    [
        (["--alternative", "NS3"], "--alternative: marking > alternative: unknown alternative"),
        (["--set", "cfm=1"], "--set cfm: unknown parameter 'cfm'"),
        (["--set", "cfm_rate=30"], "--set cfm_rate: parameters > cfm_rate: 30 is not a rate"),
        (["--set", "cfm_rate"], "expected NAME=VALUE"),
        (["--replicates", "0"], "--replicates: replicates: 0 is too small"),
        (["--replicates", "1000000", "--years", "1000"], "past the limit of 50,000,000"),
        (["--workers", "0"], "workers: 0 is too small"),
        (["--estimator", "best"], "unknown estimator 'best'; the known ones are:"),
        (["--plugin", "absent.py"], "absent.py: the plug-in failed to load"),
        (["--out", "mine.yaml/results"], "mine.yaml is a file"),
    ],
)
def test_a_bad_option_is_named(options, told, cli, tmp_path):
    assert told in refused(cli, tmp_path, GOOD, *options)


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("", "is empty"),
        ("- a list", "key: value"),
        ("name: No format", "start the file with the line 'format: 1'"),
        (GOOD + "#" * 1_000_000, "larger than the limit"),
        ("format: 1\nparameters:\n  p0: &p0 x\n" + BOMB, "past the limit of 200,000 values"),
        ("format: 1\nname: !!python/object/apply:os.getcwd []", "name: expected a name"),
    ],
    ids=range(6),
)
def test_a_file_that_is_no_scenario_is_refused(text, told, cli, tmp_path):
    assert told in refused(cli, tmp_path, text)


def test_a_misspelt_bundled_name_is_recognised(cli):
    assert "did you mean 'central-valley'?" in cli("run", "central-vally").err
