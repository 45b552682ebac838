"""Charts as SVG. They are styled by attributes, which both the CSP and the PDF renderer accept."""
