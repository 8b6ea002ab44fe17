import pytest

from agsfem.errors import InputError, ReadingWarning
from agsfem.studies.case_table import read_cases

CLEAN = "case,depth (ft),shape,cohesion\n007,2.5,strip,1.5\n=1+1,4,circle,\n"
CASES = [
    {"case": "007", "depth": "2.5 ft", "shape": "strip", "cohesion": 1.5},
    {"case": "=1+1", "depth": "4 ft", "shape": "circle"},
]


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode(),
        b"Case,Depth,Shape,Cohesion,Remarks\n,(ft),,-\n007,2.5,strip,1.5,checked\n=1+1,4,circle\n",
        CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
        CLEAN.replace(",", "\t").encode("utf-16"),
        CLEAN.replace(",", ";").replace(".", ",").encode(),
        ("sep=;\n" + CLEAN.replace(",", " ; ")).encode(),
        ("Door tests,,,\n,,,\n" + CLEAN + "\n,,,\n").encode(),
        CLEAN.replace("2.5", '"2,5"').replace("1.5", '"1,5"').replace("(ft)", "[ft]").encode(),
    ],
)
def test_a_table_as_spreadsheets_save_it(tmp_path, content):
    (tmp_path / "cases.csv").write_bytes(content)
    assert read_cases(tmp_path / "cases.csv") == CASES


def test_a_single_column_with_decimal_commas_and_units(tmp_path):
    (tmp_path / "cases.csv").write_text("depth\n1,5\n2 000\n3/8 in\n")
    assert read_cases(tmp_path / "cases.csv") == [{"depth": 1.5}, {"depth": 2000}, {"depth": "3/8 in"}]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("depth;young_modulus\n1;20,000\n", "line 2, young_modulus: '20,000' may have a separator"),
        ("depth;young_modulus\n1,5;20.000\n", "'20.000' may have a separator"),
        ("depth,width\n1,2,3\n", "line 2: '3' has no heading"),
        ("depth,depth\n1,2\n", "'depth' cannot be a heading"),
        ("1\n2\n", "'1' cannot be a heading"),
        ("depth,width\n", "no cases"),
    ],
)
def test_what_is_ambiguous_is_named(tmp_path, text, message):
    (tmp_path / "cases.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        read_cases(tmp_path / "cases.csv")


def test_group_names_a_code_fence_and_a_total_are_not_cases(tmp_path):
    path = tmp_path / "cases.csv"
    path.write_text("```csv\nRun,Door,\ncase,depth,width\nme\u0301dium,1,2\nb,3,4\nTotal,4,6\n```\n", "utf-8")
    with pytest.warns(ReadingWarning, match="line 6: the row 'Total'"):
        cases = read_cases(path)
    assert cases == [{"case": "médium", "depth": 1, "width": 2}, {"case": "b", "depth": 3, "width": 4}]
