import pytest

from labuncert.instruments.models import Parameter
from labuncert.instruments.pasting import read_points
from labuncert.text import RefusalError


@pytest.fixture
def paste(db):
    def read(text, key="mass", **options):
        points = read_points(text=text, parameter=Parameter.objects.get(key=key), **options)
        rows = [
            {column: text for column, text in row.items() if text and column != "parameter"}
            for row in points.rows
        ]
        return rows, " ".join(map(str, points.notes))

    return read


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Point (g)\tError (mg)\tU (mg)\tk\n100\t-0.30\t0.2\t2", {}),
        ("Nominal value [g];Error [mg];U [mg] (k=2)\r\n100;-0,30;0,2\r\n", {"k": "3"}),
        ("校准结果\n载荷/g\t示值误差/mg\t扩展不确定度U(k=2)/mg\n１００\t−0.30\t0.2", {}),
        ("单位：mg\nLoad (g)\tError\tU\n100\t-0.30\t0.2 (k=2)", {}),
        ("Point,Error,U\n100 g,-0.30 mg,0.2 mg", {"unit": "g", "k": "2"}),
        ("100\t-0.30 mg\t0.2 mg\t2", {"layout": "point error U k", "unit": "g"}),
    ],
)
def test_one_table_in_many_spellings(paste, text, options):
    rows, _ = paste(text, **options)
    assert rows == [{"span": "100", "unit": "g", "error": "-0.30 mg", "U": "0.2 mg", "k": "2"}]


def test_errors_are_worked_out_from_a_table_copied_from_a_pdf(paste):
    options = {"layout": "reference indication U", "unit": "℃", "k": "2"}
    rows, _ = paste("110.0 110.3 0.5\n\n150.0 149.8 0.6", "temperature", **options)
    assert [(row["span"], row["unit"], row["error"], row["U"]) for row in rows] == [
        ("110.0", "°C", "0.3", "0.5"),
        ("150.0", "°C", "-0.2", "0.6"),
    ]


@pytest.mark.parametrize(
    ("text", "key", "column", "figure"),
    [
        ("Range (g)\tMPE (mg)\n50 < m ≤ 200\t±1.0", "mass", "mpe", "1.0 mg"),
        ("Range (g)\tMPE (mg)\n0~200\t0.1 + 2 ppm", "mass", "mpe", "0.1 mg + 2 ppm"),
        ("Point (g)\tU (%)\n10\t0.5", "mass", "U", "0.5 %"),
        ("Point (%RH)\tU (%RH)\n50\t1.5", "humidity", "U", "1.5"),
        ("Point (%RH)\tUrel (%)\n50\t1.5", "humidity", "U", "1.5 % rdg"),
        ("Point (g)\tCorrection\n10\t+0.2", "mass", "correction", "0.2"),
        ("Point (g);U\n1,250;0,2", "mass", "span", "1.250"),
        ("Point\tU\tUnit\n10\t0.2\tkg", "mass", "unit", "kg"),
    ],
)
def test_headings_give_their_units(paste, text, key, column, figure):
    assert paste(text, key, k="2")[0][0][column] == figure


def test_a_column_that_could_mean_either_sign_is_left_out_and_named(paste):
    rows, notes = paste("Point (g)\tDeviation\tU\n10\t0.1\t0.2", k="2")
    assert rows == [{"span": "10", "unit": "g", "U": "0.2", "k": "2"}]
    assert "Not read: “Deviation”" in notes


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("100\t0.1\t0.2", {}, "No column is headed “Point”"),
        ("100\t0.1", {"layout": "point error U"}, "has 2 columns, but 3 are chosen"),
        ("100 0.1 0.2\n200 0.3", {"layout": "point error U"}, "Line 2: A cell is missing"),
        ("Point\tU\tk\n100\t0.2\t2", {}, "Line 2: The table names no unit"),
        ("Point (g)\tU\n100\t0.2", {}, "Line 2: k: U needs its coverage factor"),
        ("Point (mg)\tU\n100\t0.2", {"unit": "g"}, "0.2 could be in mg or in g"),
        ("Point (g)\tu (mg)\n100\t0.2", {"k": "2"}, "standard uncertainty"),
        ("Point (g)\tUrel\n100\t0.5", {"k": "2"}, "in % or ppm"),
        ("Point (g)\tU\n1\t0.2\n2\tO.2", {"k": "2"}, "Line 3: “O.2” is not a number"),
        ("Point (g)\tU\n1,000\t0.2", {"k": "2"}, "could mean 1.000 or 1000"),
        ("Point (g)\tU\n1\t0.2\n1\t0.3", {"k": "2"}, "given twice"),
        ("Reference (g)\tIndication\tError\n10.0\t10.2\t-0.2", {}, "The sign does not fit"),
        ("Reference (g)\tIndication\tError\n10.0\t10.2\t-0.4", {}, "give an error of 0.2 g"),
        ("Reference (g)\tIndication\tError\n100\t100.0003\t0.3", {}, "error of 0.0003 g"),
        ("Reference (g)\tIndication\tCorrection\n10.0\t10.2\t-2", {}, "give an error of 0.2 g"),
        ("Point (200 g)\tError (mg)\n100\t0.2", {}, "200 g is an amount"),
        ("Point (mm)\tU\n1\t0.2", {"k": "2"}, "not a unit of “Mass”"),
    ],
)
def test_an_unclear_table_is_refused(paste, text, options, cause):
    with pytest.raises(RefusalError, match=cause):
        paste(text, **options)
