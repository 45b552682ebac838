"""The mathematics of JCGM 100, 101 and 106. Imports no Django."""
