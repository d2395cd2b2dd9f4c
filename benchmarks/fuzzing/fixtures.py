"""Seeds: the files in `seeds/`, and the sample catalogue."""

import io
import zipfile
from collections.abc import Mapping
from pathlib import Path

import opusgraph.loaders.sample


def seeds(*patterns: str) -> list[bytes]:
    folder = Path(__file__).with_name("seeds")
    return [path.read_bytes() for pattern in patterns for path in sorted(folder.glob(pattern))]


def sample_records() -> list[bytes]:
    """One by one, in MarcEdit text."""
    files = sorted(Path(opusgraph.loaders.sample.__file__).parent.glob("*.mrk"))
    return [b"=LDR" + record for path in files for record in path.read_bytes().split(b"=LDR")[1:]]


def zipped(members: Mapping[str, bytes | str], method: int = zipfile.ZIP_STORED) -> bytes:
    with zipfile.ZipFile(output := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, method)
    return output.getvalue()


def workbook(sheet: bytes) -> bytes:
    """The least that is an .xlsx file, around the rows of one worksheet."""
    office = "http://schemas.openxmlformats.org"
    main, links = f'xmlns="{office}/spreadsheetml/2006/main"', f"{office}/officeDocument/2006/relationships"
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"
    parts = {
        "[Content_Types].xml": f'<Types><Override PartName="/xl/workbook.xml" ContentType="{kind}"/></Types>',
        "xl/workbook.xml": f'<workbook {main} xmlns:r="{links}"><sheets><sheet name="A" sheetId="1" r:id="a"/>'
        "</sheets></workbook>",
        "xl/_rels/workbook.xml.rels": f'<Relationships><Relationship Id="a" Type="{links}/worksheet" Target="a.xml"/>'
        "</Relationships>",
        "xl/a.xml": f"<worksheet {main}><sheetData>".encode() + sheet + b"</sheetData></worksheet>",
    }
    return zipped(parts, zipfile.ZIP_DEFLATED)
