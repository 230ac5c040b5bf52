"""What a stream can show: its width, colour, and characters beyond ASCII."""

import os
from typing import NamedTuple, TextIO

_STYLES = {
    "title": "bold",
    "quiet": "dim",
    "bar": "cyan",
    **dict.fromkeys(("H", "error", "up", "unknown"), "bold red"),
    **dict.fromkeys(("M", "warning", "changed"), "yellow"),
    **dict.fromkeys(("L", "down", "wrote"), "green"),
    **dict.fromkeys(("added", "removed", "note"), "blue"),
}


class Screen(NamedTuple):
    width: int | None = None
    """None when the stream is no terminal, and so nothing is wrapped."""
    colour: bool = False
    unicode: bool = True

    @classmethod
    def of(cls, stream: TextIO) -> "Screen":
        unicode = (stream.encoding or "").lower().startswith("utf")
        if not stream.isatty():
            return cls(unicode=unicode)
        from rich.console import Console

        console = Console(file=stream)
        colour = console.color_system is not None and not console.legacy_windows and not os.environ.get("NO_COLOR")
        return cls(max(console.width, 40), colour, unicode)

    def paint(self, text: str, role: str) -> str:
        if not self.colour or role not in _STYLES or not text.strip():
            return text
        from rich.style import Style

        return Style.parse(_STYLES[role]).render(text)

    def plain(self, text: str) -> str:
        return text if self.unicode else text.replace("→", "->").replace("…", "...")
