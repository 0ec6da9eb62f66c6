"""What is read from text files, what is asked, and what is refused."""

import pytest

from sectora import DistrictParameters, InputError, Price
from sectora.messages import Message
from sectora.renewal.parameters import MAX_BREAK_RATE, PipeCost
from sectora.tables import KINDS, Question
from tests.tables.files import NUMBERED, line, read

PRICES = [
    {"diameter_mm": 100, "pipe_per_m": 12.5, "valve": 600, "meter": 3000},
    {"diameter_mm": 200, "pipe_per_m": 42, "valve": 1800, "meter": 7900},
]
MILE_KM = 1.609344


@pytest.mark.parametrize(
    "content",
    [
        "diameter_mm,pipe_per_m,valve,meter\n100,12.5,600,3000\n200,42,1800,7900\n",
        "100,12.5,600,3000\r\n\r\n200,42,1800,7900",
        "100,12.5,600,3000,PVC\r200,42,1800,7900,iron\r",
        "sep=;\nDiameter (mm);Pipe per metre;Valve;Meter\n100;12,5;600;3.000\n200;42;1.800;7.900\n",
        'Meter,Valve,Note,Pipe,DN\n"$3,000",600,x,12.5,100\n"$7,900","1,800",,42,200\n',
        "mm\tpipe\tvalve\tmeter\n100\t12.5\t600\t3000\n200\t42\t1800\t7900".encode("utf-16"),
        "mm\tpipe\tvalve\tmeter\n100\t12.5\t600\t3000\n200\t42\t1800\t7900".encode("utf-16-le"),
        "diameter,pipe,valve,meter\n100,12.5,600,3000\n200,42,1800,7900".encode("utf-8-sig"),
        "Diámetro;Tubería (€/m);Válvula;Caudalímetro\n100;12,5;600;3\xa0000 €\n200;42;1 800;7 900 €".encode("cp1252"),
        "size|pipe|valve|meter\nDN100|12.5|600|3'000\n200 mm|42|1'800|7'900",
        "size   pipe  valve  meter\n100    12.5  600    3000\n200    42    1800   7900\n",
        "Tender, lot 2\nYear,2026\nSize,Pipe,Valve,Meter\nmm,$/m,each,each\n"
        "100,12.5,600,3000\n200,42,1800,7900\nSource: us",
        "Pipe material,Pipe diameter,Pipe cost per meter,Valve,Meter\nPE,100,12.5,600,3000\nPE,200,42,1800,7900",
        "size,pipe,air valve,gate valve,meter\n100,12.5,1,600,3000\n200,42,2,1800,7900,as quoted",
    ],
)
def test_a_price_table_is_read_as_spreadsheets_save_it(content):
    assert read("prices", content) == PRICES


@pytest.mark.parametrize(
    ("content", "row"),
    [
        ("100,39.5\n", (100, 39.5)),
        ("Precio (€/m);Diámetro\n1.039,50 €;100\n", (100, 1039.5)),
        ("Size (in),Cost per ft\n4,$30.48\n", (101.6, 100)),
        ("Size (in),Cost per linear foot\n4,30.48\n", (101.6, 100)),
        ("Diameter in mm,Cost per 100 ft\n100,3048\n", (100, 100)),
        ("Diameter (m),Cost per km\n0.1,39000\n", (100, 39)),
        ('Size,Cost\n4",$30.48/ft\n', (101.6, 100)),
        ("Size,Cost\n(in),($/LF)\n4,30.48\n", (101.6, 100)),
        ("diameter_mm,pipe_per_m,valve,meter\n100,12.79,647,3116\n", (100, 12.79)),
        ("Size (in),Diameter (mm),Weight (kg/m),Price\n4,110,2.6,39\n", (110, 39)),
        ("DN,Repair cost,Cost year,Unit cost\n100,2500,2026,39\n", (100, 39)),
        ("diameter_mm,cost_per_m\n25,3\n", (25, 3)),
        ("DIAMIN,COSTPERFT\n4,30.48\n", (101.6, 100)),
        ("Size,Cost ($/')\n1 1/2,30.48\n", (38.1, 100)),
        ("DN,Unit,Cost\n100,m,39\n", (100, 39)),
    ],
)
def test_a_cost_table_is_read_in_its_own_units(content, row):
    (found,) = read("pipe_costs", content)
    assert (found["diameter_mm"], found["cost_per_m"]) == pytest.approx(row)


@pytest.mark.parametrize(
    "content",
    [
        "P1,0.5\nP2,2",
        "P1,0.5,pipe burst in May\nP2,2,",
        "Breaks, north zone\n\n;pipe;;break rate\n;P1;;0,5\n;P2;;2\n",
        "\ufeffPipe ID,Break rate\r\nP1,0.5\r\n\r\nP2,2\r\nP3,\r\n,\r\nTotal,2.5",
        "sep=;\nMaterial;Tubería;Roturas por km y año\nPVC;P1;0,5\nFe;P2;2\n".encode("cp1252"),
        "pipe\tbreaks/100 km/yr\n P1 \t50\nP2\t200\n".encode("utf-16"),
        '"pipe","length_km","breaks_per_year"\n"P1","0.5","0.25"\n"P2","0.5","1"\n',
        f"pipe,breaks per 100 mi per year\nP1,{50 * MILE_KM}\nP2,{200 * MILE_KM}",
        f"pipe,BreaksPerMile\nP1,{0.5 * MILE_KM}\nP2,{2 * MILE_KM}",
        f"PIPEID,BRKPERMI\nP1,{0.5 * MILE_KM}\nP2,{2 * MILE_KM}",
        'pipe,"breaks per 1,000 ft"\nP1,0.1524\nP2,0.6096',
        "pipe,breaks,last break year,flow rate,Break rate\nP1,4,2019,3.5,0.5\nP2,1,2021,7,2",
        "pipe,2019,2020,rate\nP1,1,0,0.5\nP2,3,1,2\npipe,2019,2020,rate\nP1,1,0,0.5",
        "conduite;taux\nP1;0,5\nP2;2",
        "pipe,breaks\nP1,0.5\nP2,2",
        "pipe,id,rate\nPVC,P1,0.5\nDI,P2,2",
    ],
)
def test_break_rates_are_read_in_their_own_units(content):
    assert read("break_rates", content) == pytest.approx({"P1": 0.5, "P2": 2})


@pytest.mark.parametrize(
    "text",
    [
        "P1\nGröße\n",
        "P1, Größe",
        "P1 Größe",
        "Valves\nP1,Größe",
        "pipe_id\nP1\nGröße\nP1",
        "Schieber\nP1\nGröße",
        "Isolation valves 2026\n\nPipe\nP1\nGröße",
        "asset;on pipe;mm\n7;P1;100\n8;Größe;150",
        "fid\nP1\nGröße",
        "V-1,P1,open\nV-2,Größe,shut\nV-3,,lost",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "cp850", "mac_roman"])
def test_a_list_of_ids_is_read_with_or_without_a_heading(text, encoding):
    assert read("links", text.encode(encoding)) == ["P1", "Größe"]


@pytest.mark.parametrize(
    "content",
    [
        ",name\n0,4\n1,5",
        "Unnamed: 0,Leitung\n1,4\n2,5",
        "No.,Asset\n1,4\n2,5",
        "id,pipe\n1,4\n2,5",
        "valve_id,pipe_id,pipe diameter\n3,4,100\n2,5,100",
        "OBJECTID_1,FACILITYID,Zone,From node\n3,4,1,2\n1,5,2,3",
        "pipe\n4.0\n5.0",
    ],
)
def test_numbers_that_are_ids_only_by_chance_are_passed_over(content):
    assert read("links", content, NUMBERED) == ["4", "5"]


@pytest.mark.parametrize(
    ("kind", "content", "value"),
    [
        ("junction_flow", "junction,flow_lps\nJ1,30", 30),
        ("junction_flow", "J1,30", 30),
        ("junction_flow", "Node,Available flow (gpm),Needed fire flow (gpm)\nJ1,900,1000", 63.0902),
        ("junction_flow", "Nudo;Q (m³/h)\nJ1;108".encode("cp1252"), 30),
        ("junction_pressure", "junction,Pressure zone,pressure_m\nJ1,2,30", 30),
        ("junction_pressure", "ID,Min. pressure (psi)\nJ1,43.33", 30.48),
        ("junction_pressure", "Nudo;Presión (m.c.a.)\nJ1;30", 30),
    ],
)
def test_flows_and_pressures_of_junctions_are_read_in_their_own_units(kind, content, value):
    assert read(kind, content) == pytest.approx({"J1": value})


@pytest.mark.parametrize(
    ("kind", "content", "said", "answer", "value"),
    [
        ("links", "ID,Asset\n1,4\n2,5", r"A \(ID\) and B \(Asset\)", {"link": "asset"}, ["4", "5"]),
        ("links", "1,4\n2,5", "A and B could each", {"link": "B"}, ["4", "5"]),
        ("links", "OBJECTID,Street\n1,High\n2,Low", "may only number the rows", {"link": "A"}, ["1", "2"]),
        ("links", "ID,FACILITYID\n1,WM-4\n2,WM-5", "could each", {"link": "A"}, ["1", "2"]),
        ("break_rates", "1,4,0.8", "A and B", {"pipe": "B", "rate": "C"}, {"4": 0.8}),
        ("break_rates", "pipe,rate 2024,rate 2025\n4,1,2", r"rate 2024\) and C", {"rate": "C"}, {"4": 2}),
        ("break_rates", "pipe,breaks\n4,3", "may hold counts", {"rate_unit": "/pipe"}, {"4": 6}),
        ("break_rates", "pipe,breaks per km in 10 years\n4,0.5", "counts", {"rate_unit": "/km"}, {"4": 0.5}),
        ("break_rates", "pipe,breaks/km/month\n4,0.5", "another unit", {"rate_unit": "/km"}, {"4": 0.5}),
        ("break_rates", "Per 100 miles\npipe,rate\n4,50", "another unit", {"rate_unit": "/100km"}, {"4": 0.5}),
        (
            "break_rates",
            "pipe,year\n4,1995",
            "no column for breaks_per",
            {"rate": "B", "rate_unit": "/km"},
            {"4": 1995},
        ),
        ("break_rates", "4,1995", "such as 1995, are unlikely", {"rate_unit": "/km"}, {"4": 1995}),
        ("break_rates", "pipe;rate\n4;1.250", "“1.250” .* doubt", {"decimal": "point"}, {"4": 1.25}),
        ("junction_flow", "junction,flow\nJ1,1500", "not clear", {"flow_unit": "L/min"}, {"J1": 25}),
        ("junction_pressure", "junction,pressure\nJ1,3", "not clear", {"pressure_unit": "m"}, {"J1": 3}),
    ],
)
def test_what_could_be_read_in_two_ways_is_asked_and_a_choice_settles_it(kind, content, said, answer, value):
    with pytest.raises(Question, match=said) as asked:
        read(kind, content, NUMBERED)
    assert asked.value.choice in answer
    assert isinstance(str(asked.value), Message)
    assert read(kind, content, NUMBERED, **answer) == value


@pytest.mark.parametrize(
    ("content", "choice"),
    [
        ("diameter,cost per m\n4,10\n6,20\n12,30", "diameter_unit"),
        ("diameter,cost per m\n24,10\n36,20\n60,30", "diameter_unit"),
        ("4,10\n6,20", "diameter_unit"),
        ("diameter_mm,cost_per_m\n4,10\n12,30", "diameter_unit"),
        ("diameter (in),cost per m\n100,10\n200,30", "diameter_unit"),
        ("diameter (in),cost\n4,10", "cost_unit"),
        ("diameter,cost per 6 m stick\n100,10", "cost_unit"),
        ("diameter,cost ($/in/ft)\n100,10", "cost_unit"),
        ("diameter,cost\n100,10\nAll prices are per foot", "cost_unit"),
        ("diameter,material cost,laying cost\n100,10,20", "cost"),
        ("diameter,repair cost\n100,2500", "cost"),
        ("diameter,cost (k$/km)\n100,25", "cost"),
        ("100,2500,39", "diameter"),
        ("diameter,cost per m\n4,10\n150,30", "diameter_unit"),
        ("diameter,units,cost per m\n24,in,10\n50,in,30", "diameter_unit"),
        ("diameter,UoM,cost\n100,LF,10", "cost_unit"),
        ("100,10,$/ft", "cost_unit"),
        ("diameter,cost ($/m²)\n100,10", "cost_unit"),
        ("diameter,length,total cost\n100,250,9000", "cost_unit"),
        ("In thousands of euros\ndiameter,cost per km\n100,25", "cost_unit"),
        ("diameter,cost (cents/ft)\n100,900", "cost"),
        ("diameter,annual cost per m\n100,2", "cost"),
    ],
)
def test_no_size_or_cost_is_guessed(content, choice):
    with pytest.raises(Question) as asked:
        read("pipe_costs", content)
    assert asked.value.choice == choice


@pytest.mark.parametrize(
    "heading",
    ["MTBF", "Condition", "Years between breaks", "Repair time", "Growth rate", "rate x100", "breaks/km in ten years"],
)
def test_a_score_a_time_or_a_scaled_number_is_not_taken_for_a_rate(heading):
    with pytest.raises(Question, match=heading):
        read("break_rates", f"pipe,{heading}\nP1,1.5")


@pytest.mark.parametrize(("cell", "hinted"), [("02-Jan", True), ("1.2E+11", True), ("123", True), ("99", False)])
def test_ids_that_a_spreadsheet_has_spoiled_are_refused_with_that_cause(cell, hinted):
    with pytest.raises(InputError, match="no link named") as refusal:
        read("links", f"pipe\n4\n{cell}", NUMBERED)
    assert ("Format the column as text" in str(refusal.value)) == hinted


def test_an_id_is_known_with_its_accents_written_apart():
    assert read("links", "P1\nGro\u0308ße") == ["P1", "Größe"]


def test_a_flow_or_pressure_with_no_unit_is_asked_for_where_the_model_has_other_units():
    for kind in ("junction_flow", "junction_pressure"):
        with pytest.raises(Question, match="not clear"):
            read(kind, "J1,40", line("P1", "P2", units="GPM"))


@pytest.mark.parametrize(
    ("kind", "content", "said"),
    [
        ("prices", "", "t.csv is empty"),
        ("prices", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\x00\x00", "as CSV or as .xlsx"),
        ("prices", "mm,pipe\n100,2", "no column for valve and meter"),
        ("prices", "mm,pipe,valve,meter\n100,12,5,600,3000", "Line 2 has more cells"),
        ("pipe_costs", "mm,cost\n", "no rows"),
        ("pipe_costs", "in,cost per m\n4,1\n400,1", r"Line 3: 400 in column A \(in\) is over the maximum of 393.701"),
        ("pipe_costs", 'mm,cost\n100,1\n4",1', 'Line 3: “4"” is not in the unit of column A'),
        ("pipe_costs", "mm,cost\n100,1.5\n200,1.2.3", "“1.2.3” is not a number"),
        ("pipe_costs", "mm,cost\n100,1.5\n200,12k", "“12k” is not a number"),
        ("pipe_costs", "mm,cost,cost_per_m\n100,1,", r"Line 2: a value is missing in column C \(cost_per_m\)"),
        ("break_rates", "pipe,rate\nP1,1\nP9,1\nV,2\n", r"A \(pipe\): .* no pipe named P9 \(line 3\) and V \(line 4\)"),
        ("break_rates", "P9,1\nP1,1\n", r"no pipe named P9 \(line 1\)"),
        ("break_rates", "P9,1\nP8,1\n", r"no pipe named P9 \(line 1\) and P8"),
        ("break_rates", "pipe,rate\nP1,often\nP2,-1\n", "Line 2: “often” .*\nLine 3: -1 .* under the minimum of 0"),
        ("break_rates", "pipe,rate\nP1,1\nP1,2\n", "Line 3: P1 .* is on line 2 too"),
        ("break_rates", "pipe,rate\nP1,1,5\n", "Line 2 has more cells"),
        ("break_rates", 'pipe,rate,note\nP1,1,"old\nP2,2,new\n', "line 2 is never closed"),
        ("break_rates", "pipe\nP1\n", "no column for breaks_per_km_year"),
        ("junction_flow", "junction,flow_lps\nR,30", r"no junction named R \(line 2\)"),
        ("links", "pipe,has valve\nP1,yes\nP2,no", r"B \(has valve\) marks only some"),
        ("nodes", "node,Hidrante\nJ1,x\nJ2,", "marks only some"),
        ("links", "P9\nP1\nP8", r"P9 \(line 1\) and P8 \(line 3\)"),
        ("links", "P9,north\nP1,south", r"P9 \(line 1\)"),
        ("links", "pipe\nnorth\nP1", r"north \(line 2\)"),
        ("links", "\n".join(f"Q{number}" for number in range(12)), r"Q9 \(line 10\) and 2 more"),
    ],
)
def test_a_refusal_names_the_file_the_place_and_the_cause(kind, content, said):
    with pytest.raises(InputError, match=said) as refusal:
        read(kind, content)
    assert str(refusal.value).startswith("t.csv")
    assert isinstance(str(refusal.value), Message)


def test_every_bad_line_is_named_at_once():
    with pytest.raises(InputError) as refusal:
        read("prices", "diameter,pipe,valve,meter\n100,x,1,1\n150,1,-1,1\n200,1,1\n250,1,1,1\n250,2,2,2\n300,nan,1,1")
    places = [line.split(":")[0] for line in str(refusal.value).splitlines()[1:]]
    assert places == [f"Line {number}" for number in (2, 3, 4, 6, 7)]


@pytest.mark.parametrize(
    ("choices", "said"),
    [
        ({"colour": "red"}, "It has: sheet, pipe, rate, rate_unit, decimal"),
        ({"rate_unit": "furlong"}, "one of: /km, /100km"),
        ({"rate": "Z"}, r"no column Z.* A \(pipe\) and B \(rate\)"),
        ({"rate": "A", "pipe": "A"}, "chosen twice"),
        ({"sheet": "2026"}, "no sheet named 2026"),
    ],
)
def test_a_choice_that_does_not_fit_is_refused(choices, said):
    with pytest.raises(InputError, match=said):
        read("break_rates", "pipe,rate\nP1,1", **choices)


def test_whatever_is_within_a_tables_bounds_is_within_its_parameters():
    for kind, model in (("prices", Price), ("pipe_costs", PipeCost)):
        for bound in ("minimum", "maximum"):
            row = {column.heading: getattr(column, bound) for column in KINDS[kind].numbers}
            assert model(**row).model_dump() == row
    for kind, parameter in (("junction_flow", "fire_flows"), ("junction_pressure", "junction_pressures")):
        (column,) = KINDS[kind].numbers
        numbers = {"J1": column.minimum, "J2": column.maximum}
        assert getattr(DistrictParameters(**{parameter: numbers}), parameter) == numbers
    assert KINDS["break_rates"].numbers[0].maximum == MAX_BREAK_RATE
