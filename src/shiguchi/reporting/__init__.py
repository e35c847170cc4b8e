"""Results → tables, figures, the report and the workbook. Nothing is computed here."""
