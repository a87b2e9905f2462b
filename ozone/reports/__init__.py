"""Times as rows, a Gantt chart or a calendar. Start from `report_of`."""

from ozone.reports.building import report_of
from ozone.reports.document import Document
from ozone.reports.report import Arrow, Change, Finding, Reason, Report, Row

__all__ = ["Arrow", "Change", "Document", "Finding", "Reason", "Report", "Row", "report_of"]
