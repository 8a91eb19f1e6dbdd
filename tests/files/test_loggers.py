"""Loggers' files as they are exported, as loads, indoor climates and sensor readings."""

import zipfile
from datetime import datetime, timedelta

import numpy as np
import openpyxl
import pytest
from click.testing import CliRunner
from epw_files import write_epw
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from wallfmu import InputError, InputWarning, make_climate, read_loads
from wallfmu.cli import main
from wallfmu.files import limits
from wallfmu.files.table import read_table
from wallfmu.files.units import to_si

pytestmark = pytest.mark.filterwarnings("ignore::wallfmu.InputWarning")
START = datetime(2024, 3, 4, 22)
SOME = settings(deadline=None, derandomize=True, suppress_health_check=[HealthCheck.function_scoped_fixture])


def body(form, rows):
    return "".join(form.format(i=i + 1, t=t, T=T, RH=RH) + "\n" for i, (t, T, RH) in enumerate(rows))


def hobo(rows, date="%m/%d/%y %I:%M:%S %p"):
    head = '"Plot Title: a, b"\n"#","Date Time, GMT-04:00","Temp, °C (LGR S/N: 1, SEN S/N: 1)",'
    head += '"RH, % (LGR S/N: 1, SEN S/N: 1)","End Of File (LGR S/N: 1)"\n'
    return head + body(f"{{i}},{{t:{date}}},{{T}},{{RH}},", rows) + f"99,{rows[-1][0]:{date}},,,Logged\n"


def campbell(rows):
    head = '"TOA5","site","CR1000"\n"TIMESTAMP","RECORD","Temp_Avg","RH"\n"TS","RN","Deg C","%"\n"","","Avg","Smp"\n'
    return head + body('"{t}",{i},{T},{RH}', rows)


def workbook(rows):
    book = openpyxl.Workbook()
    book.active.append(["Settings"])
    data = book.create_sheet("Data")
    for row in [
        ["Logger 7"],
        ["Date", "Time", "Temp (°C)", "RH"],
        *([t.date(), t.time(), T, RH / 100] for t, T, RH in rows),
    ]:
        data.append(row)
    for cell in data["D"]:
        cell.number_format = "0.0%"
    return book


FORMS = {
    "HOBO": hobo,
    "HOBO with the year first": lambda rows: hobo(rows, "%y/%m/%d %H:%M:%S"),
    "HOBO in German": lambda rows: hobo(rows).replace("Date Time", "Datum Zeit").replace('"#"', '"Anz."'),
    "Campbell": campbell,
    "a name first, and empty remarks": lambda rows: "site,time,Temp [C],RH [%],note\n" + body("A,{t},{T},{RH},", rows),
    "xlsx": workbook,
    "two time columns": lambda rows: "Time,Time,Temp [C],RH [%]\n" + body("{t},{t:%H:%M},{T},{RH}", rows),
    "dates under any heading": lambda rows: "n,utc,local,Temp [C],RH [%]\n" + body("{i},{t},{t},{T},{RH}", rows),
    "notes below the header": lambda rows: (
        "time,Temp,RH\nLogger started by hand\n,°C,%\nInterval,60\n" + body("{t},{T},{RH}", rows) + "End of data\n"
    ),
    "time before date": lambda rows: "time\tTemp [C]\tRH [%]\n" + body("{t:%H:%M:%S %d/%b/%Y}\t{T}\t{RH}", rows),
    "date in four columns": lambda rows: (
        "year month day hour Temp_C RH_pct\n" + body("{t:%Y  %m  %d  %H} {T} {RH}", rows)
    ),
}


def saved(folder, content):
    path = folder / "log"
    content.save(path) if isinstance(content, openpyxl.Workbook) else path.write_text(content, encoding="utf-8")
    return path


def hourly(readings, start=START):
    return [(start + timedelta(hours=hour), T, RH) for hour, (T, RH) in enumerate(readings)]


ROWS = hourly([(20.5, 51), (21, 52), (21.5, 53), (22, 54)])


@pytest.mark.parametrize("form", FORMS)
@settings(SOME, max_examples=8)
@given(
    readings=st.lists(
        st.tuples(st.integers(-200, 400).map(lambda t: t / 10), st.integers(5, 100)), min_size=4, max_size=30
    ),
    day=st.dates(datetime(2013, 1, 1).date(), datetime(2030, 1, 1).date()),
)
def test_any_readings_come_back(tmp_path, form, readings, day):
    start = datetime(day.year, day.month, day.day, 22)
    loads = read_loads(saved(tmp_path, FORMS[form](hourly(readings, start))), columns={"T_ext": "Temp", "RH_ext": "RH"})
    assert (loads.start_date, loads.time.tolist()) == (start, [3600 * hour for hour in range(len(readings))])
    assert np.column_stack([loads.columns["T_ext"] - 273.15, 100 * loads.columns["RH_ext"]]) == pytest.approx(
        np.array(readings)
    )


@pytest.mark.parametrize("form", [hobo, campbell])
def test_a_refusal_lists_the_headings(tmp_path, form):
    with pytest.raises(InputError, match=r"no column is an input.*The headings are: .*'Temp.*'RH.*--column"):
        read_loads(saved(tmp_path, form(ROWS)))


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"T_ext": "Air"}, "no heading 'Air' for T_ext. The headings are"),
        ({"T_ext": "S/N: 1"}, "fits columns 3 and 4 and 5"),
        ({"T_out": "Temp"}, "--column T_out: is no name.*T_ext"),
        ({"T_ext": "Temp []"}, r'give --column "T_ext=Temp \[degC\]"'),
    ],
)
def test_a_wrong_choice_of_column_is_refused(tmp_path, columns, cause):
    with pytest.raises(InputError, match=cause):
        read_loads(saved(tmp_path, hobo(ROWS)), columns=columns)


@pytest.mark.parametrize("mark", ".,")
def test_three_decimals_in_an_export_are_no_thousands(tmp_path, mark):
    text = hobo(hourly([(26.256, 52.572)] * 4)).replace(",", ";").replace("; ", ", ").replace(".", mark)
    assert read_loads(saved(tmp_path, text), columns={"T_int": "Temp"}).columns["T_int"][0] == pytest.approx(299.406)


def test_short_holes_in_an_export_are_bridged_and_long_ones_need_leave(tmp_path):
    path = saved(tmp_path, campbell(hourly([(20, 50), ('"NAN"', 50), (22, 50)])))
    with pytest.warns(InputWarning, match="line 6: T_int has no value here"):
        assert read_loads(path, columns={"T_int": "Temp_Avg"}).columns["T_int"][1] == pytest.approx(294.15)
    path = saved(tmp_path, campbell(hourly([(20, 50), *[('"NAN"', 50)] * 9, (30, 50)])))
    with pytest.raises(InputError, match=r"no value for 10 h.*--allow-gaps"):
        read_loads(path, columns={"T_int": "Temp_Avg"})
    assert read_loads(path, allow_gaps=True, columns={"T_int": "3"}).columns["T_int"][5] == pytest.approx(298.15)


@pytest.mark.parametrize(("hold", "depths"), [(False, [1.2, 0.6, 0, 0]), (True, [0, 1.2, 0.6, 0])])
def test_rain_may_be_millimetres_for_each_row(tmp_path, hold, depths):
    loads = read_loads(saved(tmp_path, "time [min],g_rain [mm]\n0,0\n10,1.2\n30,0.6\n40,0\n"), hold)
    assert "g_rain" in loads.hold
    assert loads.columns["g_rain"] * np.diff(loads.time, append=loads.end) == pytest.approx(depths)


@pytest.mark.parametrize("form", [hobo, campbell, workbook])
def test_an_export_is_an_indoor_climate_as_it_stands(tmp_path, form):
    path = saved(tmp_path, form(hourly([(19, 40)] * 80, datetime(2023, 12, 31, 22))))
    climate = make_climate("aerated_block", write_epw(tmp_path), 90, indoor=path)
    assert "19.0 °C and 40 % RH" in climate.description["Indoors"]


def test_the_command_hands_each_column_to_its_file(tmp_path):
    room = saved(tmp_path, "when,A,B\n" + body("{t},{T},{RH}", hourly([(19, 40)] * 80, datetime(2001, 1, 1))))
    arguments = ["run", "aerated_block", "--weather", str(write_epw(tmp_path)), "--azimuth", "E"]
    arguments += ["--column", "T_int=A [degC]", "--column", "RH_int=B [%]", "--write-loads", str(tmp_path / "l.csv")]
    assert "19.0 °C and 40 % RH" in CliRunner().invoke(main, [*arguments, "--indoor", str(room)]).output
    assert "--column T_int needs a file" in CliRunner().invoke(main, arguments).output


@pytest.mark.parametrize(
    ("heading", "cells", "first"),
    [
        ("time [YY/MM/DD]", ["24/07/20", "24/07/21"], "2024-07-20"),
        ("time (yy-mm-dd hh:mm)", ["11-07-12 10:00", "11-07-12 11:00"], "2011-07-12"),
        ("Datum [JJ.MM.TT]", ["24.07.20", "24.07.21"], "2024-07-20"),
        ("time [YYYY/DD/MM]", ["2024/07/02", "2024/08/02"], "2024-02-07"),
        ("time", ["24/07/20 12:00", "24/07/21 12:00"], "2024-07-20"),
        ("time", ["24-07-31 23:00", "24-08-01 00:00"], "2024-07-31"),
        ("time", ["24/07/20 12:00", "25/07/20 12:00"], "2020-07-24"),
        ("time", ["31/12/23 23:00", "01/01/24 00:00"], "2023-12-31"),
        ("time", ["202407201200", "202407201300"], "2024-07-20"),
    ],
)
def test_the_year_may_come_first(tmp_path, heading, cells, first):
    table = read_table(saved(tmp_path, f"{heading},T\n" + "".join(f"{cell},1\n" for cell in cells)))
    assert str(table.time().start_date.date()) == first
    assert not table.warnings


def test_one_day_does_not_show_where_the_year_stands(tmp_path):
    with pytest.warns(InputWarning, match=r"may begin or end with the year.*YY/MM/DD"):
        read_table(saved(tmp_path, "time,T\n24/07/20 01:00,1\n24/07/20 02:00,1\n")).time()
    with pytest.raises(InputError, match="does not begin with the year"):
        read_table(saved(tmp_path, "time [YY/MM/DD],T\n20/07/2024 01:00,1\n")).time()


@pytest.mark.parametrize(
    ("written", "unit"),
    [
        ("mm/h", "kg/(m2.s)"), ("l/m2h", "kg/(m2.s)"), ("W/m2K", "W/(m2.K)"), ("mW/mK", "W/(m.K)"), ("degC", "K"),
        ("kJ/kgK", "J/(kg.K)"), ("hPa", "Pa"), ("km/h", "m/s"), ("min", "s"), ("hours", "s"), ("ms", "s"),
        ("g/cm3", "kg/m3"), ("MJ/m2", "J/m2"),
    ],
)  # fmt: skip
def test_units_mean_the_same_in_any_letter_case(written, unit):
    assert {to_si(f"2 {case(written)}", unit) for case in (str.upper, str.lower, str.title)} == {
        to_si(f"2 {written}", unit)
    }


def test_a_workbook_that_is_damaged_or_too_large_is_refused(tmp_path, monkeypatch):
    with zipfile.ZipFile(tmp_path / "bad.xlsx", "w") as file:
        file.writestr("xl/workbook.xml", "<")
    with pytest.raises(InputError, match="damaged workbook"):
        read_table(tmp_path / "bad.xlsx")
    monkeypatch.setattr(limits, "MAX_BYTES", 8000)
    with pytest.raises(InputError, match="unpacks to more than the limit"):
        read_table(saved(tmp_path, workbook(ROWS)))


@pytest.mark.parametrize(("file", "count"), [("hobo.csv", 4), ("toa5.dat", 4), ("year_first_dates.csv", 12)])
def test_the_known_faults(shared, tmp_path, file, count):
    folder, results = shared / "faults/files", str(tmp_path / "r.csv")
    wall = str(folder / "wall.toml")
    CliRunner().invoke(main, ["run", wall, "--loads", str(folder / "steady_loads.csv"), "-o", results])
    output = CliRunner().invoke(main, ["compare", wall, results, str(folder / file)]).output
    assert next(line for line in output.splitlines() if line.startswith("T_mid")).split()[2] == str(count)
    assert "2024-0" in output


@pytest.mark.parametrize(("file", "T", "rows"), [("hobo.csv", "Temp", 194), ("campbell.dat", "AirTC_Avg", 96)])
def test_real_exports(shared, file, T, rows):
    loads = read_loads(shared / "data/samples" / file, columns={"T_int": T, "RH_int": "RH"})
    first = {"hobo.csv": (299.406, 0.52572), "campbell.dat": (296.49, 0.3685)}[file]
    assert (loads.columns["T_int"][0], loads.columns["RH_int"][0]) == pytest.approx(first)
    assert len(loads.time) == rows
