"""The assembly of one trajectory in the GML that Riskeer exports, in its form for WBI 2017 or for BOI."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple
from xml.etree.ElementTree import Element, SubElement, indent, tostring  # nosec B405: only writes

import numpy as np
import pandas as pd

from ..frameworks.boi2023_rules import NOT_DOMINANT, NOT_RELEVANT
from ..frameworks.categories import LETTERS, NOT_APPLICABLE
from ..problems import OutputError, abridged
from ..tracks import quantities
from ..tracks.registry import BY_CODE, direct_codes
from ..tracks.steps import Quantity
from .pieces import pieces_of

if TYPE_CHECKING:
    from .assessment import Assessment

_GML = {"xmlns:gml": "http://www.opengis.net/gml/3.2"}
_BOI = {
    "xmlns:xlink": "http://www.w3.org/1999/xlink",
    "xmlns:imwap": "https://data.aquo.nl/xsd/BOI/imwaproxies/v20220630",
    "xmlns:uboi": "https://data.aquo.nl/xsd/BOI/uitwisselmodel/v20220630",
}
_WBI = {"xmlns:asm": "http://localhost/standaarden/assemblage"}
_COMPLETE = {"status": "VOLLDG"}
_GROUPS = {1: "GEDPROB", 2: "GEDSPROBEX", 3: "GEDSPROB", 4: "GEEN"}
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


class _Link(NamedTuple):
    id: str


class _Metres(NamedTuple):
    value: float


class _Trajectory:
    def __init__(self, assessment: Assessment, name: str) -> None:
        def own(frame: pd.DataFrame) -> pd.DataFrame:
            return frame[frame["trajectory"] == name]

        (self.verdict,) = own(assessment.trajectories).itertuples()
        self.pieces, self.combined = pieces_of(assessment.trajectories, name), own(assessment.combined)
        self.tracks = [each for each in own(assessment.tracks).itertuples() if each.track in direct_codes()]
        self._parts = pd.concat([pd.DataFrame(own(each)) for each in (assessment.sections, assessment.structures)])
        self._steps = own(assessment.steps)

    def parts(self, track: str) -> Iterator[tuple[str, Any]]:
        """A structure is written as the section that holds it."""
        for number, part in enumerate(self._parts[self._parts["track"] == track].itertuples(), 1):
            yield f"{track}_{number}", part

    def steps(self, track: str | None) -> pd.DataFrame:
        steps = self._steps[self._steps["section"].isna() & self._steps["structure"].isna()]
        return steps[steps["track"].isna() if track is None else steps["track"] == track]

    def recorded(self, track: str | None, column: str, *wanted: Quantity) -> list[str]:
        steps = self.steps(track)
        return list(steps.loc[steps["quantity"].isin([each.label for each in wanted]), column])

    def method(self, track: str | None) -> str:
        """BOI's, which is the clause of the step that applied it. Without one, nothing was added up."""
        if track is None:
            return next(iter(self.recorded(None, "clause", quantities.FLOODING_PROBABILITY)), "BOI-2A-1")
        return next(
            iter(self.recorded(track, "clause", quantities.BOI_INDEPENDENT, quantities.BOI_BY_LARGEST)), "BOI-1A-1"
        )

    def line(self, start: float = 0, end: float = math.inf) -> np.ndarray:
        """The format has single lines only, so a gap between pieces is drawn straight."""
        touched = [each for each in self.pieces if each.start < end - 1e-6 and each.end > start + 1e-6]
        touched = touched or [min(self.pieces, key=lambda each: min(abs(each.start - start), abs(each.end - start)))]
        points = np.vstack([np.array(each.between(start, end).coords)[:, :2] for each in touched])
        return points if len(points) > 1 else points[[0, 0]]


def check_final(assessment: Assessment) -> None:
    verdicts = assessment.trajectories
    if waiting := list(verdicts.loc[~verdicts["final_category"].isin(LETTERS), "trajectory"]):
        raise OutputError(f"GML can only hold a complete assembly, and that of {abridged(waiting, 5)} is not")


def assembly_gml(assessment: Assessment, name: str) -> bytes:
    root = (_boi if assessment.framework == "boi2023" else _wbi)(_Trajectory(assessment, name))
    indent(root)
    return bytes(tostring(root, encoding="utf-8", xml_declaration=True))


def _boi(own: _Trajectory) -> Element:
    root = Element("uboi:Assembleren-collectie", {**_GML, **_BOI, "gml:id": "assemblage"})

    def add(tag: str, name: str, prefix: str = "uboi", /, **children: Any) -> None:
        _fill(SubElement(SubElement(root, "uboi:featureMember"), tag, {"gml:id": name}), prefix, children)

    verdict = own.verdict
    about = {"typeWaterkeringstelsel": "Dijktraject", "naam": verdict.trajectory, "lengte": verdict.length_m}
    add("imwap:Waterkeringstelsel", "traject", "imwap", geometrie2D=own.line(), **about)
    years = {"beginJaarBeoordelingsronde": 2023, "eindJaarBeoordelingsronde": 2035}
    add("uboi:Beoordelingsproces", "proces", **years, beoordeelt=_Link("traject"))
    letter = {"categorie": verdict.final_category, "assemblagemethodeVeiligheidsoordeel": "BOI-2B-1"}
    chance = {"faalkans": verdict.probability, "assemblagemethodeFaalkans": own.method(None)}
    add("uboi:Veiligheidsoordeel", "oordeel", **letter, **chance, **_COMPLETE, uitkomstVan=_Link("proces"))
    for track in own.tracks:
        code, kind = track.track, "Generiek" if BY_CODE[track.track].generic_in_boi else "Specifiek"
        chance = {"faalkans": track.probability, "assemblagemethodeFaalkans": own.method(code)}
        label = {f"{kind.lower()}Faalmechanisme": code if BY_CODE[code].generic_in_boi else BY_CODE[code].dutch}
        add(f"uboi:{kind}Faalmechanisme", code, **chance, **_COMPLETE, bepaalt=_Link("oordeel"), **label)
        add("imwap:Vakindeling", f"vakindeling_{code}")
        for name, part in own.parts(code):
            if part.category != NOT_RELEVANT:
                result = {"duidingsklasse": "NDo"} if part.category == NOT_DOMINANT else {}
                result = result or {"duidingsklasse": part.category, "faalkans": part.section_probability}
                methods = {"assemblagemethodeDuidingsklasse": "BOI-0B-1", "assemblagemethodeFaalkans": "BOI-0A-1"}
                links = {"analyseert": _Link(code), "geldtVoor": _Link(f"vak_{name}")}
                add("uboi:Faalanalyse", f"resultaat_{name}", **result, **methods, **_COMPLETE, **links)
            shape = {"geometrieLijn2D": own.line(part.start_m, part.end_m), "typeWaterkeringsectie": "FAALMVK"}
            ends = {"afstandBegin": part.start_m, "afstandEinde": part.end_m, "lengte": part.end_m - part.start_m}
            add("uboi:Deelvak", f"vak_{name}", "imwap", **shape, **ends, onderdeelVan=_Link(f"vakindeling_{code}"))
    return root


def _wbi(own: _Trajectory) -> Element:
    root, line = Element("asm:Assemblage", {**_GML, **_WBI, "gml:id": "assemblage"}), own.line()
    corners = {"lowerCorner": _positions(line.min(axis=0)), "upperCorner": _positions(line.max(axis=0))}
    _fill(root, "gml", {"boundedBy": {"Envelope": corners}})
    members = _WbiMembers(own, SubElement(root, "asm:featureMember"))
    members.add_trajectory()
    for track in own.tracks:
        members.add_track(track)
    members.add_combined()
    return root


class _WbiMembers(NamedTuple):
    own: _Trajectory
    parent: Element

    def add_trajectory(self) -> None:
        own, verdict = self.own, self.own.verdict
        about = {"lengte": _Metres(verdict.length_m), "typeWaterkeringstelsel": "DKTRJCT"}
        self._add("Waterkeringstelsel", "traject", {}, naam=verdict.trajectory, geometrie2D=own.line(), **about)
        years = {"beginJaarBeoordelingsronde": 2017, "eindJaarBeoordelingsronde": 2023}
        self._add("Beoordelingsproces", "proces", {"Waterkeringstelsel": "traject"}, **years)
        (by_chance,) = own.recorded(None, "outcome", quantities.BY_PROBABILITY)
        (by_category,) = own.recorded(None, "outcome", quantities.BY_CATEGORY)
        self._add(
            "Veiligheidsoordeel",
            "oordeel",
            {"Beoordelingsproces": "proces"},
            veiligheidsoordeel={"assemblagemethode": "WBI-2C-1", "categorie": verdict.final_category, **_COMPLETE},
            toetsoordeelMetKansschatting=_track_result("WBI-2B-1", by_chance, verdict.probability),
            toetsoordeelZonderKansschatting=_track_result("WBI-2A-1", by_category),
        )

    def add_track(self, track: Any) -> None:
        code, group = track.track, BY_CODE[track.track].group
        kind = {"typeToetsspoor": code, "toetsspoorGroep": _GROUPS[group], "typeFaalmechanisme": "DIRECT"}
        result = _track_result("WBI-1B-1" if group <= 2 else "WBI-1A-1", track.final_category, track.probability)
        self._add("Toetsspoor", code, {"Veiligheidsoordeel": "oordeel"}, **kind, toetsoordeel=result)
        self._add("Vakindeling", f"vakindeling_{code}", {})
        for name, part in self.own.parts(code):
            result = {"assemblagemethode": "WBI-0A-1", "toets": "GECBNTR", "categorieVak": _spelt(part.category)}
            result["faalkans"] = part.section_probability if group <= 2 else math.nan
            links = {"Toetsspoor": code, "Waterkeringsectie": f"vak_{name}"}
            self._add("Toets", f"resultaat_{name}", links, eindtoetsoordeel=result)
            self._add_section(name, code, part, typeWaterkeringsectie="TOETSSSTE")

    def add_combined(self) -> None:
        self._add("Vakindeling", "vakindeling_gecombineerd", {})
        for number, part in enumerate(self.own.combined.itertuples(), 1):
            name = f"gecombineerd_{number}"
            result = {
                "assemblagemethode": "WBI-3C-1",
                "toets": "GECBNTRDV",
                "categorieVak": _spelt(part.final_category),
            }
            links = {"Veiligheidsoordeel": "oordeel", "Waterkeringsectie": f"vak_{name}"}
            self._add("GecombineerdToetsoordeel", f"resultaat_{name}", links, toetsoordeelGecombineerd=result)
            self._add_section(
                name, "gecombineerd", part, typeWaterkeringsectie="GECBNETSSTE", assemblagemethode="WBI-3A-1"
            )

    def _add(self, tag: str, name: str, links: Mapping[str, str], **children: Any) -> None:
        key = "gml:id" if tag in ("Waterkeringstelsel", "ToetsVak") else f"{tag}ID"
        attributes = {key: name, **{f"{other}IDRef": each for other, each in links.items()}}
        _fill(SubElement(self.parent, f"asm:{tag}", attributes), "asm", children)

    def _add_section(self, name: str, division: str, part: Any, **kind: str) -> None:
        ends = {"afstandBegin": _Metres(part.start_m), "afstandEinde": _Metres(part.end_m)}
        shape = {
            "geometrieLijn2D": self.own.line(part.start_m, part.end_m),
            "lengte": _Metres(part.end_m - part.start_m),
        }
        self._add("ToetsVak", f"vak_{name}", {"Vakindeling": f"vakindeling_{division}"}, **ends, **shape, **kind)


def _track_result(method: str, category: str, probability: float = math.nan) -> dict[str, Any]:
    return {"assemblagemethode": method, "categorieTraject": _spelt(category), "faalkans": probability, **_COMPLETE}


def _spelt(category: str) -> str:
    return "NVT" if category == NOT_APPLICABLE else category[:-1] + {"v": "-vak", "t": "-traject"}[category[-1]]


def _fill(parent: Element, prefix: str, children: Mapping[str, Any]) -> None:
    """In order. NaN leaves its element out."""
    for tag, value in children.items():
        if isinstance(value, float) and math.isnan(value):
            continue
        child = SubElement(parent, f"{prefix}:{tag}")
        if isinstance(value, Mapping):
            _fill(child, prefix, value)
        elif isinstance(value, np.ndarray):
            _fill(SubElement(child, "gml:LineString", srsName="EPSG:28992"), "gml", {"posList": _positions(value)})
        elif isinstance(value, _Link):
            child.set("xlink:href", value.id)
        elif isinstance(value, _Metres):
            child.text, child.attrib["uom"] = str(value.value), "m"
        else:
            child.text = _NOT_XML.sub(" ", str(value))


def _positions(points: np.ndarray) -> str:
    return " ".join(f"{each:.3f}" for each in points.ravel())
