import pytest

from sectora import InputError, Price
from sectora.design.tables import read_ids, read_prices

PRICES = (
    Price(diameter_mm=100, pipe_per_m=12.5, valve=600, meter=3000),
    Price(diameter_mm=200, pipe_per_m=42, valve=1800, meter=7900),
)
KNOWN = {"P1", "P2", "Größe", "7"}


@pytest.mark.parametrize(
    "data",
    [
        b"diameter_mm,pipe_per_m,valve,meter\n100,12.5,600,3000\n200,42,1800,7900\n",
        b"100,12.5,600,3000\r\n\r\n200,42,1800,7900",
        b"sep=;\nDiameter (mm);Pipe per metre;Valve;Meter\n100;12,5;600;3.000\n200;42;1.800;7.900\n",
        b'Meter,Valve,Note,Pipe,DN\n"$3,000",600,x,12.5,100\n"$7,900","1,800",,42,200\n',
        "mm\tpipe\tvalve\tmeter\n100\t12.5\t600\t3000\n200\t42\t1800\t7900".encode("utf-16"),
        "diameter,pipe,valve,meter\n100,12.5,600,3000\n200,42,1800,7900".encode("utf-8-sig"),
    ],
)
def test_a_price_table_is_read_as_spreadsheets_save_it(data):
    assert read_prices(data) == PRICES


def test_every_bad_line_of_prices_is_named_at_once():
    with pytest.raises(InputError) as refusal:
        read_prices(b"diameter,pipe,valve,meter\n100,x,1,1\n150,1,-1,1\n200,1,1\n250,1,1,1\n250,2,2,2\n300,nan,1,1")
    assert [line.split(":")[0] for line in str(refusal.value).splitlines()[1:]] == [
        f"Line {n}" for n in (2, 3, 4, 6, 7)
    ]


@pytest.mark.parametrize(
    ("data", "cause"),
    [(b"", "empty"), (b"PK\x03\x04", "as CSV"), (b"mm,pipe\n1,2", "valve and meter"), (b"100;12;600;3.000", "doubt")],
)
def test_a_file_that_is_no_price_table_is_refused_with_the_cause(data, cause):
    with pytest.raises(InputError, match=cause):
        read_prices(data)


@pytest.mark.parametrize(
    "text", ["P1\nGröße\n", "P1, Größe", "pipe_id\nP1\nGröße\nP1", "asset;on pipe;mm\n7;P1;100\n8;Größe;150"]
)
@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_a_list_of_ids_is_read_with_or_without_a_heading(text, encoding):
    assert read_ids(text.encode(encoding), KNOWN) == ("P1", "Größe")


def test_an_unknown_id_is_named_with_its_line_even_on_the_first():
    with pytest.raises(InputError, match=r"P9 \(line 1\) and P8 \(line 3\)"):
        read_ids(b"P9\nP1\nP8", KNOWN)
