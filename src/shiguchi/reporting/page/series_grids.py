"""The tables of a series."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from shiguchi.quantities import CHARACTERISTIC_VALUES, DESIGN_VALUES, Quantity
from shiguchi.reporting.page.grids import Entry, Formatter, Grid
from shiguchi.reporting.page.questions import Asked, notes_among
from shiguchi.results.labels import YIELD_METHODS, column_name, meaning, side_name, symbol
from shiguchi.results.series import Series
from shiguchi.results.specimens import Specimen
from shiguchi.results.studies import Column, Exhibit
from shiguchi.text import Text, joined, placed

_WIDEST = 13  # columns of numbers that fit A4
_DEFORMATIONS = ("d_Pmax", "dy", "dv", "du")


@dataclass(frozen=True)
class SeriesGrids:
    series: Series
    formatter: Formatter
    asked: Sequence[Asked]
    """Its open questions."""

    @property
    def _is_rated(self) -> bool:
        return self.series.form != "data" and bool(self.series.kind)

    def rating(self) -> list[Grid]:
        """From the specimens to the design values."""
        if not self._is_rated:
            return []
        return [self._values(Text("Rating"), self.series.criteria, rating=True), self._design_values()]

    def further(self) -> Iterator[Grid]:
        series = self.series
        names = list(series.units) or [q.name for q in series.quantities if q.mean is not None]
        usual = [name for name in CHARACTERISTIC_VALUES if name in names]
        needless = ["0.2Pu/Ds"] if series.kind == "joint" else []
        needless += ["P_peak"] * all(s.values.get("P_peak") == s.values.get("Pmax") for s in series.specimens)
        others = [name for name in names if name not in (*usual, *series.criteria, *needless)]
        others += dict.fromkeys(name for specimen in series.specimens for name in specimen.labels)
        if len(usual) + len(others) <= _WIDEST:
            usual, others = usual + others, []
        if set(usual) - set(series.criteria):
            yield self._values(Text("Characteristic values"), usual)
        for start in range(0, len(others), _WIDEST):
            yield self._values(Text("Other values"), others[start : start + _WIDEST])
        yield from (self.formatter.exhibit(e) for e in (_protocol(series), _yields(series)) if e.rows)

    def _values(self, caption: Text, names: Sequence[str], rating: bool = False) -> Grid:
        """Specimens against values, as Japanese test reports have them; below, those that do not count."""
        series, formatter = self.series, self.formatter
        stats = [series.quantity(name) or Quantity(name, series.units.get(name, ""), 0) for name in names]
        figures, sided = 4 if rating else 3, any(specimen.side != "+" for specimen in series.specimens)

        def specimen_row(specimen: Specimen) -> list[Entry]:
            side = f" ({formatter.words(side_name(specimen.side))})" if sided and specimen.side else ""
            name = Entry(specimen.name + side)
            if rating or not self._is_rated:
                own = [one for one in self.asked if one.concerns(specimen)]
                numbers = tuple(one.number for one in own if one.names(specimen.name))
                name = replace(name, flags=notes_among(specimen.flags, own), questions=numbers)
            values = (
                Entry(specimen.labels[q.name])
                if q.name in specimen.labels
                else formatter.number(specimen.values.get(q.name), q.unit, figures)
                for q in stats
            )
            return [name, *(values if specimen.rated else (replace(value, below="") for value in values))]

        lines = self._statistics(stats, figures, rating) if any(q.n for q in stats) else []
        rows = [("", specimen_row(specimen)) for specimen in series.rated]
        rows += [("statistic", [formatter.text(name), *cells]) for name, cells in lines]
        aside = [("aside", specimen_row(specimen)) for specimen in series.specimens if not specimen.rated]
        looks = ["" if any(q.name in s.labels for s in series.specimens) else "number" for q in stats]
        head = [
            formatter.heading(column_name(q.name, series.kind), q.unit, look)
            for q, look in zip(stats, looks, strict=True)
        ]
        notes = [Text("▶ marks the criterion that governs.")] * any(
            "key" in cell.look for _, cells in lines for cell in cells
        )
        notes += [Text("Rows in italics are not counted in the statistics.")] * bool(aside and rating)
        if series.displacement_unit == "rad" and (angles := [n for n in _DEFORMATIONS if n in names]):
            notes.append(joined((placed(symbol(name), meaning(name, series)) for name in angles), " · "))
        note = formatter.sentences(notes)
        corner = formatter.text(Text("Specimen") if series.specimens else "")
        return Grid(formatter.words(caption), [corner, *head], rows + aside, note)

    def _statistics(
        self, stats: list[Quantity], figures: int, rating: bool
    ) -> list[tuple[Text, list[Entry]]]:
        number, p0 = self.formatter.number, self.series.quantity("P0")
        lines = [
            (Text("Mean"), [number(q.mean, q.unit, figures) for q in stats]),
            (Text("CV"), [_fixed(q.cv) for q in stats]),
        ]
        if rating or len({q.n for q in stats if q.n}) > 1:
            lines.insert(0, (Text("Specimens, n"), [number(q.n) for q in stats]))
        if rating:
            limits = [number(q.value, q.unit, figures) for q in stats]
            marked = [
                replace(e, text=f"▶ {e.text}", look="number key") if p0 and q.name == p0.governed_by else e
                for q, e in zip(stats, limits, strict=True)
            ]
            lines += [
                (Text("Coefficient k"), [_fixed(q.k) for q in stats]),
                (Text("Variability factor"), [_fixed(q.factor) for q in stats]),
                (Text("Lower limit"), marked),
            ]
        return [(name, cells) for name, cells in lines if any(cell.text != "–" for cell in cells)]

    def _design_values(self) -> Grid:
        formatter, series = self.formatter, self.series
        p0 = series.quantity("P0")
        rows = [
            [
                Entry(
                    f"{formatter.words(meaning(q.name, series))} {q.name if q.name in ('P0', 'Pa') else ''}",
                    # What follows from P0 bears its flags too: they are marked once.
                    flags=notes_among(
                        (f for f in q.flags if (f in series.flags if q is p0 else f not in p0.flags)),
                        self.asked,
                    ),
                ),
                Entry(formatter.design_value(q, series), look="number key"),
                Entry(symbol(q.governed_by, series.kind) * (q.value is not None)),
            ]
            for q in series.quantities
            if p0 and q.name in DESIGN_VALUES and (q.value is not None or q.name != "multiplier_before_2000")
        ]
        head = [Entry(), formatter.heading(Text("Value")), formatter.text(Text("Governed by"))]
        return Grid.of(formatter.words(Text("Design values")), head, rows)


def _fixed(value: float | None) -> Entry:
    return Entry("–" if value is None else f"{value:.3f}".replace("-", "−"), look="number")


def _yields(series: Series) -> Exhibit:
    found = {
        (row["specimen"], row["side"], row["method"]): row["Py"] for row in series.tables.get("yields", ())
    }
    methods = [method for method in YIELD_METHODS if any(key[2] == method for key in found)]
    return Exhibit(
        Text("Py by other definitions, for comparison only"),
        (Column(Text("Specimen")), *(Column(YIELD_METHODS[method], series.load_unit) for method in methods)),
        tuple((s.name, *(found.get((s.name, s.side, m)) for m in methods)) for s in series.rated if methods),
    )


def _protocol(series: Series) -> Exhibit:
    rows = series.tables.get("protocol", ())
    pilots = dict.fromkeys(str(row["specimen"]) for row in rows)
    multiples = dict.fromkeys(row["multiple"] for row in rows)
    return Exhibit(
        Text("Amplitudes for the cyclic tests"),
        (Column(Text("Specimen")), *(Column(f"{m:g} δy", series.displacement_unit) for m in multiples)),
        tuple((pilot, *(row["amplitude"] for row in rows if row["specimen"] == pilot)) for pilot in pilots),
    )
