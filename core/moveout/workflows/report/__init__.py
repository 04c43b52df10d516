"""The PDF with which a line's velocities can be checked without Moveout."""

from moveout.workflows.report.writing import write_report
