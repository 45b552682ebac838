"""A budget as people read it: formulas, workings, charts and the PDF renderer."""
