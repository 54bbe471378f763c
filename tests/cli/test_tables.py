"""Tables as spreadsheets, instruments and scripts save them."""

import codecs
import unittest
from pathlib import Path

from harness import LID, sets
from test_formulas import METER, Meter

SAMPLES = Path(__file__).resolve().parent / "tables"
TABLE = METER + "[table drive]\nfile = drive.csv\n"
ROWS = "0,1.5\n0.5,2.5\n2,-0.5\n"


class Reader(Meter):
    """`content` is the file's text, its bytes, or the path of a sample."""

    def prepare(self, content, keys):
        self.write("drive.csv", content.read_bytes() if isinstance(content, Path) else content)
        return [f"table drive.{key}={value}" for key, value in keys.items()]

    def assert_reads(self, content, at, expected, warning=None, **keys):
        value = self.value(f"drive({at})", *self.prepare(content, keys), case=TABLE)
        self.assert_close(value, expected, 1e-12)
        if warning:
            self.assertIn(warning, self.warnings)
        else:
            self.assertEqual(self.warnings, "")

    def assert_unread(self, content, *phrases, **keys):
        self.assert_refused(TABLE, self.prepare(content, keys), "drive.csv", *phrases)


class Samples(Reader):
    def test_the_index_of_pandas_is_not_the_argument(self):
        self.assert_reads(SAMPLES / "pandas.csv", 0.001, 100, column="p")
        self.assert_reads(SAMPLES / "pandas.csv", 0.001, 100)
        self.assert_reads(SAMPLES / "pandas.csv", 0.001, 0.1, column="p", argument=1)
        self.assert_reads(",t,p\n3,0.0,0\n7,0.001,100\n", 0.001, 100, column=3)
        self.assert_reads(",0,1\n0,0.0,0\n1,0.001,100\n", 0.001, 100, argument=2, column=3)
        self.assert_reads(",0,1\n0,0.0,0\n1,0.001,100\n", 1, 100, "'argument'", column=3)
        self.assert_reads(",t,p\n0,0.0,0\n1,0.5,1\n2,0.5,2\n", 2, 2, "'argument'", column="p")

    def test_points_between_thousands(self):
        self.assert_unread(SAMPLES / "thousands.csv", "thousands", "'decimal = comma'")
        self.assert_reads(SAMPLES / "thousands.csv", 1, 1250, decimal="comma")
        self.assert_reads(SAMPLES / "thousands.csv", 1, 1.25, decimal="point")
        self.assert_reads("0;1.250\n1;2.500\n", 1, 2.5, "thousands")
        self.assert_reads("0\t950\n1\t2.500\n", 1, 2.5, "thousands")
        self.assert_reads("0.000;950\n1.000;2.500\n", 1, 2.5)
        self.assert_reads("0;1.000,5\n1;2\n", 0, 1000.5, decimal="comma")
        self.assert_reads('0,"1,250,000.5"\n1,2\n', 0, 1250000.5, decimal="point")
        self.assert_reads("0;1\u202f250,5\n1;2\n", 0, 1250.5, decimal="comma")
        self.assert_unread("0;1.25\n1;2\n", ":1:", "'1.25'", decimal="comma")

    def test_headings_that_are_numbers(self):
        sample = SAMPLES / "numbered-channels.csv"
        self.assert_unread(sample, "ambiguous", "'column = heading 2'", "3 '2 Volt'", column=2)
        self.assert_reads(sample, 0, 20, column="heading 2")
        self.assert_reads(sample, 0, 1, column="number 2")
        self.assert_reads(sample, 0, 20, column=3)
        self.assert_unread(sample, "several columns", column="Volt")
        self.assert_reads("t,101,102\n0,1,20\n1,1,20\n", 0, 20, column=102)

    def test_a_column_that_counts_samples(self):
        self.assert_reads(SAMPLES / "sample-column.csv", 0.002, 0.02, "'argument'", column="p")
        self.assert_reads(SAMPLES / "sample-column.csv", 0.002, 20, column="p", argument="time")
        self.assert_reads(SAMPLES / "increment.csv", 0.002, 0.02, "count samples")
        self.assert_reads(SAMPLES / "increment.csv", 0.002, 20, scale="1ms 1")
        self.assert_reads("t,A,B\n0,1,20\n1,2,30\n", 1, 30, column="B")

    def test_windows_1252(self):
        self.assert_reads(SAMPLES / "windows-1252.csv", 2, 20.5, "headed 't (µs)'")
        self.assert_reads(SAMPLES / "windows-1252.csv", 2e-6, 20.5, scale="1us 1", argument="t (µs)")

    def test_one_column_with_decimal_commas(self):
        self.assert_unread(SAMPLES / "one-column.csv", "one heading, 'Druck', for two columns")
        self.assert_reads(SAMPLES / "one-column.csv", 1, 25, column=2)
        self.assert_reads("Drive\n" + ROWS, 0, 1.5)
        self.assert_reads("Drive\n0, 5\n1, 25\n", 1, 25)

    def test_units_gaps_and_remarks(self):
        self.assert_reads(SAMPLES / "units-row.csv", 0, 20, column="B")
        self.assert_reads(SAMPLES / "empty-column.csv", 0, 20, column="B")
        self.assert_reads(SAMPLES / "empty-column.csv", 0, 20)
        self.assert_reads(SAMPLES / "aligned.txt", 0, 20, column="p2 (Pa)")
        self.assert_reads(SAMPLES / "comment.lvm", 1, 20, column="A")
        self.assert_reads(SAMPLES / "settings-beside.csv", 0.002, 2, column=5, argument=4)


class Columns(Reader):
    def test_each_is_found_by_its_heading(self):
        for content in [
            "# t A B\n0 1 20\n1 1 20\n", "t (s) A (Pa) B\n0 1 20\n1 1 20\n", "A B\n0 1 20\n1 1 20\n",
            "t  inlet pressure  B\n0 1 20\n1 1 20\n", "t,b,B\n0,1,20\n1,1,20\n", "t,,B\n0,1,20\n1,1,20\n",
            "t,B,\n0,20,1\n1,20,1\n", "t,A,B\n0,,20\n1,5,20\n", "t,B,A\n0,20,1\n1,20\n",
            "t,state,B\n0,on,20\n1,off,20\n", "t,B,note\n0,20,\n1,20,stop; done\n",
            't,"A\n(Pa)",B\n0,1,20\n1,1,20\n', 't,B,tube\n0,20,1/4"\n1,20,1/8"\n',
            "t,B\n% begun\n0,20 # valve opens\n// pause\n1,20\n", "t,B,t2,C\n0,20,0,1\n1,20,1,1\n,,2,1\n",
            "| t | B |\n|---|---|\n| 0 | 20 |\n| 1 | 20 |\n", "t B\n0.0D+00 2.0D+01\n1.0D+00 2.0D+01\n",
        ]:
            with self.subTest(content):
                self.assert_reads(content, 0.5, 20, column="B")

    def test_numbers_count_from_the_first_that_is_not_empty(self):
        self.assert_reads(",t,A,B\n,0,1,20\n,1,1,20\n", 0, 20, column=3)

    def test_a_heading_too_few(self):
        self.assert_reads("A,B\n0,1,20\n1,1,20\n", 0, 20, "a heading too few", column="B")
        self.assert_unread("t,p\n0,5,1,5\n1,5,2,5\n", "a cell for each column", column="p")

    def test_a_spoiled_first_row_does_not_pass_for_headings(self):
        self.assert_reads("t,A,B\nn/a,1,7\n1,1,20\n2,1,20\n", 1, 20, "taken for headings", column="B")
        self.assert_unread("t,A,B\n0,,\n1,1,20\n2,1,20\n", ":2:", "no whole row", column="B")

    def test_a_refusal_lists_the_headings(self):
        content = "date,t,p,q\n2024-01-31 12:00,0,1,2\n2024-01-31 12:01,60,1,2\n"
        listed = "1 'date' (no numbers), 2 't', 3 'p', 4 'q'"
        self.assert_unread(content, listed, "'argument'", column="p")
        self.assert_unread(content, listed, "'column'", argument="t")
        self.assert_unread(content, listed, "'r'", argument="t", column="r")
        self.assert_unread(content, listed, "both", argument="t", column=2)
        self.assert_reads(content, 30, 2, argument="t", column="q")

    def test_reports_give_the_columns_and_their_ranges(self):
        settings = self.prepare(",t,p\n,ms,kPa\n0,0,1\n1,2,-3\n2,5,2\n", {"scale": "1ms 1kPa"})
        self.write("case.ini", LID + "[table drive]\nfile = drive.csv\n")
        for command in "run", "modes":
            self.assertEqual(self.ask(command, "case.ini", *sets(*settings))["tables"], {"drive": {
                "file": "drive.csv", "rows": 3,
                "argument": {"column": 2, "heading": "t ms", "range": [0, 0.005]},
                "values": {"column": 3, "heading": "p kPa", "range": [-3000, 2000]}}})
            text = self.call(command, "case.ini", *sets(*settings)).stdout
            self.assertIn("argument: column 2 't ms', from 0 to 0.005", text)
            self.assertIn("values:   column 3 'p kPa', from -3000 to 2000", text)


class Tables(Meter):
    def test_as_spreadsheets_save_them(self):
        european = ROWS.replace(",", ";").replace(".", ",")
        for name, content in {
            "plain": ROWS,
            "title and heading": "Drive, measured 2024\n\ntime,level\n" + ROWS,
            "BOM and CRLF": codecs.BOM_UTF8 + ROWS.replace("\n", "\r\n").encode(),
            "UTF-16 with tabs": ROWS.replace(",", "\t").encode("utf-16"),
            "code page": ("Zeit;Höhe\n" + european).encode("cp1252"),
            "sep line": "sep=;\n" + european,
            "decimal commas and tabs": european.replace(";", "\t"),
            "decimal commas and blanks": european.replace(";", " "),
            "quoted decimal commas": '"0","1,5"\n"0,5","2,5"\n"2","-0,5"\n',
            "empty rows and columns": ",,,\n,0,1.5,\n,,,\n,0.5,2.5,\n\n,2,-0.5,\n,,,\n",
            "aligned": "# t  f\n  0.0   1.5E+00\n  0.5   +2.5\n  2.0  -.5",
            "blanks after commas": ROWS.replace(",", ", "),
        }.items():
            with self.subTest(name):
                self.write("drive.csv", content)
                self.assert_close(self.value("drive(t) + drive(0.25)", case=TABLE), 1.5 + 2, 1e-12)
                self.assertEqual(self.warnings, "")

    def test_nothing_is_misread(self):
        for content, *phrases in [
            ("0,1,5\n2,3,5\n", "3 columns", "decimal commas"), ("0,1\n0,5,2,5\n", ":2:", "decimal commas"),
            ("0\t1,500\n2\t2,500\n", "thousands"), ("0;1,5\n2;1.500\n", "one decimal mark"),
            ("0;1.000,5\n1;2\n2;3\n", "'decimal = "), ("t,f\nn/a,1\n1,2\n2,3\n", "no whole row"),
            ("t,f\n0,\n1,2\n2,3\n", "no whole row"), ("0,1\n1,2 Pa\n", ":2:", "not a number"),
            ("0,1\n1,\n2,3\n", ":2:"), ("0,1\n2,2\n1,3\n", ":3:", "ascend"), ("t,f\n0,1\n", "two rows"),
            ("0,1\n1,nan\n", "not a number"), ("0,1\n#REF!,2\n2,3\n", "not a number"),
            ("0" + ",1" * 2000, "1024 columns"),
        ]:
            with self.subTest(content[:20]):
                self.write("drive.csv", content)
                self.assert_formula_refused("drive(t)", "drive.csv", *phrases, case=TABLE)

    def test_columns_and_their_units(self):
        self.write("drive.csv", "t (ms),other,Flow (uL/min)\n0,7,0\n2000,7,120\n")
        for column in "3", "flow (uL/min)":
            self.assert_close(self.value("drive(t)", "table drive.column=" + column,
                                         "table drive.scale=1ms 1uL/min", case=TABLE), 1e-9, 1e-12)
            self.assertEqual(self.warnings, "")

    def test_a_unit_in_a_heading_is_not_ignored(self):
        for heading, count in [("t (ms),p/kPa", 1), ("Time (min),p", 1), ("time_ms,flow", 1),
                               ("t,P [psi]", 1),
                               ("time,flow\ns,uL/s", 1), ("t (s),p (Pa)", 0), ("h,g", 0)]:
            self.write("drive.csv", heading + "\n" + ROWS)
            self.value("drive(t)", case=TABLE)
            self.assertEqual(self.warnings.count("'scale = 1 1'"), count, heading)

    def test_beyond_the_rows(self):
        self.write("drive.csv", ROWS)
        self.assert_close(self.value("drive(mod(t, 2))", "time.end=5", case=TABLE), 1.5, 1e-12)
        self.assertEqual(self.warnings, "")
        self.assert_close(self.value("drive(t)", "time.end=5", case=TABLE), -0.5, 1e-12)
        self.assertEqual(self.warnings.count("its rows run from 0 to 2"), 1)

    def test_a_profile_in_space(self):
        self.write("drive.csv", "0,0\n1,2\n")
        self.assert_close(self.solve(TABLE, "boundary left.velocity_x=drive(y)")["flux"]["right"], 1, 1e-7)


if __name__ == "__main__":
    unittest.main()
