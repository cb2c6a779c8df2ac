"""Other programs' files may repeat a name."""

from __future__ import annotations

from pathlib import Path

from .imported_files import ImportedFiles


class Namesakes:
    """If the content under one name differs, nothing says which one is meant."""

    def __init__(self, imported: ImportedFiles) -> None:
        self._label, self._first = imported.found.label, dict[str, tuple[str, str]]()
        self._seen: set[tuple[str, str]] = set()
        self.faults: dict[str, str] = {}

    def is_new(self, name: str, path: Path, content: object) -> bool:
        is_new, text = name not in self._first, repr(content)  # as text, NaN equals itself
        first_file, first_text = self._first.setdefault(name, (self._label(path), text))
        if text != first_text:
            self.faults[name] = f"{name} differs between {first_file} and {self._label(path)}; keep one"
        self._seen.add((name, text))
        return is_new

    def is_copy(self, name: str, content: object) -> bool:
        return (name, repr(content)) in self._seen
