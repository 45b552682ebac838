"""Digital Calibration Certificates: the XML format of PTB, with values in D-SI."""
