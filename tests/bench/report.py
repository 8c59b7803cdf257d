"""Figures as a Markdown table."""

from figures import Figure

HEADINGS = ["Measure", "Jarvis", "Beside it", "Ratio", "Target", "Met"]


def amount(value: float, unit: str) -> str:
    """To three significant figures, or to the unit if that takes more."""
    number = f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"
    return f"{number}{'' if unit[:1] in '%×' else ' '}{unit}"


def cells(figure: Figure) -> list[str]:
    beside, target = figure.beside, figure.target
    return [
        figure.measure,
        amount(figure.value, figure.unit),
        f"{beside.name}: {amount(beside.value, figure.unit)}" if beside else "",
        "" if figure.ratio is None else amount(figure.ratio, "×"),
        target.wording if target else "",
        ("yes" if target.is_met else "NO") if target else "",
    ]


def table(figures: list[Figure]) -> str:
    rows = [HEADINGS, *map(cells, figures)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    rows.insert(1, ["-" * width for width in widths])
    padded = ([cell.ljust(width) for cell, width in zip(row, widths, strict=True)] for row in rows)
    return "\n".join(f"| {' | '.join(row)} |" for row in padded)
