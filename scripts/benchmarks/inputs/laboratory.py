"""The time and memory that preparing samples takes, beside the csv module; and how soon a hopeless file is refused.

Run it as `scripts/benchmark.sh laboratory`. CONDSIM_BENCHMARK_ROWS sets another number of rows than a million.
"""

from __future__ import annotations

import csv
import os
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np
from environment import load_condsim
from scoring.tables import header, row

from benchmarks.measuring import measure

ROWS = int(os.environ.get("CONDSIM_BENCHMARK_ROWS", 1_000_000))
SUBSTANCES, DEPTHS, REPEATS = 100, ("0-0.3", "0.5-1", "1.5-2", "2.5-3"), 3
_NAMES = "Field_ID,Location_Code,Sample_Depth_Range,Sampled_Date_Time,Sample_Type,Matrix_Type,ChemName,Prefix,Result"
_OVERSIZE = 20 << 30  # bytes
_RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def write_export(path: Path, rows: int) -> Path:
    """An export as ESdat writes it, with its places beside it.

    A tenth of the results are in µg/kg, a sixth are non-detects, and a sample in twenty is a duplicate.
    """
    generator, samples = np.random.default_rng(1), rows // SUBSTANCES
    with open(path, "w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow([*_NAMES.split(","), "Result_Unit", "EQL"])
        for number in range(samples):
            is_duplicate = number % 20 == 19
            place, depth = divmod(number - is_duplicate, len(DEPTHS))
            sample = [f"S{number}", f"BH{place}", DEPTHS[depth], f"{1 + place % 28} Mar 2025"]
            sample += ["Field_D" if is_duplicate else "Normal", "Soil"]
            values, in_micrograms = generator.lognormal(1, 1, SUBSTANCES), generator.random(SUBSTANCES) < 0.1
            for substance, (value, is_small) in enumerate(zip(values.tolist(), in_micrograms.tolist())):
                unit, limit = ("µg/kg", 1000) if is_small else ("mg/kg", 1)
                result = ["<" * (value < 1), f"{max(value, 1) * limit:.5g}", unit, limit]
                writer.writerow([*sample, f"Substance {substance}", *result])
    places = generator.uniform(0, 2000, (samples // len(DEPTHS) + 1, 2)) + np.array([451_000, 5_412_000])
    lines = [f"BH{number},{x:.2f},{y:.2f}" for number, (x, y) in enumerate(places.tolist())]
    _places_of(path).write_text("\n".join(["Location_Code,X_Coord,Y_Coord", *lines]), encoding="utf-8")
    return path


def _places_of(export: Path) -> Path:
    return export.with_name(f"places_of_{export.name}")


def write_oversize(path: Path, export: Path) -> Path:
    """The export, followed by a hole that takes no room on the disk."""
    path.write_bytes(export.read_bytes())
    os.truncate(path, _OVERSIZE)
    return path


def write_endless_workbook(path: Path, rows: int) -> Path:
    """A few megabytes that unpack to more `rows` than Excel can hold."""
    link = f'<Relationships><Relationship Id="r1" Type="{_RELATIONS}/{{}}" Target="{{}}"/></Relationships>'
    sheets = f'<workbook xmlns:r="{_RELATIONS}"><sheets><sheet name="Results" r:id="r1"/></sheets></workbook>'
    names = "".join(f'<c t="inlineStr"><is><t>{name}</t></is></c>' for name in ("x", "y", "Lead"))
    block = b"<row><c><v>1</v></c><c><v>2</v></c><c><v>3</v></c></row>" * 10_000
    with ZipFile(path, "w", ZIP_DEFLATED) as archive:
        archive.writestr("_rels/.rels", link.format("officeDocument", "xl/workbook.xml"))
        archive.writestr("xl/workbook.xml", sheets)
        archive.writestr("xl/_rels/workbook.xml.rels", link.format("worksheet", "sheet1.xml"))
        with archive.open("xl/sheet1.xml", "w", force_zip64=True) as sheet:
            sheet.write(f"<worksheet><sheetData><row>{names}</row>".encode())
            for _ in range(rows // 10_000):
                sheet.write(block)
            sheet.write(b"</sheetData></worksheet>")
    return path


def read_into_lists(path: Path) -> int:
    with open(path, encoding="utf-8", newline="") as file:
        return len(list(csv.reader(file))) - 1


def prepare(path: Path) -> int:
    return sum(load_condsim().prepare_samples(path, locations=_places_of(path)).counts.values())


def prepare_with_files(path: Path) -> int:
    files = {"output": "samples.csv", "ledger": "ledger.csv", "report": "report.html"}
    outputs = {argument: path.with_name(name) for argument, name in files.items()}
    return sum(load_condsim().prepare_samples(path, locations=_places_of(path), **outputs).counts.values())


def refusal(path: Path) -> str:
    condsim = load_condsim()
    try:
        condsim.prepare_samples(path)
    except condsim.InputError as error:
        return str(error)
    raise RuntimeError(f"{path.name} was not refused")


def main(folder: Path) -> None:
    whole, tenth = write_export(folder / "whole.csv", ROWS), write_export(folder / "tenth.csv", ROWS // 10)
    jobs = {
        "the csv module, into lists": (read_into_lists, whole, REPEATS),
        "prepare_samples": (prepare, whole, REPEATS),
        "prepare_samples, a tenth of the rows": (prepare, tenth, REPEATS),
        "prepare_samples, with samples, ledger and report": (prepare_with_files, whole, 1),
    }
    figures = {name: measure(*job) for name, job in jobs.items()}
    baseline = figures["the csv module, into lists"][0]
    header(f"{SUBSTANCES} substances", "rows", "seconds", "times the csv module's", "peak GB")
    for name, (seconds, gigabytes, rows) in figures.items():
        row(name, f"{rows:,}", seconds, seconds / baseline, gigabytes)

    hopeless = {
        f"a text file of {_OVERSIZE >> 30} GB": write_oversize(folder / "oversize.csv", tenth),
        "a workbook of 30 million rows": write_endless_workbook(folder / "endless.xlsx", 30_000_000),
    }
    header("refused", "seconds", "peak GB", "message")
    for name, path in hopeless.items():
        row(name, *measure(refusal, path, 1))
