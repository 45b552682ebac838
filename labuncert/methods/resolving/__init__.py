"""From a method version and what was entered, to budget files and verdicts. It stores nothing.

The live preview, saving, the editor's trial and the PDFs all call `resolve.resolve`.
"""
