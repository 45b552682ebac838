"""A Chinese report of one run, beside WeasyPrint's table of 40 × 8 Latin cells and a stored PDF."""

import weasyprint
from django.test import Client
from django.urls import reverse

from benchmarks.server import median_times
from labuncert.lab.models import User
from labuncert.reports.models import Report
from labuncert.runs import services
from labuncert.runs.content import Content
from labuncert.runs.models import Run

ROWS = "".join(
    f"<tr><td>Source {row}</td>" + "".join(f"<td>{row * 1.37 + n:.4f}</td>" for n in range(7))
    for row in range(40)
)
RULED = "table { width: 100%; border-collapse: collapse } td { border: 1px solid; padding: 2px }"


def chinese_draft(method: str, without: str = "/") -> Run:
    """A copy of an example run, without the cells whose names contain `without`."""
    example = Run.objects.filter(method__built_in=method).earliest("pk")
    run = services.run_create(user=example.created_by, version=example.version)
    fields = {
        name: text for name, text in Content.stored(example).fields.items() if without not in name
    }
    fields |= {"language": "zh-hans", "sample": "全棉平纹织物"}
    return services.run_save(user=run.created_by, run=run, fields=fields, revision=0).run


def measure() -> None:
    client = Client(headers={"host": "localhost"})
    client.force_login(User.objects.earliest("pk"))

    def download(route: str, run: Run) -> object:
        return lambda: client.get(reverse(route, args=[run.pk])).content.index(b"%PDF")

    def table(style: str) -> object:
        html = f"<style>{style}</style><table>{ROWS}</table>"
        return lambda: weasyprint.HTML(string=html).write_pdf()

    work = {
        "bare table, unstyled": table(""),
        "bare table, ruled": table(RULED),
        "flame, one point": download("reports:draft", chinese_draft("flame-spread", ".after")),
        "flame, two points": download("reports:draft", chinese_draft("flame-spread")),
        "ash": download("reports:draft", chinese_draft("ash-content")),
        "water vapour": download("reports:draft", chinese_draft("water-vapour")),
        "three-station certificate": download("reports:draft", chinese_draft("scorch-calibration")),
        "issued, from storage": download("reports:pdf", Report.objects.earliest("pk").run),
    }
    times = median_times(work, rounds=21)
    for name, each in times.items():
        ratios = (
            f"{each / times[f'bare table, {kind}']:7.2f} × {kind}" for kind in ("unstyled", "ruled")
        )
        print(f"{name:28}{each:7.0f} ms{''.join(ratios)}")
