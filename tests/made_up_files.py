"""One made-up study, as Riskeer's files written from their description, and as tables under our own names."""

import json
import sqlite3
import zipfile
from contextlib import closing

from studies import ORIGIN, dike, layer, line, point, table

X, Y = ORIGIN
LEVELS = {10: 3.0, 1000: 4.5, 100_000: 5.5, 10_000_000: 6.2}
HALVES = [line((0, 0), (500, 0)), line((500, 0), (1000, 0))]
HEIGHT = {1: (0, "", ""), 2: (5.4, 0.05, 1), 3: (6, 0.05, 1), 4: (1, 0.15, 0), 5: (4, 0.2, 1), 7: (2e5, 0.1, 0)}
HEIGHT |= {8: (0.5, 0.1, 1)}
PRFL = "VERSIE 4.0\nID p{0}\nRICHTING 0\nDAM 0\nDAMHOOGTE 0\nVOORLAND 0\nDAMWAND 0\nKRUINHOOGTE {1}\nDIJK 2\n"
PRFL += "-18 0 1\n0 6 1\nMEMO\nmade up\n"
SOIL = """
CREATE TABLE ParameterNames (PN_ID, PN_Name);
INSERT INTO ParameterNames VALUES
    (1, 'IsAquifer'), (2, 'BelowPhreaticLevelStochast'), (3, 'PermeabKxStochast'), (4, 'DiameterD70Stochast');
CREATE TABLE Materials (MA_ID, MA_Name);
INSERT INTO Materials VALUES (1, 'clay'), (2, 'fine sand'), (3, 'coarse sand');
CREATE TABLE ParameterValues (MA_ID, PN_ID, PV_Value);
CREATE TABLE Stochast (MA_ID, PN_ID, ST_Dist_Type, ST_Mean, ST_Deviation, ST_Variation, ST_Shift);
INSERT INTO Stochast VALUES (1, 2, 3, 17, 0.5, NULL, 10), (2, 3, 3, 2e-4, NULL, 0.5, 0),
    (2, 4, 3, 2.5e-4, NULL, 0.12, 0), (3, 3, 3, 6e-4, NULL, 0.4, 0), (3, 4, 3, 4e-4, NULL, 0.12, 0);
CREATE TABLE SoilProfile1D (SP1D_ID, SP1D_Name, BottomLevel);
INSERT INTO SoilProfile1D VALUES (1, 'thin', -21), (2, 'thick', -21);
CREATE TABLE SoilLayer1D (SL1D_ID, SP1D_ID, MA_ID, TopLevel);
INSERT INTO SoilLayer1D VALUES (1, 1, 1, 10), (2, 1, 2, -1), (3, 1, 3, -6), (4, 2, 1, 10), (5, 2, 3, -3);
CREATE TABLE LayerParameterValues (SL1D_ID, PN_ID, PV_Value);
INSERT INTO LayerParameterValues VALUES (1, 1, 0), (2, 1, 1), (3, 1, 1), (4, 1, 0), (5, 1, 1);
CREATE TABLE StochasticSoilModel (SSM_ID, SSM_Name);
INSERT INTO StochasticSoilModel VALUES (1, 'valley');
CREATE TABLE StochasticSoilProfile (SSM_ID, Probability, SP1D_ID, SP2D_ID);
INSERT INTO StochasticSoilProfile VALUES (1, 0.3, 1, NULL), (1, 0.7, 2, NULL);
CREATE TABLE Segment (SE_ID, ME_ID, SSM_ID);
INSERT INTO Segment VALUES (1, 4, 1);
CREATE TABLE SegmentPoints (SE_ID, XWorld, YWorld);
INSERT INTO SegmentPoints VALUES (1, 155000, 463000), (1, 156000, 463000);
"""
LOCATIONS = """
CREATE TABLE HRDLocations (HRDLocationId, Name, XCoordinate, YCoordinate, LocationTypeId);
INSERT INTO HRDLocations VALUES (1, 'shore', 155500, 463080, 2), (2, 'axis', 155500, 463300, 1);
"""
# By hand from SOIL, with the ground at 1 m: cover, aquifer, its mean permeability, and the top layer's spreads.
SUBSOILS = {"thin": (30, 2, 20, 5e-4, 0.5, 2.5e-4), "thick": (70, 4, 18, 6e-4, 0.4, 4e-4)}
EXITS = {"west": (250, 80), "east": (750, 160)}


def riskeer_folder(folder):
    folder.mkdir(exist_ok=True)
    layer([line((0, 0), (1000, 0))], TRAJECT_ID="T", NORM_SW=3000, NORM_OG=1000).to_file(folder / "lijn.shp")
    layer(HALVES, Vaknaam=["01", "02"]).to_file(folder / "vakken piping.shp")
    layer([point(600)], KWKIDENT="KW1", KWKNAAM="Sluis").to_file(folder / "kunstwerken.shp")
    rows = [f"KW1;KW_HOOGTE{number};;{';'.join(map(str, cells))}\n" for number, cells in HEIGHT.items()]
    header = "Identificatie;Kunstwerken.identificatie;AlfanumeriekeWaarde;NumeriekeWaarde;"
    (folder / "kunstwerken.csv").write_text(header + "Standaardafwijking.variatie;Boolean\n" + "".join(rows))
    storm = _variable("stormduur", 6)
    _configure(folder / "hoogte kunstwerk.xml", {"KW1": f"<kunstwerk>KW1</kunstwerk><stochasten>{storm}</stochasten>"})

    lines, toes = "LOCATIONID;X1;Y1;Z1\n", "LOCATIONID"
    toes += "".join(f";{axis}_Teen dijk {side}waarts" for side in ("buiten", "binnen") for axis in "XYZ") + "\n"
    for name, (x, _) in EXITS.items():
        shape = ((40, 0), (18, 0), (0, 6), (-15, 1), (-200, 1))
        lines += name + "".join(f";{X + x};{Y + y};{z}" for y, z in shape) + "\n"
        toes += f"{name};{X + x};{Y + 18};0;{X + x};{Y - 15};1\n"
    (folder / "lijnen.csv").write_text(lines)
    (folder / "lijnen.krp.csv").write_text(toes)
    _database(folder / "ondergrond.soil", SOIL)
    _configure(folder / "piping.xml", {f"{name} {soil}": _piping(name, soil) for name in EXITS for soil in SUBSOILS})

    _database(folder / "belastingen.sqlite", LOCATIONS)
    (folder / "shore" / "Berekeningen" / "waterstand").mkdir(parents=True)
    rows = "".join(f"{level} {1 / period:.6e}\n" for period, level in LEVELS.items())
    (folder / "shore" / "Berekeningen" / "waterstand" / "hfreq.txt").write_text(f"{len(LEVELS)}\n{rows}")
    beyond_riskeer = "loads,wave_height,0\ngekb,sod,closed\ngekb,clay_thickness,1\n"
    (folder / "fields.csv").write_text(f"layer,column,value\n{beyond_riskeer}")
    (folder / "settings.csv").write_text("track,n\nHTKW,2\nGEKB,2\n")
    return folder


def add_dike_profiles(folder):
    layer([point(250), point(750)], ID=["p1", "p2"], Naam="", X0=0.0).to_file(folder / "profielen.shp")
    for number, crest in ((1, 6), (2, 6.5)):
        (folder / f"{number}.prfl").write_text(PRFL.format(number, crest))
    discharge = f"<stochasten>{_variable('overslagdebiet', 0.004, 0.0006)}</stochasten>"
    _configure(folder / "gekb.xml", {name: f"<dijkprofiel>{name}</dijkprofiel>{discharge}" for name in ("p1", "p2")})


def own_tables():
    piping = [
        {"section": section, "scenario": soil, "weight": percentage / 100, "seepage_length": EXITS[name][1] - 10}
        | {"seepage_length_cov": 0.1, "exit_level": 1, "exit_level_sd": 0.1, "damping": 0.7, "damping_sd": 0.1}
        | {"cover_thickness": cover, "cover_thickness_sd": 0.5, "aquifer_thickness": depth, "aquifer_thickness_sd": 0.5}
        | {"cover_weight": 17, "cover_weight_sd": 0.5, "cover_weight_shift": 10, "d70": d70, "d70_cov": 0.12}
        | {"permeability": permeability, "permeability_cov": variation}
        for section, name in zip(("01", "02"), EXITS)
        for soil, (percentage, cover, depth, permeability, variation, d70) in SUBSOILS.items()
    ]
    height = {"structure": "KW1", "crest_level": 5.4, "bed_width": 6, "critical_discharge": 1, "width": 4}
    height |= {"width_sd": 0.2, "storage_area": 2e5, "storage_rise": 0.5, "storm_duration": 6}
    loads = [{"location": "shore", "chainage_m": 500, "return_period": t, "water_level": h} for t, h in LEVELS.items()]
    return {
        "trajectories": dike(),
        "structures": layer([point(600)], structure="KW1"),
        "sections": table(*({"section": f"0{n + 1}", "track": "STPH", "start_m": 500 * n, "end_m": 500 * n + 500}
                            for n in range(2))),
        "stph": table(*piping),
        "htkw": table(height),
        "settings": table({"track": "HTKW", "n": 2}),
        "loads": table(*loads).assign(wave_height=0),
    }  # fmt: skip


def stix(path, **result):
    """A slope of 1:2 in one drained soil."""
    outline = [{"X": x, "Z": z} for x, z in ((0, -10), (0, 5), (20, 5), (30, 0), (50, 0), (50, -10))]
    soil = {"Id": "s", "Name": "clay", "MohrCoulombClassicShearStrengthModel": {"Cohesion": 3, "FrictionAngle": 25}}
    for side in ("Above", "Below"):
        soil |= {f"ShearStrengthModelType{side}PhreaticLevel": "MohrCoulombClassic"}
        soil |= {f"VolumetricWeight{side}PhreaticLevel": 18}
    parts = {
        "Geometry": {"Layers": [{"Id": "l", "Points": outline}]},
        "SoilLayers": {"SoilLayers": [{"LayerId": "l", "SoilId": "s"}]},
        "Waternet": {"PhreaticLineId": None, "HeadLines": [], "ReferenceLines": [], "UnitWeightWater": 9.81},
        "State": {"StatePoints": []},
        "Loads": {"Earthquake": {"IsEnabled": False}, "UniformLoads": []},
        "Settings": {"AnalysisType": "Bishop"},
        "Result": result,
    }
    calculation = {"CalculationSettingsId": "Settings", "ResultId": "Result"}
    scenario = {"Label": "1", "Stages": [{f"{name}Id": name for name in parts}], "Calculations": [calculation]}
    documents = {"soils": {"Soils": [soil]}, "scenarios/scenario": scenario}
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in (documents | {name: {"Id": name, **part} for name, part in parts.items()}).items():
            archive.writestr(f"{name}.json", json.dumps(content))
    return path


def _piping(name, soil):
    return (
        f"<semi-probabilistisch><hblocatie>shore</hblocatie></semi-probabilistisch>"
        f"<profielschematisatie>{name}</profielschematisatie>"
        f"<intredepunt>10</intredepunt><uittredepunt>{EXITS[name][1]}</uittredepunt>"
        f"<ondergrondmodel>valley</ondergrondmodel><ondergrondschematisatie>{soil}</ondergrondschematisatie>"
        f"<stochasten>{_variable('binnendijksewaterstand', 1, 0.1)}{_variable('dempingsfactor', 0.7, 0.1)}</stochasten>"
        f"<scenario><gebruik>true</gebruik><bijdrage>{SUBSOILS[soil][0]}</bijdrage></scenario>"
    )


def _variable(name, mean, deviation=None):
    spread = "" if deviation is None else f"<standaardafwijking>{deviation}</standaardafwijking>"
    return f'<stochast naam="{name}"><verwachtingswaarde>{mean}</verwachtingswaarde>{spread}</stochast>'


def _configure(path, calculations):
    body = "".join(f'<berekening naam="{name}">{content}</berekening>\n' for name, content in calculations.items())
    path.write_text(f'<?xml version="1.0"?>\n<configuratie versie="1">\n{body}</configuratie>')


def _database(path, script):
    with closing(sqlite3.connect(path)) as database:
        database.executescript(script)
