"""Projects: PSPLIB's jobs and modes, task lists, and Microsoft Project's files."""

from domains.project.documents import ProjectXML, TaskList
from domains.project.list_writer import write_csv, write_xlsx
from domains.project.psplib import Job, Mode, add_job, read_progen_max, read_psplib
from domains.project.xml_writer import write_xml

__all__ = [
    "Job",
    "Mode",
    "ProjectXML",
    "TaskList",
    "add_job",
    "read_progen_max",
    "read_psplib",
    "write_csv",
    "write_xlsx",
    "write_xml",
]
