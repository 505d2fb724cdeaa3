"""The only writers: HTML, the terminal, the workbook, CSV and Markdown. They know blocks, and nothing of walls."""
