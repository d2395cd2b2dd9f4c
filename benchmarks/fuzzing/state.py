import json
from dataclasses import asdict, dataclass, field
from pathlib import Path


@dataclass
class State:
    """How far one target has come."""

    seconds: float = 0
    executions: int = 0
    accepted: int = 0
    edges: int = 0
    findings: dict[str, str] = field(default_factory=dict)  # what went wrong where, and the file of its input

    @staticmethod
    def read(folder: Path) -> "State":
        path = folder / "state.json"
        return State(**json.loads(path.read_text())) if path.exists() else State()

    def write(self, folder: Path) -> None:
        (partial := folder / "state.partial").write_text(json.dumps(asdict(self)))
        partial.replace(folder / "state.json")
