"""Small Digital Calibration Certificates, made to order."""

CELSIUS, KELVIN = r"\degreecelsius", r"\kelvin"
REFERENCE, INDICATION = "basic_referenceValue", "basic_measuredValue"
ERROR = "basic_measurementError"


def named(name):
    return f'<dcc:name><dcc:content lang="en">{name}</dcc:content></dcc:name>'


def reals(values, unit=CELSIUS, U="", k="2"):
    uncertainty = (
        f"<si:expandedUncXMLList><si:uncertaintyXMLList>{U}</si:uncertaintyXMLList>"
        f"<si:coverageFactorXMLList>{k}</si:coverageFactorXMLList></si:expandedUncXMLList>"
    )
    return (
        f"<si:realListXMLList><si:valueXMLList>{values}</si:valueXMLList>"
        f"<si:unitXMLList>{unit}</si:unitXMLList>{uncertainty if U else ''}</si:realListXMLList>"
    )


def column(tag, *branches, name=""):
    data = f"<si:hybrid>{''.join(branches)}</si:hybrid>" if len(branches) > 1 else branches[0]
    return f'<dcc:quantity refType="{tag}">{named(name or tag)}{data}</dcc:quantity>'


def table(*columns, title="Results", status=""):
    conditions = status and (
        f"<dcc:influenceConditions><dcc:influenceCondition><dcc:status>{status}</dcc:status>"
        "</dcc:influenceCondition></dcc:influenceConditions>"
    )
    return (
        f"<dcc:measurementResult>{conditions}<dcc:results><dcc:result>{named(title)}<dcc:data>"
        f"<dcc:list>{''.join(columns)}</dcc:list></dcc:data></dcc:result></dcc:results>"
        "</dcc:measurementResult>"
    )


POINTS = column(REFERENCE, reals("20.00 100.00"))
ERRORS = column(ERROR, reals("0.12 -0.05", KELVIN, U="0.04"))


def certificate(*tables, due="2027-03-01", issuer="Example calibration"):
    statement = due and (
        '<dcc:statements><dcc:statement refType="basic_recalibration">'
        f"<dcc:date>{due}</dcc:date></dcc:statement></dcc:statements>"
    )
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<dcc:digitalCalibrationCertificate xmlns:dcc="https://ptb.de/dcc" xmlns:si="https://ptb.de/si">
<dcc:administrativeData>
  <dcc:coreData>
    <dcc:uniqueIdentifier>D-17</dcc:uniqueIdentifier>
    <dcc:endPerformanceDate>2026-03-02</dcc:endPerformanceDate>
  </dcc:coreData>
  <dcc:items><dcc:item>{named("Thermometer")}<dcc:identifications>
    <dcc:identification>
      <dcc:issuer>manufacturer</dcc:issuer><dcc:value>4711</dcc:value>
    </dcc:identification>
    <dcc:identification>
      <dcc:issuer>customer</dcc:issuer><dcc:value>T-1</dcc:value>
    </dcc:identification>
  </dcc:identifications></dcc:item></dcc:items>
  <dcc:calibrationLaboratory><dcc:contact>{named(issuer)}</dcc:contact></dcc:calibrationLaboratory>
  {statement}
</dcc:administrativeData>
<dcc:measurementResults>{"".join(tables) or table(POINTS, ERRORS)}</dcc:measurementResults>
</dcc:digitalCalibrationCertificate>""".encode()
