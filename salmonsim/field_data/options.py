"""Options that several analyses of field data share."""

from salmonsim.core.options import parsed
from salmonsim.estimators.moments import USUAL_SURVIVAL, Moments
from salmonsim.files.yaml_text import parse_value


def survival_of(table: object) -> dict[int, float]:
    """Read the survival to each later age, from a dict or its text."""

    def parse(own: object) -> dict[int, float]:
        own = parse_value(own, "") if isinstance(own, str) else own
        return Moments.parse({"assumed_survival": own}).assumed_survival

    return parsed("--assumed-survival", table, parse, USUAL_SURVIVAL)
