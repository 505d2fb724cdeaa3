"""The writers: HTML, the terminal, the workbook and CSV."""
