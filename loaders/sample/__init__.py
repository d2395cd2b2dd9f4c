"""The sample catalogue: MARC records written for opusgraph, in MarcEdit's text form."""

from pathlib import Path

SAMPLE_FILES = sorted(Path(__file__).parent.glob("*.mrk"))

WORKED_QUERY = """\
{
  containerByRecord(controlNumber: "schubert-liszt-lindenbaum") {
    title
    instantiations {
      nodes {
        work {
          uniformTitle
          creators { role contributor { name } }
          sources { nodes { title parent { title } } }
        }
      }
    }
  }
}
"""
