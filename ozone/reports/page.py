"""The Gantt chart as one HTML file."""

import json
from html import escape
from importlib.resources import files
from string import Template

from ozone.reports.chart import chart_of
from ozone.reports.report import Report


def asset(name: str) -> str:
    return files("ozone.reports").joinpath("static", name).read_text("utf-8")


def page_of(report: Report) -> str:
    # With no "<" in it, no name can end the script element that holds the data.
    data = json.dumps(chart_of(report), separators=(",", ":")).replace("<", "\\u003c")
    return Template(asset("gantt.html")).substitute(
        title=escape(report.title), style=asset("gantt.css"), script=asset("gantt.js"), data=data
    )
