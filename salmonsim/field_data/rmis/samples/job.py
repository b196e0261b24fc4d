"""`salmonsim.samples`: a sample folder for `estimate`, from agency files."""

from pathlib import Path

from salmonsim.core.errors import refuse
from salmonsim.core.options import parsed
from salmonsim.field_data.options import Paths
from salmonsim.field_data.rmis.coverage import Coverage
from salmonsim.field_data.rmis.reading import Reading
from salmonsim.field_data.rmis.samples.folder import SampleFolder
from salmonsim.field_data.rmis.totals import read_catch, read_escapement, run_of


def samples(
    releases: str | Path,
    recoveries: Paths,
    *,
    escapement: str | Path | None = None,
    catch: str | Path | None = None,
    run: str | None = None,
    places: str | Path | None = None,
    estimates: str | Path | None = None,
) -> SampleFolder:
    """Make the tables that `estimate` reads. `recoveries` may include catch/sample files."""
    surveyed = parsed("--run", run, run_of, "")
    reading = Reading(for_samples=True)
    expansion = reading.expansion(releases, recoveries, "all", places, estimates)
    totals = read_escapement(Path(escapement), expansion, reading, surveyed) if escapement else []
    totals += read_catch(Path(catch), expansion, reading) if catch else []
    refuse(reading.problems)
    assert expansion is not None
    return SampleFolder(Coverage(expansion), totals, surveyed)
