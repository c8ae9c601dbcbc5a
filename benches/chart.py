"""Draws docs/performance.svg from the table of programs in docs/performance.md.

python3 -m benches.chart
"""

import math

from tools.harness import PROJECT

LEFT, TOP, ROW, WIDTH = 100, 40, 22, 520


def read_speeds() -> list[tuple[str, float]]:
    table = (PROJECT / "docs/performance.md").read_text().split("| program |")[1].split("\n\n")[0]
    rows = ([cell.strip() for cell in line.split("|")[1:]] for line in table.splitlines()[2:])
    return sorted(((row[0], float(row[3].rstrip("×"))) for row in rows), key=lambda pair: -pair[1])


def main() -> None:
    speeds = read_speeds()
    unit = WIDTH / math.ceil(speeds[0][1])
    bottom = TOP + ROW * len(speeds)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{LEFT + WIDTH + 50}" height="{bottom + 30}"'
        ' font-family="sans-serif" font-size="13" fill="#222">',
        '<rect width="100%" height="100%" fill="#fff"/>',
        f'<text x="{LEFT}" y="24" font-weight="bold">Frame rate as a multiple of llvmpipe\'s</text>',
    ]
    for index, (name, speed) in enumerate(speeds):
        y = TOP + ROW * index
        parts += [
            f'<text x="{LEFT - 8}" y="{y + 14}" text-anchor="end">{name}</text>',
            f'<rect x="{LEFT}" y="{y + 2}" width="{speed * unit:.0f}" height="{ROW - 6}" fill="#43a08b"/>',
            f'<text x="{LEFT + speed * unit + 6:.0f}" y="{y + 14}">{speed:.1f}×</text>',
        ]
    parts += [
        f'<path d="M{LEFT + unit:.0f} {TOP - 4}V{bottom + 4}" stroke="#222" stroke-dasharray="4 3"/>',
        f'<text x="{LEFT + unit:.0f}" y="{bottom + 20}" text-anchor="middle">llvmpipe</text>',
        "</svg>\n",
    ]
    (PROJECT / "docs/performance.svg").write_text("\n".join(parts))


if __name__ == "__main__":
    main()
