"""Every form, and which of them describes a given part of a scenario."""

from salmonsim.app.forms import basin, fishing, management, settings
from salmonsim.app.forms.fields import Form
from salmonsim.scenario.description import Description

FORMS = {
    form.noun: form
    for form in (
        *(basin.WATERSHED, basin.REACH, basin.NATURAL_STOCK, basin.HATCHERY, fishing.FISHERY),
        *(management.PLAN, management.OBJECTIVE, settings.LIFE_HISTORY, basin.OTHER_STOCK),
        settings.SETTINGS,
    )
}


def form_of(section: str) -> Form:
    return next((form for form in FORMS.values() if form.section == section), settings.SETTINGS)


def why_not_add(form: Form, own: Description) -> str:
    if form in (basin.NATURAL_STOCK, basin.HATCHERY) and not own.river:
        return "Add a watershed first."
    if form is management.PLAN and not own.fisheries:
        return "Add a fishery first."
    fish = own.natural_stocks or own.hatcheries
    return (
        "Add some fish first."
        if form in (management.PLAN, management.OBJECTIVE) and not fish
        else ""
    )
