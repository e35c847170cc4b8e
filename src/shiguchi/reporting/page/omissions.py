"""Takes out of the results what the report is not to print. Decisions and questions are never taken out."""

from collections.abc import Collection
from dataclasses import replace

from shiguchi.config.appearance import OptionalPart, ReportSettings
from shiguchi.reporting.page.pictures import Picture, Pictures
from shiguchi.results.campaign import Campaign
from shiguchi.results.register import Register
from shiguchi.results.series import Series

_TABLES: dict[str, OptionalPart] = {"yields": "other-yields", "cycles": "cycles"}
"""The part that each of a series' tables belongs to."""
_FOLDERS: dict[str, OptionalPart] = {"register": "register", "opensees": "materials"}
"""The part that all the figures of a folder belong to."""
_OLD_RULE = ("multiplier_before_2000", "P_at_half_d_Pmax")
"""The multiplier by the rule before 2000, and the load that only this rule uses."""


def results_to_print(campaign: Campaign, settings: ReportSettings) -> Campaign:
    """Return the results without the parts that the settings leave out."""
    campaign = replace(campaign, series=tuple(_series_to_print(one, settings) for one in campaign.series))
    if "register" in settings.omit:
        campaign = replace(campaign, register=Register())
    if "materials" in settings.omit:
        campaign = replace(campaign, supplements=())
    if "checksums" in settings.omit:
        campaign = replace(campaign, checksums={})
    return campaign


def _series_to_print(series: Series, settings: ReportSettings) -> Series:
    tables = {name: rows for name, rows in series.tables.items() if _TABLES.get(name) not in settings.omit}
    series = replace(series, tables=tables)
    if settings.multiplier_before_2000 or series.form == "data":
        return series
    hidden = set(_OLD_RULE) - set(series.criteria)
    return replace(
        series,
        quantities=tuple(row for row in series.quantities if row.name not in hidden),
        units={name: unit for name, unit in series.units.items() if name not in hidden},
    )


def pictures_to_print(
    pictures: Pictures, omit: Collection[str], questioned: Collection[tuple[str, str]]
) -> Pictures:
    """Return the figures without the omitted ones.

    `questioned` has the series and name of each specimen with an open question. Its figure always stays,
    because it shows the other reading.
    """

    def is_printed(picture: Picture, subject: str) -> bool:
        chart = picture.chart
        if chart.of_specimen:
            return "specimen-figures" not in omit or (subject, chart.name) in questioned
        return chart.part not in omit

    printed = {}
    for (folder, subject), found in pictures.items():
        if folder == "plots":  # the user asked for each of these
            printed[folder, subject] = list(found)
        elif _FOLDERS.get(folder) not in omit:
            printed[folder, subject] = [picture for picture in found if is_printed(picture, subject)]
    return printed
